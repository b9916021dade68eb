// Hands on the mean of the passes of a photograph: as it is, or made into a picture with its depth.
uniform sampler2D light;
uniform sampler2D depth;
uniform bool develops;

in vec2 place;
out vec4 colour;

void main() {
    colour = texture(light, place);
    gl_FragDepth = texture(depth, place).r;
    if (!develops) return;
    // The ground, which has no colour, is rid of its grain.
    if (colour.a > 0.0 && colour.rgb == vec3(0.0)) {
        vec2 sum = vec2(colour.a, 1.0);
        for (int k = 0; k < 12; ++k) {
            vec4 other = texelFetch(light, clamp(ivec2(gl_FragCoord.xy + sqrt(float(k) + 0.7) * vec2(cos(2.4 * float(k)), sin(2.4 * float(k)))), ivec2(0), textureSize(light, 0) - 1), 0);
            if (other.rgb == vec3(0.0)) sum += vec2(other.a, 1.0);
        }
        colour.a = sum.x / sum.y;
    }
    colour.a = clamp(colour.a, 0.0, 1.0);
    vec3 linear = max(colour.rgb, 0.0) / max(colour.a, 1e-4);
    // Colours are kept up to a shoulder, beyond which they roll off towards white.
    const float shoulder = 0.7;
    float peak = max(max(linear.r, linear.g), max(linear.b, shoulder));
    float rolled = 1.0 - (1.0 - shoulder) * (1.0 - shoulder) / (peak + 1.0 - 2.0 * shoulder);
    linear = mix(vec3(rolled), linear * rolled / peak, 1.0 / (1.0 + 0.5 * (peak - rolled)));
    colour.rgb = colour.a * pow(linear, vec3(1.0 / 2.2));
}
