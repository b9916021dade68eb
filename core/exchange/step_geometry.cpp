#include "core/exchange/step_geometry.hpp"

namespace loftsman {
namespace {

StepEntity writeDirection(StepFile& file, const Vec3& vector) {
    const Vec3 unit = normalize(vector) + 0.0;
    return file.add("DIRECTION('',({},{},{}))", stepReal(unit.x), stepReal(unit.y), stepReal(unit.z));
}

StepEntity writeVector(StepFile& file, const Vec3& vector) {
    return file.add("VECTOR('',#{},1.)", writeDirection(file, vector));
}

struct KnotText {
    std::string counts, values;
};

KnotText knotTextOf(const KnotVector& knots) {
    std::vector<std::size_t> counts;
    std::vector<std::string> values;
    for (std::size_t k = 0; k < knots.knots().size(); ++k) {
        if (k == 0 || knots.knots()[k] != knots.knots()[k - 1]) {
            counts.push_back(0);
            values.push_back(stepReal(knots.knots()[k]));
        }
        ++counts.back();
    }
    return {fmt::format("({})", fmt::join(counts, ",")), fmt::format("({})", fmt::join(values, ","))};
}

bool isRational(std::span<const Vec4> points) {
    return std::ranges::any_of(points, [&](const Vec4& point) { return point.w != points[0].w; });
}

std::string pointListOf(StepFile& file, std::span<const Vec4> points) {
    std::vector<StepEntity> entities;
    for (const Vec4& point : points)
        entities.push_back(file.point(Vec3(point) / point.w));
    return stepList(entities);
}

std::string weightListOf(std::span<const Vec4> points) {
    std::vector<std::string> weights;
    for (const Vec4& point : points)
        weights.push_back(stepReal(point.w));
    return fmt::format("({})", fmt::join(weights, ","));
}

StepEntity writeNurbs(StepFile& file, const NurbsCurve& curve) {
    const std::string net =
        fmt::format("{},{},.UNSPECIFIED.,.F.,.F.", curve.knots.degree(), pointListOf(file, curve.points));
    const KnotText knots = knotTextOf(curve.knots);
    if (!isRational(curve.points))
        return file.add("B_SPLINE_CURVE_WITH_KNOTS('',{},{},{},.UNSPECIFIED.)", net, knots.counts,
                        knots.values);
    return file.add("(BOUNDED_CURVE()B_SPLINE_CURVE({})B_SPLINE_CURVE_WITH_KNOTS({},{},.UNSPECIFIED.)CURVE()"
                    "GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({})REPRESENTATION_ITEM(''))",
                    net, knots.counts, knots.values, weightListOf(curve.points));
}

StepEntity writeNurbs(StepFile& file, const NurbsNet& surface, Vec2 periods) {
    std::vector<std::string> columns;
    std::vector<std::string> weights;
    for (std::size_t i = 0; i < surface.net.columns; ++i) {
        columns.push_back(pointListOf(file, surface.net.line(1, i)));
        weights.push_back(weightListOf(surface.net.line(1, i)));
    }
    const std::string net =
        fmt::format("{},{},({}),.UNSPECIFIED.,{},{},.F.", surface.u.degree(), surface.v.degree(),
                    fmt::join(columns, ","), stepBool(periods.x > 0), stepBool(periods.y > 0));
    const KnotText u = knotTextOf(surface.u);
    const KnotText v = knotTextOf(surface.v);
    const std::string knots =
        fmt::format("{},{},{},{},.UNSPECIFIED.", u.counts, v.counts, u.values, v.values);
    if (!isRational(surface.net.points))
        return file.add("B_SPLINE_SURFACE_WITH_KNOTS('',{},{})", net, knots);
    return file.add(
        "(BOUNDED_SURFACE()B_SPLINE_SURFACE({})B_SPLINE_SURFACE_WITH_KNOTS({})GEOMETRIC_REPRESENTATION_ITEM()"
        "RATIONAL_B_SPLINE_SURFACE(({}))REPRESENTATION_ITEM('')SURFACE())",
        net, knots, fmt::join(weights, ","));
}

StepEntity writeAnalytic(StepFile& file, const Analytic& surface) {
    const StepEntity axes = writeAxes(file, surface.axes);
    const std::string radius = stepReal(std::abs(surface.radius));
    switch (surface.kind) {
    case SurfaceKind::Cylinder: return file.add("CYLINDRICAL_SURFACE('',#{},{})", axes, radius);
    case SurfaceKind::Cone:
        return file.add("CONICAL_SURFACE('',#{},{},{})", axes, radius, stepReal(surface.second));
    case SurfaceKind::Sphere: return file.add("SPHERICAL_SURFACE('',#{},{})", axes, radius);
    case SurfaceKind::Torus:
        if (surface.radius >= surface.second)
            return file.add("TOROIDAL_SURFACE('',#{},{},{})", axes, radius, stepReal(surface.second));
        return file.add("DEGENERATE_TOROIDAL_SURFACE('',#{},{},{},{})", axes, radius,
                        stepReal(surface.second), stepBool(surface.radius > 0));
    default: return file.add("PLANE('',#{})", axes);
    }
}

/// Turned about an axis, a whole ellipse could cover the surface twice.
StepEntity writeProfile(StepFile& file, const TrueCurve& profile) {
    const auto* arc = profile.as<EllipticArc>();
    const StepEntity whole = writeCurve(file, profile);
    if (arc == nullptr || arc->to - arc->from > 1.999 * pi)
        return whole;
    const EllipticArc own = arc->principal();
    const Vec3 start = profile.at(arc->from).point - own.centre;
    const double from =
        std::atan2(dot(start, own.b) / lengthSquared(own.b), dot(start, own.a) / lengthSquared(own.a));
    return file.add("TRIMMED_CURVE('',#{},(PARAMETER_VALUE({})),(PARAMETER_VALUE({})),.T.,.PARAMETER.)",
                    whole, stepReal(from), stepReal(from + arc->to - arc->from));
}

} // namespace

StepEntity writeAxes(StepFile& file, const Axes& axes) {
    const std::array parts{file.point(axes.origin), writeDirection(file, axes.z),
                           writeDirection(file, axes.x)};
    return file.add("AXIS2_PLACEMENT_3D('',#{},#{},#{})", parts[0], parts[1], parts[2]);
}

StepEntity writeCurve(StepFile& file, const TrueCurve& curve) {
    if (const auto* line = curve.as<LineSegment>()) {
        const StepEntity start = file.point(line->from);
        return file.add("LINE('',#{},#{})", start, writeVector(file, line->to - line->from));
    }
    const auto* arc = curve.as<EllipticArc>();
    if (arc == nullptr)
        return writeNurbs(file, curve.toNurbs());
    const EllipticArc own = arc->principal();
    const StepEntity axes = writeAxes(file, Axes::along(own.centre, cross(own.a, own.b), own.a));
    return arc->isCircle()
               ? file.add("CIRCLE('',#{},{})", axes, stepReal(length(own.a)))
               : file.add("ELLIPSE('',#{},{},{})", axes, stepReal(length(own.a)), stepReal(length(own.b)));
}

StepEntity writePcurve(StepFile& file, const NurbsCurve& curve, StepEntity surface) {
    std::vector<StepEntity> points;
    points.reserve(curve.points.size());
    for (const Vec4& point : curve.points)
        points.push_back(file.add("CARTESIAN_POINT('',({},{}))", stepReal(point.x), stepReal(point.y)));
    const KnotText knots = knotTextOf(curve.knots);
    const StepEntity plan =
        file.add("B_SPLINE_CURVE_WITH_KNOTS('',{},{},.UNSPECIFIED.,.F.,.F.,{},{},.UNSPECIFIED.)",
                 curve.knots.degree(), stepList(points), knots.counts, knots.values);
    const StepEntity context = file.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_"
                                        "CONTEXT()REPRESENTATION_CONTEXT('','2D'))");
    return file.add("PCURVE('',#{},#{})", surface,
                    file.add("DEFINITIONAL_REPRESENTATION('',(#{}),#{})", plan, context));
}

