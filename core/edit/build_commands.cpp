#include "core/base/limits.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/build/outline.hpp"
#include "core/build/primitives.hpp"
#include "core/build/restructure.hpp"
#include "core/build/split.hpp"
#include "core/curve/reshape.hpp"
#include "core/edit/cage_commands.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/edit/import.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

void add(Call& call) {
    if (call.args.flag("cage")) {
        addCage(call);
        return;
    }
    enum Kind : std::uint8_t { Sphere, Torus, Cylinder, Cube, Sheet, Cone };
    constexpr Names<Kind, 6> kinds{"primitive", {"sphere", "torus", "cylinder", "box", "sheet", "cone"}};
    Arguments& args = call.args;
    const Kind kind = args.choice(kinds);
    const auto sizeOf = [&](const char* what, bool applies) {
        std::optional<Arguments> given = args.option(std::string("--") + what, 1);
        if (given && !applies)
            throw Error(fmt::format("a {} has no --{}", kinds[kind], what));
        const std::optional<double> size = given ? std::optional(given->number(what)) : std::nullopt;
        requirePositive(what, size.value_or(1));
        return size;
    };
    const std::optional<double> radius = sizeOf("radius", kind != Cube && kind != Sheet);
    const std::optional<double> height = sizeOf("height", kind == Cylinder || kind == Cone || kind == Cube);
    const std::optional<double> tube = sizeOf("tube", kind == Torus);
    std::optional<Arguments> size = args.option("--size", 3);
    std::optional<Arguments> at = args.option("--at", 3);
    std::optional<Arguments> axis = args.option("--normal", 3);
    const double r = radius.value_or(1);
    Vec3 scale(r, r, kind == Sphere ? r : height.value_or(2) / 2);
    Document made;
    if (kind == Torus) {
        made.model = radius || tube ? torusOf(r, tube.value_or(0.4 * r)) : torus();
        scale = Vec3(1);
    } else if (kind == Sheet) {
        const std::size_t columns = args.whole("NU", 1, limits::patches);
        made.model = sheet(columns, args.whole("NV", 1, limits::patches));
    } else {
        made.model =
            kind == Sphere ? sphere() : (kind == Cylinder ? cylinder() : (kind == Cone ? cone() : box()));
    }
    if (size) {
        if (radius || height || tube)
            throw Error("--size gives all the sizes, so it goes without the others");
        scale = size->vector("size") / (kind == Torus ? Vec3(2.8, 2.8, 0.8) : Vec3(2));
        for (int k = 0; k < (kind == Sheet ? 2 : 3); ++k)
            requirePositive("size", scale[k]);
    }
    const Vec3 normal = axis ? unitOrZero(axis->vector("normal")) : Vec3(0, 0, 1);
    if (normal == Vec3(0))
        throw Error("the normal cannot be zero");
    const Plane place =
        Plane::facing(!at ? Vec3(0) : (at->left() == 1 ? at->point() : at->vector("place")), normal);
    for (Vec3& point : made.model.points) {
        if (scale != Vec3(1) || place != Plane())
            point = place.toSpace(scale * point);
        requireUsable(point);
    }
    made.model.names = {kinds[kind]};
    for (Face& face : made.model.faces)
        face.name = 0;
    importInto(call.editor, made);
}

void splitCommand(Call& call) {
    const Cut cut{call.patch(), call.args.choice(Names<unsigned, 2>{"direction", {"u", "v"}}),
                  call.args.number("parameter")};
    call.editor.editModel([&](Model& model) { split(model, call.editor.topology(), {cut}); });
}

void subdivide(Call& call) {
    std::vector<Cut> cuts;
    for (const PatchId id : call.patchesOrAll())
        cuts.insert(cuts.end(), {{id, 0, 0.5}, {id, 1, 0.5}});
    call.editor.editModel([&](Model& model) { split(model, call.editor.topology(), std::move(cuts)); });
    call.editor.selection = {};
}

void remove(Call& call) {
    const Selection selection = call.editor.selection;
    const std::vector<CagePick> picks = cagePicksOf(call.editor, selection);
    if (selection.patches.empty() && selection.curves.empty() && selection.handles.empty() && picks.empty())
        throw Error("select some patches, curves or points of a curve first");
    const std::vector<PatchId> plain = withoutCages(call.editor, selection).patches;
    call.editor.selection = {};
    if (!plain.empty())
        call.editor.editModel([&](Model& model) { removePatches(model, plain); });
    deleteCageParts(call.editor, picks);
    call.editor.editRest([&](Document& document) {
        std::vector<Curve>& curves = document.curves;
        for (auto handle = selection.handles.rbegin(); handle != selection.handles.rend(); ++handle) {
            const std::size_t each = pointsPerJoint(curves[handle->curve].kind);
            if (std::count(selection.curves.begin(), selection.curves.end(), handle->curve) > 0)
                continue;
            if (handle->index % each == 0)
                curves[handle->curve] = withoutPoint(curves[handle->curve], handle->index / each);
            else if (selection.handles.size() == 1)
                throw Error("a handle goes with its point: select that");
        }
        const std::vector<std::uint32_t> gone = sortedUnique(selection.curves);
        for (auto curve = gone.rbegin(); curve != gone.rend(); ++curve)
            curves.erase(curves.begin() + *curve);
    });
}

