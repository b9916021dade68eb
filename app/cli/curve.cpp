#include "app/cli/subcommand.hpp"
#include "core/curve/spline.hpp"
#include "core/script/arguments.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

class CurveCommand : public Subcommand {
public:
    std::vector<Option> options() override {
        return {{"KIND", &kind_, "The kind of curve", true, curveKindNames.all()},
                {"POINT", &points_, "x,y or x,y,z; for hermite, points and tangents in turn", true},
                {"--at", &parameters_, "The parameters to evaluate at", true},
                {"--closed", &curve_.closed, "The curve returns to its start"},
                {"--degree", &degree_,
                 "Of a bspline; by default what the number of --knots implies, and without them 3"},
                {"--knots", &curve_.knots, "Of a bspline; uniform by default"},
                {"--tension", &tension_, "Of catmull-rom: its tangents are scaled by 1 - tension"},
                {"--centripetal", &curve_.centripetal,
                 "Of catmull-rom: tangents from the square roots of the distances"}};
    }

    int run(const Invocation& invocation) override {
        curve_.kind = curveKindNames.parse(kind_);
        if (curve_.kind != CurveKind::BSpline && (degree_ || !curve_.knots.empty()))
            throw UsageError("--degree and --knots are for bspline");
        if (curve_.kind != CurveKind::CatmullRom && (tension_ || curve_.centripetal))
            throw UsageError("--tension and --centripetal are for catmull-rom");
        for (const std::string& point : points_)
            curve_.points.push_back(parsePoint(point));
        curve_.degree = degree_.value_or(impliedDegree(curve_));
        curve_.tension = tension_.value_or(0);
        const Spline spline = toSpline(curve_);
        for (const double t : parameters_) {
            if (!std::isfinite(t) || (!spline.closed && (t < spline.start() || t > spline.end()))) {
                throw Error(fmt::format("the curve runs from {} to {}, so it has no point at {}",
                                        spline.start(), spline.end(), t));
            }
        }
        invocation.print(Report::object(
            {{"points", Report::list(parameters_, [&](double t) { return spline.at(t); })},
             {"derivatives", Report::list(parameters_, [&](double t) { return spline.at(t, 1); })},
             {"range", Report::list(std::array{spline.start(), spline.end()})}}));
        return 0;
    }

private:
    Curve curve_;
    std::string kind_;
    std::vector<std::string> points_;
    std::vector<double> parameters_;
    std::optional<int> degree_;
    std::optional<double> tension_;
};

} // namespace

std::unique_ptr<Subcommand> curveCommand() {
    return std::make_unique<CurveCommand>();
}

} // namespace loftsman
