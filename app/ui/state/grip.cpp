#include "app/ui/state/grip.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"
#include "core/blend/blend.hpp"
#include "core/body/edges.hpp"
#include "core/script/arguments.hpp"
#include "core/surface/orientation.hpp"

namespace loftsman {
namespace {

bool isSharpSide(const Editor& editor, SideId side) {
    const Topology& topology = editor.topology();
    return topology.across(side) != none && isFaceBorder(editor.model(), topology, topology.edgeOf(side)) &&
           seamDegrees(editor.model(), topology, topology.edgeOf(side)) > leastBlendDegrees;
}

Vec3 outwardAt(const Editor& editor, const std::vector<bool>& flip, PatchId patch, Vec2 uv) {
    return (flip[patch] ? -1.0 : 1.0) * normal(editor.model().patch(patch), uv);
}

/// On the side that is nearest to the eye.
void standOnEdges(Grip& grip, const Editor& editor) {
    const auto middleOf = [&](SideId side) { return pointAt(sideCurve(editor.model(), side), 0.5); };
    const Vec3 eye =
        Projection(editor.document().camera, Vec2(1), editor.bounds()).rayThrough(Vec2(0.5)).direction;
    const SideId side =
        std::ranges::min(grip.sides, {}, [&](SideId each) { return dot(middleOf(each), eye); });
    const std::vector<bool> flip = orient(editor.model(), editor.topology()).flip;
    Vec3 sum(0);
    for (const SideId each : {side, editor.topology().across(side)})
        sum += outwardAt(editor, flip, patchOfSide(each), sideParameter(each % 4, 0.5));
    grip.foot = middleOf(side);
    grip.way = unitOrZero(sum);
}

} // namespace

std::optional<Grip> Grip::of(const Editor& editor, const Declaration& form) {
    if (form.parameters.empty() || form.parameters[0].type != Parameter::Length)
        return std::nullopt;
    const Selection& selection = editor.selection;
    Grip grip;
    if (form.takes == Declaration::Faces && !selection.patches.empty()) {
        const PatchId patch = selection.patches[selection.patches.size() / 2];
        grip.foot = position(editor.model().patch(patch), Vec2(0.5));
        grip.way = outwardAt(editor, orient(editor.model(), editor.topology()).flip, patch, Vec2(0.5));
        return grip;
    }
    if (form.takes != Declaration::SharpEdges)
        return std::nullopt;
    std::vector<SideId> sides = selection.sides;
    for (std::size_t k = 0; k < 4 * selection.patches.size() && selection.sides.empty(); ++k)
        sides.push_back(4 * selection.patches[k / 4] + k % 4);
    for (const SideId side : sides) {
        if (isSharpSide(editor, side))
            grip.sides.push_back(editor.topology().sidesOf(editor.topology().edgeOf(side))[0]);
    }
    if (grip.sides.empty())
        return std::nullopt;
    grip.sides = sortedUnique(std::move(grip.sides));
    grip.positive = true;
    standOnEdges(grip, editor);
    return grip;
}

void Grip::toggleEdge(const Editor& editor, SideId side) {
    if (!isSharpSide(editor, side))
        return;
    std::vector<SideId> next;
    std::ranges::set_symmetric_difference(
        sides, sidesOf(editor.topology(), edgeThrough(editor.model(), editor.topology(), side)),
        std::back_inserter(next));
    if (next.empty())
        return;
    sides = std::move(next);
    reselection = "select edge --near";
    for (const BodyEdge& edge : edgesThrough(editor.model(), editor.topology(), sides))
        reselection += " " + asWord(pointAt(cubicOf(editor.model(), edge.sides[0]), 0.5));
    if (std::ranges::none_of(
            sides, [&](SideId each) { return pointAt(sideCurve(editor.model(), each), 0.5) == foot; }))
        standOnEdges(*this, editor);
}

} // namespace loftsman
