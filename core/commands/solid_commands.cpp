#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/build/restructure.hpp"
#include "core/commands/blend_commands.hpp"
#include "core/commands/offset_commands.hpp"
#include "core/commands/operands.hpp"
#include "core/commands/table.hpp"
#include "core/script/parts.hpp"
#include "core/solid/batches.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/operand.hpp"
#include "core/solid/shells.hpp"
#include "core/solid/unite.hpp"
#include "core/solid/wall.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// With fewer tools there is little to gain.
constexpr std::size_t fewestBatched = 4;

std::string warningOfMiss(const NamedPart& tool, const NamedPart& part) {
    return fmt::format("{}, around {}, takes nothing away from {}", tool.label,
                       placeText(controlBox(tool.model).centre()), part.label);
}

/// Nothing where that fails, since one tool at a time may work, and names the one that does not.
std::optional<Model> combinedInBatches(Call& call, std::span<const NamedPart> parts, const Operand& part,
                                       std::span<const Operand> tools, Boolean kind) try {
    const std::vector<std::vector<std::size_t>> batches = batchesOf(tools);
    if (2 * batches.size() > tools.size() || tools.size() < fewestBatched)
        return std::nullopt;
    std::optional<Model> result;
    std::vector<std::string> warnings;
    for (std::size_t k = 0; k < batches.size(); ++k) {
        const auto steps = static_cast<double>(batches.size());
        Combined made = combineOperands(
            result ? part.followedBy(std::move(*result)) : part, batchedOperand(tools, batches[k]), kind, 0,
            call.stage.part(static_cast<double>(k) / steps, static_cast<double>(k + 1) / steps),
            cutFrom(call));
        for (auto first = made.kept.begin(); const std::size_t tool : batches[k]) {
            const auto end = first + static_cast<std::ptrdiff_t>(tools[tool].model.size());
            if (kind == Boolean::Difference && std::find(first, end, true) == end)
                warnings.push_back(warningOfMiss(parts[tool + 1], parts[0]));
            first = end;
        }
        if (made.model.size() == 0)
            return std::nullopt;
        result = std::move(made.model);
    }
    std::ranges::move(warnings, std::back_inserter(call.reply.warnings));
    return result;
} catch (const Cancelled&) {
    throw;
} catch (const Error&) {
    return std::nullopt;
}

std::vector<Operand> closedOperands(const Call& call, std::span<const NamedPart> parts) {
    std::vector<std::optional<Operand>> made(parts.size());
    std::vector<std::exception_ptr> faults(parts.size());
    parallelFor(parts.size(), 1, [&](std::size_t k) {
        try {
            made[k] = closedOperand(parts[k], Uniting::AlsoTouching, call.stage.part(0, 0));
        } catch (const Error&) {
            faults[k] = std::current_exception();
        }
    });
    std::vector<Operand> operands;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        if (faults[k])
            std::rethrow_exception(faults[k]);
        operands.push_back(std::move(*made[k]));
    }
    return operands;
}

/// `parts` are the part and then the tools.
Model combinedInTurn(Call& call, std::span<const NamedPart> parts, Operand part,
                     std::span<const Operand> tools, Boolean kind, const std::optional<BlendShape>& blend) {
    for (std::size_t k = 0;; ++k) {
        const auto steps = static_cast<double>(tools.size());
        const Stage stage =
            call.stage.part(static_cast<double>(k) / steps, static_cast<double>(k + 1) / steps);
        Combined made = blend
                            ? combineAndBlend(part, tools[k], kind, *blend, stage, cutFrom(call), call.reply)
                            : combineOperands(part, tools[k], kind, 0, stage, cutFrom(call));
        if (made.model.size() == 0)
            throw Error(
                fmt::format("the result would be empty: {}, around {}, {} {}", parts[0].label,
                            placeText(controlBox(part.model).centre()),
                            kind == Boolean::Difference ? "lies wholly inside" : "shares no space with",
                            parts[k + 1].label));
        if (kind == Boolean::Difference && !made.changed)
            call.reply.warnings.push_back(warningOfMiss(parts[k + 1], parts[0]));
        if (k + 1 == tools.size())
            return std::move(made.model);
        part = part.followedBy(std::move(made.model));
    }
}

