#include "core/cad/occt_geometry.hpp"

#include "core/base/error.hpp"
#include "core/region/geometry.hpp"

#include <BRepLib.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Geom2d_Curve.hxx>
#include <GeomConvert.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_OffsetCurve.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SurfaceOfLinearExtrusion.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <Precision.hxx>
#include <ShapeFix_Edge.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Vertex.hxx>

namespace loftsman {
namespace {

template <class Type>
using Held = opencascade::handle<Type>;

template <class Type, class From>
Held<Type> as(const Held<From>& geometry) {
    return Held<Type>::DownCast(geometry);
}

std::vector<double> listOf(const TColStd_Array1OfReal& values) {
    return {values.begin(), values.end()};
}

std::shared_ptr<const Path> pathOf(const Held<Geom_Curve>& curve);
std::shared_ptr<const Surface> surfaceOf(const Held<Geom_Surface>& surface);

/// Geom_Curve and Geom_Surface keep no cache, unlike their adaptors, so threads may share them.
class OcctPath : public Path {
public:
    explicit OcctPath(const Held<Geom_Curve>& curve) : curve_(curve) {
        if (const auto offset = as<Geom_OffsetCurve>(curve))
            basis_ = pathOf(offset->BasisCurve());
    }

    [[nodiscard]] PathPoint at(double t) const override {
        gp_Pnt point;
        gp_Vec tangent;
        curve_->D1(t, point, tangent);
        return {toVec(point.XYZ()), toVec(tangent.XYZ())};
    }
    [[nodiscard]] std::vector<double> knots(double from, double to) const override {
        return basis_ ? basis_->knots(from, to) : std::vector<double>();
    }

private:
    Held<Geom_Curve> curve_;
    std::shared_ptr<const Path> basis_;
};

class OcctSurface : public Surface {
public:
    explicit OcctSurface(const Held<Geom_Surface>& surface) : surface_(surface) {
        surface->Bounds(domain_.min.x, domain_.max.x, domain_.min.y, domain_.max.y);
        for (int axis = 0; axis < 2; ++axis) {
            if (axis == 0 ? surface->IsUPeriodic() : surface->IsVPeriodic()) {
                domain_.min[axis] = -infinity;
                domain_.max[axis] = infinity;
            }
        }
        if (const auto offset = as<Geom_OffsetSurface>(surface))
            basis_ = surfaceOf(offset->BasisSurface());
        if (const auto swept = as<Geom_SweptSurface>(surface))
            profiles_[as<Geom_SurfaceOfRevolution>(surface) ? 1 : 0] = pathOf(swept->BasisCurve());
    }

    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        gp_Pnt point;
        gp_Vec du;
        gp_Vec dv;
        try {
            surface_->D1(uv.x, uv.y, point, du, dv);
        } catch (const Standard_Failure&) {
            // An offset has no normal to follow at a pole of its basis: the point there is the limit.
            const Vec2 inside = between(uv,
                                        glm::clamp(uv, between(domain_.min, domain_.max, 0.25),
                                                   between(domain_.min, domain_.max, 0.75)),
                                        1e-5);
            surface_->D1(std::isfinite(inside.x) ? inside.x : uv.x, std::isfinite(inside.y) ? inside.y : uv.y,
                         point, du, dv);
        }
        return {toVec(point.XYZ()), toVec(du.XYZ()), toVec(dv.XYZ())};
    }
    [[nodiscard]] Domain domain() const override { return domain_; }
    [[nodiscard]] std::vector<double> knots(int axis, double from, double to) const override {
        if (basis_)
            return basis_->knots(axis, from, to);
        return profiles_[axis] ? profiles_[axis]->knots(from, to) : std::vector<double>();
    }

private:
    Held<Geom_Surface> surface_;
    Domain domain_;
    std::shared_ptr<const Surface> basis_;
    std::array<std::shared_ptr<const Path>, 2> profiles_;
};

std::shared_ptr<const Path> pathOf(const Held<Geom_Curve>& curve) {
    if (const auto trimmed = as<Geom_TrimmedCurve>(curve))
        return pathOf(trimmed->BasisCurve());
    Held<Geom_BSplineCurve> spline =
        as<Geom_BezierCurve>(curve) ? GeomConvert::CurveToBSplineCurve(curve) : as<Geom_BSplineCurve>(curve);
    if (!spline)
        return std::make_shared<OcctPath>(curve);
    NurbsCurve own = nurbsOf(spline);
    return nurbsPath(std::move(own.points), own.knots, spline->IsPeriodic());
}

std::shared_ptr<const Surface> surfaceOf(const Held<Geom_Surface>& surface) {
    if (const auto trimmed = as<Geom_RectangularTrimmedSurface>(surface))
        return surfaceOf(trimmed->BasisSurface());
    std::optional<NurbsNet> own = nurbsOf(surface);
    if (!own)
        return std::make_shared<OcctSurface>(surface);
    return nurbsSurface(std::move(own->net), own->u, own->v,
                        {surface->IsUPeriodic(), surface->IsVPeriodic()});
}

} // namespace

NurbsCurve nurbsOf(Held<Geom_BSplineCurve> spline) {
    if (!spline)
        throw Error("has a curve that cannot be made a B-spline");
    if (spline->IsPeriodic()) {
        spline = as<Geom_BSplineCurve>(spline->Copy());
        spline->SetNotPeriodic();
    }
    std::vector<Vec4> points;
    for (int k = 1; k <= spline->NbPoles(); ++k)
        points.push_back(spline->Weight(k) * Vec4(toVec(spline->Pole(k).XYZ()), 1));
    const KnotVector knots(listOf(spline->KnotSequence()), static_cast<std::size_t>(spline->Degree()),
                           points.size());
    return {std::move(points), knots};
}

