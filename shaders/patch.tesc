// Chooses the levels of one tile of a patch, as core/view/tile_plan.cpp does, and drops tiles outside the view.
#include "camera.glsl"
#include "glide.glsl"
#include "patch.glsl"
#include "record.glsl"

layout(vertices = 16) out;

in vec4 vertexPoint[];
in vec4 vertexResidual[];
in vec2 vertexTile[];
out vec4 controlPoint[];
out vec4 controlResidual[];
patch out vec2 tile;
patch out vec4 sideLevels; // 0 where levels are uniform

uniform float tiles;
uniform vec2 uniformLevels; // inner and outer; 0 for adaptive levels
uniform vec3 allowance;     // the error allowed is x + y * max(depth, z)

uniform bool culls;
uniform bool holdsLevels; // the densities are the levels themselves

vec2 spare(int at) { return vec2(vertexPoint[at].w, vertexResidual[at].w); }

// The level along the first direction of a GridRate, by the steps of core/view/grid_levels.cpp.
float gridLevel(vec4 rate, float allowed) {
    if (holdsLevels) return ceil(clamp(rate.x / tiles, 1.0, 64.0));
    vec2 levels = vec2(1.0);
    for (int count = 0; count < 128; ++count) {
        precise vec2 lean = (levels - 1.0) / ((levels + 1.0) * 2.0 * levels.yx);
        precise vec2 span = (1.0 + lean) / (levels * tiles);
        precise vec2 errors = (rate.xy * rate.xy + rate.zw * span * span) * span * span;
        precise float error = errors.x + errors.y;
        vec2 next = levels + step(errors.yx, errors);
        if (error <= 2.0 * allowed || max(next.x, next.y) > 64.0) break;
        levels = next;
    }
    return levels.x;
}

// For its own patch, and on the border for the patch beyond, which works out the same two numbers.
float levelOfSide(int side, bool onBorder, float depthOfMiddle) {
    int record = sideRateAt + 3 * side;
    // Two tiles of one patch must agree on the side between them.
    vec2 reach = onBorder ? spare(record + 2) : max(spare(record + 2), spare(sideRateAt + 3 * (side ^ 2) + 2));
    precise float depth = depthOfMiddle - (tiles == 1.0 ? reach.y : reach.x / tiles);
    precise float allowed = allowance.x + allowance.y * max(depth, allowance.z);
    vec4 own = vec4(spare(patchRateAt), spare(patchRateAt + 1));
    vec4 rates[2] = vec4[](side % 2 == 0 ? own : own.yxwz, vec4(spare(record), spare(record + 1)));
    float level = 1.0;
    for (int k = 0; k < (onBorder ? 2 : 1); ++k) level = max(level, gridLevel(rates[k], allowed));
    return level;
}

// The control points of the piece of a cubic from t = a to t = b are the curve's times this.
mat4 pieceMatrix(float a, float b) {
    vec2 from = vec2(a, 1.0 - a), to = vec2(b, 1.0 - b);
    float third = (b - a) / 3.0;
    return mat4(bernstein(from), bernstein(from) + third * dBernstein(from), bernstein(to) - third * dBernstein(to), bernstein(to));
}

bool isOutOfView(vec2 corner) {
    mat4 inU = pieceMatrix(corner.x / tiles, (corner.x + 1.0) / tiles);
    mat4 inV = pieceMatrix(corner.y / tiles, (corner.y + 1.0) / tiles);
    vec4 sides = vec4(-1e30);
    float ahead = -1e30;
    for (int i = 0; i < 4; ++i) {
        mat4x3 column = mat4x3(ROW(inU[i], 0), ROW(inU[i], 1), ROW(inU[i], 2), ROW(inU[i], 3));
        for (int j = 0; j < 4; ++j) {
            vec4 clip = toClip(column * inV[j]);
            sides = max(sides, 1.01 * clip.w + vec4(clip.xy, -clip.xy));
            ahead = max(ahead, 1.01 * clip.w + clip.z);
        }
    }
    return ahead < 0.0 || any(lessThan(sides, vec4(0.0)));
}

void setLevels(vec4 sides, vec2 inside) {
    gl_TessLevelOuter[0] = sides[3];
    gl_TessLevelOuter[1] = sides[0];
    gl_TessLevelOuter[2] = sides[1];
    gl_TessLevelOuter[3] = sides[2];
    gl_TessLevelInner[0] = inside.x;
    gl_TessLevelInner[1] = inside.y;
}

void main() {
    vec4 point = vertexPoint[gl_InvocationID], residual = vertexResidual[gl_InvocationID];
    glide(spare(polesAt).y, gl_InvocationID, point.xyz, residual.xyz);
    controlPoint[gl_InvocationID] = point;
    controlResidual[gl_InvocationID] = residual;
    if (gl_InvocationID != 0) return;
    vec2 corner = vertexTile[0];
    tile = corner;
    for (int k = 0; k < 16; ++k) {
        points[k] = vertexPoint[k].xyz;
        glide(spare(polesAt).y, k, points[k], residual.xyz);
    }

    bvec4 onBorder = bvec4(corner.y == 0.0, corner.x + 1.0 == tiles, corner.y + 1.0 == tiles, corner.x == 0.0);
    const vec2 middles[4] = vec2[](vec2(0.5, 0.0), vec2(1.0, 0.5), vec2(0.5, 1.0), vec2(0.0, 0.5));
    vec4 sides;
    for (int side = 0; side < 4; ++side) {
        vec2 at = (corner + middles[side]) / tiles;
        sides[side] = levelOfSide(side, onBorder[side], -toView(surfacePoint(vec2(at.x, 1.0 - at.x), vec2(at.y, 1.0 - at.y))).z);
    }
    // A driver may join a side to an inside of another level by triangles that span many cells. So it is asked for a
    // plain grid, which the evaluation shader bends onto the sides' own points.
    sideLevels = sides;
    vec2 inside = max(sides.xy, sides.zw);
    sides = inside.xyxy;
    if (uniformLevels.x > 0.0) {
        sideLevels = vec4(0.0);
        sides = vec4(uniformLevels.y);
        inside = vec2(uniformLevels.x);
    }
    bool hidden = (texelFetch(patchStates, int(spare(identityAt).x)).r & hiddenBit) != 0u;
    setLevels(hidden || (culls && isOutOfView(corner)) ? vec4(0.0) : sides, inside);
}
