// What a patch's state does to its colour. It needs record.glsl.
const vec3 selectionInk = vec3(1.0, 0.65, 0.19);

// In linear light. Black would show no shape.
vec3 paintOf(uint state, vec3 plain) {
    vec3 paint = state > 511u ? 0.025 + 0.8 * pow(vec3(uvec3(state >> 24, state >> 16, state >> 8) & 255u) / 255.0, vec3(2.2)) : plain;
    if ((state & ghostBit) != 0u) paint = vec3(0.15, 0.5, 0.9);
    return (state & faultyBit) != 0u ? vec3(0.9, 0.04, 0.04) : paint;
}

// The colour stays known under a selection.
vec3 tintedPaint(uint state, vec3 paint) {
    if ((state & selectedBit) != 0u) paint = paint * vec3(1.15, 0.93, 0.62) + vec3(0.04, 0.018, 0.0);
    return (state & hoveredBit) != 0u ? paint * vec3(1.25, 1.2, 1.0) + 0.03 : paint;
}

// How many pixels each side of the patch is away.
vec4 pixelsToSides(vec2 at, out vec2 steps) {
    steps = max(vec2(length(vec2(dFdx(at.x), dFdy(at.x))), length(vec2(dFdx(at.y), dFdy(at.y)))), 1e-9);
    return abs(vec4(at.y, 1.0 - at.x, 1.0 - at.y, at.x) / steps.yxyx);
}

vec4 sidesWithinFace(uint state) { return vec4(uvec4(state >> 4, state >> 5, state >> 6, state >> 7) & 1u); }

// How much of the pixel the outline of a selection covers: along the borders of its faces, and along its silhouette,
// from which the square of `facing` rises evenly.
float selectionCover(uint state, vec4 pixels, float facing, float width) {
    float toSilhouette = abs(facing) / max(2.0 * length(vec2(dFdx(facing), dFdy(facing))), 1e-6);
    vec4 borders = clamp(0.6 * width + 0.5 - pixels, 0.0, 1.0) * (1.0 - sidesWithinFace(state));
    float rim = abs(facing) < 0.4 ? clamp(width + 0.5 - toSilhouette, 0.0, 1.0) : 0.0;
    return (state & selectedBit) == 0u ? 0.0 : max(rim, max(max(borders.x, borders.y), max(borders.z, borders.w)));
}
