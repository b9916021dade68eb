#pragma once

#include "core/body/body.hpp"

namespace loftsman {

/// The seams between its patches along which a face that runs all round its surface is cut open. There are
/// none if it does not, or if its patches have no sides along one line of the surface.
std::vector<EdgeId> closingSeams(const Model& model, const Topology& topology, const BodyFace& face,
                                 double reach);

} // namespace loftsman
