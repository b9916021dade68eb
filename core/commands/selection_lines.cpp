#include "core/commands/selection_lines.hpp"

#include "core/base/sorted.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/script/arguments.hpp"

#include <fmt/format.h>

namespace loftsman {
namespace {

template <class Item>
bool takeOut(std::vector<Item>& list, const std::vector<Item>& some) {
    if (some.empty() || !std::ranges::includes(list, some))
        return false;
    std::erase_if(list, [&](const Item& each) { return containsSorted(some, each); });
    return true;
}

void nameWholeParts(const Editor& editor, Selection& rest, std::vector<std::string>& lines) {
    const Topology& topology = editor.topology();
    std::vector<std::size_t> selected(topology.partCount());
    for (const PatchId id : rest.patches)
        ++selected[topology.partOf(id)];
    const auto isWhole = [&](std::uint32_t part) {
        return selected[part] == topology.patchesOf(part).size();
    };
    for (std::uint32_t part = 0; part < selected.size(); ++part) {
        if (isWhole(part))
            lines.push_back(fmt::format("select part {}", topology.patchesOf(part)[0]));
    }
    std::erase_if(rest.patches, [&](PatchId id) { return isWhole(topology.partOf(id)); });
}

void nameCageParts(const Editor& editor, Selection& rest, std::vector<std::string>& lines) {
    for (const auto& [cage, parts] : cagePicksOf(editor, rest)) {
        const Selection own = selectionOf(editor, {cage, parts});
        const auto add = [&, index = cage](const char* kind, const std::vector<std::uint32_t>& numbers) {
            lines.push_back(fmt::format("cage-select {} {} --cage {}", kind, fmt::join(numbers, " "), index));
        };
        if (takeOut(rest.points, own.points))
            add("vertex", parts.vertices);
        if (takeOut(rest.sides, own.sides))
            add("edge", parts.edges);
        if (takeOut(rest.patches, own.patches))
            add("face", parts.faces);
    }
}

} // namespace

std::string selectionLines(const Editor& editor) {
    Selection rest = editor.selection;
    std::vector<std::string> lines;
    nameWholeParts(editor, rest, lines);
    nameCageParts(editor, rest, lines);
    if (!rest.patches.empty())
        lines.push_back(fmt::format("select patch {}", fmt::join(rest.patches, " ")));
    for (const SideId side : rest.sides)
        lines.push_back(fmt::format("select edge {} {}", patchOfSide(side), side % 4));
    for (const PointId point : rest.points) {
        const SlotId slot = editor.topology().slotsOf(point).front();
        lines.push_back(fmt::format("select {} {} {}", slot / 16, slot % 4, slot / 4 % 4));
    }
    const std::vector<Curve>& curves = editor.document().curves;
    for (const std::uint32_t curve : rest.curves)
        lines.push_back("select curve " + asWord(curves[curve].name));
    for (const CurveHandle& handle : rest.handles)
        lines.push_back(fmt::format("select curve {} {}", asWord(curves[handle.curve].name), handle.index));
    std::string text;
    for (const std::string& line : lines)
        text += line + (text.empty() ? "\n" : " --add\n");
    return text.empty() ? "select none\n" : text;
}

} // namespace loftsman