void duplicateCommand(Call& call) {
    const Selection selection = call.editor.selection;
    if (selection.patches.empty() && selection.curves.empty())
        throw Error("select some patches or curves first");
    const std::size_t first = call.editor.model().size();
    std::vector<PatchId> plain = selection.patches;
    const std::vector<CagePick> picks = cagePicksOf(call.editor, selection);
    for (const CagePick& pick : picks) {
        if (pick.parts.faces.size() == call.editor.document().cages[pick.cage].faces.size())
            std::erase_if(plain, [&](PatchId id) { return call.editor.cageOf(id) == pick.cage; });
    }
    call.editor.editModel([&](Model& model) { duplicate(model, plain); });
    duplicateWholeCages(call.editor, picks);
    call.selectFrom(first);
    call.editor.editRest([&](Document& document) {
        for (const std::uint32_t index : selection.curves) {
            Curve copy = document.curves[index];
            copy.name = freeCurveName(document.curves, copy.name);
            call.editor.selection.curves.push_back(static_cast<std::uint32_t>(document.curves.size()));
            document.curves.push_back(std::move(copy));
        }
    });
}

void growCommand(Call& call) {
    const double distance = call.args.empty() ? 0 : call.args.number("distance");
    if (distance < 0)
        throw Error("the distance cannot be negative");
    const auto first = static_cast<PatchId>(call.editor.model().size());
    call.editor.editModel(
        [&](Model& model) { grow(model, call.editor.topology(), call.selectedSides(), distance); });
    call.judgeFrom(first);
    call.editor.selection = {};
    for (PatchId id = first; id < call.editor.model().size(); ++id)
        call.editor.selection.sides.push_back(4 * id + 2);
}

void bridgeCommand(Call& call) {
    const std::vector<SideId> sides = call.selectedSides();
    if (sides.size() != 2)
        throw Error(fmt::format("select two open edges, not {}", sides.size()));
    call.editor.editModel([&](Model& model) { bridge(model, call.editor.topology(), sides[0], sides[1]); });
    call.judgeFrom(call.editor.model().size() - 1);
    call.selectFrom(call.editor.model().size() - 1);
}

void join(Call& call) {
    const double tolerance = call.args.empty()
                                 ? relativeNearMiss * call.editor.shape().tree.bounds().diagonal()
                                 : call.args.number("tolerance");
    const std::vector<CurveMatch> pairs =
        nearMisses(call.editor.model(), call.editor.topology(), tolerance, call.editor.selection.patches);
    if (pairs.empty())
        throw Error(fmt::format("no two open edges are within {:.3g} of each other", tolerance));
    call.editor.editModel([&](Model& model) { weld(model, pairs); });
    call.reply.notes.push_back(
        fmt::format("joined {}; the widest gap was {:.3g}", counted(pairs.size(), "seam"), pairs.back().gap));
}

void mirrorCommand(Call& call) {
    const int axis = call.args.axis();
    const std::size_t first = call.editor.model().size();
    call.editor.editModel(
        [&](Model& model) { mirror(model, call.editor.topology(), call.patchesOrAll(), axis); });
    call.judgeFrom(first);
    call.selectFrom(first);
}

void flipPatches(Call& call, const std::vector<PatchId>& patches) {
    call.editor.selection.sides.clear();
    call.editor.editModel([&](Model& model) {
        for (const PatchId id : patches)
            flip(model.faces[id]);
    });
    call.reply.notes.push_back("turned over " + counted(patches.size(), "patch", "patches"));
}

void orientCommand(Call& call) {
    std::vector<PatchId> patches = call.patchesOrAll();
    std::erase_if(patches, [&](PatchId id) { return !call.editor.inward()[id]; });
    flipPatches(call, patches);
}

} // namespace

std::vector<Command> buildCommands() {
    return {
        {"add",
         "box|sphere|cylinder|cone|torus | sheet NU NV | cage box|plane|cylinder|sphere [N...], [--size X Y "
         "Z] [--radius R] [--height H] [--tube R] "
         "[--at X Y Z] [--normal X Y Z]",
         "Adds a primitive, by default with its centre at the origin and its axis along Z, and selects it.",
         add},
        {"split", "P u|v T", "Cuts patch P at that parameter, and carries the cut on through its neighbours.",
         splitCommand},
        {"subdivide", "", "Cuts the selected patches, or all, in four.", subdivide},
        {"delete", "", "Removes the selected patches, curves and points of curves.", remove},
        {"duplicate", "", "Copies the selected patches and curves in place, and selects the copies.",
         duplicateCommand},
        {"grow", "[DISTANCE]", "Continues the selected open edges smoothly with new patches.", growCommand},
        {"bridge", "", "Spans two selected open edges with a patch that is smooth with both.", bridgeCommand},
        {"join", "[TOLERANCE]",
         "Makes seams of open edges that nearly meet, among the selected patches or all.", join},
        {"detach", "", "Parts the selected patches from their neighbours.",
         [](Call& call) {
             call.editor.editModel(
                 [&](Model& model) { detach(model, call.editor.topology(), call.selectedPatches()); });
         }},
        {"mirror", "x|y|z", "Adds a mirror image of the selected patches, or of all, joined along the plane.",
         mirrorCommand},
        {"flip", "", "Turns the normals of the selected patches over.",
         [](Call& call) { flipPatches(call, call.selectedPatches()); }},
        {"orient", "", "Makes each part face one way, and closed parts outward.", orientCommand},
    };
}

} // namespace loftsman
