#include "core/solid/refinement.hpp"

#include "core/build/restructure.hpp"
#include "core/solid/rebuild.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/room.hpp"

namespace loftsman {
namespace {

/// Of the conversion's tolerance. The old patches have used up to all of it, and the new ones should differ
/// from them by no more.
constexpr double refinedShare = 0.25;

} // namespace

void refinePatches(Model& model, std::span<const PatchId> patches,
                   const std::function<bool(const Patch&)>& isCoarse, Stage stage) {
    Model parts{model.points, {}, model.names, model.supports};
    for (const PatchId id : patches)
        parts.faces.push_back(model.faces[id]);
    const std::vector<bool> turned = orient(parts, Topology(parts)).flip;
    for (PatchId id = 0; id < parts.size(); ++id) {
        if (turned[id])
            flip(parts.faces[id]);
    }
    const double tolerance = refinedShare * relativeConversionTolerance * controlBox(parts).diagonal();
    const std::uint32_t firstSource = nextSource(parts);
    Overlay overlay(std::move(parts), 0.01 * tolerance);
    overlay.cutFrom = CutFrom::TrueFaces;
    overlay.makeLinks();
    std::vector<Facet> facets;
    for (Piece& piece : piecesOf(overlay)) {
        piece.whole = !isCoarse(overlay.model.patch(piece.patch));
        facets.push_back({std::move(piece)});
    }
    Rebuilt made = rebuild(overlay, facets, tolerance, true, stage, isCoarse);
    requireRoom(model.size() - patches.size() + made.model.size());
    const std::uint32_t freeSource = nextSource(model);
    const auto firstSupport = static_cast<std::uint32_t>(model.supports.size());
    for (PatchId id = 0; id < made.model.size(); ++id) {
        Face& face = made.model.faces[id];
        if (turned[facets[made.facetOf[id]].piece.patch])
            flip(face);
        face.source += face.source != none && face.source >= firstSource ? freeSource - firstSource : 0;
        face.support += face.support != none ? firstSupport : 0;
    }
    model.points = std::move(made.model.points);
    model.supports.insert(model.supports.end(), made.model.supports.begin(), made.model.supports.end());
    removePatches(model, patches);
    model.faces.insert(model.faces.begin() + patches[0], made.model.faces.begin(), made.model.faces.end());
}

} // namespace loftsman
