#include "app/ui/state/grip.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/sorted.hpp"
#include "core/blend/blend.hpp"
#include "core/body/edges.hpp"
#include "core/build/rim.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/script/arguments.hpp"
#include "core/script/curve_source.hpp"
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

Vec3 lookOf(const Editor& editor) {
    return Projection(editor.document().camera, Vec2(1), editor.bounds()).rayThrough(Vec2(0.5)).direction;
}

/// Faces have it in their middle; whole parts on their right as they are seen, where it points across the
/// view.
Grip::Stand standOnPatches(const Editor& editor, bool faces) {
    const std::vector<PatchId>& patches = editor.selection.patches;
    const Vec3 right = cross(lookOf(editor), editor.document().camera.worldUp()) - 0.5 * lookOf(editor);
    const PatchId patch =
        faces ? patches[patches.size() / 2] : std::ranges::max(patches, {}, [&](PatchId id) {
            return dot(editor.model().points[editor.model().faces[id].points[5]], right);
        });
    return {position(editor.model().patch(patch), Vec2(0.5)),
            outwardAt(editor, orient(editor.model(), editor.topology()).flip, patch, Vec2(0.5))};
}

/// On the first of the selected faces. Returns false if there is none.
bool standOnCage(Grip& grip, const Editor& editor) {
    const std::vector<CagePick> picks = cagePicksOf(editor, editor.selection);
    if (picks.empty() || picks[0].parts.faces.empty())
        return false;
    const Cage& cage = editor.document().cages[picks[0].cage];
    Box box;
    for (const std::uint32_t vertex : cage.faces[picks[0].parts.faces[0]])
        box.add(cage.vertices[vertex]);
    grip.stands = {{box.centre(), unitOrZero(areaOfFace(cage, picks[0].parts.faces[0]))}};
    grip.faceSize = box.diagonal();
    return true;
}

/// On the side that is nearest to the eye.
void standOnEdges(Grip& grip, const Editor& editor) {
    const auto middleOf = [&](SideId side) { return pointAt(sideCurve(editor.model(), side), 0.5); };
    const Vec3 eye = lookOf(editor);
    const SideId side =
        std::ranges::min(grip.sides, {}, [&](SideId each) { return dot(middleOf(each), eye); });
    const std::vector<bool> flip = orient(editor.model(), editor.topology()).flip;
    Vec3 sum(0);
    for (const SideId each : {side, editor.topology().across(side)})
        sum += outwardAt(editor, flip, patchOfSide(each), sideParameter(each % 4, 0.5));
    grip.stands = {{middleOf(side), unitOrZero(sum)}};
}

} // namespace

Grip Grip::of(const Editor& editor, const Declaration& form, const Box& box,
              std::span<const Profile> profiles) {
    const Selection& selection = editor.selection;
    Grip grip{box, {{box.centre()}}};
    if (form.button.group == "Cage" && standOnCage(grip, editor))
        return grip;
    if (form.takes == Declaration::OpenEdges) {
        grip.stands.clear();
        for (const CurveSource& chain : selectedCurves(editor)) {
            if (!chain.sides.empty())
                grip.stands.push_back(
                    {chain.profile.at(0.5),
                     unitOrZero(leanAlong(editor.model(), chain.sides, chain.profile).at(0.5))});
        }
    } else if (!profiles.empty()) {
        const Vec3 normal = profiles[0].normal() == Vec3(0)
                                ? perpendicularTo(directionAt(profiles[0].cubics[0], 0.5))
                                : profiles[0].normal();
        grip.stands = {
            {profiles[0].at(0.5),
             dot(normal, profiles[0].centre() - box.centre()) < -1e-9 * box.diagonal() ? -normal : normal}};
    } else if (!selection.patches.empty()) {
        grip.stands = {standOnPatches(editor, form.takes == Declaration::Faces)};
    } else if (!selection.sides.empty()) {
        grip.stands[0].foot = pointAt(sideCurve(editor.model(), selection.sides[0]), 0.5);
    }
    if (form.takes != Declaration::SharpEdges)
        return grip;
    std::vector<SideId> sides = selection.sides;
    for (std::size_t k = 0; k < 4 * selection.patches.size() && selection.sides.empty(); ++k)
        sides.push_back(4 * selection.patches[k / 4] + k % 4);
    for (const SideId side : sides) {
        if (isSharpSide(editor, side))
            grip.sides.push_back(editor.topology().sidesOf(editor.topology().edgeOf(side))[0]);
    }
    grip.sides = sortedUnique(std::move(grip.sides));
    if (!grip.sides.empty())
        standOnEdges(grip, editor);
    return grip;
}

void Grip::addHandles(const Parameter& parameter, std::span<const double> numbers, std::optional<int> axis) {
    if (stands.empty() || numbers.empty())
        return;
    Handle handle{&parameter, 0, numbers[0], stands[0].foot, stands[0].way};
    handle.range = parameter.range;
    handle.positive = parameter.positive || !sides.empty();
    const int up = axis.value_or(2);
    const Vec3 way = glm::dmat3(1)[up];
    // Those that measure no length stand side by side towards the high end of the axis, and point across it.
    const auto standOnTop = [&](double unitsAcross) {
        handle.way = glm::dmat3(1)[(up + 1) % 3];
        handle.foot =
            box.centre() + ((box.max - box.min)[up] / 4 +
                            0.1 * box.diagonal() *
                                static_cast<double>(std::ranges::count_if(
                                    handles, [](const Handle& each) { return each.stride != 1; }))) *
                               way;
        handle.stride = box.diagonal() / unitsAcross;
    };
    switch (parameter.type) {
    case Parameter::Offset:
        handle.foot = box.centre();
        handle.way = unitOrZero({numbers[0], numbers[1], numbers[2]});
        handle.value = length(Vec3(numbers[0], numbers[1], numbers[2]));
        break;
    case Parameter::Length:
        // Beside an axis it is a place on that.
        if (axis) {
            handle.way = way;
            handle.atFoot = handle.value;
            handle.foot = box.centre() + (handle.value - box.centre()[up]) * way;
        }
        break;
    case Parameter::Angle: standOnTop(parameter.range.y < 90 ? 60 : 720); break;
    case Parameter::Count: standOnTop(24); break;
    case Parameter::Number:
        if (faceSize > 0) {
            handle.way = perpendicularTo(handle.way);
            handle.stride = faceSize / 2;
            break;
        }
        // One without a range is a tolerance, or the like.
        standOnTop(4);
        handle.way *= std::isfinite(parameter.range.y) ? 1 : 0;
        break;
    case Parameter::Pair:
        for (std::size_t k = 0; k < 2 && stands.size() == 2; ++k)
            handles.push_back({&parameter, k, numbers[k], stands[k].foot, stands[k].way,
                               distance(stands[0].foot, stands[1].foot) / 4, 0, parameter.range, true});
        return;
    default: return;
    }
    // A second length, such as the other end of a radius that varies, would lie on the first.
    if (handle.way != Vec3(0) && handle.stride > 0 && std::ranges::none_of(handles, [&](const Handle& each) {
            return each.foot == handle.foot && each.way == handle.way;
        }))
        handles.push_back(handle);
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
    if (std::ranges::none_of(sides, [&](SideId each) {
            return pointAt(sideCurve(editor.model(), each), 0.5) == stands[0].foot;
        }))
        standOnEdges(*this, editor);
}

} // namespace loftsman
