#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/curve/joints.hpp"
#include "core/curve/reshape.hpp"
#include "core/edit/commands.hpp"
#include "core/edit/import.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

void requireKind(const Curve& curve, CurveKind kind, std::string_view option) {
    if (curve.kind != kind)
        throw Error(fmt::format("{} is for {} curves", option, curveKindNames[kind]));
}

/// Takes the options that `curve` and `curve-set` share.
void readOptions(Arguments& args, Curve& curve) {
    if (std::optional<Arguments> value = args.option("--degree", 1)) {
        requireKind(curve, CurveKind::BSpline, "--degree");
        curve.degree = static_cast<int>(value->whole("degree", 1, limits::degree));
        curve.knots.clear();
    }
    if (std::optional<Arguments> values = args.option("--knots")) {
        requireKind(curve, CurveKind::BSpline, "--knots");
        for (curve.knots.clear(); !values->empty();)
            curve.knots.push_back(values->number("knot"));
    }
    if (std::optional<Arguments> value = args.option("--tension", 1)) {
        requireKind(curve, CurveKind::CatmullRom, "--tension");
        curve.tension = value->number("tension");
    }
    if (args.flag("--uniform"))
        curve.centripetal = false;
    if (args.flag("--centripetal")) {
        requireKind(curve, CurveKind::CatmullRom, "--centripetal");
        curve.centripetal = true;
    }
}

void addCurve(Call& call) {
    Curve curve{asUtf8(call.args.word("name")), CurveKind::BSpline};
    const bool polyline = lowercase(call.args.peek()) == "polyline";
    if (polyline) {
        call.args.word("kind");
        curve.degree = 1;
    } else {
        curve.kind = call.args.choice(curveKindNames);
    }
    curve.closed = call.args.flag("--closed");
    const bool through = call.args.flag("--through");
    const bool degreeGiven = Arguments(call.args).option("--degree", 1).has_value();
    readOptions(call.args, curve);
    while (!call.args.empty())
        curve.points.push_back(call.args.point());
    if (!degreeGiven)
        curve.degree = impliedDegree(curve);
    if (through && !polyline) {
        const std::string name = curve.name;
        curve = curveThrough(curve.kind, curve.points, curve.closed);
        curve.name = name;
    }
    addNewCurves(call.editor, {curve});
}

/// A command that replaces the curve it names.
template <Curve (*Change)(Arguments&, Curve)>
void changeCurve(Call& call) {
    const std::uint32_t index = call.curve();
    call.editor.editRest(
        [&](Document& document) { document.curves[index] = Change(call.args, document.curves[index]); });
}

Curve setOptions(Arguments& args, Curve curve) {
    if (args.flag("--closed"))
        curve = withClosure(curve, true);
    if (args.flag("--open"))
        curve = withClosure(curve, false);
    readOptions(args, curve);
    return curve;
}

Curve addPoint(Arguments& args, Curve curve) {
    const std::size_t index = args.whole("number of the point", 0, definingPoints(curve).size());
    return withPoint(std::move(curve), index, args.point());
}

Curve joint(Arguments& args, Curve curve) {
    curve = converted(curve, CurveKind::BezierSpline);
    const std::size_t index = args.whole("joint", 0, curve.points.size() / 3);
    setJoint(curve, index, args.choice(jointNames));
    return curve;
}

// NOLINTBEGIN(performance-unnecessary-value-param): the signature is changeCurve's.
Curve switchKind(Arguments& args, Curve curve) {
    return withKind(curve, args.choice(curveKindNames));
}
Curve convert(Arguments& args, Curve curve) {
    return converted(curve, args.choice(curveKindNames));
}
Curve insertKnot(Arguments& args, Curve curve) {
    return withKnot(curve, args.number("parameter"));
}
Curve elevate(Arguments& /*unused*/, Curve curve) {
    return withHigherDegree(curve);
}
Curve reverse(Arguments& /*unused*/, Curve curve) {
    return reversed(curve);
}
// NOLINTEND(performance-unnecessary-value-param)

void splitCurve(Call& call) {
    const std::uint32_t index = call.curve();
    call.editor.editRest([&](Document& document) {
        std::array<Curve, 2> parts = splitAt(document.curves[index], call.args.number("parameter"));
        parts[1].name = freeCurveName(document.curves, parts[1].name);
        call.reply.notes.push_back("the second part is " + inQuotes(parts[1].name));
        document.curves[index] = parts[0];
        document.curves.push_back(parts[1]);
    });
}

} // namespace

std::vector<Command> curveCommands() {
    return {
        {"curve",
         "NAME KIND POINT... [--closed] [--through] [--degree D] [--tension T] [--centripetal] [--knots "
         "K...]",
         "Adds a curve; the kind polyline is a B-spline of degree 1. With --through, tangents and handles "
         "are made up rather than given. Without "
         "--degree, a B-spline has the one that its knots imply, or 3.",
         addCurve},
        {"curve-set",
         "NAME [--closed|--open] [--degree D] [--tension T] [--centripetal|--uniform] [--knots K...]",
         "Changes how a curve is defined.", changeCurve<setOptions>},
        {"curve-add", "NAME K POINT", "Adds a point before point K.", changeCurve<addPoint>},
        {"curve-joint", "NAME K corner|g1|c1|c2",
         "Sets joint K, making the curve a Bézier spline if it is not one.", changeCurve<joint>},
        {"curve-kind", "NAME KIND", "Switches to another kind over the same points.",
         changeCurve<switchKind>},
        {"curve-convert", "NAME KIND", "Converts to another kind with no change of shape.",
         changeCurve<convert>},
        {"curve-knot", "NAME T", "Inserts a knot, making the curve a B-spline if it is not one.",
         changeCurve<insertKnot>},
        {"curve-elevate", "NAME", "Raises the degree by one.", changeCurve<elevate>},
        {"curve-reverse", "NAME", "Reverses the direction.", changeCurve<reverse>},
        {"curve-split", "NAME T", "Cuts a curve in two.", splitCurve},
    };
}

} // namespace loftsman
