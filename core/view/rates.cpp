#include "core/view/rates.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

/// Room for single precision.
constexpr double margin = 1.05;

/// Filip, Magedson and Markot's bound, with its mixed term split by 2 hu hv ≤ λ hu² + hv² / λ.
std::array<Rate, 2> ratesOf(const Patch& patch) {
    const DerivativeBounds m = derivativeBounds(patch);
    const double lambda = m.uv > 0 ? std::sqrt((m.uu + m.uv) / (m.vv + m.uv)) : 1;
    const auto rate = [](double bend, double reach) {
        return Rate{static_cast<float>(margin * std::sqrt(bend) / 2), static_cast<float>(reach)};
    };
    return {rate(m.uu + lambda * m.uv, m.u / 2 + m.v), rate(m.vv + m.uv / lambda, m.v / 2 + m.u)};
}

} // namespace

std::vector<PatchId> RateTable::update(const Shape& shape, const Changes& changes) {
    const auto note = [&](const std::array<Rate, 2>& rates) {
        for (const Rate& rate : rates)
            largest_.raiseTo(rate);
    };
    if (changes.structure) {
        rates_.resize(shape.model.size());
        parallelFor(rates_.size(), 1024,
                    [&](std::size_t id) { rates_[id] = ratesOf(shape.model.patch(id)); });
        largest_ = {};
        std::for_each(rates_.begin(), rates_.end(), note);
        return {};
    }
    std::vector<PatchId> stale;
    for (const PatchId id : changes.patches) {
        note(rates_[id] = ratesOf(shape.model.patch(id)));
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            for (const SideId other : shape.topology.sidesOf(shape.topology.edgeOf(side)))
                stale.push_back(patchOfSide(other));
        }
    }
    return sortedUnique(std::move(stale));
}

Rate RateTable::ofSide(const Topology& topology, SideId side) const {
    Rate rate;
    for (const SideId other : topology.sidesOf(topology.edgeOf(side)))
        rate.raiseTo(along(patchOfSide(other), sideAxis(other % 4)));
    return rate;
}

} // namespace loftsman
