#include "core/io/converted.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/region/edge_fit.hpp"

#include <fmt/core.h>

#include <set>

namespace loftsman {

void reportConversion(RegionModel& made, const std::function<std::string(std::size_t)>& describe,
                      Opened& opened) {
    constexpr std::size_t mostNamed = 20;
    std::vector<bool> present(made.faces.size());
    for (Face& face : made.model.faces) {
        present[face.source] = true;
        face.faulty = !made.faces[face.source].problem.empty();
    }
    Fidelity all;
    std::size_t widest = 0;
    std::size_t problems = 0;
    for (std::size_t id = 0; id < made.faces.size(); ++id) {
        const FaceOutcome& outcome = made.faces[id];
        widest = outcome.fidelity.gap > all.gap ? id : widest;
        all.add(outcome.fidelity);
        if (!outcome.problem.empty() && ++problems <= mostNamed)
            opened.warnings.push_back(
                fmt::format("{} {}{}", describe(id), outcome.problem,
                            present[id] ? "; it is marked" : ", and is left out; its outline is marked"));
    }
    if (problems > mostNamed)
        opened.warnings.push_back(counted(problems - mostNamed, "more face is", "more faces are") +
                                  " marked");
    if (all.gap > made.tolerance)
        opened.warnings.push_back(
            fmt::format("the file's edges are up to {:.2g} from their faces, at {}, which is more than the "
                        "tolerance of {:.2g}; these gaps are closed",
                        all.gap, describe(widest), made.tolerance));
    opened.convertedFaces = static_cast<std::size_t>(std::count(present.begin(), present.end(), true));
    opened.conversionError = all.distance;
    opened.conversionDegrees = all.degrees;
    opened.widestGap = all.gap;
    opened.strainedPatches = all.strained;
}

Curve curveAlong(const RegionEdge& edge, double tolerance) {
    Curve curve{.kind = CurveKind::BezierSpline, .points = {edge.path->at(edge.from).point}};
    const EdgeChain chain(edge, curve.points[0], edge.path->at(edge.to).point, {tolerance, 0}, true);
    for (const EdgePiece& piece : chain.pieces())
        curve.points.insert(curve.points.end(), piece.curve.begin() + 1, piece.curve.end());
    return curve;
}

std::vector<Curve> faultyOutline(const Region& region, const RegionFace& face, double tolerance) {
    std::vector<Curve> curves;
    for (const Trim& trim : face.trims) {
        curves.push_back(curveAlong(region.edges[trim.edge], tolerance));
        curves.back().name = "Missing face";
        curves.back().faulty = true;
    }
    return curves;
}

} // namespace loftsman
