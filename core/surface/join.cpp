#include "core/surface/join.hpp"

#include "core/base/disjoint_sets.hpp"

namespace loftsman {
namespace {

/// A gap or a pole is always small beside the edge or the patch that it belongs to.
constexpr double negligibleShare = 1e-2;

double largestGap(const Cubic& a, const Cubic& b) {
    double square = 0;
    for (unsigned k = 0; k < 4; ++k)
        square = std::max(square, lengthSquared(a[k] - b[k]));
    return std::sqrt(square);
}

} // namespace

double joinTolerance(const Box& bounds) {
    return relativeJoinTolerance * bounds.diagonal() + bounds.roundingError();
}

std::vector<CurveMatch> matchCurves(std::span<const Cubic> curves, double tolerance, double share) {
    // Sweep along a direction that no regular model lines up with; matches are neighbours in that order.
    const Vec3 direction = normalize(Vec3(0.5772156649, 0.6931471806, 0.4342944819));
    struct Entry {
        double key;
        std::uint32_t curve;
    };
    std::vector<Entry> order(curves.size());
    for (std::uint32_t k = 0; k < curves.size(); ++k) {
        const Cubic& c = curves[k];
        order[k] = {dot(direction, (c[0] + c[3]) + (c[1] + c[2])) / 4, k};
    }
    std::sort(order.begin(), order.end(), [](const Entry& a, const Entry& b) {
        return a.key != b.key ? a.key < b.key : a.curve < b.curve;
    });

    struct Candidate {
        double key;
        std::uint32_t number;
        Cubic curve;
    };
    std::vector<CurveMatch> matches;
    std::vector<Candidate> window;
    for (const Entry& entry : order) {
        const Cubic& curve = curves[entry.curve];
        const double allowed = std::min(tolerance, share * polygonLength(curve));
        if (window.size() > 64 && window[window.size() / 2].key < entry.key - tolerance) {
            window.erase(window.begin(), window.begin() + static_cast<std::ptrdiff_t>(window.size() / 2));
        }
        CurveMatch best{none, none, false, infinity};
        for (auto other = window.rbegin();
             other != window.rend() && other->key >= entry.key - allowed && best.gap > 0; ++other) {
            const double forward = largestGap(curve, other->curve);
            const double backward = largestGap(reversed(curve), other->curve);
            const double gap = std::min(forward, backward);
            if (gap <= allowed && gap < best.gap) {
                best = {std::min(entry.curve, other->number), std::max(entry.curve, other->number),
                        backward < forward, gap};
            }
        }
        if (best.first != none)
            matches.push_back(best);
        else
            window.push_back({entry.key, entry.curve, curve});
    }
    return matches;
}

Model joinPatches(std::span<const Patch> patches, double tolerance) {
    const auto slotOf = [](SideId side, unsigned k) {
        return 16 * patchOfSide(side) + sideSlot(side % 4, k);
    };
    DisjointSets same(16 * patches.size());
    {
        std::vector<Cubic> curves;
        std::vector<SideId> sides;
        curves.reserve(4 * patches.size());
        for (PatchId id = 0; id < patches.size(); ++id) {
            const double poleSize = std::min(tolerance, negligibleShare * boxAround(patches[id]).diagonal());
            for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
                const Cubic curve = sideRow(patches[id], side % 4);
                if (boxAround(curve).diagonal() <= poleSize) {
                    for (unsigned k = 1; k < 4; ++k)
                        same.unite(slotOf(side, 0), slotOf(side, k));
                } else {
                    curves.push_back(curve);
                    sides.push_back(side);
                }
            }
        }
        for (const CurveMatch& match : matchCurves(curves, tolerance, negligibleShare)) {
            for (unsigned k = 0; k < 4; ++k) {
                same.unite(slotOf(sides[match.first], k),
                           slotOf(sides[match.second], match.reversed ? 3 - k : k));
            }
        }
    }

    Model model;
    model.faces.resize(patches.size());
    for (SlotId slot = 0; slot < 16 * patches.size(); ++slot) {
        const SlotId first = same.find(slot);
        model.faces[slot / 16].points[slot % 16] = first == slot
                                                       ? model.addPoint(patches[slot / 16][slot % 16])
                                                       : model.faces[first / 16].points[first % 16];
    }
    model.points.shrink_to_fit();
    return model;
}

Model joinPatches(std::span<const Patch> patches) {
    Box bounds;
    for (const Patch& patch : patches)
        bounds.add(boxAround(patch));
    return joinPatches(patches, joinTolerance(bounds));
}

} // namespace loftsman
