// Chooses the levels of one tile of a patch, as core/view/tile_plan.cpp does, and drops tiles outside the view.
#include "camera.glsl"
#include "patch.glsl"
#include "record.glsl"

layout(vertices = 16) out;

in vec4 vertexPoint[];
in vec4 vertexResidual[];
in vec2 vertexTile[];
out vec4 controlPoint[];
out vec4 controlResidual[];
patch out vec2 tile;

uniform float tiles;
uniform vec2 uniformLevels; // inner and outer; 0 for adaptive levels
uniform vec3 allowance;     // the error allowed is x + y * max(depth, z)

uniform bool culls;

vec2 spare(int at) { return vec2(vertexPoint[at].w, vertexResidual[at].w); }

// A power of two. Between other levels, the triangles that join a side to the inside span up to five cells, and
// no bound for one cell holds for them.
float levelFor(float density, float depth) {
    precise float level = density / sqrt(allowance.x + allowance.y * max(depth, allowance.z)) / tiles;
    return float(1 << (findMSB(int(ceil(clamp(level, 1.0, 64.0))) - 1) + 1));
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
    controlPoint[gl_InvocationID] = vertexPoint[gl_InvocationID];
    controlResidual[gl_InvocationID] = vertexResidual[gl_InvocationID];
    if (gl_InvocationID != 0) return;
    vec2 corner = vertexTile[0];
    tile = corner;
    for (int k = 0; k < 16; ++k) points[k] = vertexPoint[k].xyz;

    bvec4 onBorder = bvec4(corner.y == 0.0, corner.x + 1.0 == tiles, corner.y + 1.0 == tiles, corner.x == 0.0);
    const vec2 middles[4] = vec2[](vec2(0.5, 0.0), vec2(1.0, 0.5), vec2(0.5, 1.0), vec2(0.0, 0.5));
    vec4 sides;
    float nearest = -1e30;
    for (int side = 0; side < 4; ++side) {
        vec2 rate = onBorder[side] ? spare(sideRateAt + side) : spare(patchRateAt + side % 2);
        vec2 at = (corner + middles[side]) / tiles;
        precise float depth = -toView(surfacePoint(vec2(at.x, 1.0 - at.x), vec2(at.y, 1.0 - at.y))).z - rate.y / tiles;
        sides[side] = levelFor(rate.x, depth);
        nearest = max(nearest, depth);
    }
    vec2 inside = vec2(levelFor(spare(patchRateAt).x, nearest), levelFor(spare(patchRateAt + 1).x, nearest));
    if (uniformLevels.x > 0.0) {
        sides = vec4(uniformLevels.y);
        inside = vec2(uniformLevels.x);
    }
    bool hidden = (texelFetch(patchStates, int(spare(identityAt).x)).r & hiddenBit) != 0u;
    setLevels(hidden || (culls && isOutOfView(corner)) ? vec4(0.0) : sides, inside);
}
