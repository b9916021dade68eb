#pragma once

#include "core/geometry/true_surface.hpp"

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>

/// Open CASCADE's geometry as values of our own, which outlast the process that read it.
namespace loftsman {

/// Null where it has none of the forms. The patches are then all that is kept of the face.
std::shared_ptr<const TrueSurface> trueSurfaceOf(const TopoDS_Face& face);
std::optional<TrueCurve> trueCurveOf(const TopoDS_Edge& edge);

} // namespace loftsman
