#include "core/commands/operands.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/true_face.hpp"
#include "core/build/restructure.hpp"
#include "core/script/parts.hpp"
#include "core/solid/shells.hpp"
#include "core/solid/vicinity.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/room.hpp"

#include <fmt/core.h>
#include <numeric>
#include <set>

namespace loftsman {

NamedPart patchesOfPart(const Call& call, const std::string& word) {
    std::vector<PatchId> patches = patchesNamed(call.editor, word);
    const bool named = call.editor.model().nameOf(patches.at(0)) == word;
    return {named ? inQuotes(word) : "the part of patch " + word, std::move(patches), {}};
}

NamedPart partNamed(const Call& call, const std::string& word) {
    NamedPart part = patchesOfPart(call, word);
    part.model = extracted(call.editor.model(), part.patches);
    return part;
}

void requireApart(const std::vector<PatchId>& taken, const NamedPart& part) {
    if (std::ranges::any_of(part.patches, [&](PatchId id) { return containsSorted(taken, id); }))
        throw Error(part.label + " is named twice; parts of one name are told apart by a patch number");
}

CutFrom cutFrom(const Call& call) {
    return call.editor.hasTrueFaces() ? CutFrom::TrueFaces : CutFrom::Patches;
}

Model underName(Model model, std::string_view name) {
    const std::uint32_t index = model.nameIndex(name);
    for (Face& face : model.faces)
        face.name = index;
    return model;
}

Operand closedOperand(const NamedPart& part, Uniting which, Stage stage, const std::optional<Box>& within) {
    Operand operand(unitedParts(part.model, part.label, which, stage, within));
    operand.requireClosed(part.label);
    return operand;
}

void reworkPart(Call& call, const NamedPart& part, std::span<const Operand> tools,
                std::span<const PatchId> others, bool locally,
                const std::function<Model(const Operand&)>& work) {
    const Editor& editor = call.editor;
    const std::string name(editor.model().nameOf(part.patches[0]));
    const std::size_t first = editor.model().size() - part.patches.size() - others.size();
    const Reply before = call.reply;
    // This ends, since a vicinity that has grown to all of the solid has no rim to reach.
    for (unsigned seams = Vicinity::usualSeams; locally && editor.hasTrueFaces(); seams *= 4) {
        const std::optional<Vicinity> vicinity = Vicinity::around(editor.shape(), part.patches, tools, seams);
        if (!vicinity)
            break;
        try {
            const Model made = work(vicinity->operand());
            requireRoom(first + vicinity->sizeAfter(made));
            replaceParts(call, first, [&](Model& model) {
                vicinity->splice(model, made, others);
                const std::uint32_t index = model.nameIndex(name);
                for (Face& face : std::span(model.faces).subspan(first))
                    face.name = index;
            });
            return;
        } catch (const RimReached&) {
            call.reply = before;
        }
    }
    // Searching all of a large part for crossings costs more than the cut.
    Box near;
    for (const Operand& tool : tools)
        near.add(controlBox(tool.model));
    const Model made = work(closedOperand({part.label, {}, extracted(editor.model(), part.patches)},
                                          Uniting::AlsoTouching, call.stage.part(0, 0),
                                          editor.hasTrueFaces() ? std::optional(near) : std::nullopt));
    std::vector<PatchId> taken;
    std::ranges::merge(part.patches, others, std::back_inserter(taken));
    replaceParts(call, taken, underName(made, name));
}

std::size_t solidsSelected(const Editor& editor) {
    const std::vector<PatchId>& patches = editor.selection.patches;
    return editor.topology().patchesOf(editor.topology().partOf(patches[0])).size() == patches.size()
               ? 1
               : solidCount(extracted(editor.model(), patches));
}

void combineWithTool(Call& call, const NamedPart& part, Model tool, Boolean kind, Stage stage) {
    // Its faces are this step's, whatever the part's are.
    numberFaces(tool, 0, call.editor.stepNumber());
    const std::array tools{
        Operand(unitedParts(tool, "the new solid", Uniting::AlsoTouching, stage.part(0, 0)))};
    bool changed = false;
    reworkPart(call, part, tools, {}, kind != Boolean::Intersection, [&](const Operand& first) {
        Combined made = combineOperands(first, tools[0], kind, 0, stage, cutFrom(call));
        if (made.model.size() == 0)
            throw Error("nothing would be left of " + part.label);
        changed = made.changed;
        return std::move(made.model);
    });
    if (!changed)
        call.reply.warnings.push_back(
            fmt::format("this {} {}", kind == Boolean::Union ? "adds nothing to" : "takes nothing away from",
                        part.label));
    else if (const std::size_t count = kind == Boolean::Union ? solidsSelected(call.editor) : 1;
             count > 1 && count > solidCount(part.model))
        call.reply.warnings.push_back("some of the new solid does not meet " + part.label);
}

void replaceByPieces(Call& call, const NamedPart& part, Model pieces, bool closed, const std::string& knife) {
    // Without caps the wall of a cavity is a piece like any other.
    const auto piecesIn = [&](const Model& model) {
        const Topology topology(model);
        std::vector<std::vector<PatchId>> all =
            closed ? solidsOf(model, topology) : std::vector<std::vector<PatchId>>();
        for (std::size_t k = 0; k < topology.partCount() && !closed; ++k)
            all.emplace_back(topology.patchesOf(k).begin(), topology.patchesOf(k).end());
        return all;
    };
    std::vector<std::vector<PatchId>> all = piecesIn(pieces);
    if (all.size() <=
        piecesIn(closed ? unitedParts(part.model, part.label, Uniting::Overlapping) : part.model).size())
        throw Error(fmt::format("{} does not cut {}, around {}, in two", knife, part.label,
                                placeText(controlBox(part.model).centre())));
    std::string note = counted(all.size(), "piece");
    if (call.editor.version > 2) {
        // In the order of their middles along the axis on which those are farthest apart, which outlasts an
        // edit.
        const auto middleOf = [&](const std::vector<PatchId>& patches) {
            return surfaceBounds(extracted(pieces, patches)).centre();
        };
        std::vector<Vec3> middles;
        std::ranges::transform(all, std::back_inserter(middles), middleOf);
        const Vec3 spread = boxAround(middles).max - boxAround(middles).min;
        const int axis = spread.z == largestMagnitude(spread) ? 2 : (spread.y > spread.x ? 1 : 0);
        std::vector<std::size_t> order(all.size());
        std::iota(order.begin(), order.end(), std::size_t{0});
        std::ranges::stable_sort(order, {}, [&](std::size_t k) { return middles[k][axis]; });
        const std::string stem(part.model.nameOf(0).empty() ? "piece" : part.model.nameOf(0));
        std::set<std::string_view> taken;
        for (PatchId id = 0; id < call.editor.model().size(); ++id)
            taken.insert(call.editor.model().nameOf(id));
        Model named;
        for (std::size_t number = 0; const std::size_t k : order) {
            while (taken.contains(fmt::format("{}.{}", stem, ++number))) {
            }
            const std::string name = fmt::format("{}.{}", stem, number);
            append(named, underName(extracted(pieces, all[k]), name));
            note += (k == order[0] ? ": " : ", ") + name;
        }
        pieces = std::move(named);
    } else if (closed) {
        pieces = underName(std::move(pieces), part.model.nameOf(0));
    }
    replaceParts(call, part.patches, pieces);
    call.reply.notes.push_back(note);
}

} // namespace loftsman
