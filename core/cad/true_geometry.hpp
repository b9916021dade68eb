#pragma once

#include "core/body/true_face.hpp"

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>

/// Open CASCADE's geometry as values of our own, which outlast the process that read it.
namespace loftsman {

/// Null where it has none of the forms. The patches are then all that is kept of the face.
std::shared_ptr<const TrueSurface> trueSurfaceOf(const TopoDS_Face& face);
std::shared_ptr<const TrueEdge> trueEdgeOf(const TopoDS_Edge& edge, double tolerance);
/// As TrueFace has them, with the face on their left; none if they do not close. `numberOf` gives `none` for
/// an edge that it does not know.
std::vector<std::vector<Coedge>> loopsOf(const TopoDS_Face& face,
                                         const std::function<std::uint32_t(const TopoDS_Edge&)>& numberOf);

} // namespace loftsman
