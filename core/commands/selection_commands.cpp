#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/commands/cage_commands.hpp"
#include "core/commands/history_commands.hpp"
#include "core/commands/mesh_commands.hpp"
#include "core/commands/table.hpp"
#include "core/document/recipes.hpp"
#include "core/script/parts.hpp"
#include "core/surface/faces.hpp"

namespace loftsman {
namespace {

Selection pickCurves(Call& call, const Given& /*given*/) {
    Selection picked;
    for (std::uint32_t index = 0; index < call.editor.document().curves.size(); ++index) {
        if (!call.editor.document().curves[index].hidden)
            picked.curves.push_back(index);
    }
    return picked;
}

Selection pickAll(Call& call, const Given& given) {
    const Editor& editor = call.editor;
    Selection picked = editor.model().faces.empty() ? pickCurves(call, given) : Selection();
    for (std::uint32_t k = 0; k < editor.document().meshes.size(); ++k) {
        if (!editor.document().meshes[k].hidden)
            picked.meshes.push_back(k);
    }
    const std::vector<PatchId> ghosts = ghostsOf(editor.document(), editor.topology());
    for (PatchId id = 0; id < editor.model().size(); ++id) {
        if (!editor.model().faces[id].hidden && !containsSorted(ghosts, id))
            picked.patches.push_back(id);
    }
    return picked;
}

Selection pickNone(Call& /*call*/, const Given& /*given*/) {
    return {};
}

Selection pickPatches(Call& call, const Given& given) {
    Selection picked;
    for (const double number : given.numbers("patch"))
        picked.patches.push_back(patchNumbered(call.editor, number));
    return picked;
}

Selection pickFace(Call& call, const Given& given) {
    const Editor& editor = call.editor;
    const std::vector<PatchId> patches{patchOf(editor, given)};
    return {.patches = editor.hasTrueFaces() ? patchesOfFaces(editor.model(), editor.topology(), patches)
                                             : wholeFaces(editor.model(), patches)};
}

Selection pickPart(Call& call, const Given& given) {
    const Topology& topology = call.editor.topology();
    const std::span<const PatchId> patches = topology.patchesOf(topology.partOf(patchOf(call.editor, given)));
    return {.patches = {patches.begin(), patches.end()}};
}

Selection pickSolid(Call& call, const Given& given) {
    const Model& model = call.editor.model();
    const std::string& word = given.word("part");
    if (std::ranges::none_of(model.faces, [&](const Face& face) {
            return face.name != none && model.names[face.name] == word;
        }))
        showSourceWhere(call.editor,
                        [&](const Recipe& source) { return source.shape.model->nameOf(0) == word; });
    return {.patches = patchesNamed(call.editor, word)};
}

Selection pickEdge(Call& call, const Given& given) {
    return {.sides = {4 * patchOf(call.editor, given) + given.whole("side")}};
}

Selection pickRow(Call& call, const Given& given) {
    const unsigned axis = given.whole("direction");
    const SlotId slot = 16 * patchOf(call.editor, given) + (axis == 0 ? 4 : 1) * given.whole("row");
    return {.points = rowThrough(call.editor.model(), call.editor.topology(), slot, axis)};
}

Selection pickCurve(Call& call, const Given& given) {
    const std::uint32_t curve = curveNamed(call.editor, given.word("curve"));
    if (!given.has("point"))
        return {.curves = {curve}};
    const std::size_t last = call.editor.document().curves[curve].points.size() - 1;
    return {.handles = {
                {curve, static_cast<std::uint32_t>(wholeWithin(given.number("point"), "point", 0, last))}}};
}

Selection pickPoint(Call& call, const Given& given) {
    return {.points = {call.editor.model().faces[patchOf(call.editor, given)].points[4 * given.whole("J") +
                                                                                     given.whole("I")]}};
}

template <Selection (*Pick)(Call&, const Given&)>
void select(Call& call, const Given& given) {
    if (!given.has("--add"))
        call.editor.selection = {};
    call.editor.selection.add(Pick(call, given));
}

/// `hidden(selected, wasHidden)` says what becomes of each patch and curve.
void setHidden(Call& call, bool (*hidden)(bool, bool)) {
    const Selection selection = call.editor.selection;
    call.editor.editModel([&](Model& model) {
        for (PatchId id = 0; id < model.size(); ++id)
            model.faces[id].hidden = hidden(containsSorted(selection.patches, id), model.faces[id].hidden);
    });
    call.editor.editRest([&](Document& document) {
        for (std::uint32_t k = 0; k < document.curves.size(); ++k) {
            document.curves[k].hidden =
                hidden(std::count(selection.curves.begin(), selection.curves.end(), k) > 0,
                       document.curves[k].hidden);
        }
        for (std::uint32_t k = 0; k < document.meshes.size(); ++k)
            document.meshes[k].hidden =
                hidden(containsSorted(selection.meshes, k), document.meshes[k].hidden);
    });
}

void requireObjects(const Call& call) {
    if (call.editor.selection.patches.empty() && call.editor.selection.curves.empty() &&
        call.editor.selection.meshes.empty())
        throw Error("select some patches or curves first");
}

void colour(Call& call, const Given& given) {
    const std::string word = lowercase(given.word("colour"));
    if (word != "none" &&
        (word.size() != 6 || word.find_first_not_of("0123456789abcdef") != std::string::npos))
        throw Error("a colour is six hexadecimal digits, such as ff8800, or none; not " + inQuotes(word));
    const std::uint32_t chosen =
        word == "none" ? none : static_cast<std::uint32_t>(std::stoul(word, nullptr, 16));
    editSelectedMeshes(call.editor, [&](ReferenceMesh& mesh) { mesh.colour = chosen; });
    call.editor.editModel([&](Model& model) {
        for (const PatchId id :
             call.editor.selection.meshes.empty() ? call.selectedPatches() : call.editor.selection.patches)
            model.faces[id].colour = chosen;
    });
}

void giveMaterial(Call& call, const Given& given) {
    call.editor.editModel([&](Model& model) {
        for (const PatchId id : call.selectedPatches())
            model.faces[id].material = given.whole<Material>("material");
    });
}

void hide(Call& call, const Given& /*given*/) {
    requireObjects(call);
    setHidden(call, [](bool selected, bool was) { return selected || was; });
    call.editor.selection = {};
}

void isolate(Call& call, const Given& /*given*/) {
    requireObjects(call);
    setHidden(call, [](bool selected, bool) { return !selected; });
}

void show(Call& call, const Given& given) {
    if (given.has("--selected"))
        setHidden(call, [](bool selected, bool was) { return was && !selected; });
    else
        setHidden(call, [](bool, bool) { return false; });
}

void rename(Call& call, const Given& given) {
    requireObjects(call);
    const std::string name = asUtf8(given.word("name"));
    const Selection& selection = call.editor.selection;
    call.editor.editModel([&](Model& model) {
        const std::uint32_t index = selection.patches.empty() ? none : model.nameIndex(name);
        for (const PatchId id : selection.patches)
            model.faces[id].name = index;
    });
    call.editor.editRest([&](Document& document) {
        for (const std::uint32_t mesh : selection.meshes) {
            document.meshes[mesh].name = name;
            if (name.empty() || std::ranges::count(document.meshes, name, &ReferenceMesh::name) > 1)
                throw Error("each mesh needs a name of its own");
        }
        for (const std::uint32_t curve : selection.curves) {
            for (const Curve& other : document.curves) {
                if (name.empty() || (other.name == name && &other != &document.curves[curve]))
                    throw Error("each curve needs a name of its own");
            }
            document.curves[curve].name = name;
        }
    });
}

template <bool Pinned>
void pin(Call& call, const Given& /*given*/) {
    const std::vector<PointId> points = pointsOf(call.editor.model(), call.editor.selection);
    if (points.empty() && Pinned)
        throw Error("select some points first");
    call.editor.editRest([&](Document& document) {
        std::erase_if(document.pinned,
                      [&](PointId point) { return points.empty() || containsSorted(points, point); });
        if (Pinned)
            document.pinned.insert(document.pinned.end(), points.begin(), points.end());
        document.pinned = sortedUnique(std::move(document.pinned));
    });
}

template <bool Creased>
void crease(Call& call, const Given& /*given*/) {
    if (!call.editor.selection.sides.empty() &&
        withoutCages(call.editor, call.editor.selection).sides.empty()) {
        creaseCage(call.editor, Creased ? fullSharpness : 0);
        return;
    }
    const Topology& topology = call.editor.topology();
    call.editor.editModel([&](Model& model) {
        for (const SideId selected : call.selectedSides()) {
            for (const SideId side : topology.sidesOf(topology.edgeOf(selected))) {
                std::uint8_t& bits = model.faces[patchOfSide(side)].creases;
                bits = static_cast<std::uint8_t>(Creased ? bits | (1U << (side % 4))
                                                         : bits & ~(1U << (side % 4)));
            }
        }
    });
}

} // namespace

std::vector<Declaration> selectionDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    const Declaration::Takes selected = Declaration::Anything;
    const Parameter add("--add", Flag, "Keeps what was selected.");
    const Parameter patch = Parameter("patch", Patch).shownAs("P");
    return {
        {"select all",
         "Selects the meshes and the patches, or without any patches the curves.",
         {add},
         select<pickAll>,
         Light},
        {"select none", "Selects nothing.", {add.ignored()}, select<pickNone>, Light},
        {"select patch", "Selects patches.", {patch.repeated(1), add}, select<pickPatches>, Light},
        {"select face", "Selects the face that a patch is in.", {patch, add}, select<pickFace>, Light},
        {"select part", "Selects the part that a patch is in.", {patch, add}, select<pickPart>, Light},
        {"select solid",
         "Selects a solid with its cavities.",
         {{"part", Part}, add},
         select<pickSolid>,
         Light},
        {"select edge",
         "Selects one side of a patch.",
         {patch, Parameter("side", Count).within(0, 3), add},
         select<pickEdge>,
         Light},
        {"select row",
         "Selects a row of control points, and carries it on across seams.",
         {patch, {"direction", directionWords}, Parameter("row", Count).within(0, 3).shownAs("K"), add},
         select<pickRow>,
         Light},
        {"select curve",
         "Selects a curve, or its point K.",
         {Parameter("curve", Curve).shownAs("NAME"), Parameter("point", Count).optional().shownAs("K"), add},
         select<pickCurve>,
         Light},
        selectMeshDeclaration(),
        {"select curves", "Selects all curves.", {add}, select<pickCurves>, Light},
        {"select",
         "Selects control point (I, J) of a patch.",
         {patch, Parameter("I", Count).within(0, 3), Parameter("J", Count).within(0, 3), add},
         select<pickPoint>,
         Light},
        {"colour",
         "Colours the selected patches and meshes.",
         {Parameter("colour", Word).orWords({"none"}).shownAs("RRGGBB|none")},
         colour,
         0,
         selected},
        {"material",
         "Says what the selected faces are made of, for the photo shading and GLB.",
         {{"material", materialNames}},
         giveMaterial,
         0,
         selected},
        {"hide", "Hides the selected patches, curves and meshes.", {}, hide, 0, selected},
        {"isolate", "Hides everything else.", {}, isolate, 0, selected},
        {"show",
         "Shows what is hidden.",
         {{"--selected", Flag, "Only what is selected."}},
         show,
         0,
         selected},
        {"rename",
         "Names the selected patches, or the selected curve or mesh.",
         {{"name", Word}},
         rename,
         0,
         selected},
        {"pin", "Keeps the selected points from moving.", {}, pin<true>, Light, selected},
        {"unpin", "Frees them, or all points if none is selected.", {}, pin<false>, Light, selected},
        {"crease",
         "Marks the selected seams as creases, which edits may bend.",
         {},
         crease<true>,
         0,
         selected},
        {"uncrease", "Takes that mark away.", {}, crease<false>, 0, selected},
    };
}

} // namespace loftsman
