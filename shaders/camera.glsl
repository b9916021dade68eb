// Positions are relative to the model's centre.
uniform vec3 target;
uniform mat3 viewAxes; // columns: right, up, back
uniform float targetDepth;
uniform mat4 projection;
uniform vec4 cut; // the clipping plane, in view space; its product with a point is below 0 for what it hides

vec3 toView(vec3 position) {
    precise vec3 view = (position - target) * viewAxes - vec3(0.0, 0.0, targetDepth);
    return view;
}

float withinCut(vec3 position) { return dot(cut, vec4(toView(position), 1.0)); }

vec4 toClip(vec3 position) {
    precise vec4 clip = projection * vec4(toView(position), 1.0);
    return clip;
}