template <Boolean Kind>
void booleanCommand(Call& call, const Given& given) {
    if (given.has("--fillet") && given.has("--chamfer"))
        throw Error("the new edges can have a fillet or a chamfer, but not both");
    std::optional<BlendShape> blend;
    if (given.has("--fillet") || given.has("--chamfer"))
        blend = {given.has("--fillet") ? BlendShape::Round : BlendShape::Flat,
                 Vec2(given.number(given.has("--fillet") ? "--fillet" : "--chamfer"))};
    std::vector<NamedPart> parts{patchesOfPart(call, given.word("first"))};
    std::vector<PatchId> taken;
    for (const std::string& word : given.words("others")) {
        const NamedPart& part = parts.emplace_back(partNamed(call, word));
        requireApart(parts[0].patches, part);
        requireApart(taken, part);
        taken.insert(taken.end(), part.patches.begin(), part.patches.end());
        std::inplace_merge(taken.begin(), taken.end() - std::ssize(part.patches), taken.end());
    }
    const std::vector<Operand> tools = closedOperands(call, std::span(parts).subspan(1));
    const bool plain = Kind != Boolean::Intersection && !blend && call.editor.hasTrueFaces();
    std::size_t solids = 1;
    reworkPart(call, parts[0], tools, taken, plain, [&](const Operand& part) {
        solids = Kind == Boolean::Union && !part.beyond ? solidCount(part.model) : 1;
        std::optional<Model> result =
            plain ? combinedInBatches(call, parts, part, tools, Kind) : std::nullopt;
        return result ? std::move(*result) : combinedInTurn(call, parts, part, tools, Kind, blend);
    });
    if (const std::size_t count = Kind == Boolean::Union ? solidsSelected(call.editor) : 1;
        count > solids &&
        std::ranges::all_of(tools, [&](const Operand& each) { return solidCount(each.model) < count; }))
        call.reply.warnings.push_back(
            fmt::format("the parts do not {}meet, so the union is {} separate solids",
                        parts.size() > 2 ? "all " : "", count));
}

void sliceCommand(Call& call, const Given& given) {
    const SlicePlane plane{given.whole<int>("axis"), given.number("at"), given.has("--above"),
                           given.has("--cap")};
    const NamedPart part = partNamed(call, given.word("part"));
    requireUsable(Vec3(plane.at));
    const Model result = slice(part.model, plane, call.stage, cutFrom(call));
    if (result.size() == 0)
        throw Error(fmt::format("the result would be empty: {}, around {}, has nothing {} {} = {:g}",
                                part.label, placeText(controlBox(part.model).centre()),
                                plane.above ? "above" : "below", "xyz"[plane.axis], plane.at));
    replaceParts(call, part.patches, result);
}

void cutCommand(Call& call, const Given& given) {
    const bool cap = given.has("--cap");
    const NamedPart part = partNamed(call, given.word("part"));
    const NamedPart knife = partNamed(call, given.word("knife"));
    requireApart(part.patches, knife);
    Model result;
    if (cap) {
        const Operand whole = closedOperand(part, Uniting::Overlapping, call.stage.part(0, 0));
        const Operand blade(
            unitedParts(knife.model, knife.label, Uniting::AlsoTouching, call.stage.part(0, 0)));
        result = blade.opening ? cutClosed(whole.model, blade.model, call.stage, cutFrom(call))
                               : combineOperands(whole, blade, Boolean::Difference, 0,
                                                 call.stage.part(0, 0.5), cutFrom(call))
                                     .model;
        if (!blade.opening)
            append(result, combineOperands(whole, blade, Boolean::Intersection, 0, call.stage.part(0.5, 1),
                                           cutFrom(call))
                               .model);
    } else {
        result = cutApart(part.model, knife.model, call.stage, cutFrom(call));
    }
    replaceByPieces(call, part, std::move(result), cap, knife.label);
}

