#include "core/surfacing/knives.hpp"

#include "core/body/recognition.hpp"
#include "core/build/from_curves.hpp"
#include "core/build/outline.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/landing.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/ray_cast.hpp"
#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

/// Of the part's diagonal: a curve that is as near lies on it. It allows for two conversions.
constexpr double relativeOnGap = 3 * relativeConversionTolerance;
/// Of that diagonal: how far a ribbon stands out on either side. Thinner walls than this are rare.
constexpr double relativeRibbon = 3e-3;

/// A model that is ready to be searched.
struct Searched {
    const Model& model;
    Topology topology{model};
    PatchTree tree{model};
    double size = tree.bounds().diagonal();

    /// The normal at the nearest point, if that is within the gap.
    [[nodiscard]] std::optional<Vec3> normalAt(const Vec3& point) const {
        std::pair<double, std::optional<Vec3>> best(relativeOnGap * size, std::nullopt);
        tree.search(
            [&](const Box& box) { return box.distanceTo(point) <= best.first; },
            [&](PatchId id) {
                for (const Vec2& start : {Vec2(0.2, 0.2), Vec2(0.8, 0.2), Vec2(0.2, 0.8), Vec2(0.8, 0.8)}) {
                    const Landing foot = landOn(model.patch(id), point, landAt(model, id, start));
                    if (distance(foot.point, point) <= best.first)
                        best = {distance(foot.point, point), foot.normal};
                }
            });
        return best.second;
    }
};

/// The lowest and the highest of a box along a unit vector.
Vec2 extentAlong(const Box& box, const Vec3& way) {
    const double half = dot(box.max - box.min, glm::abs(way)) / 2;
    return dot(box.centre(), way) + Vec2(-half, half);
}

Model curtainOf(const std::vector<Profile>& curves, const Vec3& way, Vec2 from) {
    std::vector<Profile> moved;
    moved.reserve(curves.size());
    for (const Profile& curve : curves)
        moved.push_back(curve.mapped([&](const Vec3& point) { return point + from.x * way; }));
    Model curtain = extrudeAll(moved, (from.y - from.x) * way);
    std::vector<Cubic> drawn;
    for (const Profile& curve : moved)
        std::ranges::copy(curve.cubics, std::back_inserter(drawn));
    recogniseFaces(curtain, allPatchesOf(curtain), {.drawnFrom = drawn});
    return curtain;
}

std::vector<Profile> chained(const std::vector<Cubic>& cubics, double size) {
    std::vector<Profile> pieces;
    for (const Cubic& cubic : cubics) {
        if (polygonLength(cubic) > 1e-9 * size)
            pieces.push_back({{cubic}});
    }
    return joinEndToEnd(std::move(pieces), 1e-7 * size);
}

/// The stretches of some cubics at whose points `keep` holds.
std::vector<Cubic> stretchesWhere(const std::vector<Cubic>& cubics,
                                  const std::function<bool(const Vec3&)>& keep) {
    constexpr int steps = 8;
    std::vector<Cubic> kept;
    for (const Cubic& cubic : cubics) {
        // The ends are at edges of the part, where a ray may go either way.
        const auto parameterOf = [](int k) { return (k + 0.5) / steps; };
        bool inside = keep(pointAt(cubic, parameterOf(0)));
        double start = 0;
        for (int k = 1; k < steps; ++k) {
            if (keep(pointAt(cubic, parameterOf(k))) == inside)
                continue;
            Vec2 range(parameterOf(k - 1), parameterOf(k));
            for (int round = 0; round < 20; ++round) {
                const double middle = (range.x + range.y) / 2;
                range[keep(pointAt(cubic, middle)) == inside ? 0 : 1] = middle;
            }
            if (inside)
                kept.push_back(piece(cubic, start, range.x));
            start = range.y;
            inside = !inside;
        }
        if (inside)
            kept.push_back(piece(cubic, start, 1));
    }
    return kept;
}

/// How far along the direction a point is from the curves.
double travelTo(const Vec3& point, const std::vector<Profile>& curves, const Vec3& way) {
    std::pair best(infinity, 0.0);
    for (const Profile& curve : curves) {
        for (const Cubic& cubic : curve.cubics) {
            Cubic shadow = cubic;
            for (Vec3& each : shadow)
                each -= dot(each - point, way) * way;
            if (boxAround(shadow).distanceTo(point) >= best.first)
                continue;
            const double t = nearestOnCubic(shadow, point);
            best = std::min(best, {distance(pointAt(shadow, t), point), dot(point - pointAt(cubic, t), way)});
        }
    }
    return best.second;
}

