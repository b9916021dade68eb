#include "core/geometry/bump.hpp"

namespace loftsman {
namespace {

/// Of the reach. The weight falls by at most 1.9 over it, so a lower bump moves no two points to one.
constexpr double tallestSimpleBump = 0.45;

Vec3 mirrorSigns(int axis) {
    Vec3 signs(1);
    signs[axis] = -1;
    return signs;
}

/// One bump, without its image.
struct Lobe {
    Lobe(const Bump& bump, const Vec3& point) {
        const Vec3 d = point - bump.centre;
        const double rest = 1 - lengthSquared(d) / (bump.reach * bump.reach);
        if (!(rest > 0))
            return;
        weight = rest * rest * (rest * rest);
        rise = -8 * rest * rest * rest / (bump.reach * bump.reach) * d;
        whole = {bump.offset + bump.slope * d + dot(d, bump.bend * d) * bump.up,
                 bump.slope + glm::outerProduct(bump.up, bump.bend * d + d * bump.bend)};
    }

    [[nodiscard]] Bump::Value weighted(double share, const Vec3& shareRise) const {
        return {share * whole.motion, share * whole.gradient + glm::outerProduct(whole.motion, shareRise)};
    }

    double weight = 0;
    Vec3 rise{0}; ///< the gradient of the weight
    Bump::Value whole;
};

} // namespace

Bump::Value Bump::at(const Vec3& point) const {
    const Lobe own(*this, point);
    if (mirrorAxis < 0)
        return own.weighted(own.weight, own.rise);
    // Where the two overlap they share the work, so that a dab on the plane is one dab.
    const Vec3 signs = mirrorSigns(mirrorAxis);
    const Lobe other(*this, signs * point);
    const auto shared = [&](const Lobe& a, const Lobe& b) {
        return a.weighted(a.weight * (1 - b.weight / 2),
                          (1 - b.weight / 2) * a.rise - a.weight / 2 * signs * b.rise);
    };
    const Value first = shared(own, other);
    const Value second = shared(other, own);
    const glm::dmat3 mirror = Affine::scaling(signs).linear;
    return {first.motion + signs * second.motion, first.gradient + mirror * second.gradient * mirror};
}

double Bump::weightAt(const Vec3& point) const {
    return Lobe(*this, point).weight;
}

std::vector<Vec3> Bump::centres() const {
    return mirrorAxis < 0 ? std::vector{centre} : std::vector{centre, mirrorSigns(mirrorAxis) * centre};
}

double Bump::height() const {
    // The largest of s (1 − s²)⁴, and of s² (1 − s²)⁴.
    constexpr double linear = 0.21;
    constexpr double square = 0.082;
    const auto normOf = [](const glm::dmat3& matrix) { return Affine{matrix}.stretch(); };
    return length(offset) + reach * (linear * normOf(slope) + square * reach * normOf(bend));
}

std::vector<Vec3> Bump::preimagesOf(const Vec3& point) const {
    const bool tall = length(offset) > tallestSimpleBump * reach;
    const int starts = tall ? 4 + static_cast<int>(std::min(4 * length(offset) / reach, 28.0)) : 0;
    const bool mirrored = mirrorAxis >= 0 && point[mirrorAxis] * centre[mirrorAxis] < 0;
    const Vec3 way = mirrored ? mirrorSigns(mirrorAxis) * offset : offset;
    std::vector<Vec3> found;
    for (int start = starts; start >= 0; --start) {
        Vec3 guess = point - (tall ? 1.0 * start / starts : 0) * way;
        for (int round = 0; round < 16; ++round) {
            const Value value = at(guess);
            const Vec3 miss = point - guess - value.motion;
            if (length(miss) <= 1e-11 * reach + 8 * epsilon * largestMagnitude(point)) {
                if (std::ranges::none_of(
                        found, [&](const Vec3& each) { return distance(each, guess) < 1e-6 * reach; }))
                    found.push_back(guess);
                break;
            }
            const Vec3 step = glm::inverse(glm::dmat3(1) + value.gradient) * miss;
            guess += step / std::max(1.0, 4 * length(step) / reach);
        }
    }
    return found.empty() ? std::vector{point} : found;
}

} // namespace loftsman