void thickenCommand(Call& call, const Given& given) {
    const NamedPart part = partNamed(call, given.word("part"));
    const double thickness = given.number("thickness");
    std::optional<Model> wall;
    try {
        wall = thicken(part.model, thickness, call.stage);
    } catch (const Cancelled&) {
        throw;
    } catch (const Error&) {
        // That offsets the patches, and so keeps every face. A shell lets faces vanish.
        if (call.editor.hasTrueFaces())
            wall = Topology(part.model).count(EdgeKind::Open) == 0
                       ? shellFor(call, part.model, {}, -thickness)
                       : wallOfSheet(call, part.model, thickness);
        if (!wall)
            throw;
    }
    replaceParts(call, part.patches, *wall);
}

Suggestions suggestForSlice(const Occasion& occasion) {
    const int axis = occasion.chosen.contains("axis") ? axisWords.parse(occasion.chosen.at("axis")) : 2;
    return {{"axis", axisWords[axis]},
            {"at", fmt::format("{:.6g}", occasion.box.centre()[axis])},
            {"--cap", occasion.closed ? "on" : ""}};
}

Suggestions suggestForThicken(const Occasion& occasion) {
    return {{"thickness", fmt::format("{}", (occasion.closed ? -1 : 1) * occasion.roundSize(0.02))}};
}

} // namespace

std::vector<Declaration> solidDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    constexpr std::string_view group = "Solids";
    const Parameter cap("--cap", Flag, "Close the cut.");
    const std::vector<Parameter> operands{
        Parameter("first", Part).called("first part").shownAs("A"),
        Parameter("others", Part).repeated(1).called("second part").shownAs("B"),
        Parameter("--fillet", Length, "Fillet the new edges.").aboveZero().called("radius").shownAs("R"),
        Parameter("--chamfer", Length, "Chamfer the new edges.").aboveZero().called("distance").shownAs("D")};
    return {
        {"union",
         "Makes one solid of closed parts.",
         operands,
         booleanCommand<Boolean::Union>,
         Slow | HasRecipe | AnyOrder,
         Declaration::Nothing,
         {group, "Union", "Makes one solid of several."}},
        {"difference",
         "Takes the other closed parts out of A.",
         operands,
         booleanCommand<Boolean::Difference>,
         Slow | HasRecipe | AnyOrder,
         Declaration::Nothing,
         {group, "Difference", "Takes the others out of the first."}},
        {"intersection",
         "Keeps what closed parts have in common.",
         operands,
         booleanCommand<Boolean::Intersection>,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Intersection", "Keeps what they share."}},
        {"cut",
         "Cuts A where the part or the curve B crosses it; the pieces become parts, with --cap closed ones.",
         {Parameter("part", Part).called("part to cut").shownAs("A"),
          Parameter("knife", Part).called("part to cut with").shownAs("B").leftAsItIs(), cap},
         cutCommand,
         Slow | HasRecipe | Borrows,
         Declaration::Nothing,
         {group, "Cut", "Parts the first where the second crosses it."},
         {},
         "cut-by-curve"},
        {"slice",
         "Keeps what is below a plane, or above it.",
         {{"part", Part},
          {"axis", axisWords},
          Parameter("at", Length).called("place of the plane").shownAs("D"),
          cap,
          {"--above", Flag, "Keep what is above."}},
         sliceCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Slice", "Keeps one side of a plane.", suggestForSlice}},
        {"thicken",
         "Makes a wall between a surface and its offset, outward on a closed part.",
         {{"part", Part}, Parameter("thickness", Length, "Below 0, to the other side.").shownAs("T")},
         thickenCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Thicken", "Gives a surface a wall.", suggestForThicken}},

    };
}

} // namespace loftsman
