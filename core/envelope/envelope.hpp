#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

#include <optional>

namespace loftsman {

struct Envelope {
    Model model;       ///< it faces outward, and is empty if nothing is that deep in the part
    Vec2 distances{0}; ///< the least and the greatest that were measured
};

/// The surface of all that is within a distance of a closed part, or below 0 of all that is deeper in it. It
/// exists whatever the part's faces do, but is only approximate; docs/offsets.md has the method.
/// Nothing if the part is open, or the distance is less than the conversion tolerance.
std::optional<Envelope> envelopeOf(const Model& part, double distance, Stage stage = {});

/// The wall between a part and its envelope: inside the part, or for a thickness below 0 outside it. The
/// openings are in rising order. Nothing, too, for a wall outside whose openings are not flat, or have some
/// of the part before them.
std::optional<Envelope> envelopeWall(const Model& part, std::span<const PatchId> openings, double thickness,
                                     Stage stage = {});

} // namespace loftsman
