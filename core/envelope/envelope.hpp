#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

struct Envelope {
    Model model;               ///< it faces outward, and is empty if nothing is that deep in the part
    Vec2 distances{0};         ///< the least and the greatest that were measured
    bool hasSquareRim = false; ///< a wall ends square to the part, and not in the faces of its openings
};

/// Its message is the cause, in words that can follow "since".
class NoEnvelope : public Error {
public:
    using Error::Error;
};

/// The surface of all that is within a distance of a closed part, or below 0 of all that is deeper in it. It
/// exists whatever the part's faces do, but is only approximate; docs/methods/offsets.md has the method.
/// Throws NoEnvelope, as where the part is open, or the distance is less than the conversion tolerance.
Envelope envelopeOf(const Model& part, double distance, Stage stage = {});

/// The wall between a part and its envelope: inside the part, or for a thickness below 0 outside it. The
/// openings are in rising order.
Envelope envelopeWall(const Model& part, std::span<const PatchId> openings, double thickness,
                      Stage stage = {});

} // namespace loftsman
