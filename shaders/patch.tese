#include "camera.glsl"
#include "patch.glsl"
#include "record.glsl"
#include "varyings.glsl"

layout(quads, SPACING, ccw) in;

in vec4 controlPoint[];
in vec4 controlResidual[];
patch in vec2 tile;
patch in vec4 sideLevels;

uniform float tiles;

out SURFACE;

vec2 parameter(float first, float x) {
    precise float rest = 1.0 - x;
    precise vec2 pair = vec2(first + x, (tiles - 1.0 - first) + rest) / tiles;
    return pair;
}

// k / n, such that (n - k) / n is exactly 1 minus it, however the driver divides.
float fraction(float k, float n) {
    float larger = max(k, n - k);
    precise float share = larger == n ? 1.0 : (2.0 * k == n ? 0.5 : larger / n);
    precise float rest = 1.0 - share;
    return k == larger ? share : rest;
}

// A line of the grid runs straight between the nearest points of two opposite sides. Where a side has fewer points
// than the grid, two lines meet on it.
float bent(float x, vec2 levels, float across) {
    float grid = max(levels.x, levels.y);
    if (grid <= 1.0) return x;
    vec2 k = floor(floor(x * grid + 0.5) * levels / grid + 0.499);
    vec2 ends = vec2(fraction(k.x, levels.x), fraction(k.y, levels.y));
    return across == 0.0 || ends.x == ends.y ? ends.x : (across == 1.0 ? ends.y : mix(ends.x, ends.y, across));
}

void main() {
    for (int k = 0; k < 16; ++k) {
        points[k] = controlPoint[k].xyz;
        residuals[k] = controlResidual[k].xyz;
    }
    patchNumber = controlPoint[identityAt].w;
    inverseSize = controlResidual[identityAt].w;
    vec2 u = parameter(tile.x, bent(gl_TessCoord.x, sideLevels.xz, gl_TessCoord.y));
    vec2 v = parameter(tile.y, bent(gl_TessCoord.y, sideLevels.wy, gl_TessCoord.x));

    // The weights do not add up to exactly 1, so a pole would otherwise be a ring of points.
    int poles = int(controlPoint[polesAt].w) & (int(v.x == 0.0) + 2 * int(u.y == 0.0) + 4 * int(v.y == 0.0) + 8 * int(u.x == 0.0));
    position = poles == 0 ? surfacePoint(u, v) : ((poles & 9) != 0 ? points[0] : points[15]);
    normal = surfaceNormal(u, v);
    uv = vec2(u.x, v.x);
    gl_Position = toClip(position);
    gl_ClipDistance[0] = withinCut(position);
}
