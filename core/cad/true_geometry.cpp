#include "core/cad/true_geometry.hpp"

#include "core/base/error.hpp"
#include "core/cad/occt_geometry.hpp"
#include "core/geometry/numbers.hpp"

#include <BRepTools.hxx>
#include <BRepTools_WireExplorer.hxx>
#include <BRep_Tool.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <GeomConvert.hxx>
#include <GeomConvert_ApproxCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SweptSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Wire.hxx>

namespace loftsman {
namespace {

Axes axesOf(const gp_Ax3& place) {
    return Axes::along(toVec(place.Location().XYZ()), toVec(place.Direction().XYZ()),
                       toVec(place.XDirection().XYZ()));
}

TrueCurve curveBetween(const opencascade::handle<Geom_Curve>& curve, double from, double to) {
    const GeomAdaptor_Curve view(curve);
    const auto arcOf = [&](const gp_Ax2& place, double major, double minor) {
        return TrueCurve(EllipticArc{toVec(place.Location().XYZ()), major * toVec(place.XDirection().XYZ()),
                                     minor * toVec(place.YDirection().XYZ()), from, to});
    };
    if (view.GetType() == GeomAbs_Line)
        return TrueCurve(LineSegment{toVec(view.Value(from).XYZ()), toVec(view.Value(to).XYZ())});
    if (view.GetType() == GeomAbs_Circle)
        return arcOf(view.Circle().Position(), view.Circle().Radius(), view.Circle().Radius());
    if (view.GetType() == GeomAbs_Ellipse)
        return arcOf(view.Ellipse().Position(), view.Ellipse().MajorRadius(), view.Ellipse().MinorRadius());
    if (!curve->IsPeriodic()) {
        from = std::max(from, curve->FirstParameter());
        to = std::min(to, curve->LastParameter());
    }
    const opencascade::handle<Geom_Curve> part = new Geom_TrimmedCurve(curve, from, to);
    constexpr int mostSpans = 200;
    constexpr int highestDegree = 7;
    return TrueCurve(nurbsOf(
        view.GetType() == GeomAbs_OffsetCurve
            ? GeomConvert_ApproxCurve(part, Precision::Confusion(), GeomAbs_C1, mostSpans, highestDegree)
                  .Curve()
            : GeomConvert::CurveToBSplineCurve(part)));
}

/// A file's cone has two halves, and its torus may have an inner one. Ours are the half that the face is on.
std::optional<Analytic> analyticOf(const GeomAdaptor_Surface& view, Vec2 middle) {
    switch (view.GetType()) {
    case GeomAbs_Plane: return Analytic{SurfaceKind::Plane, axesOf(view.Plane().Position())};
    case GeomAbs_Cylinder:
        return Analytic{SurfaceKind::Cylinder, axesOf(view.Cylinder().Position()), view.Cylinder().Radius()};
    case GeomAbs_Sphere:
        return Analytic{SurfaceKind::Sphere, axesOf(view.Sphere().Position()), view.Sphere().Radius()};
    case GeomAbs_Torus: {
        const gp_Torus torus = view.Torus();
        const bool inner = torus.MajorRadius() + torus.MinorRadius() * std::cos(middle.y) < 0;
        return Analytic{SurfaceKind::Torus, axesOf(torus.Position()),
                        inner ? -torus.MajorRadius() : torus.MajorRadius(), torus.MinorRadius()};
    }
    case GeomAbs_Cone: {
        const Axes axes = axesOf(view.Cone().Position());
        const Vec3 on = axes.toLocal(toVec(view.Value(middle.x, middle.y).XYZ()));
        const double way = on.z > axes.toLocal(toVec(view.Cone().Apex().XYZ())).z ? 1 : -1;
        return Analytic{SurfaceKind::Cone,
                        {axes.origin + on.z * axes.z, way * axes.z, axes.x},
                        length(Vec2(on)),
                        std::abs(view.Cone().SemiAngle())};
    }
    default: return std::nullopt;
    }
}

std::shared_ptr<const TrueSurface> surfaceOver(const opencascade::handle<Geom_Surface>& surface,
                                               const Domain& used) {
    if (const auto trimmed = opencascade::handle<Geom_RectangularTrimmedSurface>::DownCast(surface))
        return surfaceOver(trimmed->BasisSurface(), used);
    const GeomAdaptor_Surface view(surface);
    if (const std::optional<Analytic> analytic = analyticOf(view, (used.min + used.max) / 2.0))
        return trueSurface(*analytic);
    if (const auto offset = opencascade::handle<Geom_OffsetSurface>::DownCast(surface)) {
        if (offset->Surface())
            return surfaceOver(offset->Surface(), used);
        const std::shared_ptr<const TrueSurface> basis = surfaceOver(offset->BasisSurface(), used);
        return basis ? trueSurface(OffsetOf{basis, offset->Offset()}) : nullptr;
    }
    if (const auto swept = opencascade::handle<Geom_SweptSurface>::DownCast(surface)) {
        constexpr double margin = 0.02; // for edges that are a little off the face
        const Domain reach{used.min - margin * used.size(), used.max + margin * used.size()};
        const int axis = view.GetType() == GeomAbs_SurfaceOfExtrusion ? 0 : 1;
        const opencascade::handle<Geom_Curve> basis = swept->BasisCurve();
        const Domain& range = basis->IsPeriodic() ? used : reach;
        const TrueCurve profile = curveBetween(basis, range.min[axis], range.max[axis]);
        if (axis == 0)
            return trueSurface(
                Extrusion{profile, toVec(swept->Direction().XYZ()), {reach.min.y, reach.max.y}});
        return trueSurface(Revolution{profile, Axes::along(toVec(view.AxeOfRevolution().Location().XYZ()),
                                                           toVec(swept->Direction().XYZ()))});
    }
    const std::optional<NurbsNet> net = nurbsOf(surface);
    return net ? trueSurface(*net) : nullptr;
}

} // namespace

// What could not be read back from a document is not kept, so each is stored and restored once.
std::shared_ptr<const TrueSurface> trueSurfaceOf(const TopoDS_Face& face) try {
    Domain used;
    BRepTools::UVBounds(face, used.min.x, used.max.x, used.min.y, used.max.y);
    const std::shared_ptr<const TrueSurface> surface = surfaceOver(BRep_Tool::Surface(face), used);
    return surface ? restoredSurface(stored(*surface)) : nullptr;
} catch (const Standard_Failure&) {
    return nullptr;
} catch (const Error&) {
    return nullptr;
}

std::shared_ptr<const TrueEdge> trueEdgeOf(const TopoDS_Edge& edge, double tolerance) try {
    Vec2 range(0);
    const opencascade::handle<Geom_Curve> curve = BRep_Tool::Curve(edge, range.x, range.y);
    const std::array ends{TopExp::FirstVertex(edge), TopExp::LastVertex(edge)};
    if (!curve || ends[0].IsNull() || ends[1].IsNull())
        return nullptr;
    return std::make_shared<const TrueEdge>(
        TrueEdge{restoredCurve(stored(curveBetween(curve, range.x, range.y))),
                 tolerance,
                 {toVec(BRep_Tool::Pnt(ends[0]).XYZ()), toVec(BRep_Tool::Pnt(ends[1]).XYZ())}});
} catch (const Standard_Failure&) {
    return nullptr;
} catch (const Error&) {
    return nullptr;
}

std::vector<std::vector<Coedge>>
loopsOf(const TopoDS_Face& face, const std::function<std::uint32_t(const TopoDS_Edge&)>& numberOf) try {
    const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
    const bool turned = face.Orientation() == TopAbs_REVERSED;
    const TopoDS_Wire outer = BRepTools::OuterWire(forward);
    std::vector<std::vector<Coedge>> loops;
    int left = 0;
    for (TopExp_Explorer edges(forward, TopAbs_EDGE); edges.More(); edges.Next())
        ++left;
    for (TopExp_Explorer wires(forward, TopAbs_WIRE); wires.More(); wires.Next()) {
        std::vector<Coedge> loop;
        for (BRepTools_WireExplorer edges(TopoDS::Wire(wires.Current()), forward); edges.More();
             edges.Next(), --left) {
            if (!BRep_Tool::Degenerated(edges.Current()))
                loop.push_back({numberOf(edges.Current()),
                                (edges.Current().Orientation() == TopAbs_REVERSED) != turned});
        }
        if (std::ranges::count(loop, none, &Coedge::edge) > 0)
            return {};
        if (turned)
            std::ranges::reverse(loop);
        if (!loop.empty())
            loops.insert(wires.Current().IsSame(outer) ? loops.begin() : loops.end(), std::move(loop));
    }
    return left == 0 ? loops : std::vector<std::vector<Coedge>>();
} catch (const Standard_Failure&) {
    return {};
}

} // namespace loftsman
