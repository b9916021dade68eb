#include "core/base/limits.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/recognition.hpp"
#include "core/body/true_face.hpp"
#include "core/build/outline.hpp"
#include "core/build/primitives.hpp"
#include "core/build/restructure.hpp"
#include "core/build/split.hpp"
#include "core/commands/cage_commands.hpp"
#include "core/commands/table.hpp"
#include "core/curve/reshape.hpp"
#include "core/document/meshes.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/edit/import.hpp"
#include "core/recipe/sketches.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

enum PrimitiveKind : std::uint8_t { Sphere, Torus, Cylinder, Cube, Sheet, Cone };
constexpr Names<PrimitiveKind, 6> primitiveNames{"primitive",
                                                 {"sphere", "torus", "cylinder", "box", "sheet", "cone"}};

void add(Call& call, const Given& given) {
    const auto kind = given.whole<PrimitiveKind>("kind");
    const auto sizeOf = [&](const char* option, bool applies) {
        if (given.has(option) && !applies)
            throw Error(fmt::format("a {} has no {}", primitiveNames[kind], option));
        return given.numberIfAny(option);
    };
    const std::optional<double> radius = sizeOf("--radius", kind != Cube && kind != Sheet);
    const std::optional<double> height = sizeOf("--height", kind == Cylinder || kind == Cone || kind == Cube);
    const std::optional<double> tube = sizeOf("--tube", kind == Torus);
    if (given.numbers("counts").size() != (kind == Sheet ? 2 : 0))
        throw Error(kind == Sheet ? "a sheet needs NU and NV, its numbers of patches"
                                  : inQuotes(given.word("counts")) + " is one word too many");
    const double r = radius.value_or(1);
    Vec3 scale(r, r, kind == Sphere ? r : height.value_or(2) / 2);
    Document made;
    if (kind == Torus) {
        made.model =
            radius || tube || call.editor.hasTrueFaces() ? torusOf(r, tube.value_or(0.4 * r)) : torus();
        scale = Vec3(1);
    } else if (kind == Sheet) {
        made.model = sheet(given.whole("counts"), static_cast<std::size_t>(given.numbers("counts")[1]));
    } else {
        made.model =
            kind == Sphere ? sphere() : (kind == Cylinder ? cylinder() : (kind == Cone ? cone() : box()));
    }
    if (given.has("--size")) {
        if (radius || height || tube)
            throw Error("--size gives all the sizes, so it goes without the others");
        scale = given.vector("--size") / (kind == Torus ? Vec3(2.8, 2.8, 0.8) : Vec3(2));
        for (int k = 0; k < (kind == Sheet ? 2 : 3); ++k)
            requirePositive("size", scale[k]);
    }
    const Vec3 normal = given.has("--normal") ? unitOrZero(given.vector("--normal")) : Vec3(0, 0, 1);
    if (normal == Vec3(0))
        throw Error("the normal cannot be zero");
    const Plane place = Plane::facing(given.vector("--at"), normal);
    // An ellipsoid is no kind that can be recognised, but the sphere that it is stretched from is.
    const std::vector<PatchId> patches = allPatchesOf(made.model);
    const bool stretched = kind != Cube && kind != Sheet &&
                           (scale.x != scale.y || ((kind == Sphere || kind == Torus) && scale.x != scale.z));
    if (stretched) {
        recogniseFaces(made.model, patches);
        transformSupports(made.model, patches,
                          {{scale.x * place.x, scale.y * place.y, scale.z * place.normal()}, place.origin});
    }
    for (Vec3& point : made.model.points) {
        if (scale != Vec3(1) || place != Plane())
            point = place.toSpace(scale * point);
        requireUsable(point);
    }
    made.model.names = {primitiveNames[kind]};
    for (Face& face : made.model.faces)
        face.name = 0;
    // A sheet is there to be sculpted, so its patches are its surface.
    if (kind == Sheet) {
        const std::uint32_t support = made.model.addSupport({faceInRole(0)});
        for (Face& face : made.model.faces)
            face.support = support;
    } else if (!stretched) {
        recogniseFaces(made.model, patches);
    }
    importInto(call.editor, made);
}

