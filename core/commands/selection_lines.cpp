#include "core/commands/selection_lines.hpp"

#include "core/base/sorted.hpp"
#include "core/body/edges.hpp"
#include "core/commands/face_commands.hpp"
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

/// To six digits, which is as much as a reader wants, and nearly always enough.
Vec3 roughly(const Vec3& point) {
    return parsePoint(fmt::format("{:.6g},{:.6g},{:.6g}", point.x, point.y, point.z));
}

/// A place by which a command finds a patch, where the numbers of patches are no promise.
std::optional<std::string> placeOfPatch(const Editor& editor, PatchId patch) {
    if (!editor.hasTrueFaces() || editor.model().supportOf(patch) == nullptr)
        return std::nullopt;
    const Vec3 place = roughly(position(editor.model().patch(patch), Vec2(0.5)));
    return patchNear(editor, place) == patch ? std::optional(asWord(place)) : std::nullopt;
}

void nameWholeFaces(const Editor& editor, Selection& rest, std::vector<std::string>& lines) {
    std::vector<PatchId> named;
    std::string places;
    for (const std::vector<PatchId>& face : facesAmong(editor.model(), editor.topology(), rest.patches)) {
        const bool whole =
            std::ranges::all_of(face, [&](PatchId id) { return containsSorted(rest.patches, id); });
        if (const std::optional<std::string> place = whole ? placeOfPatch(editor, face[0]) : std::nullopt) {
            places += " " + *place;
            named.insert(named.end(), face.begin(), face.end());
        }
    }
    if (takeOut(rest.patches, sortedUnique(std::move(named))))
        lines.push_back("select face --near" + places);
}

void nameWholeEdges(const Editor& editor, Selection& rest, std::vector<std::string>& lines) {
    std::string places;
    for (const BodyEdge& edge : edgesThrough(editor.model(), editor.topology(), rest.sides)) {
        const std::vector<SideId> sides = sidesOf(editor.topology(), edge);
        if (!editor.hasTrueFaces() || editor.model().supportOf(patchOfSide(sides[0])) == nullptr)
            continue;
        const Vec3 place = roughly(pointAt(sideCurve(editor.model(), sides[0]), 0.5));
        const SideId found = borderNear(editor, place);
        if (found != none && editor.topology().edgeOf(found) == editor.topology().edgeOf(sides[0]) &&
            takeOut(rest.sides, sides))
            places += " " + asWord(place);
    }
    if (!places.empty())
        lines.push_back("select edge --near" + places);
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
        if (!isWhole(part))
            continue;
        const std::optional<std::string> place = placeOfPatch(editor, topology.patchesOf(part)[0]);
        lines.push_back(place ? "select part --near " + *place
                              : fmt::format("select part {}", topology.patchesOf(part)[0]));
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
    nameWholeFaces(editor, rest, lines);
    nameWholeEdges(editor, rest, lines);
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
    for (const std::uint32_t mesh : rest.meshes)
        lines.push_back("select mesh " + asWord(editor.document().meshes[mesh].name));
    std::string text;
    for (const std::string& line : lines)
        text += line + (text.empty() ? "\n" : " --add\n");
    return text.empty() ? "select none\n" : text;
}

} // namespace loftsman
