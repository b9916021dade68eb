#include "core/commands/new_surfaces.hpp"

#include "core/body/recognition.hpp"
#include "core/build/outline.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/solve/blend.hpp"
#include "core/surface/orientation.hpp"

#include <fmt/core.h>

namespace loftsman {

void blendFrom(Call& call, std::size_t first, const std::function<bool(SideId)>& tangent) {
    const Blend blend = blendNew(call.editor.model(), call.editor.topology(), static_cast<PatchId>(first),
                                 tangent, call.stage);
    if (!blend.motion.empty())
        call.editor.movePoints(blend.motion);
    if (blend.degrees > 0)
        call.reply.warnings.push_back(
            fmt::format("an angle of {:.2g} degrees is left at {}", blend.degrees, placeText(blend.place)));
}

void addFaces(Model& model, std::size_t first) {
    recogniseFaces(model, patchesFrom(model, first));
    mergeFaces(model, [&](PatchId a, PatchId b) { return (a < first) != (b < first); });
}

namespace {

/// Parts that a new patch has joined may have faced different ways.
void orientAround(Model& model, std::size_t patch) {
    const Topology topology(model);
    const std::vector<bool> turned = orient(model, topology).flip;
    for (const PatchId id : topology.patchesOf(topology.partOf(static_cast<PatchId>(patch)))) {
        if (turned[id])
            flip(model.faces[id]);
    }
}

/// Returns the number of its first patch.
std::size_t placeSurface(Call& call, Model made, const std::vector<CurveSource>& sources, bool hasFaces) {
    made.names = {sources[0].name};
    for (Face& face : made.faces)
        face.name = sources[0].name.empty() ? none : 0;
    std::vector<Profile> edges;
    std::vector<Cubic> drawn;
    for (const CurveSource& source : sources) {
        std::ranges::copy(source.profile.cubics, std::back_inserter(drawn));
        if (!source.sides.empty())
            edges.push_back(source.profile);
    }
    call.editor.selection = {};
    std::size_t first = call.editor.model().size();
    call.editor.editModel([&](Model& model) {
        if (edges.empty()) {
            if (!hasFaces)
                recogniseFaces(made, allPatchesOf(made), {.drawnFrom = drawn});
            append(model, made);
            return;
        }
        const Attachment attached = (hasFaces ? attachWithoutSlivers : attach)(model, made, edges);
        first = attached.first;
        hasFaces ? orientAround(model, first) : addFaces(model, first);
        if (attached.gap)
            call.reply.warnings.push_back("the surface could not be joined to the edge at " +
                                          placeText(*attached.gap));
    });
    return first;
}

} // namespace

void addSoundSurface(Call& call, Model made, const std::vector<CurveSource>& sources) {
    const std::size_t known = call.reply.warnings.size();
    const bool hasFaces = made.supportOf(0) != nullptr;
    const std::size_t first = placeSurface(call, std::move(made), sources, hasFaces);
    call.judgeFrom(first);
    if (call.reply.warnings.size() > known)
        throw Error(call.reply.warnings[known]);
    call.selectFrom(first);
}

void addSurface(Call& call, Model made, const std::vector<CurveSource>& sources,
                const std::optional<std::vector<Profile>>& tangentTo) {
    const std::size_t first = placeSurface(call, std::move(made), sources, false);
    if (tangentTo) {
        blendFrom(call, first, [&](SideId side) {
            return std::any_of(tangentTo->begin(), tangentTo->end(), [&](const Profile& curve) {
                return distanceTo(curve, pointAt(sideCurve(call.editor.model(), side), 0.5)) <=
                       1e-6 * curve.hull().diagonal();
            });
        });
    }
    call.judgeFrom(first);
    call.selectFrom(first);
}

} // namespace loftsman
