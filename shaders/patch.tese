#include "camera.glsl"
#include "patch.glsl"
#include "record.glsl"
#include "varyings.glsl"

layout(quads, SPACING, ccw) in;

in vec4 controlPoint[];
in vec4 controlResidual[];
patch in vec2 tile;

uniform float tiles;

out SURFACE;

vec2 parameter(float first, float x) {
    precise float rest = 1.0 - x;
    precise vec2 pair = vec2(first + x, (tiles - 1.0 - first) + rest) / tiles;
    return pair;
}

void main() {
    for (int k = 0; k < 16; ++k) {
        points[k] = controlPoint[k].xyz;
        residuals[k] = controlResidual[k].xyz;
    }
    patchNumber = controlPoint[identityAt].w;
    inverseSize = controlResidual[identityAt].w;
    vec2 u = parameter(tile.x, gl_TessCoord.x);
    vec2 v = parameter(tile.y, gl_TessCoord.y);

    // The weights do not add up to exactly 1, so a pole would otherwise be a ring of points.
    int poles = int(controlPoint[polesAt].w) & (int(v.x == 0.0) + 2 * int(u.y == 0.0) + 4 * int(v.y == 0.0) + 8 * int(u.x == 0.0));
    position = poles == 0 ? surfacePoint(u, v) : ((poles & 9) != 0 ? points[0] : points[15]);
    normal = surfaceNormal(u, v);
    uv = vec2(u.x, v.x);
    gl_Position = toClip(position);
}
