#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/commands/table.hpp"
#include "core/curve/joints.hpp"
#include "core/curve/reshape.hpp"
#include "core/edit/import.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

void requireKind(const Curve& curve, CurveKind kind, std::string_view option) {
    if (curve.kind != kind)
        throw Error(fmt::format("{} is for {} curves", option, curveKindNames[kind]));
}

/// Those that `curve` and `curve-set` share.
void applyOptions(const Given& given, Curve& curve) {
    if (given.has("--degree")) {
        requireKind(curve, CurveKind::BSpline, "--degree");
        curve.degree = given.whole<int>("--degree");
        curve.knots.clear();
    }
    if (given.has("--knots")) {
        requireKind(curve, CurveKind::BSpline, "--knots");
        curve.knots = given.numbers("--knots");
    }
    if (given.has("--tension")) {
        requireKind(curve, CurveKind::CatmullRom, "--tension");
        curve.tension = given.number("--tension");
    }
    if (given.has("--uniform"))
        curve.centripetal = false;
    if (given.has("--centripetal")) {
        requireKind(curve, CurveKind::CatmullRom, "--centripetal");
        curve.centripetal = true;
    }
}

void addCurve(Call& call, const Given& given) {
    const bool polyline = lowercase(given.word("kind")) == "polyline";
    Curve curve{asUtf8(given.word("name")),
                polyline ? CurveKind::BSpline : curveKindNames.parse(given.word("kind")),
                given.vectors("points"), given.has("--closed")};
    curve.degree = polyline ? 1 : curve.degree;
    applyOptions(given, curve);
    if (!given.has("--degree"))
        curve.degree = impliedDegree(curve);
    if (given.has("--through") && !polyline) {
        const std::string name = curve.name;
        curve = curveThrough(curve.kind, curve.points, curve.closed);
        curve.name = name;
    }
    addNewCurves(call.editor, {curve});
}

/// A command that replaces the curve it names.
template <Curve (*Change)(const Given&, const Curve&)>
void changeCurve(Call& call, const Given& given) {
    const std::uint32_t index = curveNamed(call.editor, given.word("curve"));
    call.editor.editRest(
        [&](Document& document) { document.curves[index] = Change(given, document.curves[index]); });
}

Curve setOptions(const Given& given, const Curve& before) {
    Curve curve = given.has("--closed") ? withClosure(before, true) : before;
    if (given.has("--open"))
        curve = withClosure(curve, false);
    applyOptions(given, curve);
    return curve;
}

Curve addPoint(const Given& given, const Curve& curve) {
    return withPoint(
        curve, wholeWithin(given.number("number"), "number of the point", 0, definingPoints(curve).size()),
        given.vector("point"));
}

Curve joint(const Given& given, const Curve& before) {
    Curve curve = converted(before, CurveKind::BezierSpline);
    setJoint(curve, wholeWithin(given.number("joint"), "joint", 0, curve.points.size() / 3),
             given.whole<Joint>("kind"));
    return curve;
}

Curve switchKind(const Given& given, const Curve& curve) {
    return withKind(curve, given.whole<CurveKind>("kind"));
}
Curve convert(const Given& given, const Curve& curve) {
    return converted(curve, given.whole<CurveKind>("kind"));
}
Curve insertKnot(const Given& given, const Curve& curve) {
    return withKnot(curve, given.number("parameter"));
}
Curve elevate(const Given& /*given*/, const Curve& curve) {
    return withHigherDegree(curve);
}
Curve reverse(const Given& /*given*/, const Curve& curve) {
    return reversed(curve);
}

void splitCurve(Call& call, const Given& given) {
    const std::uint32_t index = curveNamed(call.editor, given.word("curve"));
    call.editor.editRest([&](Document& document) {
        std::array<Curve, 2> parts = splitAt(document.curves[index], given.number("parameter"));
        parts[1].name = freeCurveName(document.curves, parts[1].name);
        call.reply.notes.push_back("the second part is " + inQuotes(parts[1].name));
        document.curves[index] = parts[0];
        document.curves.push_back(parts[1]);
    });
}

} // namespace

std::vector<Declaration> curveDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    const Parameter curve = Parameter("curve", Curve).called("name of the curve").shownAs("NAME");
    const Parameter kind = Parameter("kind", curveKindNames).shownAs("KIND");
    const Parameter place = Parameter("parameter", Number).shownAs("T");
    const Parameter closed("--closed", Flag);
    const Parameter degree =
        Parameter("--degree", Count, "Of a B-spline; by default the one that its knots imply, or 3.")
            .within(1, limits::degree)
            .shownAs("D");
    const Parameter tension = Parameter("--tension", Number, "Of a Catmull-Rom spline.").shownAs("T");
    const Parameter centripetal("--centripetal", Flag,
                                "Spaces a Catmull-Rom spline by the distances between its points.");
    const Parameter uniform("--uniform", Flag, "Spaces it evenly.");
    const Parameter knots =
        Parameter("--knots", Number, "Of an open B-spline.").repeated(0).called("knot").shownAs("K");
    std::vector<std::string> kinds = curveKindNames.all();
    kinds.emplace_back("polyline");
    return {
        {"curve",
         "Adds a curve; the kind polyline is a B-spline of degree 1.",
         {{"name", Name},
          Parameter("kind", Word).orWords(kinds).called("curve kind").shownAs("KIND"),
          Parameter("points", Point).called("point").repeated(0),
          closed,
          {"--through", Flag, "Tangents and handles are made up rather than given."},
          degree,
          tension,
          centripetal,
          uniform.ignored(),
          knots},
         addCurve,
         Light | SketchForValues},
        {"curve-set",
         "Changes how a curve is defined.",
         {curve, closed, {"--open", Flag}, degree, tension, centripetal, uniform, knots},
         changeCurve<setOptions>,
         Light},
        {"curve-add",
         "Adds a point before point K.",
         {curve, Parameter("number", Count).called("number of the point").shownAs("K"), {"point", Point}},
         changeCurve<addPoint>,
         Light},
        {"curve-joint",
         "Sets joint K, making the curve a Bézier spline if it is not one.",
         {curve, Parameter("joint", Count).shownAs("K"), {"kind", jointNames}},
         changeCurve<joint>,
         Light},
        {"curve-kind",
         "Switches to another kind over the same points.",
         {curve, kind},
         changeCurve<switchKind>,
         Light},
        {"curve-convert",
         "Converts to another kind with no change of shape.",
         {curve, kind},
         changeCurve<convert>,
         Light},
        {"curve-knot",
         "Inserts a knot, making the curve a B-spline if it is not one.",
         {curve, place},
         changeCurve<insertKnot>,
         Light},
        {"curve-elevate", "Raises the degree by one.", {curve}, changeCurve<elevate>, Light},
        {"curve-reverse", "Reverses the direction.", {curve}, changeCurve<reverse>, Light},
        {"curve-split", "Cuts a curve in two.", {curve, place}, splitCurve, Light},
    };
}

} // namespace loftsman