void splitCommand(Call& call, const Given& given) {
    const Cut cut{patchOf(call.editor, given), given.whole("direction"), given.number("parameter")};
    call.editor.editModel([&](Model& model) { split(model, call.editor.topology(), {cut}); });
}

void subdivide(Call& call, const Given& /*given*/) {
    std::vector<Cut> cuts;
    for (const PatchId id : call.patchesOrAll())
        cuts.insert(cuts.end(), {{id, 0, 0.5}, {id, 1, 0.5}});
    call.editor.editModel([&](Model& model) { split(model, call.editor.topology(), std::move(cuts)); });
    call.editor.selection = {};
}

void remove(Call& call, const Given& /*given*/) {
    const Selection selection = call.editor.selection;
    const std::vector<CagePick> picks = cagePicksOf(call.editor, selection);
    if (selection.patches.empty() && selection.curves.empty() && selection.handles.empty() && picks.empty() &&
        selection.meshes.empty())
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
        for (auto mesh = selection.meshes.rbegin(); mesh != selection.meshes.rend(); ++mesh)
            document.meshes.erase(document.meshes.begin() + *mesh);
        const std::vector<std::uint32_t> gone = sortedUnique(selection.curves);
        for (auto curve = gone.rbegin(); curve != gone.rend(); ++curve)
            curves.erase(curves.begin() + *curve);
    });
}

void duplicateCommand(Call& call, const Given& /*given*/) {
    const Selection selection = call.editor.selection;
    if (selection.patches.empty() && selection.curves.empty() && selection.meshes.empty())
        throw Error("select some patches or curves first");
    const std::size_t first = call.editor.model().size();
    std::vector<PatchId> plain = selection.patches;
    const std::vector<CagePick> picks = cagePicksOf(call.editor, selection);
    for (const CagePick& pick : picks) {
        if (pick.parts.faces.size() == call.editor.document().cages[pick.cage].faces.size())
            std::erase_if(plain, [&](PatchId id) { return call.editor.cageOf(id) == pick.cage; });
    }
    call.editor.editModel([&](Model& model) {
        duplicate(model, plain);
        nameAsCopies(model, patchesFrom(model, first));
    });
    duplicateWholeCages(call.editor, picks);
    call.selectFrom(first);
    call.editor.editRest([&](Document& document) {
        for (const std::uint32_t index : selection.curves) {
            Curve copy = document.curves[index];
            copy.name = freeCurveName(document.curves, copy.name);
            call.editor.selection.curves.push_back(static_cast<std::uint32_t>(document.curves.size()));
            document.curves.push_back(std::move(copy));
        }
        for (const std::uint32_t index : selection.meshes) {
            call.editor.selection.meshes.push_back(static_cast<std::uint32_t>(document.meshes.size()));
            addMesh(document.meshes, document.meshes[index]);
        }
        copySketches(document, selection.curves, call.editor.selection.curves);
    });
}

