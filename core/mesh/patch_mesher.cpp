// Each patch says how dense its sides are to be, and each edge takes knots that suit all of its patches. A
// patch that then fails asks for more, and is tried again, with the neighbours whose edges that changes.
#include "core/mesh/patch_mesher.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/mesh/front_mesh.hpp"
#include "core/mesh/grid_mesh.hpp"
#include "core/mesh/sizing.hpp"

#include <fmt/core.h>

#include <numeric>
#include <utility>

namespace loftsman {
namespace {

/// A grid's estimate aims this far below the tolerance, so that most pass at the first try.
constexpr double firstAim = 0.93;
/// As a share of the tolerance, the thickness up to which a patch is meshed as flat.
constexpr double flatness = 0.15;
/// With that thickness at right angles, this sag of an edge is still within the tolerance.
constexpr double mostSag = 0.988;

constexpr std::array<unsigned, 4> cornerSlots{0, 3, 15, 12};

/// Whether a chord across the patch could also be one across another, or an edge: where it has two corners in
/// common with a patch, or with itself, that are not the ends of an edge in common. A coarse mesh would use
/// it four times.
bool isPinched(const Model& model, const Topology& topology, PatchId id) {
    const auto cornerOf = [&](unsigned k) { return model.faces[id].points[cornerSlots[k]]; };
    const auto isBeyond = [&](unsigned side, PatchId other) {
        return std::ranges::any_of(topology.sidesOf(topology.edgeOf(4 * id + side)),
                                   [&](SideId each) { return patchOfSide(each) == other; });
    };
    for (unsigned a = 0; a < 4; ++a) {
        for (unsigned b = a + 1; b < 4; ++b) {
            const unsigned side = b == a + 1 ? a : (b == a + 3 ? 3 : none);
            if (cornerOf(a) == cornerOf(b)) {
                if (side == none || topology.kind(topology.edgeOf(4 * id + side)) != EdgeKind::Collapsed)
                    return true;
                continue;
            }
            // Beside a pole, a diagonal is a side.
            const auto isShared = [&](PatchId other) {
                for (unsigned s = 0; s < 4; ++s) {
                    if (std::minmax({cornerOf(s), cornerOf((s + 1) % 4)}) ==
                            std::minmax({cornerOf(a), cornerOf(b)}) &&
                        !isBeyond(s, other))
                        return false;
                }
                return true;
            };
            const bool diagonal = side == none && cornerOf(a) != cornerOf((a + 1) % 4) &&
                                  cornerOf(a) != cornerOf((a + 3) % 4) &&
                                  cornerOf(b) != cornerOf((b + 1) % 4) &&
                                  cornerOf(b) != cornerOf((b + 3) % 4);
            const bool fewer = topology.slotsOf(cornerOf(a)).size() <= topology.slotsOf(cornerOf(b)).size();
            for (const SlotId slot : topology.slotsOf(cornerOf(fewer ? a : b))) {
                const PatchId other = slot / 16;
                const auto isFar = [&](unsigned k) {
                    return model.faces[other].points[k] == cornerOf(fewer ? b : a);
                };
                if (other != id && std::ranges::any_of(cornerSlots, isFar) && (diagonal || !isShared(other)))
                    return true;
            }
        }
    }
    return false;
}

Density evenly(float segments) {
    Density density;
    density.values.fill(segments);
    return density;
}

/// The triangles that the classical bound asks for, which no good mesh comes near.
double classicalCount(const Patch& patch, double tolerance) {
    const DerivativeBounds m = derivativeBounds(patch);
    return 2 * (1 + std::sqrt((m.uu + m.uv) / (4 * tolerance))) *
           (1 + std::sqrt((m.vv + m.uv) / (4 * tolerance)));
}

} // namespace

PatchMesher::PatchMesher(const Model& model, const Topology& topology, const MeshTolerance& tolerance)
    : model_(model), topology_(topology), tolerance_(tolerance), rounding_(controlBox(model).roundingError()),
      distance_(tolerance.distance - rounding_),
      angle_(tolerance.angleDegrees > 0 ? toRadians(tolerance.angleDegrees) : infinity), plans_(model.size()),
      edges_(topology.edgeCount()), meshes_(model.size()) {
    if (!(tolerance.distance > 0) || !std::isfinite(tolerance.distance))
        throw Error("the tolerance must be a number above 0");
    if (tolerance.distance < 2 * rounding_) {
        throw Error(fmt::format(
            "a tolerance of {:g} is finer than coordinates of this size can hold: the least is {:.2g}",
            tolerance.distance, 2 * rounding_));
    }
    if (!(tolerance.angleDegrees >= 0 && tolerance.angleDegrees <= 180))
        throw Error("the angle must be between 0 and 180 degrees");
}

void PatchMesher::planGrid(PatchId id) {
    Plan& plan = plans_[id];
    PatchDensity density = estimateDensity(model_.patch(id), firstAim * distance_, angle_);
    for (unsigned axis = 0; axis < 2 && plan.pinched; ++axis)
        density[axis].raiseTo(evenly(3));
    plan = {Plan::Grid,
            plan.pinched,
            0,
            2 * density[0].segments() * density[1].segments(),
            {density[0], density[1], density[0], density[1]}};
}

void PatchMesher::plan(PatchId id) {
    const Patch patch = model_.patch(id);
    const Plan& plan = plans_[id] = {.pinched = isPinched(model_, topology_, id)};
    unsigned alike = 0;
    unsigned pole = none;
    for (unsigned k = 0; k < 4; ++k) {
        alike += (patch[cornerSlots[k]] == patch[cornerSlots[(k + 1) % 4]] ? 1 : 0) +
                 (patch[cornerSlots[k]] == patch[cornerSlots[k ^ 2U]] ? 1 : 0);
        pole = topology_.kind(topology_.edgeOf(4 * id + k)) == EdgeKind::Collapsed ? k : pole;
    }
    if (alike > (pole == none ? 0 : 1) || std::isfinite(angle_)) {
        planGrid(id);
    } else if (plan.pinched || thicknessOf(patch) > flatness * distance_) {
        planFront(id);
        // The tip of a cone has a normal for each triangle of its fan.
        if (pole != none &&
            std::max(plan.sides[(pole + 1) % 4].segments(), plan.sides[(pole + 3) % 4].segments()) == 1)
            planGrid(id);
    }
}

void PatchMesher::planFront(PatchId id) {
    const Patch patch = model_.patch(id);
    Plan& plan = plans_[id];
    plan.way = Plan::Front;
    // The estimate only serves to refuse early, so a patch with few triangles needs none.
    if (classicalCount(patch, distance_) > 20'000) {
        const PatchDensity density = estimateDensity(patch, distance_, infinity);
        plan.triangles = 1.2 * density[0].segments() * density[1].segments();
    }
    const Sizing sizing(patch, distance_);
    for (unsigned side = 0; side < 4; ++side) {
        plan.sides[side] = isPoint(sideRow(patch, side)) ? evenly(6) : sizing.along(side);
        plan.sides[side].raiseTo(evenly(plan.pinched ? 2 : 0));
    }
}

bool PatchMesher::cutEdge(EdgeId edge) {
    Density density = evenly(1e-3F);
    for (const SideId side : topology_.sidesOf(edge))
        density.raiseTo(plans_[patchOfSide(side)].sides[side % 4], topology_.runsAgainstEdge(side));
    Knots knots = knotsWithin(sideCurve(model_, topology_.sidesOf(edge).front()), density,
                              mostSag * distance_, tolerance_.triangleLimit, edges_[edge].sag);
    return std::exchange(edges_[edge].knots, knots) != knots;
}

bool PatchMesher::tryPatch(PatchId id, Stage stage) {
    const Patch patch = model_.patch(id);
    Plan& plan = plans_[id];
    SideKnots sides;
    double sag = 0;
    std::size_t onSides = 0;
    for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
        const CutEdge& edge = edges_[topology_.edgeOf(side)];
        sides[side % 4] = topology_.runsAgainstEdge(side) ? mirrored(edge.knots) : edge.knots;
        sag = std::max(sag, edge.sag);
        onSides += edge.knots.size();
    }
    PatchMesh mesh;
    if (plan.way == Plan::Flat) {
        mesh = meshFlat(patch, sides);
        mesh.bound = std::hypot(mesh.bound, sag);
    } else if (plan.way == Plan::Front) {
        const double most =
            std::min(classicalCount(patch, distance_), 0.5 * static_cast<double>(tolerance_.triangleLimit));
        mesh = meshByFront(patch, sides, distance_, plan.pinched,
                           4 * onSides + static_cast<std::size_t>(most), stage);
        mesh.bound = std::max(mesh.bound, sag);
    } else {
        PatchDensity density{plan.sides[0], plan.sides[1]};
        mesh = meshByGrid(patch, sides, density, distance_, angle_, ++plan.attempts);
        plan.sides = {density[0], density[1], density[0], density[1]};
        plan.triangles = 2 * density[0].segments() * density[1].segments();
    }
    if (!(mesh.bound <= distance_)) {
        if (plan.way != Plan::Grid)
            planGrid(id);
        return false;
    }
    // A side's points come from its curve alone, so the patches at a seam get the same bits.
    for (unsigned side = 0; side < 4; ++side) {
        const Cubic curve = sideRow(patch, side);
        for (std::size_t k = 0; k < sides[side].size(); ++k)
            mesh.points[mesh.starts[side] + k].position =
                isPoint(curve) ? curve[0] : pointAt(curve, sides[side][k]);
    }
    plan.triangles = static_cast<double>(mesh.triangles.size());
    meshes_[id] = std::move(mesh);
    return true;
}

