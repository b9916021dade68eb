#include "core/solve/repair.hpp"

#include "core/base/sorted.hpp"
#include "core/solve/level_seams.hpp"

#include <fmt/core.h>

#include <set>

namespace loftsman {
namespace {

/// The second derivatives at the nodes of a Gauss rule that is exact for their squares; indices are slots.
std::vector<Equation> bendingTerms() {
    constexpr std::array nodes{0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                               0.9305681557970263};
    constexpr std::array weights{0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                 0.1739274225687269};
    const auto basis = [](double t, unsigned order) {
        return order == 2 ? std::array{6 - 6 * t, 18 * t - 12, 6 - 18 * t, 6 * t}
                          : (order == 1 ? dBernstein(t) : bernstein(t));
    };
    std::vector<Equation> rows;
    for (unsigned node = 0; node < 16; ++node) {
        for (unsigned inU = 0; inU <= 2; ++inU) {
            Equation& row = rows.emplace_back(
                Equation{{}, Vec3(0), weights[node % 4] * weights[node / 4] * (inU == 1 ? 2 : 1)});
            for (unsigned k = 0; k < 16; ++k)
                row.terms.push_back(
                    {k, basis(nodes[node % 4], inU)[k % 4] * basis(nodes[node / 4], 2 - inU)[k / 4]});
        }
    }
    return rows;
}

double handleRatio(const Model& model, const SeamNet& net) {
    Vec2 sums(0);
    for (unsigned k = 0; k < 4; ++k) {
        for (int side = 0; side < 2; ++side)
            sums[side] += distance(model.points[net.rows[side][1][k]], model.points[net.rows[0][0][k]]);
    }
    return sums.x > 0 && sums.y > 0 ? sums.y / sums.x : 1;
}

/// The condition that the second side's derivative of that order is the first's, with the parameter
/// stretched.
MotionRow continuation(const SeamNet& net, unsigned k, unsigned order, double ratio) {
    MotionRow row;
    for (unsigned depth = 0; depth <= order; ++depth) {
        const double difference =
            binomial(static_cast<int>(order), static_cast<int>(depth)) * (depth % 2 == 0 ? 1 : -1);
        row.terms.push_back({net.rows[1][depth][k], difference});
        row.terms.push_back({net.rows[0][depth][k], -std::pow(-ratio, order) * difference});
    }
    return row;
}

void addPoints(const SeamNet& net, std::vector<PointId>& points) {
    for (const std::array<PointId, 4>& row : {net.rows[0][0], net.rows[0][1], net.rows[1][1]})
        points.insert(points.end(), row.begin(), row.end());
}

} // namespace

CurveMatch pairSides(const Model& model, SideId first, SideId second) {
    std::array<double, 2> sums{};
    for (unsigned k = 0; k < 8; ++k)
        sums[k / 4] += distance(sideCurve(model, first)[k % 4], sideCurve(model, second)[k < 4 ? k : 7 - k]);
    return {first, second, sums[1] < sums[0], std::min(sums[0], sums[1]) / 4};
}

CurveMatch nearestSides(const Model& model, const Topology& topology, PatchId a, PatchId b) {
    if (a == b)
        throw Error("a patch cannot be matched to itself");
    CurveMatch best{none, none, false, infinity};
    for (unsigned k = 0; k < 16; ++k) {
        const CurveMatch pair = pairSides(model, 4 * a + k % 4, 4 * b + k / 4);
        const bool open = topology.kind(topology.edgeOf(pair.first)) == EdgeKind::Open &&
                          topology.kind(topology.edgeOf(pair.second)) == EdgeKind::Open;
        if ((open || topology.across(pair.first) == pair.second) && pair.gap < best.gap)
            best = pair;
    }
    if (best.first == none)
        throw Error(fmt::format("patches {} and {} share no seam, and do not both have an open edge", a, b));
    return best;
}

void match(Model& model, const CurveMatch& sides, Continuity continuity, bool both) {
    // The handles go along with the edge, so that closing a wide gap does not stretch them.
    const std::array<Cubic, 2> edges{sideCurve(model, sides.first), sideCurve(model, sides.second)};
    weld(model, std::span(&sides, 1), both);
    const Topology topology(model);
    const EdgeId seam = topology.edgeOf(sides.first);
    if (topology.kind(seam) != EdgeKind::Seam)
        throw Error("both edges must be open, or already one seam");
    if (continuity == Continuity::Position)
        return;
    MotionProblem problem;
    for (unsigned which = 0; which < (both ? 2U : 1U); ++which) {
        const SideId side = which == 0 ? sides.first : sides.second;
        for (unsigned k = 0; k < 4; ++k) {
            const PointId onEdge = sidePoints(model, side)[k];
            const PointId handle = sidePoints(model, side, 1)[k];
            if (handle != onEdge)
                model.points[handle] += model.points[onEdge] - edges[which][k];
            for (unsigned depth = 1; depth <= static_cast<unsigned>(continuity); ++depth) {
                if (handle != onEdge)
                    problem.stiffness[sidePoints(model, side, depth)[k]] = 1;
            }
        }
    }
    const SeamNet net(model, topology, seam);
    for (unsigned k = 0; k < 4; ++k) {
        for (unsigned order = 1; order <= static_cast<unsigned>(continuity); ++order) {
            MotionRow& row = problem.rows.emplace_back(continuation(net, k, order, handleRatio(model, net)));
            for (const Term& term : row.terms)
                row.value -= term.coefficient * model.points[term.index];
        }
    }
    for (const auto& [point, step] : problem.solve())
        model.points[point] += step;
}

Motion smoothSeams(const Model& model, const Topology& topology, const std::vector<EdgeId>& seams,
                   const std::vector<PointId>& pinned, const SeamTolerances& tolerances, Stage stage) {
    std::vector<EdgeId> all = seams;
    std::vector<PointId> free;
    for (int ring = 0; ring < 2; ++ring) {
        for (const EdgeId seam : all)
            addPoints(SeamNet(model, topology, seam), free);
        free = sortedUnique(std::move(free));
        for (const EdgeId seam : seamsOf(topology, topology.patchesAt(free))) {
            if (!isMarkedCrease(model, topology, seam) &&
                seamDegrees(model, topology, seam) <= smoothLimit(model, topology, seam, tolerances))
                all.push_back(seam);
        }
        all = sortedUnique(std::move(all));
    }
    MotionProblem problem;
    for (const PointId point : free) {
        if (!containsSorted(pinned, point))
            problem.stiffness[point] = rankOf(topology, point) + 1;
    }
    // Flat faces are often written with their handles on their edges, where a handle has no direction to
    // turn.
    const auto spread = [](Cubic row) {
        const Cubic before = row;
        const double tiny = 0.01 * polygonLength(row);
        if (distance(before[0], before[1]) < tiny)
            row[1] = between(before[0], before[2], 1.0 / 3);
        if (distance(before[3], before[2]) < tiny)
            row[2] = between(before[3], before[1], 1.0 / 3);
        return row;
    };
    for (const PatchId id : topology.patchesAt(free)) {
        const Patch opened = mapRows(mapRows(model.patch(id), 0, spread), 1, spread);
        for (unsigned k = 0; k < 16; ++k) {
            const PointId point = model.faces[id].points[k];
            if (problem.stiffness.contains(point) && opened[k] != model.points[point])
                problem.wanted.emplace(point, opened[k] - model.points[point]);
        }
    }
    return levelSeams(model, topology, all, problem, stage);
}

double bendingEnergy(const Patch& patch) {
    static const std::vector<Equation> rows = bendingTerms();
    double energy = 0;
    for (const Equation& row : rows) {
        Vec3 sum(0);
        for (const Term& term : row.terms)
            sum += term.coefficient * (patch[term.index] - patch[0]);
        energy += row.weight * lengthSquared(sum);
    }
    return energy;
}

Motion fair(const Model& model, const Topology& topology, const std::vector<PatchId>& patches,
            const std::vector<PointId>& pinned, const SeamTolerances& tolerances) {
    MotionProblem problem;
    std::set<PointId> fixed(pinned.begin(), pinned.end());
    const std::vector<Equation> bending = bendingTerms();
    for (const PatchId id : patches) {
        const Face& face = model.faces[id];
        for (const PointId point : face.points)
            problem.stiffness[point] = 1e-6;
        for (const Equation& each : bending) {
            MotionRow& row = problem.rows.emplace_back(MotionRow{each});
            for (Term& term : row.terms) {
                term.index = face.points[term.index];
                row.value -= term.coefficient * (model.points[term.index] - model.points[face.points[0]]);
            }
        }
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            const EdgeId edge = topology.edgeOf(side);
            const SideId other = topology.across(side);
            std::vector<MotionRow> kept;
            auto order = static_cast<unsigned>(
                other == none ? Continuity::Position
                              : measureSeam(model, topology, edge, tolerances).geometric);
            if (other != none && isMarkedCrease(model, topology, edge))
                order = 0;
            if (topology.kind(edge) == EdgeKind::Collapsed) {
                kept = keepPole(model, topology, sidePoints(model, side)[0], tolerances.degrees);
            } else if (order == 0 || !containsSorted(patches, patchOfSide(other))) {
                for (unsigned k = 0; k < 4 * (order + 1); ++k)
                    fixed.insert(sidePoints(model, side, k / 4)[k % 4]);
            } else if (side < other) {
                const SeamNet net(model, topology, edge);
                kept = keepSeam(model, topology, edge).rows;
                for (unsigned k = 0; k < 4 && order == 2; ++k)
                    kept.push_back(continuation(net, k, 2, handleRatio(model, net)));
            }
            problem.rows.insert(problem.rows.end(), kept.begin(), kept.end());
        }
    }
    if (fixed.empty())
        throw Error("a closed region would shrink to a point: leave some patches out, or pin some points");
    std::erase_if(problem.stiffness, [&](const auto& entry) {
        const std::span<const SlotId> slots = topology.slotsOf(entry.first);
        return fixed.contains(entry.first) || std::any_of(slots.begin(), slots.end(), [&](SlotId slot) {
                   return !containsSorted(patches, slot / 16);
               });
    });
    if (problem.stiffness.empty())
        throw Error("the border of this region holds all of its points: select more patches, or subdivide");
    return problem.solve();
}

} // namespace loftsman