/// With straight ends that leave the box as it is seen along the direction, or stop where they meet.
Profile extendedBeyond(Profile curve, const Box& box, const Vec3& way) {
    if (curve.closed)
        return curve;
    const Plane view = Plane::facing(Vec3(0), way);
    const std::array ends{curve.start(), curve.end()};
    const std::array ways{-directionAt(curve.cubics.front(), 0), directionAt(curve.cubics.back(), 1)};
    Vec2 lengths(infinity);
    for (int end = 0; end < 2; ++end) {
        for (const Vec3& axis : {view.x, view.y}) {
            const Vec2 range =
                extentAlong(box, axis) + Vec2(-0.02, 0.02) * box.diagonal() - dot(ends[end], axis);
            const double speed = dot(ways[end], axis);
            if (std::abs(speed) > 1e-9)
                lengths[end] = std::min(lengths[end], std::max(range.x / speed, range.y / speed));
        }
        if (lengths[end] == infinity)
            throw Error("the curve ends along the direction of the cut, at " + placeText(ends[end]));
    }
    const Vec2 meeting =
        Vec2(dot(cross(ends[1] - ends[0], ways[1]), way), dot(cross(ends[1] - ends[0], ways[0]), way)) /
        dot(cross(ways[0], ways[1]), way);
    if (meeting.x > 0 && meeting.y > 0 && meeting.x < lengths.x && meeting.y < lengths.y) {
        const Vec3 corner = ends[0] + meeting.x * ways[0];
        curve.cubics.insert(curve.cubics.end(),
                            {straightCubic(ends[1], corner), straightCubic(corner, ends[0])});
        curve.closed = true;
        return curve;
    }
    const double least = 1e-3 * box.diagonal();
    if (lengths.x > least)
        curve.cubics.insert(curve.cubics.begin(), straightCubic(ends[0] + lengths.x * ways[0], ends[0]));
    if (lengths.y > least)
        curve.cubics.push_back(straightCubic(ends[1], ends[1] + lengths.y * ways[1]));
    return curve;
}

/// Nothing unless all the curves lie on the part.
std::optional<Model> ribbonOf(const std::vector<Profile>& curves, const Searched& part) {
    const double width = relativeRibbon * part.size;
    std::vector<Patch> patches;
    for (const Profile& curve : curves) {
        std::vector<Cubic> cubics;
        std::vector<Vec3> normals; // near the start and the end of each
        const auto add = [&](const auto& self, const Cubic& cubic, int depth) -> bool {
            const std::array at{part.normalAt(pointAt(cubic, 0.05)), part.normalAt(pointAt(cubic, 0.5)),
                                part.normalAt(pointAt(cubic, 0.95))};
            if (!at[0] || !at[1] || !at[2])
                return false;
            if (depth < 4 && angleBetween(*at[0], *at[1]) + angleBetween(*at[1], *at[2]) > toRadians(30))
                return self(self, piece(cubic, 0, 0.5), depth + 1) &&
                       self(self, piece(cubic, 0.5, 1), depth + 1);
            cubics.push_back(cubic);
            normals.insert(normals.end(), {*at[0], *at[2]});
            return true;
        };
        if (!std::ranges::all_of(curve.cubics, [&](const Cubic& cubic) { return add(add, cubic, 0); }))
            return std::nullopt;
        if (!curve.closed) {
            cubics.insert(cubics.begin(),
                          straightCubic(curve.start() - width * directionAt(cubics[0], 0), curve.start()));
            cubics.push_back(straightCubic(curve.end(), curve.end() + width * directionAt(cubics.back(), 1)));
            normals.insert(normals.begin(), 2, Vec3(normals.front()));
            normals.insert(normals.end(), 2, Vec3(normals.back()));
        }
        const auto upAt = [&](std::size_t joint) {
            const std::size_t count = normals.size();
            return width *
                   unitOrZero(normals[curve.closed ? 2 * joint % count : std::min(2 * joint, count - 1)] +
                              normals[curve.closed || joint > 0 ? (2 * joint + count - 1) % count : 0]);
        };
        std::ranges::copy(trace({cubics},
                                [&](std::size_t k, unsigned i) {
                                    // Level at both ends, so that the ribbon is as smooth as the curve.
                                    const Vec3 up = upAt(k + i / 2);
                                    return std::vector{straightCubic(cubics[k][i] - up, cubics[k][i] + up)};
                                }),
                          std::back_inserter(patches));
    }
    return assemblePatches(std::move(patches));
}

} // namespace

