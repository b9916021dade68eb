#include "core/analysis/crossings.hpp"

#include "core/base/parallel.hpp"
#include "core/surface/contact.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/patch_tree.hpp"
#include "core/surface/walk.hpp"

#include <mutex>

namespace loftsman {
namespace {

class CrossingFinder {
public:
    CrossingFinder(const Model& model, const Topology& topology)
        : model_(model), topology_(topology), tree_(model), orientation_(orient(model, topology)),
          cones_(model.size()), coned_(model.size()) {}

    /// With the patches from this one on.
    [[nodiscard]] std::vector<Intersection>
    from(PatchId a, const std::function<bool(PatchId, PatchId)>& wanted, bool touchesToo) const {
        const Patch first = model_.patch(a);
        const Box own = boxAround(first);
        const double margin = depthFor(a, a);
        std::vector<Intersection> found;
        const auto overlaps = [&](const Box& box) {
            const Vec3 gap = glm::max(own.min - box.max, box.min - own.max);
            return std::max({gap.x, gap.y, gap.z}) <= margin;
        };
        tree_.search(overlaps, [&](PatchId b) {
            if (b < a || (wanted && !wanted(a, b)) || areOneSheet(a, b) ||
                (!touchesToo && (standsOnPlaneOf(a, b) || standsOnPlaneOf(b, a))))
                return;
            const Patch second = model_.patch(b);
            const double depth = depthFor(a, b);
            findContact(first, second, a == b, depth / 4, [&](const Vec4& place) {
                const Spot one{a, Vec2(place)};
                const Spot other{b, {place.z, place.w}};
                // In a crevice or along a sliver, a walk from a near miss may end on either side.
                constexpr double meetingShare = 1e-3; // of the depth
                const bool meets = distance(pointOf(one), pointOf(other)) <=
                                   meetingShare * depth + tree_.bounds().roundingError();
                const auto crosses = [&] {
                    return touchesToo ||
                           (passesThrough(one, other, depth) && passesThrough(other, one, depth));
                };
                if (areJoined(one, other, depth) || !((meets && crosses()) || liesOn(one, other, depth)))
                    return false;
                found.push_back({{a, b}, pointOf(one), traceCrossing(first, second, place, depth / 4)});
                return true;
            });
        });
        std::sort(found.begin(), found.end(),
                  [](const Intersection& p, const Intersection& q) { return p.patches < q.patches; });
        return found;
    }

private:
    [[nodiscard]] Vec3 pointOf(const Spot& spot) const { return position(model_.patch(spot.patch), spot.uv); }
    [[nodiscard]] Vec3 normalOf(const Spot& spot) const {
        return (spot.turned ? -1.0 : 1.0) * normal(model_.patch(spot.patch), spot.uv);
    }
    [[nodiscard]] double sizeOf(const Spot& spot) const {
        return boxAround(model_.patch(spot.patch)).diagonal();
    }

    [[nodiscard]] double depthFor(PatchId a, PatchId b) const {
        const bool converted = model_.faces[a].smoothDegrees > 0 || model_.faces[b].smoothDegrees > 0;
        return (converted ? 10 : 1) * relativeTouchDepth * tree_.bounds().diagonal() +
               tree_.bounds().roundingError();
    }

    /// A search near a tool needs few of them.
    [[nodiscard]] const NormalCone& coneOf(PatchId id) const {
        std::call_once(coned_[id], [&] {
            cones_[id] = normalCone(model_.patch(id));
            cones_[id].axis *= orientation_.flip[id] ? -1 : 1;
        });
        return cones_[id];
    }

    /// Neighbours whose normals all lie well within a half space cannot come round to cross.
    [[nodiscard]] bool areOneSheet(PatchId a, PatchId b) const {
        const double turn =
            angleBetween(coneOf(a).axis, coneOf(b).axis) + coneOf(a).radians + coneOf(b).radians;
        if (turn > toRadians(150))
            return false;
        for (SideId side = 4 * a; side < 4 * a + 4; ++side) {
            if (a == b || (topology_.across(side) != none && patchOfSide(topology_.across(side)) == b))
                return true;
            for (const SlotId slot : topology_.slotsOf(sidePoints(model_, side)[side < 2 ? 0 : 3])) {
                if (slot / 16 == b && turn < toRadians(80))
                    return true;
            }
        }
        return false;
    }

