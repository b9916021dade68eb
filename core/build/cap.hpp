#pragma once

#include "core/build/outline.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

/// Patches that were made to meet, on their way to being a model.
struct PatchSet {
    std::vector<Patch> patches;
    /// Of those that are converted faces, all but the points; there may be fewer than patches.
    std::vector<Face> faces;

    /// As assemblePatches().
    [[nodiscard]] Model assembled() const;
};

/// Gives the vectors, in the cubics of a profile, in which a surface should leave it.
using Lean = std::function<Profile(const Profile&)>;

/// What fills an outline with holes.
class Cap {
public:
    /// A fan, if the outline has no holes and can all be seen from its centre. Otherwise a plane, or if it is
    /// not flat a plate, is trimmed and converted. Throws, naming the place, where that fails.
    static Cap of(std::vector<Profile> region);
    /// Never a fan. With a lean, which must be possible for a surface over the outline's plane, it continues
    /// that.
    static Cap trimmed(const std::vector<Profile>& region, const Lean& lean = {});
    /// Patches that have just those loops as their border.
    Cap(std::vector<Profile> loops, Model model) : loops_(std::move(loops)), model_(std::move(model)) {}

    /// The outline and its holes, cut as finely as the cap's patches are.
    [[nodiscard]] const std::vector<Profile>& loops() const { return loops_; }
    /// Adds its patches, with each point put through `move`, which must keep its shape.
    void addTo(PatchSet& set, const std::function<Vec3(const Vec3&)>& move = {}) const;

private:
    std::vector<Profile> loops_;
    Model model_; ///< empty for a fan
};

/// Whether a fan from its centre fills a closed profile once.
bool isVisibleFromCentre(const Profile& profile);

} // namespace loftsman