void growCommand(Call& call, const Given& given) {
    const double distance = given.numberIfAny("distance").value_or(0);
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

void bridgeCommand(Call& call, const Given& /*given*/) {
    const std::vector<SideId> sides = call.selectedSides();
    if (sides.size() != 2)
        throw Error(fmt::format("select two open edges, not {}", sides.size()));
    call.editor.editModel([&](Model& model) { bridge(model, call.editor.topology(), sides[0], sides[1]); });
    call.judgeFrom(call.editor.model().size() - 1);
    call.selectFrom(call.editor.model().size() - 1);
}

void join(Call& call, const Given& given) {
    const double tolerance = given.numberIfAny("tolerance")
                                 .value_or(relativeNearMiss * call.editor.shape().tree.bounds().diagonal());
    const std::vector<CurveMatch> pairs =
        nearMisses(call.editor.model(), call.editor.topology(), tolerance, call.editor.selection.patches);
    if (pairs.empty())
        throw Error(fmt::format("no two open edges are within {:.3g} of each other", tolerance));
    call.editor.editModel([&](Model& model) {
        weld(model, pairs);
        const Topology& before = call.editor.topology();
        mergeFaces(model, [&](PatchId a, PatchId b) { return before.partOf(a) != before.partOf(b); });
    });
    call.reply.notes.push_back(
        fmt::format("joined {}; the widest gap was {:.3g}", counted(pairs.size(), "seam"), pairs.back().gap));
}

void detachCommand(Call& call, const Given& /*given*/) {
    call.editor.editModel(
        [&](Model& model) { detach(model, call.editor.topology(), call.selectedPatches()); });
}

void mirrorCommand(Call& call, const Given& given) {
    const int axis = given.whole<int>("axis");
    const std::size_t first = call.editor.model().size();
    call.editor.editModel([&](Model& model) {
        const std::vector<PatchId> originals = call.patchesOrAll();
        Vec3 factors(1);
        factors[axis] = -1;
        const auto images = transformedSupports(model, originals, Affine::scaling(factors));
        mirror(model, call.editor.topology(), originals, axis);
        for (std::size_t k = 0; k < originals.size(); ++k) {
            if (model.supportOf(originals[k]) != nullptr)
                model.supports[model.faces[first + k].support] =
                    std::ranges::lower_bound(images, model.faces[originals[k]].support, {},
                                             &std::pair<std::uint32_t, Support>::first)
                        ->second;
        }
        nameAsCopies(model, patchesFrom(model, first));
        mergeFaces(model, [&](PatchId a, PatchId b) { return (a < first) != (b < first); });
    });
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

void orientCommand(Call& call, const Given& /*given*/) {
    std::vector<PatchId> patches = call.patchesOrAll();
    std::erase_if(patches, [&](PatchId id) { return !call.editor.inward()[id]; });
    flipPatches(call, patches);
}

} // namespace

std::vector<Declaration> buildDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    const Declaration::Takes selected = Declaration::Anything;
    return {
        addCageDeclaration(),
        {"add",
         "Adds a primitive, by default with its centre at the origin and its axis along Z, and selects it.",
         {{"kind", primitiveNames},
          Parameter("counts", Count, "The patches of a sheet.")
              .repeated(0, 2)
              .within(1, limits::patches)
              .shownAs("NU NV")
              .called("number of patches")
              .keptWith("kind"),
          Parameter("--size", Direction, "All three, in place of the others.").shownAs("X Y Z"),
          Parameter("--radius", Length).aboveZero().shownAs("R"),
          Parameter("--height", Length).aboveZero().shownAs("H"),
          Parameter("--tube", Length, "The smaller radius of a torus.").aboveZero().shownAs("R"),
          Parameter("--at", Point, "Its centre.").called("place").otherwise("0,0,0"),
          {"--normal", Direction, "Its axis."}},
         add,
         HasRecipe},
        {"split",
         "Cuts patch P at that parameter, and carries the cut on through its neighbours.",
         {Parameter("patch", Patch).shownAs("P"),
          {"direction", directionWords},
          Parameter("parameter", Number).shownAs("T")},
         splitCommand},
        {"subdivide", "Cuts the selected patches, or all, in four.", {}, subdivide, 0, selected},
        {"delete",
         "Removes the selected patches, curves and points of curves.",
         {},
         remove,
         DropsCages,
         Declaration::Parts},
        {"duplicate",
         "Copies the selected patches and curves in place, and selects the copies.",
         {},
         duplicateCommand,
         HasRecipe | Borrows,
         Declaration::Parts},
        {"grow",
         "Continues the selected open edges smoothly with new patches.",
         {Parameter("distance", Length, "By default as far as each patch is long.").optional()},
         growCommand,
         0,
         selected},
        {"bridge",
         "Spans two selected open edges with a patch that is smooth with both.",
         {},
         bridgeCommand,
         0,
         selected},
        {"join",
         "Makes seams of open edges that nearly meet, among the selected patches or all.",
         {Parameter("tolerance", Length, "The widest gap.").optional()},
         join,
         0,
         selected},
        {"detach", "Parts the selected patches from their neighbours.", {}, detachCommand, 0, selected},
        {"mirror",
         "Adds a mirror image of the selected patches, or of all, joined along the plane.",
         {{"axis", axisWords}},
         mirrorCommand,
         HasRecipe,
         Declaration::PartsOrAll},
        {"flip",
         "Turns the normals of the selected patches over.",
         {},
         [](Call& call, const Given&) { flipPatches(call, call.selectedPatches()); },
         0,
         selected},
        {"orient", "Makes each part face one way, and closed parts outward.", {}, orientCommand, 0, selected},
    };
}

} // namespace loftsman
