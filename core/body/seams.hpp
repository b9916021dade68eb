#pragma once

#include "core/body/body.hpp"

namespace loftsman {

/// Sets a face's places, turns its surface to begin at its seam, and returns the seams between its patches
/// along which it is cut open, if it runs all round its surface. It gets neither if its patches have no sides
/// along one line of the surface.
std::vector<EdgeId> unroll(const Model& model, const Topology& topology, BodyFace& face, double reach);

} // namespace loftsman