std::vector<PatchId> PatchMesher::remesh(std::vector<PatchId> moved, Stage stage) {
    // Counts the triangles of some patches anew, after `work` on each.
    const auto recount = [&](const std::vector<PatchId>& patches, Stage part, const auto& work) {
        for (const PatchId id : patches)
            triangles_ -= plans_[id].triangles;
        std::atomic<std::size_t> done = 0;
        parallelFor(patches.size(), 1, [&](std::size_t k) {
            part.report(static_cast<double>(done++), static_cast<double>(patches.size()));
            work(k);
        });
        for (const PatchId id : patches)
            triangles_ += plans_[id].triangles;
        requireAffordable(triangles_, tolerance_.triangleLimit);
    };
    recount(moved, stage.part(0, 0.1), [&](std::size_t k) { plan(moved[k]); });
    std::vector<PatchId> all;
    for (double from = 0.1; !moved.empty(); from += 0.8 * (1 - from)) {
        std::vector<EdgeId> edges;
        for (std::size_t k = 0; k < 4 * moved.size(); ++k)
            edges.push_back(topology_.edgeOf(4 * moved[k / 4] + k % 4));
        edges = sortedUnique(std::move(edges));
        std::vector<std::uint8_t> changed(edges.size());
        parallelFor(edges.size(), 8, [&](std::size_t k) { changed[k] = cutEdge(edges[k]); });
        for (std::size_t k = 0; k < edges.size(); ++k) {
            for (const SideId side :
                 changed[k] != 0 ? topology_.sidesOf(edges[k]) : std::span<const SideId>())
                moved.push_back(patchOfSide(side));
        }
        const std::vector<PatchId> tried = sortedUnique(std::move(moved));
        std::vector<std::uint8_t> passed(tried.size());
        const Stage part = stage.part(from, from + 0.8 * (1 - from));
        recount(tried, part, [&](std::size_t k) { passed[k] = tryPatch(tried[k], part); });
        moved.clear();
        for (std::size_t k = 0; k < tried.size(); ++k)
            (passed[k] != 0 ? all : moved).push_back(tried[k]);
    }
    return sortedUnique(std::move(all));
}

void PatchMesher::meshAll(Stage stage) {
    std::vector<PatchId> all(model_.size());
    std::iota(all.begin(), all.end(), 0U);
    remesh(std::move(all), stage);
}

double PatchMesher::bound() const {
    double most = 0;
    for (PatchId id = 0; id < meshes_.size(); ++id)
        most = std::max(most, boundOf(id));
    return most;
}

} // namespace loftsman
