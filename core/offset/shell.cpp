#include "core/offset/shell.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"
#include "core/blend/blend.hpp"
#include "core/body/true_face.hpp"
#include "core/envelope/depth.hpp"
#include "core/offset/changes.hpp"
#include "core/offset/parallel.hpp"
#include "core/offset/parallel_check.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/overlay.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

/// Those that an offset of this sign leaves farther off than its distance.
std::vector<SideId> mitredSides(const Model& model, double distance) {
    return sharpSides(model, Topology(model), std::copysign(1.0, distance), toRadians(leastBlendDegrees));
}

bool hasLostFaces(const Brep& parallel) {
    return std::ranges::any_of(parallel.faces, &BrepFace::gone);
}

bool shrinksToNothing(const Model& part, double distance, Stage stage) {
    return distance < 0 && Topology(part).count(EdgeKind::Open) == 0 &&
           isShallowerThan(part, -distance, stage);
}

/// A face that has lost its neighbours is taken away with them, though it may have room among others.
void requireWholeParallel(const Model& made, Model part, std::span<const PatchId> openings, double distance,
                          Stage stage) {
    if (Topology(part).count(EdgeKind::Open) > 0)
        return;
    faceOutward(part);
    if (const std::optional<Vec3> place =
            ParallelCheck(part, openings, distance, stage).placeWithoutParallel(made))
        throw Misfit("a face would lose its neighbours", *place);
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
            if (shrinksToNothing(model, size, own.part(0, 0)))
                throw Misfit("nothing would be left of the part", controlBox(model).centre());
            const Brep parallel = parallelOf(brep, size, {}, own.part(0, 0.2));
            Model made = soundModelOf(parallel, own.part(0.2, round ? 0.5 : 1));
            if (hasLostFaces(parallel))
                requireWholeParallel(made, model, {}, size, own.part(0.5, 0.5));
            if (made.size() == 0)
                throw Misfit("nothing would be left of the part", controlBox(model).centre());
            const std::vector<SideId> sides = round ? mitredSides(made, size) : std::vector<SideId>();
            return sides.empty() ? made
                                 : blendEdgesOrMisfit(made, sides, {BlendShape::Round, Vec2(std::abs(size))},
                                                      own.part(0.5, 1));
        },
        stage,
        [&]() -> std::optional<Model> {
            if (shrinksToNothing(model, distance, stage.part(0, 0)))
                return std::nullopt;
            std::optional<Model> made = round ? std::nullopt : parallelByBooleans(model, {}, distance, stage);
            return (made && made->size() > 0) || !otherwise ? made : otherwise();
        });
}

bool offsetNeedsNoRounding(const Model& model, double distance) {
    return mitredSides(model, distance).empty();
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
    const auto wallUpTo = [&](const Model& other, double size, Stage own) {
        try {
            return combine(size > 0 ? model : other, size > 0 ? other : model, Boolean::Difference, 0, own,
                           CutFrom::TrueFaces);
        } catch (const Tangle& tangle) {
            throw Misfit(tangle.cause, tangle.place);
        }
    };
    const std::vector<PatchId> openPatches = patchesOfFaces(model, Topology(model), openings);
    const auto wallOf = [&](double size, Stage own) {
        const Brep parallel = parallelOf(brep, -size, open, own.part(0, 0.2));
        Model wall;
        // There the wall passes under the opening, which only a boolean can tell.
        if (!std::ranges::all_of(parallel.faces, &BrepFace::gone))
            wall = opensOntoConcaveEdge(brep, open)
                       ? wallUpTo(soundModelOf(parallel, own.part(0.2, 0.4)), size, own.part(0.4, 1))
                       : soundModelOf(wallBetween(brep, parallel, open, size > 0), own.part(0.2, 1));
        if (hasLostFaces(parallel))
            requireWholeParallel(wall, model, openPatches, -size, own.part(1, 1));
        return wall;
    };
    const Model made = withAdvice("a wall", thickness, wallOf, stage, [&]() -> std::optional<Model> {
        if (openings.empty() && shrinksToNothing(model, -thickness, stage.part(0, 0)))
            return Model();
        try {
            if (std::optional<Model> other =
                    parallelByBooleans(model, openPatches, -thickness, stage.part(0, 0.7))) {
                nameAsCopies(*other, allPatchesOf(*other));
                return other->size() > 0 ? wallUpTo(*other, thickness, stage.part(0.7, 1)) : Model();
            }
        } catch (const Misfit&) {
            if (!otherwise)
                throw;
        }
        return otherwise ? otherwise() : std::nullopt;
    });
    return made.size() > 0 ? std::optional(made) : std::nullopt;
}

} // namespace loftsman
