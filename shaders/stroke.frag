flat in vec4 tint;
flat in vec4 ends;
flat in float radius;
out vec4 colour;

uniform float opacity;

void main() {
    vec2 chord = ends.zw - ends.xy;
    vec2 offset = gl_FragCoord.xy - ends.xy;
    float away = length(offset - chord * clamp(dot(offset, chord) / max(dot(chord, chord), 1e-6), 0.0, 1.0));
    colour = vec4(tint.rgb, tint.a * opacity * clamp(radius + 0.5 - away, 0.0, 1.0));
}
