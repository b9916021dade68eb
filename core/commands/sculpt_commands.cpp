#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"
#include "core/commands/mesh_commands.hpp"
#include "core/commands/symmetry.hpp"
#include "core/commands/table.hpp"
#include "core/curve/joints.hpp"
#include "core/document/recipes.hpp"
#include "core/edit/cage_sculpt.hpp"
#include "core/edit/face_sculpt.hpp"
#include "core/geometry/affine.hpp"
#include "core/solve/brush.hpp"
#include "core/solve/deform.hpp"
#include "core/solve/mirror_map.hpp"
#include "core/surface/differential.hpp"

#include <fmt/core.h>

#include <utility>

namespace loftsman {
namespace {

using Transform = std::function<Vec3(const Vec3&)>;

/// Soft selection, symmetry and brushes may reach the patches of a cage, which only its vertices move.
void dropCaged(const Editor& editor, Motion& motion) {
    if (editor.document().cages.empty())
        return;
    std::erase_if(motion, [&](const auto& entry) {
        return editor.cageOf(editor.topology().slotsOf(entry.first).front() / 16) != none;
    });
}

/// A ghost lies on what was made from it, and a tool that reaches both means the ghost.
void keepToGhosts(const Editor& editor, Motion& motion) {
    const std::vector<PatchId> ghosts = ghostsOf(editor.document(), editor.topology());
    const auto isReal = [&](const auto& entry) {
        return !containsSorted(ghosts, editor.topology().slotsOf(entry.first).front() / 16);
    };
    if (!ghosts.empty() && !std::ranges::all_of(motion, isReal))
        std::erase_if(motion, isReal);
}

void carryOut(Editor& editor, Motion motion) {
    dropCaged(editor, motion);
    keepToGhosts(editor, motion);
    // All slow down alike, which keeps the seams as they were solved.
    if (const Symmetry symmetry = editor.document().settings.symmetry;
        symmetry != Symmetry::Off && editor.version > 2) {
        const double share = shareBeforeMirror(editor.shape(), static_cast<int>(symmetry), motion);
        for (auto& [point, step] : motion)
            step *= share;
    }
    editor.movePoints(motion);
}

void request(Call& call, const Request& wanted) {
    const Document& document = call.editor.document();
    carryOut(call.editor, deform(call.editor.shape(), document.settings, document.pinned, wanted,
                                 *call.editor.dragMemory()));
}

void goOnWithStroke(Editor& editor, Motion wanted) {
    const std::shared_ptr<DragMemory> memory = editor.gestureMemory();
    if (std::exchange(memory->strokeRevision, 0) != editor.revision())
        memory->stroke = {};
    carryOut(editor, deformInStroke(editor.shape(), editor.document().settings, editor.document().pinned,
                                    std::move(wanted), memory->stroke));
    memory->strokeRevision = editor.revision();
}

/// Whether the patches end at a sharp edge anywhere, as the faces of a CAD part do.
bool endsSharply(const Editor& editor, const std::vector<PatchId>& patches) {
    constexpr double sharpDegrees = 10; // more than sculpting leaves at a smooth seam
    const Topology& topology = editor.topology();
    for (std::size_t k = 0; k < 4 * patches.size(); ++k) {
        const SideId side = 4 * patches[k / 4] + static_cast<SideId>(k % 4);
        const SideId other = topology.across(side);
        if (other != none && !containsSorted(patches, patchOfSide(other)) &&
            seamDegrees(editor.model(), topology, topology.edgeOf(side)) > sharpDegrees)
            return true;
    }
    return false;
}

/// Without true faces, moving a face moves control points, which is seldom what was meant.
void requestForFaces(Call& call, const Request& wanted, const std::vector<PatchId>& patches) {
    constexpr double bentAngle = toRadians(1);
    constexpr double leastShare = 0.5; // of the way that was asked for
    const Editor& editor = call.editor;
    std::vector<std::pair<PatchId, Patch>> neighbours;
    for (const PatchId id : editor.topology().patchesAt(wanted.held)) {
        if (!containsSorted(patches, id))
            neighbours.emplace_back(id, editor.model().patch(id));
    }
    std::vector<Vec3> before;
    before.reserve(wanted.held.size());
    for (const PointId point : wanted.held)
        before.push_back(editor.model().points[point]);
    request(call, wanted);
    Vec2 ways(0); // made, and asked for
    for (std::size_t k = 0; k < before.size(); ++k) {
        const Vec3& offset = wanted.wanted.at(wanted.held[k]);
        ways += Vec2(dot(editor.model().points[wanted.held[k]] - before[k], offset), lengthSquared(offset));
    }
    const std::string advice = "; after 'version 3', faces move as a whole";
    if (ways.x < leastShare * ways.y)
        call.reply.warnings.push_back(
            fmt::format("the faces have gone only {:.0f}% of the way{}", 100 * ways.x / ways.y, advice));
    for (const auto& [id, old] : neighbours) {
        const Patch now = editor.model().patch(id);
        for (const Vec2& uv : {Vec2(0.2, 0.2), Vec2(0.8, 0.2), Vec2(0.2, 0.8), Vec2(0.8, 0.8)}) {
            if (angleBetween(normal(old, uv), normal(now, uv)) > bentAngle) {
                call.reply.warnings.push_back("this bends the face at " + placeText(position(now, uv)) +
                                              advice);
                return;
            }
        }
    }
}

/// `offsetOf` says how far a point would go if it were selected itself.
void moveSelected(Call& call, const std::function<Vec3(PointId)>& offsetOf,
                  const std::optional<Affine>& affine) {
    Editor& editor = call.editor;
    const Document& document = editor.document();
    const Selection plain = withoutCages(editor, editor.selection);
    Request wanted{{}, pointsOf(editor.model(), plain)};
    if (wanted.held.empty())
        return;
    for (const PointId point : wanted.held)
        wanted.wanted.emplace_hint(wanted.wanted.end(), point, offsetOf(point));
    const auto isPinned = [&](PointId point) { return containsSorted(document.pinned, point); };
    if (std::all_of(wanted.held.begin(), wanted.held.end(), isPinned))
        throw Error("the selected points are pinned");
    const bool wholeParts = editor.topology().patchesAt(wanted.held) == plain.patches;
    if (wholeParts && affine && document.settings.symmetry == Symmetry::Off &&
        std::none_of(wanted.held.begin(), wanted.held.end(), isPinned)) {
        editor.moveParts(wanted.wanted, plain.patches, *affine);
        return;
    }
    if (document.settings.softRadius > 0) {
        const std::shared_ptr<DragMemory> memory = editor.dragMemory();
        if (memory->softCentres != wanted.held) {
            std::vector<Vec3> centres;
            centres.reserve(wanted.held.size());
            for (const PointId point : wanted.held)
                centres.push_back(editor.model().points[point]);
            memory->softWeights = weightsAround(editor.shape(), centres, document.settings.softRadius);
            memory->softCentres = wanted.held;
        }
        for (const auto& [point, weight] : memory->softWeights)
            wanted.wanted.try_emplace(wanted.wanted.end(), point, weight * offsetOf(point));
    }
    if (!editor.hasTrueFaces() && (!affine || affine->linear == glm::dmat3(1)) &&
        endsSharply(editor, plain.patches))
        requestForFaces(call, wanted, plain.patches);
    else
        request(call, wanted);
}

void transformCurves(Call& call, const Transform& offsetAt) {
    const Selection& selection = call.editor.selection;
    const std::vector<Curve>& before = call.editor.document().curves;
    call.editor.editRest([&](Document& document) {
        for (const CurveHandle& handle : handlesOf(call.editor.document(), selection)) {
            const Vec3 from = handlePosition(before[handle.curve], handle.index);
            Curve& curve = document.curves[handle.curve];
            const bool whole = std::count(selection.curves.begin(), selection.curves.end(), handle.curve) > 0;
            if (whole && curve.kind == CurveKind::BezierSpline)
                curve.points[handle.index] = from + offsetAt(from);
            else
                moveHandle(curve, handle.index, from + offsetAt(from));
        }
    });
}

/// `map` takes each point to where its offset does, but for rounding.
void transform(Call& call, const Transform& offsetAt, const Affine& map) {
    if (call.editor.selection.empty())
        throw Error("nothing is selected");
    warnOfMissingImages(call);
    moveSelected(
        call, [&](PointId point) { return offsetAt(call.editor.model().points[point]); }, map);
    moveCageParts(call.editor, [&](const Vec3& point, const Vec3&) { return offsetAt(point); });
    if (!call.editor.selection.handles.empty() || !call.editor.selection.curves.empty())
        transformCurves(call, offsetAt);
    editSelectedMeshes(call.editor, [&](ReferenceMesh& mesh) { mesh = movedBy(mesh, map); });
}

Vec3 pivot(const Call& call, const Given& given) {
    return given.has("--about") ? given.vector("--about") : selectedBox(call.editor).centre();
}

void move(Call& call, const Given& given) {
    const Vec3 offset = given.vector("offset");
    transform(call, [&](const Vec3&) { return offset; }, {.shift = offset});
}

void rotate(Call& call, const Given& given) {
    const Vec3 centre = pivot(call, given);
    Vec3 axis(0);
    axis[given.whole<int>("axis")] = 1;
    const double angle = toRadians(given.number("degrees"));
    const auto turn = [&](const Vec3& arm) {
        const Vec3 sideways = cross(axis, arm);
        return std::sin(angle) * sideways + (1 - std::cos(angle)) * cross(axis, sideways);
    };
    transform(call, [&](const Vec3& point) { return turn(point - centre); },
              {glm::dmat3(1) + glm::dmat3(turn({1, 0, 0}), turn({0, 1, 0}), turn({0, 0, 1})), turn(-centre)});
}

void scale(Call& call, const Given& given) {
    const Vec3 centre = pivot(call, given);
    const Vec3 factors = given.vector("factor");
    transform(
        call, [&](const Vec3& point) { return (factors - 1.0) * (point - centre); },
        Affine::scaling(factors, centre));
}

void push(Call& call, const Given& given) {
    const double amount = given.number("distance");
    if (pointsOf(call.editor.model(), call.editor.selection).empty())
        throw Error("select some points of a surface first");
    warnOfMissingImages(call);
    const std::vector<bool>& inward = call.editor.inward();
    moveSelected(
        call, [&](PointId point) { return amount * outwardNear(call.editor.shape(), inward, point); },
        std::nullopt);
    moveCageParts(call.editor, [&](const Vec3&, const Vec3& outward) { return amount * outward; });
}

void pull(Call& call, const Given& given) {
    const Vec2 uv{given.number("U"), given.number("V")};
    if (uv != glm::clamp(uv, 0.0, 1.0))
        throw Error("U and V must be from 0 to 1");
    const Vec3 offset = given.vector("offset");
    if (pullFaces(call.editor, given.number("patch"), uv, offset, given.numberIfAny("--radius").value_or(0),
                  call.stage))
        return;
    const PatchId id = patchOf(call.editor, given);
    if (given.has("--radius"))
        call.reply.notes.emplace_back("on a cage, and near pins, a pull has no radius");
    const Vec3 target = position(call.editor.model().patch(id), uv) + offset;
    warnOfMissingImages(call, std::array{call.editor.model().faces[id].points[5]});
    if (call.editor.cageOf(id) != none)
        pullCage(call.editor, id, uv, offset);
    else
        request(call, {.pull = Request::Pull{id, uv, offset}});
    const double miss = distance(position(call.editor.model().patch(id), uv), target);
    if (miss > 1e-4 * length(offset) + call.editor.shape().tree.bounds().roundingError()) {
        call.reply.warnings.push_back(
            fmt::format("pins, symmetry or smooth seams hold the point {:.3g} short of its goal", miss));
    }
}

void brush(Call& call, const Given& given) {
    Dab dab{given.whole<Brush>("brush"), given.vector("centre"), given.number("radius"),
            given.number("strength")};
    if (given.has("offset") != (dab.brush == Brush::Grab))
        throw Error(given.has("offset") ? "only grab takes an offset" : "the offset is missing");
    dab.offset = given.has("offset") ? given.vector("offset") : dab.offset;
    if (!(dab.radius > 0) || std::abs(dab.strength) > 1)
        throw Error("the radius must be above 0, and the strength from -1 to 1");
    if (brushFaces(call.editor, dab, call.stage)) {
        brushCages(call.editor, dab);
        return;
    }
    Motion motion = dabMotion(call.editor.shape(), call.editor.inward(), dab);
    if (motion.empty())
        throw Error("no control point is within the brush: make it larger, or subdivide");
    keepToGhosts(call.editor, motion);
    std::vector<PointId> reached;
    for (const auto& [point, step] : motion)
        reached.push_back(point);
    warnOfMissingImages(call, reached);
    dropCaged(call.editor, motion);
    brushCages(call.editor, dab);
    if (motion.empty())
        return;
    if (dab.brush == Brush::Grab)
        request(call, {std::move(motion)});
    else
        goOnWithStroke(call.editor, std::move(motion));
}

void keepCommand(Call& call, const Given& given) {
    call.editor.editRest(
        [&](Document& document) { document.settings.keep = given.whole<Keep>("continuity"); });
}

void symmetryCommand(Call& call, const Given& given) {
    call.editor.editRest(
        [&](Document& document) { document.settings.symmetry = given.whole<Symmetry>("axis"); });
}

void softCommand(Call& call, const Given& given) {
    call.editor.editRest([&](Document& document) { document.settings.softRadius = given.number("radius"); });
}

} // namespace

std::vector<Declaration> sculptDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    const Parameter about = Parameter("--about", Point, "The point that stays.").called("centre");
    return {
        {"move",
         "Moves the selection, under the current constraints.",
         {{"offset", Offset}},
         move,
         Light | Sculpts | HasRecipe | AddsUp,
         Declaration::MovedParts,
         {},
         "move-face"},
        {"rotate",
         "Turns the selection, by default about its centre.",
         {{"axis", axisWords}, Parameter("degrees", Angle).called("angle"), about},
         rotate,
         Light | Sculpts | HasRecipe,
         Declaration::MovedParts,
         {},
         "rotate-face"},
        {"scale",
         "Scales the selection.",
         {{"factor", Factors}, about},
         scale,
         Light | Sculpts | HasRecipe,
         Declaration::MovedParts},
        {"push",
         "Moves each selected point along the surface normal.",
         {{"distance", Length}},
         push,
         Light | Sculpts,
         Declaration::Anything},
        {"pull",
         "Moves the surface point at (U, V) of patch P.",
         {Parameter("patch", Patch).shownAs("P"),
          {"U", Number},
          {"V", Number},
          {"offset", Offset},
          Parameter("--radius", Length, "Nothing moves beyond it, and patches are added within it.")
              .aboveZero()
              .shownAs("R")},
         pull,
         Light},
        {"brush",
         "One dab of a brush; grab takes the offset.",
         {{"brush", brushNames},
          Parameter("centre", Point).shownAs("CENTRE"),
          {"radius", Length},
          {"strength", Number, "From -1 to 1."},
          Parameter("offset", Offset).optional()},
         brush,
         Light},
        {"keep",
         "Sets what smooth seams keep during an edit.",
         {{"continuity", keepNames}},
         keepCommand,
         Light},
        {"symmetry",
         "Mirrors every edit about the plane through the origin at right angles to that axis.",
         {{"axis", symmetryNames}},
         symmetryCommand,
         Light},
        {"soft",
         "Lets points within that distance follow the selection; 0 for none.",
         {{"radius", Length}},
         softCommand,
         Light},
    };
}

} // namespace loftsman
