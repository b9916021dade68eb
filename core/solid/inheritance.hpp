#pragma once

#include "core/body/true_face.hpp"
#include "core/solid/rebuild.hpp"

#include <unordered_map>

namespace loftsman {

/// What the patches of a model stand for, found when it is first asked. A patch that stands for nothing, or
/// no longer does, is its own surface and its own parent.
class PatchOrigins {
public:
    explicit PatchOrigins(const Model& model) : model_(model) {}

    const Support& of(PatchId patch);
    bool isOwnSurface(PatchId patch) { return of(patch).surface && of(patch).surface != surfaceIn(patch); }
    /// The patch that it was cut from, facing as it does; itself if it is uncut.
    Patch parentOf(PatchId patch);

    /// The surface that new patches are fitted to: the parent, if that is within `reach` of the true surface,
    /// and else that.
    const TrueSurface* targetOf(PatchId patch, double reach);

private:
    [[nodiscard]] std::shared_ptr<const TrueSurface> surfaceIn(PatchId patch) const {
        return model_.supportOf(patch) != nullptr ? model_.supportOf(patch)->surface : nullptr;
    }

    const Model& model_;
    std::unordered_map<PatchId, Support> known_;
    std::unordered_map<PatchId, std::shared_ptr<const TrueSurface>> targets_;
};

/// Has the new patches of a result remember what they were cut from.
void inheritSupports(const Overlay& overlay, std::span<const Facet> facets, PatchOrigins& origins,
                     double tolerance, Rebuilt& result);

/// The part of a true surface that lies under another surface, with that one's (u, v).
std::shared_ptr<const Surface> surfaceUnder(std::shared_ptr<const Surface> near, const Patch& patch,
                                            std::shared_ptr<const TrueSurface> truth, double reach);

} // namespace loftsman
