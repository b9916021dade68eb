#pragma once

#include "core/geometry/true_surface.hpp"
#include "core/region/region.hpp"

#include <Geom_BSplineCurve.hxx>
#include <Geom_Surface.hxx>
#include <TopTools_DataMapOfShapeInteger.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>

namespace loftsman {

inline Vec3 toVec(const gp_XYZ& point) {
    return {point.X(), point.Y(), point.Z()};
}

/// What is periodic is opened. Nothing for a surface that is no B-spline and no Bézier patch.
NurbsCurve nurbsOf(opencascade::handle<Geom_BSplineCurve> spline);
std::optional<NurbsNet> nurbsOf(const opencascade::handle<Geom_Surface>& surface);

/// Nothing for an edge that has no curve in space. It gets no vertices.
std::optional<RegionEdge> edgeOf(const TopoDS_Edge& edge);

/// Adds Open CASCADE's faces to a region. Those added through one of these share their edges and vertices as
/// the shapes do.
class RegionBuilder {
public:
    explicit RegionBuilder(Region& region) : region_(region) {}

    /// Throws, and adds no face, if it has no surface, or an edge of it has no place on the surface.
    void add(const TopoDS_Face& face);

    /// The shape of each edge that has been added, by its path.
    std::vector<std::pair<std::shared_ptr<const Path>, TopoDS_Edge>> shapes;

private:
    std::uint32_t numberOf(const TopoDS_Edge& edge);

    Region& region_;
    TopTools_DataMapOfShapeInteger numbers_;
};

} // namespace loftsman
