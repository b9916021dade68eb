#include "core/commands/face_commands.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/facts.hpp"
#include "core/body/recognition.hpp"
#include "core/document/recipes.hpp"
#include "core/script/call.hpp"
#include "core/script/given.hpp"
#include "core/solid/probe.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/walk.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Directions that are typed with three digits are this near to those that were meant, in radians.
constexpr double mostTypedTilt = toRadians(0.1);

/// The patch that shows, and has the least `distanceOf`. A ghost wins over what it lies on.
template <class DistanceOf>
PatchId nearestPatch(const Editor& editor, const Vec3& point, const DistanceOf& distanceOf) {
    requireUsable(point);
    const std::vector<PatchId> ghosts = ghostsOf(editor.document(), editor.topology());
    const double lead = relativeConversionTolerance * editor.shape().tree.bounds().diagonal();
    std::pair best(infinity, none);
    // Ever wider, so that a large model is searched only near the point.
    const Box all = editor.shape().tree.bounds();
    for (double reach = all.distanceTo(point) + lead; best.second == none && editor.model().size() > 0;
         reach *= 4) {
        editor.shape().tree.search(
            [&](const Box& box) { return box.distanceTo(point) <= std::min(reach, best.first) + lead; },
            [&](PatchId id) {
                const double away = editor.model().faces[id].hidden ? infinity : distanceOf(id);
                if (away <= reach)
                    best = std::min(best, {away - (containsSorted(ghosts, id) ? lead : 0), id});
            });
        if (reach >= all.distanceTo(point) + all.diagonal())
            break;
    }
    return best.second;
}

std::vector<Vec3> pointsOf(const Given& given) {
    if (given.numbers("--near").empty())
        throw Error("the point is missing");
    return given.vectors("--near");
}

std::vector<PatchId> patchesNear(const Editor& editor, const Given& given) {
    std::vector<PatchId> patches;
    for (const Vec3& point : pointsOf(given)) {
        if (patches.emplace_back(patchNear(editor, point)) == none)
            throw Error("there is no face to select");
    }
    return patches;
}

Selection facesNear(Call& call, const Given& given) {
    return {.patches =
                patchesOfFaces(call.editor.model(), call.editor.topology(), patchesNear(call.editor, given))};
}

Selection partsNear(Call& call, const Given& given) {
    const Topology& topology = call.editor.topology();
    Selection picked;
    for (const PatchId id : patchesNear(call.editor, given)) {
        const std::span<const PatchId> patches = topology.patchesOf(topology.partOf(id));
        picked.add({.patches = {patches.begin(), patches.end()}});
    }
    return picked;
}

Selection edgesNear(Call& call, const Given& given) {
    const Topology& topology = call.editor.topology();
    Selection picked;
    for (const Vec3& point : pointsOf(given)) {
        const SideId side = borderNear(call.editor, point);
        if (side == none)
            throw Error("there is no edge to select");
        picked.add({.sides = sidesOf(topology, edgeThrough(call.editor.model(), topology, side))});
    }
    return picked;
}

/// Those that show, of the parts that have something selected, or else of all.
std::vector<PatchId> patchesToSearch(const Editor& editor) {
    const Topology& topology = editor.topology();
    std::vector<bool> chosen(topology.partCount());
    for (const PatchId id : topology.patchesAt(pointsOf(editor.model(), editor.selection)))
        chosen[topology.partOf(id)] = true;
    const bool all = std::ranges::count(chosen, true) == 0;
    const std::vector<std::uint32_t> cavityOf =
        all ? std::vector<std::uint32_t>() : orient(editor.model(), topology).cavityOf;
    const std::vector<PatchId> ghosts = ghostsOf(editor.document(), topology);
    std::vector<PatchId> patches = allPatchesOf(editor.model());
    std::erase_if(patches, [&](PatchId id) {
        const std::uint32_t part = topology.partOf(id);
        return editor.model().faces[id].hidden ||
               (all ? containsSorted(ghosts, id)
                    : !chosen[part] && (cavityOf[part] == none || !chosen[cavityOf[part]]));
    });
    return patches;
}

Vec3 directionOf(const Given& given, std::string_view option) {
    const Vec3 direction = unitOrZero(given.vector(option));
    if (direction == Vec3(0))
        throw Error("the direction cannot be zero");
    return direction;
}

