#include "core/view/rates.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

/// Room for single precision.
constexpr double margin = 1.02;

/// Of the diagonal: about half a pixel.
constexpr double wholeViewShare = 5e-4;

/// The control points of a cubic's derivative, as a cubic again.
Cubic derivativeOf(const Cubic& p) {
    return {3.0 * (p[1] - p[0]), p[1] - p[0] + 2.0 * (p[2] - p[1]), 2.0 * (p[2] - p[1]) + (p[3] - p[2]),
            3.0 * (p[3] - p[2])};
}

/// An (a, b) for which |Suu x² + 2 Suv xy + Svv y²| ≤ a x² + b y² all over the patch. It is enough that the
/// control points of the derivatives obey this, and those of `cuts` × `cuts` pieces are nearer to the truth.
Vec2 bendsOf(const Patch& patch, unsigned cuts) {
    const Patch du = mapRows(patch, 0, derivativeOf);
    const std::array<Patch, 3> whole{mapRows(du, 0, derivativeOf), mapRows(du, 1, derivativeOf),
                                     mapRows(mapRows(patch, 1, derivativeOf), 1, derivativeOf)};
    std::vector<std::array<Patch, 3>> pieces(cuts * cuts, whole);
    std::array<Patch, 3> strips{};
    Vec3 most(0);
    for (unsigned k = 0; k < 3 * pieces.size(); ++k) {
        Patch& net = pieces[k / 3][k % 3];
        const unsigned column = k / 3 / cuts;
        const unsigned row = k / 3 % cuts;
        const auto cut = [&](const Patch& from, unsigned axis, double at) {
            return mapRows(from, axis,
                           [&](const Cubic& each) { return piece(each, at / cuts, (at + 1) / cuts); });
        };
        if (cuts > 1 && row == 0)
            strips[k % 3] = cut(net, 0, column);
        if (cuts > 1)
            net = cut(strips[k % 3], 1, row);
        for (const Vec3& point : net)
            most[static_cast<int>(k % 3)] = std::max(most[static_cast<int>(k % 3)], lengthSquared(point));
    }
    most = glm::sqrt(most);
    if (most.y == 0)
        return {most.x, most.z};
    const Vec2 guess = Vec2(most.x, most.z) + 2 * most.y * (most.y / (Vec2(most.z, most.x) + 2 * most.y));
    // Scaled by the guess, and on the unit circle, the form is m + d cos 2θ + w sin 2θ.
    const Vec3 scale(0.5 / guess.x, 1 / (std::sqrt(guess.x) * std::sqrt(guess.y)), 0.5 / guess.y);
    double square = 0;
    for (const auto& [uu, uv, vv] : pieces) {
        for (unsigned k = 0; k < 16; ++k) {
            const Vec3 m = scale.x * uu[k] + scale.z * vv[k];
            const Vec3 d = scale.x * uu[k] - scale.z * vv[k];
            const Vec3 w = scale.y * uv[k];
            square = std::max(square, dot(m, m) + 2 * length(Vec2(dot(m, d), dot(m, w))) +
                                          (dot(d, d) + dot(w, w)) / 2 +
                                          length(Vec2((dot(d, d) - dot(w, w)) / 2, dot(d, w))));
        }
    }
    return std::sqrt(square) * guess;
}

/// Such an (a, b) from the largest derivatives alone, since 2xy ≤ k x² + y²/k.
Vec2 roughBendsOf(const DerivativeBounds& m) {
    const double k = m.uv > 0 ? std::sqrt((m.uu + m.uv) / (m.vv + m.uv)) : 1;
    return {m.uu + m.uv * k, m.vv + m.uv / k};
}

/// A triangle within a cell of hu × hv is within (a hu² + b hv²) / 8 of the surface.
std::array<Rate, 2> ratesOf(const Shape& shape, std::size_t id) {
    const Patch patch = shape.model.patch(id);
    const DerivativeBounds m = derivativeBounds(patch);
    // Care pays as a patch has more segments in a view of the whole model.
    const double segments =
        std::sqrt(std::max({m.uu, m.uv, m.vv}) / (4 * wholeViewShare * shape.tree.bounds().diagonal()));
    const Vec2 density =
        margin / 2 *
        glm::sqrt(segments < 0.6 ? roughBendsOf(m)
                                 : bendsOf(patch, segments > 12 ? 4 : (segments > 4 ? 2 : 1)));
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
                       static_cast<float>(std::min(density[axis] / (density[1 - axis] + 1e-300), 1e6)),
                       static_cast<float>(density[1 - axis])};
    }
    return rates;
}

} // namespace

std::vector<PatchId> RateTable::update(const Shape& shape, const Changes& changes) {
    const auto note = [&](const std::array<Rate, 2>& rates) {
        for (const Rate& rate : rates)
            largest_.raiseTo(rate);
    };
    if (changes.structure) {
        rates_.resize(shape.model.size());
        parallelFor(rates_.size(), 256, [&](std::size_t id) { rates_[id] = ratesOf(shape, id); });
        largest_ = {};
        std::for_each(rates_.begin(), rates_.end(), note);
        return {};
    }
    std::vector<PatchId> beside;
    isChanged_.resize(rates_.size());
    for (const PatchId id : changes.patches)
        isChanged_[id] = true;
    parallelFor(changes.patches.size(), 64,
                [&](std::size_t k) { rates_[changes.patches[k]] = ratesOf(shape, changes.patches[k]); });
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

void RateTable::setLevels(PatchId patch, Vec2 levels) {
    for (int axis = 0; axis < 2; ++axis) {
        rates_[patch][axis] = {static_cast<float>(levels[axis])};
        largest_.raiseTo(rates_[patch][axis]);
    }
}

Rate RateTable::ofSide(const Topology& topology, SideId side) const {
    Rate rate;
    for (const SideId other : topology.sidesOf(topology.edgeOf(side)))
        rate.raiseTo(along(patchOfSide(other), sideAxis(other % 4)));
    return rate;
}

} // namespace loftsman
