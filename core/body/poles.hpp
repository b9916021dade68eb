#pragma once

#include "core/body/body.hpp"

namespace loftsman {

/// Readers go wrong where the border of a face passes through a pole of its sphere. This turns the sphere so
/// that both poles are outside the face. Failing that, and if a pole is near the border, it puts one outside
/// and the other well inside. Returns whether it has turned it; the sides of its patches are then no seams.
bool movePoles(const Model& model, const Topology& topology, BodyFace& face);

} // namespace loftsman
