#include "core/solve/bump.hpp"

#include "core/surface/differential.hpp"

#include <Eigen/Cholesky>

namespace loftsman {
namespace {

/// Of the reach. Differences over this step lose about 1e-8 both to rounding and to the next derivative.
constexpr double differenceStep = 1e-4;

double bumpWeight(const Vec3& offset, double reach) {
    const double rest = std::max(0.0, 1 - lengthSquared(offset) / (reach * reach));
    return rest * rest * (rest * rest);
}

/// The derivative of a field along a vector.
template <class Field>
Vec3 derivativeAlong(const Field& field, const Vec3& point, const Vec3& vector, double reach) {
    if (vector == Vec3(0))
        return Vec3(0);
    const double step = differenceStep * reach / length(vector);
    return (field(point + step * vector) - field(point - step * vector)) / (2 * step);
}

struct WeightedSample {
    Vec3 offset; ///< from the centre
    Vec3 outward;
    double weight;
};

std::vector<WeightedSample> samplesUnder(const Model& model, const std::vector<bool>& inward,
                                         std::span<const PatchId> patches, const Bump& bump) {
    std::vector<WeightedSample> samples;
    for (const PatchId id : patches) {
        const Patch patch = model.patch(id);
        for (int k = 0; k < 4; ++k) {
            const Vec2 uv = 0.5 + (Vec2(k % 2, k / 2) - 0.5) / std::sqrt(3.0);
            const Vec3 offset = position(patch, uv) - bump.centre;
            const Vec3 area = areaVector(patch, uv);
            samples.push_back({offset, (inward[id] ? -1.0 : 1.0) * unitOrZero(area),
                               bumpWeight(offset, bump.reach) * length(area)});
        }
    }
    return samples;
}

/// Has the bump take points along `up`, all the way to the paraboloid that is nearest to the samples.
void aimAtParaboloid(Bump& bump, std::span<const WeightedSample> samples) {
    const Axes axes = Axes::along(Vec3(0), bump.up);
    using Terms = Eigen::Matrix<double, 6, 1>;
    Eigen::Matrix<double, 6, 6> squares = Eigen::Matrix<double, 6, 6>::Zero();
    Terms pull = Terms::Zero();
    for (const WeightedSample& sample : samples) {
        const Vec3 p = axes.toLocal(sample.offset) / bump.reach;
        const Terms terms = (Terms() << 1, p.x, p.y, p.x * p.x, p.x * p.y, p.y * p.y).finished();
        squares += sample.weight * terms * terms.transpose();
        pull += sample.weight * p.z * terms;
    }
    squares.diagonal().array() += 1e-9 * squares.trace();
    const Terms c = squares.ldlt().solve(pull);
    bump.offset = c[0] * bump.reach * bump.up;
    bump.slope = glm::outerProduct(bump.up, c[1] * axes.x + c[2] * axes.y() - bump.up);
    bump.bend = (glm::outerProduct(axes.x, c[3] * axes.x + c[4] * axes.y()) +
                 c[5] * glm::outerProduct(axes.y(), axes.y())) /
                bump.reach;
}

} // namespace

Vec3 Bump::at(const Vec3& point) const {
    const auto whole = [&](const Vec3& d) { return offset + slope * d + dot(d, bend * d) * up; };
    const double own = bumpWeight(point - centre, reach);
    if (mirrorAxis < 0)
        return own * whole(point - centre);
    Vec3 signs(1);
    signs[mirrorAxis] = -1;
    // Where the two overlap they share the work, so that a dab on the plane is one dab.
    const double other = bumpWeight(signs * point - centre, reach);
    return own * (1 - other / 2) * whole(point - centre) +
           other * (1 - own / 2) * signs * whole(signs * point - centre);
}

std::vector<Vec3> Bump::centres() const {
    std::vector<Vec3> all(mirrorAxis < 0 ? 1 : 2, centre);
    if (mirrorAxis >= 0)
        all[1][mirrorAxis] *= -1;
    return all;
}

double Bump::patchSize() const {
    // The error in slope goes with the height and the cube of the size.
    constexpr double usualHeight = 0.3;
    constexpr double usualSize = 0.2;
    constexpr double mostSteps = 3;
    const double steps =
        std::ceil(std::log(std::max(length(offset) / (usualHeight * reach), 1.0)) / std::log(2.5));
    return usualSize * reach * std::pow(2.5, -std::min(steps, mostSteps) / 3);
}

Vec3 Bump::motionOf(const Stencil& stencil) const {
    const auto field = [&](const Vec3& point) { return at(point); };
    const auto change = [&](const Vec3& point) { return derivativeAlong(field, point, stencil.b, reach); };
    return at(stencil.corner) + derivativeAlong(field, stencil.corner, stencil.arm, reach) +
           derivativeAlong(change, stencil.corner, stencil.a, reach);
}

bool Bump::foldsAt(const Vec3& point, const Vec3& normal) const {
    // An overhang has a slope between its two layers. A fold has none to speak of.
    constexpr double leastArea = 0.02;
    constexpr double leastSlope = 0.15;
    const Axes axes = Axes::along(point, normal);
    const auto image = [&](const Vec3& tangent) {
        return tangent + derivativeAlong([&](const Vec3& each) { return at(each); }, point, tangent, reach);
    };
    const Vec3 area = cross(image(axes.x), image(axes.y()));
    return dot(area, axes.z) < leastArea && length(cross(area, axes.z)) < leastSlope;
}

Bump bumpOf(const Model& model, const std::vector<bool>& inward, std::span<const PatchId> patches,
            const Dab& dab) {
    Bump bump{dab.centre, bumpReach * dab.radius};
    const std::vector<WeightedSample> samples = samplesUnder(model, inward, patches, bump);
    double total = 0;
    Vec3 middle(0);
    Vec3 outward(0);
    for (const WeightedSample& sample : samples) {
        total += sample.weight;
        middle += sample.weight * sample.offset;
        outward += sample.weight * sample.outward;
    }
    if (!(total > 0))
        return bump;
    middle /= total;
    outward /= total;
    bump.up = unitOrZero(outward);
    double strength = dab.strength;
    if (dab.brush == Brush::Inflate) {
        // The normals as a linear function of the place, which they are on a plane, a cylinder or a sphere.
        // Across a flat surface the samples say nothing, and so much is assumed.
        constexpr double assumedSpread = 1e-3;
        glm::dmat3 spread(assumedSpread * total * bump.reach * bump.reach);
        glm::dmat3 turning(0);
        for (const WeightedSample& sample : samples) {
            spread += sample.weight * glm::outerProduct(sample.offset - middle, sample.offset - middle);
            turning += sample.weight * glm::outerProduct(sample.outward - outward, sample.offset - middle);
        }
        bump.slope = turning * glm::inverse(spread);
        bump.offset = outward - bump.slope * middle;
        strength *= 0.1 * dab.radius;
    } else if (dab.brush == Brush::Flatten) {
        bump.offset = dot(middle, bump.up) * bump.up;
        bump.slope = -glm::outerProduct(bump.up, bump.up);
    } else if (bump.up != Vec3(0)) {
        aimAtParaboloid(bump, samples);
    }
    // All the way would crush whatever stands upright under the brush.
    strength *= dab.brush == Brush::Inflate ? 1 : 0.5;
    bump.offset *= strength;
    bump.slope *= strength;
    bump.bend *= strength;
    return bump;
}

} // namespace loftsman
