#include "core/solve/dab_bump.hpp"

#include "core/surface/differential.hpp"

#include <Eigen/Cholesky>

namespace loftsman {
namespace {

/// Of the reach. Differences over this step lose about 1e-8 both to rounding and to the next derivative.
constexpr double differenceStep = 1e-4;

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

double patchSizeFor(const Bump& bump) {
    // The error in slope goes with the height and the cube of the size.
    constexpr double usualHeight = 0.3;
    constexpr double usualSize = 0.2;
    constexpr double mostSteps = 3;
    const double steps =
        std::ceil(std::log(std::max(length(bump.offset) / (usualHeight * bump.reach), 1.0)) / std::log(2.5));
    return usualSize * bump.reach * std::pow(2.5, -std::min(steps, mostSteps) / 3);
}

Vec3 motionUnder(const Bump& bump, const Stencil& stencil) {
    const Bump::Value value = bump.at(stencil.corner);
    Vec3 twist(0);
    if (stencil.a != Vec3(0) && stencil.b != Vec3(0)) {
        const double step = differenceStep * bump.reach / length(stencil.a);
        twist = (bump.at(stencil.corner + step * stencil.a).gradient -
                 bump.at(stencil.corner - step * stencil.a).gradient) *
                stencil.b / (2 * step);
    }
    return value.motion + value.gradient * stencil.arm + twist;
}

std::array<Vec3, 4> innerCorrection(const Bump& bump, const Patch& before, const Patch& moved) {
    constexpr double harmlessTilt = toRadians(0.15);
    constexpr std::array shares{0.15, 0.38, 0.62, 0.85};
    struct Condition {
        Vec3 normal{0};
        Vec4 weights{0}; ///< by how much the tilt grows as each point rises
        double tilt = 0;
    };
    std::array<Condition, 4 * shares.size()> conditions{};
    std::array<Vec3, 4> ups{};
    for (unsigned k = 0; k < conditions.size(); ++k) {
        const unsigned side = k % 4;
        const Vec2 uv = sideParameter(side, shares[k / 4]);
        const Partials was = partials(before, uv);
        const Partials now = partials(moved, uv);
        const glm::dmat3 linear = glm::dmat3(1) + bump.at(position(before, uv)).gradient;
        const Vec3 along = unitOrZero(side % 2 == 0 ? now.du : now.dv);
        const Vec3 across = side % 2 == 0 ? now.dv : now.du;
        const double width = length(cross(along, across));
        if (!(width > 0) || polygonLength(sideRow(before, side)) == 0)
            continue;
        // Both patches at a seam aim at this, so it is made square to the side that they share.
        const Vec3 wanted = cross(linear * was.du, linear * was.dv);
        Condition& own = conditions[k];
        own.normal = unitOrZero(wanted - dot(wanted, along) * along);
        own.tilt = dot(across, own.normal) / width;
        const double t = uv[static_cast<int>(side % 2)];
        const Vec2 basis = 3 * t * (1 - t) * Vec2(1 - t, t);
        const unsigned row = side == 0 || side == 3 ? 0 : 1;
        for (unsigned n = 0; n < 2; ++n) {
            const unsigned point = side % 2 == 0 ? 2 * row + n : 2 * n + row;
            own.weights[static_cast<int>(point)] = (row == 0 ? 3 : -3) * basis[static_cast<int>(n)] / width;
            ups[point] += std::abs(own.weights[static_cast<int>(point)]) * own.normal;
        }
    }
    if (std::ranges::all_of(conditions,
                            [](const Condition& each) { return std::abs(each.tilt) < harmlessTilt; }))
        return {};
    std::ranges::transform(ups, ups.begin(), [](const Vec3& up) { return unitOrZero(up); });
    Eigen::Matrix4d squares = Eigen::Matrix4d::Zero();
    Eigen::Vector4d pull = Eigen::Vector4d::Zero();
    for (const Condition& each : conditions) {
        Eigen::Vector4d terms;
        for (int n = 0; n < 4; ++n)
            terms[n] = each.weights[n] * dot(ups[static_cast<std::size_t>(n)], each.normal);
        squares += terms * terms.transpose();
        pull -= each.tilt * terms;
    }
    squares.diagonal().array() += 1e-12 * squares.trace();
    const Eigen::Vector4d heights = squares.ldlt().solve(pull);
    return {heights[0] * ups[0], heights[1] * ups[1], heights[2] * ups[2], heights[3] * ups[3]};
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
