#include "core/solve/dab_bump.hpp"

#include "core/surface/differential.hpp"

#include <Eigen/Cholesky>

namespace loftsman {
namespace {

/// Of the reach.
constexpr double usualHeight = 0.3;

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
                               bump.weightAt(bump.centre + offset) * length(area)});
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

double heightStepOf(const Bump& bump) {
    constexpr double stepRatio = 2.5;
    constexpr double mostSteps = 3;
    const double steps = std::ceil(std::log(std::max(length(bump.offset) / (usualHeight * bump.reach), 1.0)) /
                                   std::log(stepRatio));
    return usualHeight * bump.reach * std::pow(stepRatio, std::min(steps, mostSteps));
}

double patchSizeFor(const Bump& bump) {
    // The error in slope goes with the height and the cube of the size.
    constexpr double usualSize = 0.2;
    return usualSize * bump.reach * std::cbrt(usualHeight * bump.reach / heightStepOf(bump));
}

bool mayFold(const Bump& bump) {
    // The weight falls by at most 1.91 over the reach, so no area shrinks by more than 96% under a lower one.
    constexpr double tallestSafe = 0.5;
    return bump.mirrorAxis >= 0 || bump.slope != glm::dmat3(0) || bump.bend != glm::dmat3(0) ||
           !(length(bump.offset) < tallestSafe * bump.reach);
}

bool foldsAt(const Bump& bump, const Vec3& point, const Vec3& normal) {
    // An overhang has a slope between its two layers. A fold has none to speak of.
    constexpr double leastArea = 0.02;
    constexpr double leastSlope = 0.15;
    const Axes axes = Axes::along(point, normal);
    const glm::dmat3 linear = glm::dmat3(1) + bump.at(point).gradient;
    const Vec3 area = cross(linear * axes.x, linear * axes.y());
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
