// The cubic Bernstein basis, as in core/curve/bernstein.hpp. A parameter is the pair (t, 1 - t), each computed
// from its own end, so that the two sides of a seam get the same weights in reverse, bit for bit.

vec4 bernstein(vec2 p) {
    float t = p.x, s = p.y;
    precise vec4 b = vec4((s * s) * s, (3.0 * (s * s)) * t, (3.0 * (t * t)) * s, (t * t) * t);
    return b;
}

vec4 dBernstein(vec2 p) {
    float t = p.x, s = p.y;
    return 3.0 * vec4(-s * s, s * (s - 2.0 * t), t * (2.0 * s - t), t * t);
}

// dBernstein summed by parts: the weights of the legs P[i + 1] - P[i], in which repeated points cancel exactly.
vec3 legWeights(vec2 p) {
    vec4 d = dBernstein(p);
    return vec3(-d.x, p.x < p.y ? d.z + d.w : -(d.x + d.y), d.w);
}

// Their derivatives.
vec3 bendWeights(vec2 p) { return 6.0 * vec3(-p.y, p.y - p.x, p.x); }

// Rounds alike from either end of the curve.
vec3 pairedSum(vec4 b, vec3 p0, vec3 p1, vec3 p2, vec3 p3) {
    precise vec3 sum = (b.x * p0 + b.y * p1) + (b.w * p3 + b.z * p2);
    return sum;
}
