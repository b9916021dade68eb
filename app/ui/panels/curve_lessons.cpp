#include "app/ui/panels/panel.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/sight.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/curve/bspline.hpp"
#include "core/curve/matrix_form.hpp"

namespace loftsman {
namespace {

void drawNumbers(const char* id, const std::vector<std::vector<double>>& rows,
                 const std::vector<std::string>& labels) {
    if (!ImGui::BeginTable(id, static_cast<int>(rows[0].size()) + 1, ImGuiTableFlags_RowBg))
        return;
    for (std::size_t k = 0; k < rows.size(); ++k) {
        ImGui::TableNextColumn();
        ImGui::TextDisabled("%s", labels[k].c_str());
        for (const double value : rows[k]) {
            ImGui::TableNextColumn();
            text(fmt::format("{:.3g}", std::abs(value) < 1e-12 ? 0 : value));
        }
    }
    ImGui::EndTable();
}

std::string asText(const Vec3& p) {
    return fmt::format("{:.4g}, {:.4g}, {:.4g}", p.x, p.y, p.z);
}

void drawMatrixForm(const Curve& curve, const Spline& spline, double t) {
    const Spline::Place place = spline.locate(t);
    const std::vector<Vec3>& segment = spline.segments[place.segment];
    if (curve.kind == CurveKind::BSpline && !curve.closed) {
        fact("By de Boor",
             asText(KnotVector(knotsOf(curve), static_cast<std::size_t>(curve.degree), curve.points.size())
                        .deBoor(curve.points, t)));
    }
    if (segment.size() == 4) {
        const bool uniformSpline = curve.kind == CurveKind::BSpline && curve.knots.empty();
        const bool plainCatmullRom =
            curve.kind == CurveKind::CatmullRom && curve.tension == 0 && !curve.centripetal;
        const bool byTangents = curve.kind == CurveKind::Hermite || curve.kind == CurveKind::Natural ||
                                curve.kind == CurveKind::CatmullRom;
        BasisMatrix m = uniformSpline ? bsplineMatrix : plainCatmullRom ? catmullRomMatrix : bezierMatrix;
        if (byTangents && !plainCatmullRom)
            m = basisFromConstraints({{{0, 0}, {1, 0}, {0, 1}, {1, 1}}});
        note(fmt::format("Q(t) = T·M·G on the segment at t, in the {} basis. M:", uniformSpline ? "B-spline"
                                                                                  : plainCatmullRom
                                                                                      ? "Catmull-Rom"
                                                                                  : byTangents ? "Hermite"
                                                                                               : "Bézier"));
        std::vector<std::vector<double>> rows;
        for (const std::array<double, 4>& each : m)
            rows.emplace_back(each.begin(), each.end());
        drawNumbers("M", rows, {"t³", "t²", "t", "1"});
        note("G, as x, y and z:");
        rows.clear();
        const Cubic geometry = powerCoefficients(changeOfBasis(bezierMatrix, m), asCubic(segment));
        for (const Vec3& g : geometry)
            rows.push_back({g.x, g.y, g.z});
        drawNumbers("G", rows, {"G0", "G1", "G2", "G3"});
        fact("T·M·G", asText(evaluate(m, geometry, place.t)));
        fact("T′·M·G", asText(evaluate(m, geometry, place.t, 1)));
    }
    note("The power coefficients, as x, y and z:");
    std::vector<std::vector<double>> rows;
    std::vector<std::string> labels;
    for (const Vec3& c : powerForm(segment)) {
        labels.insert(labels.begin(), fmt::format("t^{}", rows.size()));
        rows.insert(rows.begin(), {c.x, c.y, c.z});
    }
    drawNumbers("power", rows, labels);
}

void drawBlending(const Curve& curve, double t) {
    if (curve.points.size() > 40) {
        note("The curve has too many points to plot them all.");
        return;
    }
    std::vector<Series> series{{{{t, 0}, {t, 1}}, colours::point}};
    for (std::vector<Vec2>& function : blendingFunctions(curve, 120))
        series.push_back({std::move(function), seriesColours[(series.size() - 1) % seriesColours.size()]});
    plot(series, {0, em(7)}, {});
    note(curve.centripetal ? "The weight of each point along the curve, were it not centripetal."
                           : "The weight of each point along the curve.");
}

void drawHodograph(const Spline& spline, double t, const Projection& view, std::optional<Unit> unit) {
    const auto seen = [&](const Vec3& v) { return Vec2(dot(v, view.right), dot(v, view.up)); };
    std::vector<Series> series{{{Vec2(0), seen(spline.at(t, 1))}, colours::point}};
    for (std::size_t k = 0; k < spline.segments.size(); ++k) {
        const std::vector<Vec3> derivative = hodograph(spline.segments[k]);
        Series& each = series.emplace_back(Series{{}, colours::curve});
        for (int step = 0; step <= 24; ++step)
            each.points.push_back(seen(deCasteljau(derivative, step / 24.0)) /
                                  (spline.breaks[k + 1] - spline.breaks[k]));
    }
    plot(series, {0, em(9)}, {}, true);
    note(withUnit(fmt::format("The derivative, as the view sees it. At t its length is {:.4g} units.",
                              length(spline.at(t, 1))),
                  unit));
}

void drawMethod(CurveStudy& study, const Spline& spline, std::optional<Unit> unit) {
    Flattening& how = study.flattening;
    combo("Steps by", how.stepping, steppingNames);
    if (how.stepping == Stepping::Uniform) {
        combo("Evaluation", how.evaluation, evaluationNames);
        slider("Steps", how.steps, 1, 64, "%d a segment");
    } else {
        slider("Tolerance", how.tolerance, 1e-6, 0.3,
               how.stepping == Stepping::Distance ? "%.2g × size" : "%.2g × chord", true);
    }
    ImGui::Checkbox("Show the vertices", &study.vertices);
    const Polyline polyline = flatten(spline, how);
    fact("Segments", withCommas(polyline.points.size() - 1));
    fact("Error", withUnit(fmt::format("{:.3g} units", flatteningError(spline, polyline)), unit));
}

} // namespace

void drawCurveLessons(Sight& sight, PanelLayout& layout, const Curve& curve, std::optional<Unit> unit) {
    CurveStudy& study = sight.study;
    const Spline spline = toSpline(curve);
    const double t = between(spline.start(), spline.end(), study.share);
    heading("How it works");
    ImGui::Checkbox("De Casteljau", &study.construction);
    ImGui::SameLine(em(10));
    ImGui::Checkbox("Convex hull", &study.hull);
    ImGui::Checkbox("A-frames", &study.aFrames);
    ImGui::SameLine(em(10));
    ImGui::Checkbox("Curvature comb", &study.comb);
    if (foldingHeader("Blending functions", layout.blendingPlots))
        drawBlending(curve, t);
    if (ImGui::CollapsingHeader("Matrix form"))
        drawMatrixForm(curve, spline, t);
    if (ImGui::CollapsingHeader("Hodograph"))
        drawHodograph(spline, t, sight.projection, unit);
    if (ImGui::CollapsingHeader("Drawing method"))
        drawMethod(study, spline, unit);
    if (!ImGui::CollapsingHeader("One polynomial through the points"))
        return;
    for (std::size_t method = 0; method < 3; ++method) {
        ImGui::PushStyleColor(ImGuiCol_CheckMark, toImGui(seriesColours[method]));
        ImGui::Checkbox(interpolationNames.words[method], &study.interpolants[method]);
        ImGui::PopStyleColor();
    }
    note(
        "All three give the same curve, which swings wide between many points. They are drawn for up to 40.");
}

} // namespace loftsman