std::optional<NurbsNet> nurbsOf(const Held<Geom_Surface>& surface) {
    Held<Geom_BSplineSurface> spline = as<Geom_BezierSurface>(surface)
                                           ? GeomConvert::SurfaceToBSplineSurface(surface)
                                           : as<Geom_BSplineSurface>(surface);
    if (!spline)
        return std::nullopt;
    const std::array<bool, 2> periodic{spline->IsUPeriodic(), spline->IsVPeriodic()};
    if (periodic[0] || periodic[1])
        spline = as<Geom_BSplineSurface>(spline->Copy());
    if (periodic[0])
        spline->SetUNotPeriodic();
    if (periodic[1])
        spline->SetVNotPeriodic();
    // Opening a periodic surface that has no weights leaves rubbish in their place.
    const bool rational = spline->IsURational() || spline->IsVRational();
    RationalPatch net{
        static_cast<std::size_t>(spline->NbUPoles()), static_cast<std::size_t>(spline->NbVPoles()), {}};
    for (int j = 1; j <= spline->NbVPoles(); ++j) {
        for (int i = 1; i <= spline->NbUPoles(); ++i)
            net.points.push_back((rational ? spline->Weight(i, j) : 1) *
                                 Vec4(toVec(spline->Pole(i, j).XYZ()), 1));
    }
    const KnotVector u(listOf(spline->UKnotSequence()), static_cast<std::size_t>(spline->UDegree()),
                       net.columns);
    const KnotVector v(listOf(spline->VKnotSequence()), static_cast<std::size_t>(spline->VDegree()),
                       net.rows);
    return NurbsNet{std::move(net), u, v};
}

std::optional<RegionEdge> edgeOf(const TopoDS_Edge& edge) {
    RegionEdge made;
    if (BRep_Tool::Degenerated(edge))
        return std::nullopt;
    BRepLib::BuildCurve3d(edge);
    const Held<Geom_Curve> curve = BRep_Tool::Curve(edge, made.from, made.to);
    if (!curve || !(made.from < made.to) || Precision::IsInfinite(made.from) ||
        Precision::IsInfinite(made.to))
        return std::nullopt;
    made.path = pathOf(curve);
    return made;
}

std::uint32_t RegionBuilder::numberOf(const TopoDS_Edge& edge) {
    if (const int* known = numbers_.Seek(edge))
        return static_cast<std::uint32_t>(*known);
    std::optional<RegionEdge> made = edgeOf(edge);
    if (!made)
        return none;
    for (const bool last : {false, true}) {
        const TopoDS_Vertex vertex = last ? TopExp::LastVertex(edge) : TopExp::FirstVertex(edge);
        std::uint32_t& number = made->vertices[last ? 1 : 0];
        const int* known = vertex.IsNull() ? nullptr : numbers_.Seek(vertex);
        number = known != nullptr
                     ? static_cast<std::uint32_t>(*known)
                     : region_.addVertex(vertex.IsNull() ? made->path->at(last ? made->to : made->from).point
                                                         : toVec(BRep_Tool::Pnt(vertex).XYZ()));
        if (!vertex.IsNull())
            numbers_.Bind(vertex, static_cast<int>(number));
    }
    shapes.emplace_back(made->path, edge);
    region_.edges.push_back(std::move(*made));
    numbers_.Bind(edge, static_cast<int>(region_.edges.size() - 1));
    return static_cast<std::uint32_t>(region_.edges.size() - 1);
}

void RegionBuilder::add(const TopoDS_Face& face) {
    const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
    const Held<Geom_Surface> surface = BRep_Tool::Surface(forward);
    if (!surface)
        throw Error("has no surface");
    RegionFace made{surfaceOf(surface), {}, face.Orientation() == TopAbs_REVERSED};
    for (TopExp_Explorer edges(forward, TopAbs_EDGE); edges.More(); edges.Next()) {
        const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
        const std::uint32_t number = edge.Orientation() <= TopAbs_REVERSED ? numberOf(edge) : none;
        if (number == none)
            continue;
        Vec2 own(0);
        Held<Geom2d_Curve> plan = BRep_Tool::CurveOnSurface(edge, forward, own.x, own.y);
        if (!plan && ShapeFix_Edge().FixAddPCurve(edge, forward, false))
            plan = BRep_Tool::CurveOnSurface(edge, forward, own.x, own.y);
        if (!plan)
            throw Error("has an edge that cannot be found on its surface");
        const Vec2 range(region_.edges[number].from, region_.edges[number].to);
        made.trims.push_back({number, edge.Orientation() == TopAbs_REVERSED, [plan, own, range](double t) {
                                  const gp_Pnt2d uv =
                                      plan->Value(between(own.x, own.y, (t - range.x) / (range.y - range.x)));
                                  return Vec2(uv.X(), uv.Y());
                              }});
    }
    if (!TopExp_Explorer(forward, TopAbs_EDGE).More()) {
        Domain whole;
        surface->Bounds(whole.min.x, whole.max.x, whole.min.y, whole.max.y);
        if (Precision::IsInfinite(length(whole.size())))
            throw Error("has no bounds");
        addBorder(region_, made, whole);
    }
    region_.faces.push_back(std::move(made));
}

} // namespace loftsman
