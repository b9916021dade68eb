#include "core/surface/fold.hpp"

#include "core/surface/differential.hpp"

namespace loftsman {

bool isProvedUnfolded(const Patch& patch, const Vec3& facing, int halvings) {
    if (!(dot(areaVector(patch, Vec2(0.5)), facing) > 0))
        return false;
    constexpr std::array<double, 3> two{1, 2, 1};
    constexpr std::array<double, 4> three{1, 3, 3, 1};
    // Each coefficient comes out times a positive number, which leaves its sign.
    std::array<double, 36> coefficients{};
    std::array<Vec3, 12> acrossV{};
    double longest = 0;
    for (unsigned k = 0; k < 12; ++k) {
        acrossV[k] = three[k % 4] * two[k / 4] * cross(patch[k + 4] - patch[k], facing);
        longest = std::max(longest, lengthSquared(patch[k + 4] - patch[k]));
    }
    double longestU = 0;
    for (unsigned j = 0; j < 4; ++j) {
        for (unsigned i = 0; i < 3; ++i) {
            const Vec3 leg = patch[4 * j + i + 1] - patch[4 * j + i];
            longestU = std::max(longestU, lengthSquared(leg));
            for (unsigned k = 0; k < 12; ++k)
                coefficients[6 * (j + k / 4) + i + k % 4] += two[i] * three[j] * dot(leg, acrossV[k]);
        }
    }
    const double noise = 1e-13 * std::sqrt(longest * longestU) * length(facing);
    if (*std::min_element(coefficients.begin(), coefficients.end()) >= -noise)
        return true;
    for (unsigned k = 0; k < 4; ++k) {
        const Vec2 from = Vec2(k % 2, k / 2) / 2.0;
        const Patch quarter = subPatch(patch, from, from + 0.5);
        const Vec3 own = areaVector(quarter, Vec2(0.5));
        if (halvings == 0 || !(dot(own, facing) > 0) || !isProvedUnfolded(quarter, own, halvings - 1))
            return false;
    }
    return true;
}

} // namespace loftsman
