#include "core/body/poles.hpp"

#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

/// Of the radius. A pole that is nearer to the border is as good as on it.
constexpr double leastPoleClearance = 0.15;
/// By how much two poles outside the face count for more than one, since the face then seldom needs a seam.
constexpr double bothOutside = 10;

/// The border of a face that a map takes on to the unit sphere.
class BallBorder {
public:
    BallBorder(const Model& model, const Topology& topology, const BodyFace& face, const Affine& toBall) {
        for (std::size_t k = 0; k < 4 * face.patches.size(); ++k) {
            const SideId side = 4 * face.patches[k / 4] + k % 4;
            if (topology.kind(topology.edgeOf(side)) == EdgeKind::Collapsed ||
                containsSorted(face.patches, patchOfSide(topology.across(side))))
                continue;
            Patch patch = model.patch(patchOfSide(side));
            std::ranges::transform(patch, patch.begin(), toBall);
            const Cubic curve = sideRow(patch, side % 4);
            const bool forwards = runsAnticlockwise(side % 4) ==
                                  (dot(areaVector(patch, Vec2(0.5)), position(patch, Vec2(0.5))) > 0);
            for (int step = 0; step < chordsPerSide; ++step) {
                const Vec3 from = normalize(pointAt(curve, 1.0 * step / chordsPerSide));
                const Vec3 to = normalize(pointAt(curve, (step + 1.0) / chordsPerSide));
                chords_.push_back(forwards ? std::array{from, to} : std::array{to, from});
            }
        }
    }

    [[nodiscard]] bool empty() const { return chords_.empty(); }

    /// Below 0 outside the face.
    [[nodiscard]] double depthOf(const Vec3& way) const {
        // The triangles from the opposite point to the border add up to the face, less the whole sphere if
        // this point is in the face.
        double area = 0;
        double nearest = infinity;
        for (const auto& [a, b] : chords_) {
            area += std::atan2(-dot(way, cross(a, b)), 1 + dot(a, b) - dot(way, a + b));
            const double share = std::clamp(dot(way - a, b - a) / (lengthSquared(b - a) + epsilon), 0.0, 1.0);
            nearest = std::min(nearest, lengthSquared(between(a, b, share) - way));
        }
        return std::copysign(std::sqrt(nearest), -area);
    }

    /// Of these and many other points of the sphere, the one that is worth most.
    [[nodiscard]] Vec3 bestWay(std::vector<Vec3> ways,
                               const std::function<double(const Vec3&)>& worthOf) const {
        constexpr int spreadWays = 200;
        for (int k = 0; k < spreadWays; ++k) {
            const double z = 1 - (2 * k + 1.0) / spreadWays;
            const double angle = k * pi * (3 - std::sqrt(5.0));
            ways.emplace_back(std::sqrt(1 - z * z) * Vec2(std::cos(angle), std::sin(angle)), z);
        }
        // A hole may be smaller than the space between those.
        for (std::size_t k = 0; k < chords_.size(); k += chords_.size() / spreadWays + 1) {
            const auto& [a, b] = chords_[k];
            for (const double step : {1e-3, 1e-2, 5e-2})
                ways.push_back(normalize((a + b) / 2.0 - step * unitOrZero(cross(a, b))));
        }
        std::pair best(-infinity, std::size_t{0});
        for (std::size_t k = 0; k < ways.size(); ++k)
            best = std::max(best, {worthOf(ways[k]), k});
        return ways[best.second];
    }

private:
    static constexpr int chordsPerSide = 4;

    std::vector<std::array<Vec3, 2>> chords_; ///< seen from outside, each has the face on its left
};

Affine inverseOf(const Affine& map) {
    const glm::dmat3 linear = glm::inverse(map.linear);
    return {linear, -(linear * map.shift)};
}

