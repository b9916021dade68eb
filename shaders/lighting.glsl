// Light and reflections, in view space, with linear colours.

vec3 studio(vec3 albedo, vec3 n, vec3 toEye) {
    const vec3 key = normalize(vec3(-0.45, 0.65, 0.6));
    const vec3 fill = normalize(vec3(0.75, -0.1, 0.5));
    vec3 light = mix(vec3(0.09, 0.085, 0.085), vec3(0.2, 0.22, 0.27), 0.5 + 0.5 * n.y);
    light += vec3(0.82, 0.78, 0.72) * max(dot(n, key), 0.0) + vec3(0.16, 0.19, 0.24) * max(dot(n, fill), 0.0);
    float gloss = 0.3 * pow(max(dot(n, normalize(key + toEye)), 0.0), 90.0) + 0.06 * pow(max(dot(n, normalize(fill + toEye)), 0.0), 50.0);
    return albedo * light + gloss + 0.07 * pow(1.0 - min(abs(dot(n, toEye)), 1.0), 3.0);
}

// A square wave of period 1, averaged over the pixel.
float stripes(float phase) {
    float width = max(fwidth(phase), 1e-4);
    vec2 ends = phase + vec2(0.5, -0.5) * width;
    vec2 integral = floor(ends) * 0.5 + min(fract(ends), 0.5);
    return (integral.x - integral.y) / width;
}

float softEdge(float value, float edge) {
    float width = max(fwidth(value), 0.004);
    return smoothstep(edge - width, edge + width, value);
}

// A room with a horizon and three light panels.
vec3 environment(vec3 ray) {
    vec3 sky = mix(vec3(0.6, 0.66, 0.75), vec3(0.08, 0.15, 0.32), sqrt(max(ray.y, 0.0)));
    vec3 ground = mix(vec3(0.03, 0.027, 0.025), vec3(0.2, 0.16, 0.12), max(-ray.y, 0.0));
    float panels = softEdge(ray.y, 0.88) + softEdge(abs(ray.x), 0.62) * softEdge(-abs(ray.x), -0.8) * softEdge(ray.y, 0.2);
    return mix(mix(ground, sky, softEdge(ray.y, -0.05)), vec3(1.0), min(panels, 1.0));
}