Selection facesFacing(Call& call, const Given& given) {
    const Model& model = call.editor.model();
    const Vec3 direction = directionOf(given, "--facing");
    std::vector<PatchId> patches;
    for (const std::vector<PatchId>& face :
         facesAmong(model, call.editor.topology(), patchesToSearch(call.editor))) {
        const Vec3 front =
            (call.editor.inward()[face[0]] ? -1.0 : 1.0) * normal(model.patch(face[0]), Vec2(0.5));
        if (angleBetween(front, direction) > mostTypedTilt + toRadians(model.faces[face[0]].smoothDegrees))
            continue;
        const std::shared_ptr<const TrueSurface> surface = commonSurface(model, face);
        if (surface && surface->kind() == SurfaceKind::Plane &&
            length(cross(surface->as<Analytic>()->axes.z, direction)) <= mostTypedTilt)
            patches.insert(patches.end(), face.begin(), face.end());
    }
    if (patches.empty())
        throw Error("no flat face faces " + placeText(direction));
    return {.patches = sortedUnique(std::move(patches))};
}

Selection edgesAlong(Call& call, const Given& given) {
    const Model& model = call.editor.model();
    const Topology& topology = call.editor.topology();
    const Vec3 direction = directionOf(given, "--along");
    const auto isAlong = [&](const Vec3& way, double slack) {
        return length(cross(way, direction)) < slack * length(way);
    };
    std::vector<SideId> sides;
    for (const PatchId id : patchesToSearch(call.editor)) {
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            const Cubic curve = sideCurve(model, side);
            if (isAlong(curve[3] - curve[0], 10 * mostTypedTilt) &&
                isFaceBorder(model, topology, topology.edgeOf(side)))
                sides.push_back(side);
        }
    }
    std::vector<SideId> picked;
    for (const BodyEdge& edge : edgesThrough(model, topology, sides)) {
        if (isAlong(factsOfEdge(model, topology, edge).direction.value_or(Vec3(0)), mostTypedTilt))
            std::ranges::copy(sidesOf(topology, edge), std::back_inserter(picked));
    }
    if (picked.empty())
        throw Error("no straight edge runs along " + placeText(direction));
    return {.sides = sortedUnique(std::move(picked))};
}

template <Selection (*Pick)(Call&, const Given&)>
void selectBy(Call& call, const Given& given) {
    const Selection picked = Pick(call, given);
    if (!given.has("--add"))
        call.editor.selection = {};
    call.editor.selection.add(picked);
}

void measureCommand(Call& call, const Given& /*given*/) {
    const std::vector<Measurement> found = measureSelection(call.editor);
    if (found.empty())
        throw Error("select some parts, faces, edges or curves first");
    for (const Measurement& each : found)
        call.reply.notes.push_back(each.value.empty()
                                       ? each.name
                                       : each.name + " " + withUnit(each.value, call.editor.document().unit));
}

} // namespace

PatchId patchNear(const Editor& editor, const Vec3& point) {
    return nearestPatch(editor, point, [&](PatchId id) {
        return distance(Probe(editor.model().patch(id)).nearest(point).point, point);
    });
}

SideId borderNear(const Editor& editor, const Vec3& point) {
    const auto nearestSide = [&](PatchId id) {
        std::pair best(infinity, none);
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            const Cubic curve = sideCurve(editor.model(), side);
            if (isFaceBorder(editor.model(), editor.topology(), editor.topology().edgeOf(side)))
                best = std::min(best, {distance(pointAt(curve, nearestOnCubic(curve, point)), point), side});
        }
        return best;
    };
    const PatchId id = nearestPatch(editor, point, [&](PatchId each) { return nearestSide(each).first; });
    return id == none ? none : nearestSide(id).second;
}

std::vector<Declaration> faceDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    const Parameter add("--add", Flag, "Keeps what was selected.");
    const Parameter points = Parameter("--near", Point).repeated(1).called("point");
    const auto direction = [](std::string_view name) {
        return Parameter(name, Direction).repeated(1, 1).called("direction");
    };
    return {
        {"select face",
         "Selects the face that is nearest to each point.",
         {points, add},
         selectBy<facesNear>,
         Light},
        {"select face",
         "Selects the flat faces with that outward normal, of the selected parts or of all.",
         {direction("--facing"), add},
         selectBy<facesFacing>,
         Light},
        {"select edge",
         "Selects the whole edge that is nearest to each point.",
         {points, add},
         selectBy<edgesNear>,
         Light},
        {"select edge",
         "Selects the straight edges with that direction, of the selected parts or of all.",
         {direction("--along"), add},
         selectBy<edgesAlong>,
         Light},
        {"select part",
         "Selects the part that is nearest to each point.",
         {points, add},
         selectBy<partsNear>,
         Light},
        {"measure",
         "Prints the length, area or volume of the selection, and its radius and axis if it has them.",
         {},
         measureCommand,
         OutsideHistory | Light},
    };
}

} // namespace loftsman
