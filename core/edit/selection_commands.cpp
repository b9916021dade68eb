#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/edit/cage_commands.hpp"
#include "core/edit/history_commands.hpp"
#include "core/edit/parts.hpp"

namespace loftsman {
namespace {

Selection named(Call& call, std::string_view kind) {
    const Editor& editor = call.editor;
    Selection picked;
    if (kind == "curves" || (kind == "all" && editor.model().faces.empty())) {
        for (std::uint32_t index = 0; index < editor.document().curves.size(); ++index) {
            if (!editor.document().curves[index].hidden)
                picked.curves.push_back(index);
        }
    } else if (kind == "all") {
        const std::vector<PatchId> ghosts = ghostsOf(editor.document(), editor.topology());
        for (PatchId id = 0; id < editor.model().size(); ++id) {
            if (!editor.model().faces[id].hidden && !containsSorted(ghosts, id))
                picked.patches.push_back(id);
        }
    } else if (kind == "patch") {
        do
            picked.patches.push_back(call.patch());
        while (!call.args.empty());
    } else if (kind == "face") {
        picked.patches = wholeFaces(editor.model(), {call.patch()});
    } else if (kind == "part") {
        const std::span<const PatchId> patches =
            editor.topology().patchesOf(editor.topology().partOf(call.patch()));
        picked.patches.assign(patches.begin(), patches.end());
    } else if (kind == "solid") {
        const std::string word = call.args.word("part");
        if (std::ranges::none_of(editor.model().faces, [&](const Face& face) {
                return face.name != none && editor.model().names[face.name] == word;
            }))
            showSourceWhere(call.editor,
                            [&](const Recipe& source) { return source.shape.model->nameOf(0) == word; });
        picked.patches = patchesNamed(editor, word);
    } else if (kind == "edge") {
        const PatchId id = call.patch();
        picked.sides = {4 * id + static_cast<SideId>(call.args.whole("side", 0, 3))};
    } else if (kind == "row") {
        const PatchId id = call.patch();
        const unsigned axis = call.args.choice(Names<unsigned, 2>{"direction", {"u", "v"}});
        const auto k = static_cast<unsigned>(call.args.whole("row", 0, 3));
        picked.points =
            rowThrough(editor.model(), editor.topology(), 16 * id + (axis == 0 ? 4 * k : k), axis);
    } else if (kind == "curve") {
        const std::uint32_t curve = call.curve();
        if (call.args.empty())
            picked.curves = {curve};
        else
            picked.handles = {{curve, static_cast<std::uint32_t>(call.args.whole(
                                          "point", 0, editor.document().curves[curve].points.size() - 1))}};
    } else if (kind != "none") {
        throw Error(inQuotes(kind) + " is neither a patch number nor one of all, none, patch, face, part, "
                                     "solid, edge, row, curve, curves");
    }
    return picked;
}

void select(Call& call) {
    if (!call.args.flag("--add"))
        call.editor.selection = {};
    if (!toNumber(call.args.peek())) {
        call.editor.selection.add(named(call, call.args.word("patch")));
        return;
    }
    const PatchId id = call.patch();
    const std::size_t i = call.args.whole("I", 0, 3);
    call.editor.selection.add(
        {.points = {call.editor.model().faces[id].points[4 * call.args.whole("J", 0, 3) + i]}});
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
    });
}

void requireObjects(const Call& call) {
    if (call.editor.selection.patches.empty() && call.editor.selection.curves.empty())
        throw Error("select some patches or curves first");
}

void colour(Call& call) {
    const std::string word = lowercase(call.args.word("colour"));
    if (word != "none" &&
        (word.size() != 6 || word.find_first_not_of("0123456789abcdef") != std::string::npos))
        throw Error("a colour is six hexadecimal digits, such as ff8800, or none; not " + inQuotes(word));
    call.editor.editModel([&](Model& model) {
        for (const PatchId id : call.selectedPatches())
            model.faces[id].colour =
                word == "none" ? none : static_cast<std::uint32_t>(std::stoul(word, nullptr, 16));
    });
}

void hide(Call& call) {
    requireObjects(call);
    setHidden(call, [](bool selected, bool was) { return selected || was; });
    call.editor.selection = {};
}

void isolate(Call& call) {
    requireObjects(call);
    setHidden(call, [](bool selected, bool) { return !selected; });
}

void show(Call& call) {
    if (call.args.flag("--selected"))
        setHidden(call, [](bool selected, bool was) { return was && !selected; });
    else
        setHidden(call, [](bool, bool) { return false; });
}

void rename(Call& call) {
    requireObjects(call);
    const std::string name = asUtf8(call.args.word("name"));
    const Selection& selection = call.editor.selection;
    call.editor.editModel([&](Model& model) {
        const std::uint32_t index = selection.patches.empty() ? none : model.nameIndex(name);
        for (const PatchId id : selection.patches)
            model.faces[id].name = index;
    });
    call.editor.editRest([&](Document& document) {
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
void pin(Call& call) {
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
void crease(Call& call) {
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

std::vector<Command> selectionCommands() {
    return {
        {"select",
         "P I J | all | none | patch P... | face P | part P | solid PART | edge P SIDE | row P u|v K | curve "
         "NAME [K] | "
         "curves, "
         "[--add]",
         "Selects a control point, patches, the face or the part that a patch is in, a solid with its "
         "cavities, an edge, a row, a curve "
         "or all curves. all means the patches, or without any the curves.",
         select},
        {"colour", "RRGGBB|none", "Colours the selected patches.", colour},
        {"hide", "", "Hides the selected patches and curves.", hide},
        {"isolate", "", "Hides everything else.", isolate},
        {"show", "[--selected]", "Shows what is hidden.", show},
        {"rename", "NAME", "Names the selected patches, or the selected curve.", rename},
        {"pin", "", "Keeps the selected points from moving.", pin<true>},
        {"unpin", "", "Frees them, or all points if none is selected.", pin<false>},
        {"crease", "", "Marks the selected seams as creases, which edits may bend.", crease<true>},
        {"uncrease", "", "Takes that mark away.", crease<false>},
    };
}

} // namespace loftsman
