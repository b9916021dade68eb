#include "core/body/seams.hpp"

namespace loftsman {
namespace {

/// Sides whose u differs by less than this share of the period are on one line.
constexpr double lineShare = 1e-4;

/// Sets of patches, each of which knows by how much its (u, v) must be shifted to lie beside the others'.
class Unrolling {
public:
    explicit Unrolling(std::size_t count) : parents_(count, none), shifts_(count, Vec2(0)) {}

    /// Says that b lies beside a once it is shifted so. Returns false if that is known to be untrue.
    bool join(std::size_t a, std::size_t b, Vec2 shift) {
        const std::size_t first = rootOf(a);
        const std::size_t second = rootOf(b);
        const Vec2 miss = shifts_[a] + shift - shifts_[b];
        if (first == second)
            return miss == Vec2(0);
        parents_[second] = first;
        shifts_[second] = miss;
        return true;
    }

private:
    std::size_t rootOf(std::size_t member) {
        std::vector<std::size_t> path;
        for (; parents_[member] != none; member = parents_[member])
            path.push_back(member);
        for (auto step = path.rbegin(); step != path.rend(); ++step) {
            shifts_[*step] += shifts_[parents_[*step]];
            parents_[*step] = member;
        }
        return member;
    }

    std::vector<std::size_t> parents_;
    std::vector<Vec2> shifts_;
};

struct InnerSeam {
    EdgeId edge;
    std::array<std::size_t, 2> patches;
    Vec2 turns;       ///< whole periods
    int axis = -1;    ///< the parameter that is constant along it, if one is
    double share = 0; ///< that parameter, in periods from the closure
    double size = 0;
    double rank = 0;
};

} // namespace

std::vector<EdgeId> closingSeams(const Model& model, const Topology& topology, const BodyFace& face,
                                 double reach) {
    const TrueSurface& surface = *face.surface;
    const Vec2 periods = surface.periods();
    if (periods == Vec2(0))
        return {};
    // In periods, and 0 along an axis that has none.
    const Vec2 scale(periods.x > 0 ? 1 / periods.x : 0, periods.y > 0 ? 1 / periods.y : 0);
    std::optional<Vec2> guess;
    const auto placeOf = [&](const Patch& patch, Vec2 uv) {
        guess = surface.nearest(position(patch, uv), reach, guess).uv;
        return (*guess - surface.closure()) * scale;
    };
    const auto shortest = [](Vec2 way) { return way - glm::round(way); };
    std::vector<Vec2> middles;
    for (const PatchId id : face.patches)
        middles.push_back(placeOf(model.patch(id), Vec2(0.5)));
    std::vector<InnerSeam> seams;
    for (std::size_t k = 0; k < 4 * face.patches.size(); ++k) {
        const SideId side = 4 * face.patches[k / 4] + k % 4;
        const SideId other = topology.across(side);
        const auto beyond = std::ranges::lower_bound(face.patches, patchOfSide(other));
        if (other == none || other < side || beyond == face.patches.end() || *beyond != patchOfSide(other))
            continue;
        const Patch patch = model.patch(patchOfSide(side));
        InnerSeam& seam = seams.emplace_back(InnerSeam{
            topology.edgeOf(side), {k / 4, static_cast<std::size_t>(beyond - face.patches.begin())}});
        const Vec2 middle = placeOf(patch, sideParameter(side % 4, 0.5));
        const Vec2 from = middles[seam.patches[0]];
        const Vec2 to = middles[seam.patches[1]];
        seam.turns = glm::round(from + shortest(middle - from) + shortest(to - middle) - to);
        const Vec2 drift = glm::abs(shortest(placeOf(patch, sideParameter(side % 4, 0.15)) - middle)) +
                           glm::abs(shortest(placeOf(patch, sideParameter(side % 4, 0.85)) - middle));
        for (int axis = 0; axis < 2; ++axis) {
            if (periods[axis] > 0 && drift[axis] < lineShare && (seam.axis < 0 || drift.y < drift.x))
                seam = {seam.edge,
                        seam.patches,
                        seam.turns,
                        axis,
                        middle[axis] + lineShare - std::floor(middle[axis] + lineShare),
                        polygonLength(sideRow(patch, side % 4))};
        }
    }
    // The seams of the best line are joined last, and so are the ones that do not fit. That is the longest
    // line, or on a surface that is only closed, and not periodic, its closure.
    std::ranges::sort(seams, {}, [](const InnerSeam& seam) { return std::pair(seam.axis, seam.share); });
    for (auto first = seams.begin(), end = first; first != seams.end(); first = end) {
        double size = 0;
        for (; end != seams.end() && end->axis == first->axis && end->share - first->share < 2 * lineShare;
             ++end)
            size += end->size;
        const double bonus =
            first->share > 2 * lineShare ? 1 : (surface.as<Analytic>() != nullptr ? 1.01 : 1e6);
        std::for_each(first, end, [&](InnerSeam& seam) { seam.rank = bonus * size; });
    }
    std::ranges::stable_sort(seams, {},
                             [](const InnerSeam& seam) { return std::pair(seam.axis, seam.rank); });
    Unrolling unrolling(face.patches.size());
    std::vector<EdgeId> closing;
    std::array<std::optional<double>, 2> lines;
    for (const InnerSeam& seam : seams) {
        if (unrolling.join(seam.patches[0], seam.patches[1], seam.turns))
            continue;
        if (seam.axis < 0)
            return {};
        std::optional<double>& line = lines[static_cast<std::size_t>(seam.axis)];
        if (std::abs(line.value_or(seam.share) - seam.share) > 2 * lineShare)
            return {};
        line = seam.share;
        closing.push_back(seam.edge);
    }
    return closing;
}

} // namespace loftsman