    /// Whether the other patch is flat, and this one meets its plane only in a seam beyond which the surface
    /// lies in that plane, as the wall of a cylinder does its cap. It then cannot come out on both sides.
    [[nodiscard]] bool standsOnPlaneOf(PatchId id, PatchId flat) const {
        constexpr double flatRadians = 1e-6;
        constexpr double noiseShare = 1e-9;
        if (coneOf(flat).radians > flatRadians)
            return false;
        const Vec3& up = coneOf(flat).axis;
        const Vec3& origin = model_.points[model_.faces[flat].points[0]];
        const double noise = noiseShare * tree_.bounds().diagonal() + tree_.bounds().roundingError();
        const auto heightOf = [&](PointId point) { return dot(model_.points[point] - origin, up); };
        const auto isLevel = [&](const auto& points) {
            return std::ranges::all_of(points,
                                       [&](PointId point) { return std::abs(heightOf(point)) <= noise; });
        };
        const std::array<PointId, 16>& own = model_.faces[id].points;
        const auto countBeyond = [&](double sign) {
            return std::ranges::count_if(own, [&](PointId point) { return sign * heightOf(point) > noise; });
        };
        if (std::max(countBeyond(1), countBeyond(-1)) != 12 || !isLevel(model_.faces[flat].points))
            return false;
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (topology_.across(side) != none &&
                isLevel(model_.faces[patchOfSide(topology_.across(side))].points))
                return true;
        }
        return false;
    }

    /// Whether two spots at one place are the same point of the surface, by way of seams that pass there.
    [[nodiscard]] bool areJoined(const Spot& one, const Spot& other, double depth) const {
        if (topology_.partOf(one.patch) != topology_.partOf(other.patch))
            return false;
        const Vec3 point = pointOf(one);
        if (one.patch == other.patch &&
            distance(pointOf({one.patch, (one.uv + other.uv) / 2.0}), point) <= depth)
            return true;
        std::vector<PatchId> reached{one.patch};
        for (std::size_t k = 0; k < reached.size(); ++k) {
            for (SideId side = 4 * reached[k]; side < 4 * reached[k] + 4; ++side) {
                const Cubic edge = sideCurve(model_, side);
                if (boxAround(edge).distanceTo(point) > depth ||
                    distance(pointAt(edge, nearestOnCubic(edge, point)), point) > depth)
                    continue;
                for (const SideId beyond : topology_.sidesOf(topology_.edgeOf(side))) {
                    if (beyond != side && patchOfSide(beyond) == other.patch)
                        return true;
                    if (std::find(reached.begin(), reached.end(), patchOfSide(beyond)) == reached.end())
                        reached.push_back(patchOfSide(beyond));
                }
            }
        }
        return false;
    }

    /// How far a point is in front of the surface near a spot; 0 where that cannot be said.
    [[nodiscard]] double heightOver(const Spot& foot, const Vec3& point) const {
        Vec3 facing = normalOf(foot);
        for (unsigned side = 0; side < 4; ++side) {
            if (foot.isOn(side) && topology_.across(4 * foot.patch + side) != none)
                facing += normalOf(stepAcross(topology_, foot, side));
        }
        const Vec3 offset = point - pointOf(foot);
        const double height = dot(offset, unitOrZero(facing));
        return std::abs(height) > 0.7 * length(offset) ? height : 0;
    }

    /// Whether the surface around one spot comes out on both sides of that around the other.
    [[nodiscard]] bool passesThrough(const Spot& mover, const Spot& wall, double depth) const {
        const Vec3 point = pointOf(mover);
        const Vec3 own = normalOf(mover);
        const Vec3 facing = normalOf(wall);
        const Vec3 level =
            length(cross(own, facing)) > 1e-7 ? normalize(cross(own, facing)) : perpendicularTo(own);
        const Vec3 uphill = cross(level, own);
        const double farthest = std::max(5 * depth, std::min(sizeOf(mover), sizeOf(wall)) / 2);
        std::array<bool, 2> reached{};
        for (const Vec3& way : {uphill, -uphill, facing, -facing, uphill + level, level - uphill,
                                uphill - level, -uphill - level}) {
            Spot spot = mover;
            Spot foot = wall;
            for (int doubling = 0; std::ldexp(4 * depth, doubling) <= farthest; ++doubling) {
                const double radius = std::ldexp(4 * depth, doubling);
                spot = walkTowards(model_, topology_, spot, point + radius * way);
                const Vec3 there = pointOf(spot);
                foot = walkTowards(model_, topology_, foot, there);
                const double height = heightOver(foot, there);
                if (std::abs(height) > depth)
                    reached[height > 0 ? 1 : 0] = true;
                if (std::abs(height) > depth || distance(there, pointOf(foot)) > 2 * depth ||
                    distance(there, point) < radius / 8)
                    break;
            }
            if (reached[0] && reached[1])
                return true;
        }
        return false;
    }

