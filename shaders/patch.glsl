// A bicubic patch. Point (i, j) is at 4j + i, as the sum of a float and what that float leaves over:
//
//           side 2
//        12 13 14 15        v
//  side   8  9 10 11  side  ^
//   3     4  5  6  7   1    +-> u
//         0  1  2  3
//           side 0
#include "basis.glsl"

vec3 points[16];
vec3 residuals[16];
float inverseSize; // derivatives come in units of the patch's size, so that no threshold depends on scale

#define ROW(b, j) pairedSum(b, points[4 * j], points[4 * j + 1], points[4 * j + 2], points[4 * j + 3])
#define LEG(a, b) (leg(points[a], points[b], residuals[a], residuals[b]))
#define LEGS(first, step) mat3(LEG(first, first + step), LEG(first + step, first + 2 * step), LEG(first + 2 * step, first + 3 * step))

vec3 leg(vec3 from, vec3 to, vec3 fromResidual, vec3 toResidual) {
    precise vec3 difference = (to - from) + (toResidual - fromResidual);
    return inverseSize * difference;
}

// On a side this depends on that side's four points alone.
vec3 surfacePoint(vec2 u, vec2 v) {
    vec4 b = bernstein(u);
    return pairedSum(bernstein(v), ROW(b, 0), ROW(b, 1), ROW(b, 2), ROW(b, 3));
}

// The legs of the curve along u or v that a blend of the rows or columns makes.
mat3 legsU(vec4 rows) { return LEGS(0, 1) * rows.x + LEGS(4, 1) * rows.y + LEGS(8, 1) * rows.z + LEGS(12, 1) * rows.w; }

mat3 legsV(vec4 columns) { return LEGS(0, 4) * columns.x + LEGS(1, 4) * columns.y + LEGS(2, 4) * columns.z + LEGS(3, 4) * columns.w; }

float largestOf(vec3 v) { return max(max(abs(v.x), abs(v.y)), max(abs(v.z), 1e-30)); }

// A tangent's direction. Where the middle leg cancels the others and leaves only rounding, the curve heads against it.
vec3 headingOf(mat3 legs, vec3 weights) {
    vec3 tangent = legs * weights;
    if (largestOf(tangent) < 1e-4 * weights.y * largestOf(legs[1])) tangent = -legs[1];
    return tangent / largestOf(tangent);
}

vec2 inset(vec2 p, float margin) { return clamp(p, margin, 1.0 - margin); }

// Su x Sv, and in w whether its direction can be trusted.
vec4 crossAt(vec2 u, vec2 v) {
    vec3 a = headingOf(legsU(bernstein(v)), legWeights(u));
    vec3 b = headingOf(legsV(bernstein(u)), legWeights(v));
    vec3 product = cross(a, b);
    return vec4(product, dot(product, product) > 1e-7);
}

// A hair inside the patch, a collapsed edge or a repeated row gives its limit normal without a special case.
// Where the tangents are parallel, two steps inside are extrapolated back.
vec3 surfaceNormal(vec2 u, vec2 v) {
    const float hair = 1.0 / 4294967296.0;
    vec4 product = crossAt(inset(u, hair), inset(v, hair));
    if (product.w > 0.0) return normalize(product.xyz);
    vec2 du = (u.x > 0.5 ? -0.004 : 0.004) * vec2(1.0, -1.0);
    vec2 dv = (v.x > 0.5 ? -0.004 : 0.004) * vec2(1.0, -1.0);
    if (min(u.x, u.y) > 1e-4 && min(v.x, v.y) < 1e-4) du = vec2(0.0);
    if (min(v.x, v.y) > 1e-4 && min(u.x, u.y) < 1e-4) dv = vec2(0.0);
    vec3 close = crossAt(u + du, v + dv).xyz;
    vec3 farther = crossAt(u + 2.0 * du, v + 2.0 * dv).xyz;
    if (min(dot(close, close), dot(farther, farther)) < 1e-20) return vec3(0.0, 0.0, 1.0);
    return normalize(2.0 * normalize(close) - normalize(farther));
}

// Gaussian and mean curvature, in units of the patch's size.
vec2 surfaceCurvature(vec2 u, vec2 v) {
    u = inset(u, 1e-3);
    v = inset(v, 1e-3);
    vec3 su = legsU(bernstein(v)) * legWeights(u);
    vec3 sv = legsV(bernstein(u)) * legWeights(v);
    vec3 product = cross(su, sv);
    float areaSquared = max(dot(product, product), 1e-30);
    vec3 inward = -product * inversesqrt(areaSquared);
    float uu = dot(inward, legsU(bernstein(v)) * bendWeights(u));
    float uv = dot(inward, legsU(dBernstein(v)) * legWeights(u));
    float vv = dot(inward, legsV(bernstein(u)) * bendWeights(v));
    return vec2(uu * vv - uv * uv, 0.5 * (dot(su, su) * vv + dot(sv, sv) * uu) - dot(su, sv) * uv) / areaSquared;
}
