// The true surface under a patch, from 7 x 7 samples. app/gl/true_grid_buffer.cpp lays them out.
uniform samplerBuffer trueGrids;
uniform int firstGrid;

// The weights of four samples at 0, 1, 2 and 3.
vec4 lagrange(float t) {
    vec4 d = t - vec4(0.0, 1.0, 2.0, 3.0);
    return vec4(-d.y * d.z * d.w, 3.0 * d.x * d.z * d.w, -3.0 * d.x * d.y * d.w, d.x * d.y * d.z) / 6.0;
}

// Its normal, and its Gaussian and mean curvature in units of the patch's size. False where the patch is its own.
bool trueSurface(int number, vec2 at, bool wantsGaussian, out vec3 unit, out vec2 curvature) {
    int grid = int(texelFetch(trueGrids, number).x);
    unit = vec3(0.0, 0.0, 1.0);
    curvature = vec2(0.0);
    if (grid < 0) return false;
    int first = firstGrid + 62 * grid;
    ivec2 start = 3 * ivec2(greaterThan(at, vec2(0.5)));
    vec4 across = lagrange(6.0 * at.x - float(start.x)), along = lagrange(6.0 * at.y - float(start.y));
    vec4 sum = vec4(0.0);
    for (int k = 0; k < 16; ++k) {
        int place = 7 * (start.y + k / 4) + start.x + k % 4;
        float weight = across[k % 4] * along[k / 4];
        sum += weight * texelFetch(trueGrids, first + place);
        if (wantsGaussian) curvature.x += weight * texelFetch(trueGrids, first + 49 + place / 4)[place % 4];
    }
    unit = normalize(sum.xyz);
    curvature.y = sum.w;
    return true;
}
