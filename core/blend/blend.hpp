#pragma once

#include "core/base/progress.hpp"
#include "core/surface/topology.hpp"
#include <functional>
#include <optional>

/// Fillets and chamfers. docs/methods/fillets.md has the method.
namespace loftsman {

/// An edge whose faces meet at no more than this is not sharp.
inline constexpr double leastBlendDegrees = 3;

struct BlendShape {
    enum Kind : std::uint8_t {
        Round,  ///< a rolling ball
        Smooth, ///< the same tracks, with no jump in curvature
        Flat,   ///< a chamfer
    };
    Kind kind = Round;
    /// A fillet's radius at the start and at the end of each chain; a chamfer's distances along its two
    /// faces.
    Vec2 sizes{1};

    [[nodiscard]] double largest() const { return std::max(sizes.x, sizes.y); }
    /// Its cross-section is everywhere an arc of one radius.
    [[nodiscard]] bool isBall() const { return kind == Round && sizes.x == sizes.y; }
};

struct Blended {
    Model model;
    std::vector<Vec3> flatEnds; ///< where a blend has found no face to end on, and has a flat one of its own
};

/// Blends the sharp edges that have any of the sides, and those that continue them smoothly. If that cannot
/// be done, it throws a PlacedError that names the edge, and a smaller size that it has found to work.
/// Before that it asks `otherwise`, if there is one.
Blended blendEdges(const Model& model, std::span<const SideId> sides, const BlendShape& shape,
                   Stage stage = {}, const std::function<std::optional<Model>()>& otherwise = {});

/// The same as a step of other work: it throws a Misfit at once, and also where a blend would end flat.
Model blendEdgesOrMisfit(const Model& model, std::span<const SideId> sides, const BlendShape& shape,
                         Stage stage = {});

} // namespace loftsman