StepEntity writeSurface(StepFile& file, const TrueSurface& surface) {
    if (const auto* analytic = surface.as<Analytic>())
        return writeAnalytic(file, *analytic);
    if (const auto* extrusion = surface.as<Extrusion>()) {
        const StepEntity profile = writeCurve(file, extrusion->profile);
        return file.add("SURFACE_OF_LINEAR_EXTRUSION('',#{},#{})", profile,
                        writeVector(file, extrusion->direction));
    }
    if (const auto* revolution = surface.as<Revolution>()) {
        const std::array parts{writeProfile(file, revolution->profile), file.point(revolution->axes.origin),
                               writeDirection(file, revolution->axes.z)};
        return file.add("SURFACE_OF_REVOLUTION('',#{},#{})", parts[0],
                        file.add("AXIS1_PLACEMENT('',#{},#{})", parts[1], parts[2]));
    }
    if (const auto* offset = surface.as<OffsetOf>())
        return file.add("OFFSET_SURFACE('',#{},{},.F.)", writeSurface(file, *offset->basis),
                        stepReal(offset->height));
    const auto* patch = surface.as<Patch>();
    return writeNurbs(file, patch != nullptr ? netOfPatch(*patch) : std::get<NurbsNet>(surface.form()),
                      surface.periods());
}

} // namespace loftsman