/// The map from the unit sphere, if the surface has a form that a stretched sphere gets.
std::optional<Affine> ellipsoidOf(const TrueSurface& surface) {
    if (const auto* round = surface.as<Revolution>();
        round != nullptr && round->profile.as<EllipticArc>() != nullptr)
        return ellipsoidOf(TrueSurface(netOfRevolution(*round)));
    const auto* form = surface.as<NurbsNet>();
    if (form == nullptr || form->net.columns != 9 || form->net.rows % 4 != 1)
        return std::nullopt;
    const auto at = [&](std::size_t i, std::size_t j) {
        return Vec3(form->net.at(i, j)) / form->net.at(i, j).w;
    };
    const std::size_t equator = form->net.rows / 2;
    const Vec3 centre = (at(0, 0) + at(0, 2 * equator)) / 2.0;
    const Affine map{{at(0, equator) - centre, at(2, equator) - centre, at(0, 0) - centre}, centre};
    const Affine back = inverseOf(map);
    for (int k = 0; k < 64; ++k) {
        const Vec2 uv =
            between(Vec2(form->u.start(), form->v.start()), Vec2(form->u.end(), form->v.end()), 0.5) +
            Vec2(form->u.end() - form->u.start(), form->v.end() - form->v.start()) *
                (Vec2(k % 8, k / 8) - 3.5) / 8.0;
        if (!(std::abs(length(back(surface.at(uv).on.point)) - 1) < 1e-9))
            return std::nullopt;
    }
    return map;
}

/// The sphere as it is projected from the pole at the axes' z on to the plane of its equator, up to a
/// distance from the middle, and then mapped. The point over (u, v) is (2u, 2v, u² + v² − 1) / (u² + v² + 1).
NurbsNet stereographicNet(const Axes& axes, double extent, const Affine& map) {
    // A knot at 0 keeps the weights positive. Readers start their searches from spans of like size in space.
    std::vector<double> knots{0, extent, extent, extent, -extent, -extent, -extent};
    for (int k = -1; std::ldexp(1.5, k) < extent; ++k)
        knots.insert(knots.end(), {std::ldexp(1.0, k), -std::ldexp(1.0, k)});
    std::ranges::sort(knots);
    const std::size_t count = knots.size() - 3;
    RationalPatch net{count, count, {}};
    for (std::size_t k = 0; k < count * count; ++k) {
        const Vec2 first(knots[k % count + 1], knots[k / count + 1]);
        const Vec2 second(knots[k % count + 2], knots[k / count + 2]);
        const double weight = 1 + dot(first, second);
        const Vec3 local = Vec3(first + second, weight - 2) / weight;
        net.points.emplace_back(weight * map(local.x * axes.x + local.y * axes.y() + local.z * axes.z),
                                weight);
    }
    return {net, KnotVector(knots, 2, count), KnotVector(knots, 2, count)};
}

} // namespace

bool movePoles(const Model& model, const Topology& topology, BodyFace& face) {
    Analytic sphere = *face.surface->as<Analytic>();
    const BallBorder border(model, topology, face, {.shift = -sphere.axes.origin});
    if (border.empty())
        return false;
    const Vec3 pole = border.bestWay({sphere.axes.z, -sphere.axes.z}, [&](const Vec3& way) {
        const double opposite = border.depthOf(-way);
        return std::min(-border.depthOf(way), std::abs(opposite)) * (opposite < 0 ? bothOutside : 1);
    });
    const double ownDepth =
        std::min(std::abs(border.depthOf(sphere.axes.z)), std::abs(border.depthOf(-sphere.axes.z)));
    if (border.depthOf(-pole) > 0 && ownDepth > leastPoleClearance)
        return false;
    Vec3 middle(0);
    for (const PatchId id : face.patches)
        middle += length(areaVector(model.patch(id), Vec2(0.5))) *
                  normalize(position(model.patch(id), Vec2(0.5)) - sphere.axes.origin);
    sphere.axes = Axes::along(sphere.axes.origin, pole, -middle);
    face.surface = trueSurface(sphere);
    return true;
}

bool flattenEllipsoid(const Model& model, const Topology& topology, BodyFace& face) {
    constexpr double margin = 1.5; // the border is known only at samples
    const std::optional<Affine> map = ellipsoidOf(*face.surface);
    if (!map)
        return false;
    const BallBorder border(model, topology, face, inverseOf(*map));
    if (border.empty())
        return false;
    const Vec3 pole = border.bestWay({}, [&](const Vec3& way) { return -border.depthOf(way); });
    const double chord = -border.depthOf(pole);
    if (!(chord > 0))
        return false;
    face.surface = trueSurface(
        stereographicNet(Axes::along(Vec3(0), pole), margin * std::sqrt(4 - chord * chord) / chord, *map));
    face.places.clear();
    for (const PatchId id : face.patches)
        face.places.push_back(face.surface->nearest(position(model.patch(id), Vec2(0.5)), 0).uv);
    return true;
}

} // namespace loftsman
