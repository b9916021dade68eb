#include "core/commands/operands.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/true_face.hpp"
#include "core/build/restructure.hpp"
#include "core/script/parts.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/measure.hpp"

#include <fmt/core.h>
#include <numeric>
#include <set>

namespace loftsman {

NamedPart partNamed(const Call& call, const std::string& word) {
    std::vector<PatchId> patches = patchesNamed(call.editor, word);
    Model model = extracted(call.editor.model(), patches);
    return {model.nameOf(0) == word ? inQuotes(word) : "the part of patch " + word, std::move(patches),
            std::move(model)};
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

void combineWithTool(Call& call, const NamedPart& part, Model tool, Boolean kind, Stage stage) {
    // Its faces are this step's, whatever the part's are.
    numberFaces(tool, 0, call.editor.stepNumber());
    const Combined made =
        combineOperands(closedOperand(part, Uniting::AlsoTouching, stage.part(0, 0), controlBox(tool)),
                        Operand(unitedParts(tool, "the new solid", Uniting::AlsoTouching, stage.part(0, 0))),
                        kind, 0, stage, cutFrom(call));
    if (made.model.size() == 0)
        throw Error("nothing would be left of " + part.label);
    if (!made.changed)
        call.reply.warnings.push_back(
            fmt::format("this {} {}", kind == Boolean::Union ? "adds nothing to" : "takes nothing away from",
                        part.label));
    else if (kind == Boolean::Union && solidCount(made.model) > solidCount(part.model))
        call.reply.warnings.push_back("some of the new solid does not meet " + part.label);
    replaceParts(call, part.patches, underName(made.model, part.model.nameOf(0)));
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
