#include "core/surface/winding.hpp"

namespace loftsman {
namespace {

/// Van Oosterom and Strackee's formula, for a triangle seen from the origin.
double solidAngle(const Vec3& a, const Vec3& b, const Vec3& c) {
    return 2 * std::atan2(dot(a, cross(b, c)), length(a) * length(b) * length(c) + dot(a, b) * length(c) +
                                                   dot(b, c) * length(a) + dot(c, a) * length(b));
}

double seenFromOrigin(const Patch& patch, int halvings) {
    const Box box = boxAround(patch);
    double sum = 0;
    // From afar, the angle depends on the border alone.
    if (halvings == 0 || box.distanceTo(Vec3(0)) > 0.3 * box.diagonal()) {
        const Vec3 middle = position(patch, Vec2(0.5));
        for (unsigned side = 0; side < 4; ++side) {
            const Cubic curve = sideRow(patch, side);
            for (int k = 0; k < 8; ++k)
                sum += (runsAnticlockwise(side) ? 1 : -1) *
                       solidAngle(middle, pointAt(curve, k / 8.0), pointAt(curve, (k + 1) / 8.0));
        }
        return sum;
    }
    const DerivativeBounds sizes = derivativeBounds(patch);
    const Vec2 half = sizes.u > sizes.v ? Vec2(0.5, 0) : Vec2(0, 0.5);
    return seenFromOrigin(subPatch(patch, Vec2(0), 1.0 - half), halvings - 1) +
           seenFromOrigin(subPatch(patch, half, Vec2(1)), halvings - 1);
}

} // namespace

double windingShare(const Patch& patch, const Vec3& point) {
    return seenFromOrigin(translated(patch, -point), 40) / (4 * pi);
}

} // namespace loftsman
