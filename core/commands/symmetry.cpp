#include "core/commands/symmetry.hpp"

#include "core/cage/cage_surface.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/solve/mirror_map.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Of more points, so many are looked at, evenly spread, since this runs on each frame of a drag.
constexpr std::size_t mostMirroredPoints = 1024;

} // namespace

void warnOfMissingImages(Call& call, std::span<const PointId> points) {
    const Editor& editor = call.editor;
    const Symmetry symmetry = editor.document().settings.symmetry;
    if (symmetry == Symmetry::Off)
        return;
    MirrorMap map(editor.shape(), static_cast<int>(symmetry));
    const auto hasImage = [&](PointId point) {
        const PatchId patch = editor.topology().slotsOf(point).front() / 16;
        const std::uint32_t cage = editor.cageOf(patch);
        if (cage == none)
            return map.imageOf(point) != none;
        const PatchId own = patch - editor.firstPatchOf(cage);
        return mirrorVertex(editor, cage, editor.cageSurface(cage).mesh().vertex[own / 4]) != none;
    };
    for (std::size_t k = 0; k < points.size(); k += points.size() / mostMirroredPoints + 1) {
        if (hasImage(points[k]))
            continue;
        call.reply.warnings.push_back(fmt::format(
            "symmetry is on, but the point at {} has no mirror image in {}, so only its own side changes",
            placeText(editor.model().points[points[k]]), symmetryNames[symmetry]));
        return;
    }
}

void warnOfMissingImages(Call& call) {
    const Editor& editor = call.editor;
    if (editor.document().settings.symmetry == Symmetry::Off)
        return;
    std::vector<PointId> points = pointsOf(editor.model(), withoutCages(editor, editor.selection));
    for (const CagePick& pick : cagePicksOf(editor, editor.selection)) {
        const CageSurface& surface = editor.cageSurface(pick.cage);
        for (const std::uint32_t vertex : verticesOf(surface.mesh(), pick.parts))
            points.push_back(editor.document().cages[pick.cage].firstPoint + surface.pointOfVertex(vertex));
    }
    warnOfMissingImages(call, points);
}

} // namespace loftsman
