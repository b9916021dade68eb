#pragma once

#include "core/body/body.hpp"

namespace loftsman {

/// Turns the sphere of a face so that its poles are clear of the face's border, and outside it if they can
/// be. Returns false, and leaves it, if the face is whole or its own poles do well enough.
bool movePoles(const Model& model, const Topology& topology, BodyFace& face);

/// Gives a face on a stretched sphere the same surface as a net that has neither a seam nor poles. Returns
/// false for any other face, and for a whole one.
bool flattenEllipsoid(const Model& model, const Topology& topology, BodyFace& face);

} // namespace loftsman