std::vector<Profile> projected(const std::vector<Profile>& curves, const Model& part, const Vec3& direction,
                               bool through, Stage stage) {
    if (unitOrZero(direction) == Vec3(0))
        throw Error("the direction cannot be zero");
    const Searched target{part};
    const double gap = relativeOnGap * target.size;
    for (const Vec3& way : {normalize(direction), -normalize(direction)}) {
        const Vec2 own = extentAlong(hullOf(curves), way);
        const Vec2 other = extentAlong(target.tree.bounds(), way);
        const Model curtain =
            curtainOf(curves, way, Vec2(other.x - own.y, other.y - own.x) + Vec2(-0.03, 0.03) * target.size);
        const std::vector<Cubic> kept = stretchesWhere(crossingCubics(part, curtain, stage), [&](const Vec3&
                                                                                                     point) {
            const double travel = through ? 0 : travelTo(point, curves, way);
            if (through || travel < gap)
                return travel > -gap;
            const auto hit = castRay({part, target.topology, target.tree}, point - travel * way, way, true);
            return !hit || hit->distance > travel - gap;
        });
        if (std::vector<Profile> found = chained(kept, target.size); !found.empty())
            return found;
    }
    throw Error("the curve misses the part, around " + placeText(target.tree.bounds().centre()) +
                ", in that direction");
}

std::vector<Profile> intersected(const Model& first, const Model& second, Stage stage) {
    return chained(crossingCubics(first, second, stage),
                   std::min(controlBox(first).diagonal(), controlBox(second).diagonal()));
}

Knife knifeOf(std::vector<Profile> curves, const Model& part, const std::optional<Vec3>& direction,
              bool closed) {
    curves = joinEndToEnd(curves, relativeMeetingGap * hullOf(curves).diagonal());
    const Searched target{part};
    const Box hull = hullOf(curves);
    std::optional<Plane> plane;
    for (const Profile& curve : curves)
        plane = plane ? plane : planeOf(curve);
    const bool flat =
        plane && std::ranges::all_of(curves, [&](const Profile& curve) { return plane->holds(curve); });
    Vec3 way = direction ? unitOrZero(*direction) : (flat ? plane->normal() : Vec3(0));
    if (std::optional<Model> ribbon = direction ? std::nullopt : ribbonOf(curves, target)) {

        const Vec3 up = *target.normalAt(pointAt(curves[0].cubics[0], 0.5));
        const bool level = std::ranges::all_of(allPatchesOf(*ribbon), [&](PatchId id) {
            return length(cross(unitOrZero(ribbon->patch(id)[12] - ribbon->patch(id)[0]), up)) < 1e-3;
        });
        if (!level || (!closed && curves[0].closed) || (plane && length(cross(way, up)) > 1e-3))
            return {std::move(*ribbon), true};
        way = up;
    }
    // A straight line has no plane of its own, but is drawn in a view: through the origin, or else level.
    for (const bool throughOrigin : {true, false}) {
        for (int axis = 2; axis >= 0 && !plane && !direction && way == Vec3(0); --axis) {
            if (hull.min[axis] == hull.max[axis] && (!throughOrigin || hull.min[axis] == 0))
                way[axis] = 1;
        }
    }
    if (way == Vec3(0))
        throw Error(direction ? "the direction cannot be zero"
                              : "the curve has no one plane, and does not lie on the part; give the "
                                "direction with --along");
    for (Profile& curve : curves)
        curve = extendedBeyond(std::move(curve), target.tree.bounds(), way);
    const Vec2 own = extentAlong(hullOf(curves), way);
    const Vec2 other = extentAlong(target.tree.bounds(), way);
    return {curtainOf(curves, way, Vec2(other.x - own.y, other.y - own.x) + Vec2(-0.03, 0.03) * target.size)};
}

} // namespace loftsman