    /// Whether two solids share a piece of surface there, with their insides on the same side of it.
    [[nodiscard]] bool liesOn(const Spot& one, const Spot& other, double depth) const {
        const auto outward = [&](const Spot& spot) {
            return normalOf({spot.patch, spot.uv, orientation_.flip[spot.patch]});
        };
        const Vec3 facing = outward(one);
        const double radius = std::min(sizeOf(one), sizeOf(other)) / 5;
        if (!orientation_.solid[topology_.partOf(one.patch)] ||
            !orientation_.solid[topology_.partOf(other.patch)] || dot(facing, outward(other)) < 0.9999 ||
            radius < 2 * depth)
            return false;
        const Vec3 point = pointOf(one);
        const Vec3 x = perpendicularTo(facing);
        for (int k = 0, run = 0; k < 14; ++k) {
            const double angle = 0.1 + pi * k / 6;
            const Vec3 goal = point + radius * (std::cos(angle) * x + std::sin(angle) * cross(facing, x));
            const Spot spot = walkTowards(model_, topology_, one, goal);
            const Spot foot = walkTowards(model_, topology_, other, pointOf(spot));
            // Two faces that only abut along a curved border both stop at it, on either side.
            const Vec3 shortfall =
                goal - pointOf(spot) - dot(goal - pointOf(spot), outward(spot)) * outward(spot);
            const bool abut = length(shortfall) > 2 * depth &&
                              distance(pointOf(walkTowards(model_, topology_, foot,
                                                           pointOf(spot) - 4 * depth * normalize(shortfall))),
                                       pointOf(spot)) < 2 * depth;
            const bool shared = !abut && distance(pointOf(spot), point) > radius / 2 &&
                                distance(pointOf(spot), pointOf(foot)) < depth &&
                                dot(outward(spot), outward(foot)) > 0.9999 &&
                                !areJoined(spot, foot, 2 * depth);
            run = shared ? run + 1 : 0;
            if (run == 3)
                return true;
        }
        return false;
    }

    const Model& model_;
    const Topology& topology_;
    PatchTree tree_;
    Orientation orientation_;
    mutable std::vector<NormalCone> cones_;
    mutable std::vector<std::once_flag> coned_;
};

std::vector<Intersection> allIntersections(const Model& model, const Topology& topology, Stage stage,
                                           const std::function<bool(PatchId, PatchId)>& wanted,
                                           bool touchesToo) {
    const CrossingFinder finder(model, topology);
    std::vector<std::vector<Intersection>> each(model.size());
    std::atomic<std::size_t> done = 0;
    parallelFor(model.size(), 4, [&](std::size_t id) {
        stage.report(static_cast<double>(done++), static_cast<double>(model.size()));
        each[id] = finder.from(static_cast<PatchId>(id), wanted, touchesToo);
    });
    std::vector<Intersection> all;
    for (std::vector<Intersection>& some : each)
        std::move(some.begin(), some.end(), std::back_inserter(all));
    return all;
}

} // namespace

std::vector<Intersection> findIntersections(const Model& model, const Topology& topology, Stage stage,
                                            const std::function<bool(PatchId, PatchId)>& wanted) {
    return allIntersections(model, topology, stage, wanted, false);
}

std::vector<Intersection> findMeetings(const Model& model, const Topology& topology, Stage stage,
                                       const std::function<bool(PatchId, PatchId)>& wanted) {
    return allIntersections(model, topology, stage, wanted, true);
}

} // namespace loftsman
