#include "core/body/poles.hpp"

#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

/// Of the radius. A pole that is nearer to the border is as good as on it.
constexpr double leastPoleClearance = 0.15;
/// By how much two poles outside the face count for more than one, since the face then seldom needs a seam.
constexpr double bothOutside = 10;

} // namespace

bool movePoles(const Model& model, const Topology& topology, BodyFace& face) {
    Analytic sphere = *face.surface->as<Analytic>();
    const auto wayTo = [&](const Vec3& point) { return normalize(point - sphere.axes.origin); };
    struct BorderPoint {
        Vec3 way, inward;
    };
    std::vector<BorderPoint> border;
    for (std::size_t k = 0; k < 4 * face.patches.size(); ++k) {
        const SideId side = 4 * face.patches[k / 4] + k % 4;
        if (topology.kind(topology.edgeOf(side)) == EdgeKind::Collapsed ||
            containsSorted(face.patches, patchOfSide(topology.across(side))))
            continue;
        const Patch patch = model.patch(patchOfSide(side));
        for (const double t : {0.1, 0.3, 0.5, 0.7, 0.9}) {
            const Vec2 uv = sideParameter(side % 4, t);
            border.push_back({wayTo(position(patch, uv)),
                              (runsAnticlockwise(side % 4) ? 1.0 : -1.0) *
                                  cross(normal(patch, uv), tangentAt(sideCurve(model, side), t))});
        }
    }
    if (border.empty())
        return false;
    // Below 0 outside the face.
    const auto depthOf = [&](const Vec3& way) {
        const BorderPoint& nearest = *std::ranges::max_element(
            border, {}, [&](const BorderPoint& each) { return dot(each.way, way); });
        return std::copysign(distance(nearest.way, way), dot(way - nearest.way, nearest.inward));
    };
    std::vector<Vec3> ways{sphere.axes.z, -sphere.axes.z};
    constexpr int spreadWays = 200;
    for (int k = 0; k < spreadWays; ++k) {
        const double z = 1 - (2 * k + 1.0) / spreadWays;
        const double angle = k * pi * (3 - std::sqrt(5.0));
        ways.emplace_back(std::sqrt(1 - z * z) * Vec2(std::cos(angle), std::sin(angle)), z);
    }
    // A hole may be smaller than the space between those.
    for (std::size_t k = 0; k < border.size(); k += border.size() / spreadWays + 1) {
        for (const double step : {1e-3, 1e-2, 5e-2})
            ways.push_back(normalize(border[k].way - step * unitOrZero(border[k].inward)));
    }
    const auto clearance = [&](const Vec3& way) {
        const double opposite = depthOf(-way);
        return std::min(-depthOf(way), std::abs(opposite)) * (opposite < 0 ? bothOutside : 1);
    };
    std::pair best(-infinity, std::size_t{0});
    for (std::size_t k = 0; k < ways.size(); ++k)
        best = std::max(best, {clearance(ways[k]), k});
    const double ownDepth = std::min(std::abs(depthOf(sphere.axes.z)), std::abs(depthOf(-sphere.axes.z)));
    if (depthOf(-ways[best.second]) > 0 && ownDepth > leastPoleClearance)
        return false;
    Vec3 middle(0);
    for (const PatchId id : face.patches)
        middle +=
            length(areaVector(model.patch(id), Vec2(0.5))) * wayTo(position(model.patch(id), Vec2(0.5)));
    sphere.axes = Axes::along(sphere.axes.origin, ways[best.second], -middle);
    face.surface = trueSurface(sphere);
    return true;
}

} // namespace loftsman
