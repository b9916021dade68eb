// Positions are relative to the model's centre.
uniform vec3 target;
uniform mat3 viewAxes; // columns: right, up, back
uniform float targetDepth;
uniform mat4 projection;

vec3 toView(vec3 position) {
    precise vec3 view = (position - target) * viewAxes - vec3(0.0, 0.0, targetDepth);
    return view;
}

vec4 toClip(vec3 position) {
    precise vec4 clip = projection * vec4(toView(position), 1.0);
    return clip;
}
