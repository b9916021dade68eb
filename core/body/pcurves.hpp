#pragma once

#include "core/body/body.hpp"

namespace loftsman {

/// The way of a coedge in the (u, v) of its face's surface, as x and y. It runs with the edge's curve, at the
/// same pace. Round a loop they join up but for the poles, so that a reader need not guess on which side of a
/// seam an edge is. Nothing if the face has not been unrolled.
std::optional<NurbsCurve> pcurveOf(const Model& model, const Topology& topology, const Body& body,
                                   const BodyFace& face, const Coedge& coedge, const std::vector<bool>& flip);

} // namespace loftsman
