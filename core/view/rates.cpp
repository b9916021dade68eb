#include "core/view/rates.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/surface/glide.hpp"
#include "core/view/bends.hpp"
#include <utility>

namespace loftsman {
namespace {

/// Room for single precision.
constexpr double margin = 1.02;

/// Of the diagonal: about half a pixel in a view of the whole model.
constexpr double wholeViewShare = 5e-4;

/// A patch with fewer segments than this in such a view has little to gain from sliding.
constexpr double segmentsForSliding = 1.2;

float aspectOf(double density, double crosswise) {
    return static_cast<float>(std::min(density / (crosswise + 1e-300), 1e6));
}

double wholeViewTolerance(const Shape& shape) {
    return wholeViewShare * shape.tree.bounds().diagonal();
}

std::array<Rate, 2> ratesOf(const Patch& patch, const Bends& bends) {
    const DerivativeBounds m = derivativeBounds(patch);
    const Vec2 density = margin / 2 * glm::sqrt(bends.square);
    const Vec2 reach(m.u / 2 + m.v, m.v / 2 + m.u);
    std::array<Rate, 2> rates{};
    for (int axis = 0; axis < 2; ++axis) {
        double square = 0;
        for (const int side : {axis, axis + 2}) {
            const Vec3 middle = pointAt(sideRow(patch, side), 0.5);
            for (const Vec3& point : patch)
                square = std::max(square, lengthSquared(point - middle));
        }
        rates[axis] = {static_cast<float>(density[axis]), static_cast<float>(reach[axis]),
                       static_cast<float>(std::min(std::sqrt(square), reach[axis])),
                       aspectOf(density[axis], density[1 - axis]),
                       static_cast<float>(margin * margin / 4 * bends.fourth[axis])};
    }
    return rates;
}

} // namespace

void RateTable::rate(const Shape& shape, PatchId id) {
    const Patch patch = shape.model.patch(id);
    const double tolerance = wholeViewTolerance(shape);
    const Bends plain = bendsOf(patch, tolerance);
    const bool gains =
        std::max(plain.square.x, plain.square.y) > 4 * tolerance * segmentsForSliding * segmentsForSliding;
    gainsBySliding_[id] = gains ? 1 : 0;
    rates_[id] = ratesOf(patch, slides_ && gains ? slidingBendsOf(patch, tolerance, plain) : plain);
}

std::vector<PatchId> RateTable::allowSliding(bool allowed) {
    std::vector<PatchId> stale;
    if (std::exchange(slides_, allowed) == allowed)
        return stale;
    for (PatchId id = 0; id < gainsBySliding_.size(); ++id) {
        if (gainsBySliding_[id] != 0)
            stale.push_back(id);
    }
    return stale;
}

std::vector<PatchId> RateTable::update(const Shape& shape, const Changes& changes) {
    const auto note = [&](const std::array<Rate, 2>& rates) {
        for (const Rate& rate : rates)
            largest_.raiseTo(rate);
    };
    if (changes.structure) {
        rates_.resize(shape.model.size());
        gainsBySliding_.resize(rates_.size());
        holdsLevels_ = false;
        parallelFor(rates_.size(), 128, [&](std::size_t id) { rate(shape, static_cast<PatchId>(id)); });
        largest_ = {};
        std::for_each(rates_.begin(), rates_.end(), note);
        return {};
    }
    std::vector<PatchId> beside;
    isChanged_.resize(rates_.size());
    for (const PatchId id : changes.patches)
        isChanged_[id] = true;
    parallelFor(changes.patches.size(), 64, [&](std::size_t k) { rate(shape, changes.patches[k]); });
    for (const PatchId id : changes.patches) {
        note(rates_[id]);
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            for (const SideId other : shape.topology.sidesOf(shape.topology.edgeOf(side))) {
                if (other != side && !isChanged_[patchOfSide(other)])
                    beside.push_back(patchOfSide(other));
            }
        }
    }
    for (const PatchId id : changes.patches)
        isChanged_[id] = false;
    std::vector<PatchId> stale;
    std::ranges::set_union(changes.patches, sortedUnique(std::move(beside)), std::back_inserter(stale));
    return stale;
}

void RateTable::cover(const Shape& shape, const Glide& glide, double scale) {
    // Derivatives and distances are linear in the points, so their bounds add up. A density is the root of
    // one.
    parallelFor(glide.patches.size(), 64, [&](std::size_t k) {
        auto [start, steps] = glide.on(shape.model, glide.patches[k]);
        for (Vec3& step : steps)
            step *= scale;
        const std::array parts{ratesOf(start, bendsOf(start, wholeViewTolerance(shape))),
                               ratesOf(steps, bendsOf(steps, wholeViewTolerance(shape)))};
        const auto densityAlong = [&](unsigned axis) {
            return std::hypot(parts[0][axis].density, parts[1][axis].density);
        };
        for (unsigned axis = 0; axis < 2; ++axis)
            rates_[glide.patches[k]][axis] = {densityAlong(axis), parts[0][axis].reach + parts[1][axis].reach,
                                              parts[0][axis].radius + parts[1][axis].radius,
                                              aspectOf(densityAlong(axis), densityAlong(1 - axis))};
    });
    for (std::size_t k = 0; k < 2 * glide.patches.size(); ++k)
        largest_.raiseTo(rates_[glide.patches[k / 2]][k % 2]);
}

void RateTable::setLevels(PatchId patch, Vec2 levels) {
    holdsLevels_ = true;
    for (int axis = 0; axis < 2; ++axis) {
        rates_[patch][axis] = {static_cast<float>(levels[axis])};
        largest_.raiseTo(rates_[patch][axis]);
    }
}

GridRate RateTable::gridBeyond(const Topology& topology, SideId side) const {
    if (const SideId other = topology.across(side); other != none)
        return gridAlong(patchOfSide(other), sideAxis(other % 4));
    if (topology.sidesOf(topology.edgeOf(side)).size() <= 2)
        return {};
    // A level rises only while its direction has half of the error; see gridLevel().
    const float factor = holdsLevels_ ? 1 : branchingFactor;
    const Rate all = ofSide(topology, side);
    return {{std::sqrt(factor) * all.density, 0}, {factor * all.quartic, 0}};
}

Rate RateTable::ofSide(const Topology& topology, SideId side) const {
    Rate rate;
    for (const SideId other : topology.sidesOf(topology.edgeOf(side)))
        rate.raiseTo(along(patchOfSide(other), sideAxis(other % 4)));
    return rate;
}

} // namespace loftsman
