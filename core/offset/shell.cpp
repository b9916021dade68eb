#include "core/offset/shell.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"
#include "core/blend/blend.hpp"
#include "core/offset/changes.hpp"
#include "core/offset/rim_faces.hpp"
#include "core/solid/boolean.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

/// All faces but the openings are offset.
Brep parallelOf(Brep& brep, double distance, const std::vector<std::uint32_t>& openings) {
    constexpr double leastFeatureShare =
        0.01; // of the part: a thin wall needs no finer work than a thick one
    brep.prepareFor(std::max(std::abs(distance), leastFeatureShare * brep.size));
    FaceChanges changes;
    for (std::uint32_t face = 0; face < brep.faces.size(); ++face) {
        if (!containsSorted(openings, face))
            changes[face] = offsetChange(brep, face, distance);
    }
    Brep rimmed = brep;
    addRimFaces(rimmed, openings, distance);
    return reshaped(rimmed, changes).brep;
}

/// The sides of the edges that are convex, or with a sense of −1 concave.
std::vector<SideId> sharpSides(const Model& model, double sense) {
    const Topology topology(model);
    std::vector<SideId> sides;
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        const SideId other = topology.across(side);
        if (other == none || other < side)
            continue;
        const auto normalAt = [&](SideId each) {
            return normal(model.patch(patchOfSide(each)), sideParameter(each % 4, 0.5));
        };
        const Vec3 way =
            directionAt(sideCurve(model, side), 0.5) * (runsAnticlockwise(side % 4) ? sense : -sense);
        if (dot(cross(normalAt(side), normalAt(other)), way) > 0 &&
            angleBetween(normalAt(side), normalAt(other)) > toRadians(leastBlendDegrees))
            sides.push_back(side);
    }
    return sides;
}

/// The wall between a part and its parallel. Each opening keeps what is between its two borders.
Brep wallBetween(Brep part, const Brep& parallel, const std::vector<std::uint32_t>& openings, bool inward) {
    part.vertices = parallel.vertices;
    const std::size_t ownEdges = part.edges.size();
    const std::size_t ownFaces = part.faces.size();
    std::vector<std::uint32_t> numbers;
    for (std::uint32_t id = 0; id < parallel.faces.size(); ++id) {
        const BrepFace& face = parallel.faces[id];
        const bool open = containsSorted(openings, id);
        numbers.push_back(open || face.gone
                              ? id
                              : part.addFace(face.surface, face.reversed != inward, 0, parallel.roleOf(id)));
        if (!open && !face.gone) {
            part.faces.back().look = face.look.appearance();
            part.faces.back().extended = face.extended;
        }
        if (id >= ownFaces)
            continue;
        part.faces[id].changed = open || !inward;
        part.faces[id].reversed = part.faces[id].reversed != (!open && !inward);
    }
    for (const BrepEdge& edge : parallel.edges)
        part.edges.push_back({edge.path,
                              edge.vertices,
                              {numbers[edge.faces[0]], numbers[edge.faces[1]]},
                              {},
                              nullptr,
                              edge.smoothDegrees});
    for (std::size_t id = inward ? ownEdges : 0; id < (inward ? part.edges.size() : ownEdges); ++id)
        std::swap(part.edges[id].faces[0], part.edges[id].faces[1]);
    return part;
}

bool opensOntoConcaveEdge(const Brep& brep, const std::vector<std::uint32_t>& openings) {
    return std::ranges::any_of(brep.edges, [&](const BrepEdge& edge) {
        return containsSorted(openings, edge.faces[0]) != containsSorted(openings, edge.faces[1]) &&
               brep.angleAt(edge, edge.path.atShare(0.5).t) < -leastSharpAngle;
    });
}

} // namespace

Model offsetPart(const Model& model, double distance, bool round, Stage stage,
                 const std::function<std::optional<Model>()>& otherwise) {
    Brep brep = brepOf(model);
    return withAdvice(
        "an offset", distance,
        [&](double size, Stage own) {
            Model made = soundModelOf(parallelOf(brep, size, {}), own.part(0, round ? 0.5 : 1));
            if (made.size() == 0)
                throw Misfit("nothing would be left of the part", controlBox(model).centre());
            const std::vector<SideId> sides =
                round ? sharpSides(made, std::copysign(1.0, size)) : std::vector<SideId>();
            return sides.empty() ? made
                                 : blendEdgesOrMisfit(made, sides, {BlendShape::Round, Vec2(std::abs(size))},
                                                      own.part(0.5, 1));
        },
        stage, otherwise);
}

bool offsetNeedsNoRounding(const Model& model, double distance) {
    return sharpSides(model, std::copysign(1.0, distance)).empty();
}

std::optional<Model> shellOf(const Model& model, std::span<const PatchId> openings, double thickness,
                             Stage stage, const std::function<std::optional<Model>()>& otherwise) {
    Brep brep = brepOf(model);
    for (const BrepEdge& edge : brep.edges) {
        if (std::ranges::count(edge.faces, none) > 0)
            throw Misfit(
                "only a closed part can be hollowed; close this with cap, or use thicken. It is open",
                edge.path.atShare(0.5).point);
    }
    const std::vector<std::uint32_t> open = facesWith(brep, openings);
    const auto wallOf = [&](double size, Stage own) {
        Brep parallel = parallelOf(brep, -size, open);
        if (std::ranges::all_of(parallel.faces, &BrepFace::gone))
            return Model();
        // There the wall passes under the opening, which only a boolean can tell.
        if (opensOntoConcaveEdge(brep, open)) {
            const Model other = soundModelOf(std::move(parallel), own.part(0, 0.4));
            return combine(size > 0 ? model : other, size > 0 ? other : model, Boolean::Difference, 0,
                           own.part(0.4, 1), CutFrom::TrueFaces);
        }
        return soundModelOf(wallBetween(brep, parallel, open, size > 0), own);
    };
    const Model made = withAdvice("a wall", thickness, wallOf, stage, otherwise);
    return made.size() > 0 ? std::optional(made) : std::nullopt;
}

} // namespace loftsman
