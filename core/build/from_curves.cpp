#include "core/build/from_curves.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// A point that is nearer to the axis than this share of the profile's diagonal is on it.
constexpr double relativeOnAxis = 1e-6;

Vec3 unitAlong(int axis) {
    Vec3 along(0);
    along[axis] = 1;
    return along;
}

std::vector<Patch> revolvedPatches(const Profile& profile, int axis, double degrees, double roundness) {
    if (!(std::abs(degrees) > 0 && std::abs(degrees) <= 360))
        throw Error("the angle must be from -360 to 360 degrees, and not 0");
    if (!(roundness >= 1e-12))
        throw Error("the tolerance of a revolved surface must be at least 1e-12");
    // An arc of angle a, with handles of (4/3) tan(a/4), is outside its circle by at most this.
    const auto error = [](double a) {
        return 2.0 / 27 * std::pow(std::sin(a / 4), 6) / std::pow(std::cos(a / 4), 2);
    };
    int arcs = static_cast<int>(std::ceil(std::abs(degrees) / 90));
    while (error(toRadians(degrees) / arcs) > roundness)
        ++arcs;
    const double arc = toRadians(degrees) / arcs;
    const Vec3 along = unitAlong(axis);
    const double onAxis = relativeOnAxis * profile.hull().diagonal();
    std::vector<Patch> patches = trace(profile, [&](std::size_t k, unsigned i) {
        const Vec3 foot = along * profile.cubics[k][i];
        const Vec3 arm =
            distance(profile.cubics[k][i], foot) > onAxis ? profile.cubics[k][i] - foot : Vec3(0);
        const auto turned = [&](int step) {
            // Exact at right angles, so that the surface is exactly symmetric.
            const auto snapped = [](double value) { return std::abs(value) < 1e-15 ? 0 : value; };
            return snapped(std::cos(step * arc)) * arm + snapped(std::sin(step * arc)) * cross(along, arm);
        };
        std::vector<Cubic> path;
        for (int step = 0; step < arcs; ++step) {
            const Vec3 from = turned(step);
            const Vec3 to = turned(step + 1);
            const double handle = 4 * std::tan(arc / 4) / 3;
            path.push_back({foot + from, foot + from + handle * cross(along, from),
                            foot + to - handle * cross(along, to), foot + to});
        }
        return path;
    });
    // With u around the axis, a profile that climbs faces outward.
    for (Patch& patch : patches)
        patch = transposed(patch);
    return patches;
}

void addWalls(PatchSet& set, const Profile& profile, const Vec3& offset) {
    for (const Patch& patch : trace(profile, [&](std::size_t k, unsigned i) {
             return std::vector{straightCubic(profile.cubics[k][i], profile.cubics[k][i] + offset)};
         }))
        set.patches.push_back(patch);
}

} // namespace

Model revolve(Profile profile, int axis, double degrees, double roundness, bool cap) {
    if (!cap)
        return assemblePatches(revolvedPatches(profile, axis, degrees, roundness));
    const Vec3 along = unitAlong(axis);
    const double onAxis = relativeOnAxis * profile.hull().diagonal();
    const auto snapped = [&](const Vec3& point) {
        return distance(point, along * point) > onAxis ? point : along * point;
    };
    profile = profile.mapped(snapped);
    // An open profile is closed by way of the axis.
    const Vec3 start = profile.start();
    for (const Vec3& corner : {along * profile.end(), along * start, start}) {
        if (!profile.closed && corner != profile.end())
            profile.cubics.push_back(straightCubic(profile.end(), corner));
    }
    profile.closed = true;
    if (std::abs(degrees) == 360)
        return assemblePatches(revolvedPatches(profile, axis, degrees, roundness));
    const Cap end = Cap::of({profile});
    PatchSet set{revolvedPatches(end.loops()[0], axis, degrees, roundness), {}};
    end.addTo(set);
    end.addTo(set, [&](const Vec3& point) {
        const Vec3 arm = point - along * point;
        return along * point + std::cos(toRadians(degrees)) * arm +
               std::sin(toRadians(degrees)) * cross(along, arm);
    });
    return set.assembled();
}

std::optional<Vec3> axisCrossing(const Profile& profile, int axis) {
    const Vec3 along = unitAlong(axis);
    const double onAxis = relativeOnAxis * profile.hull().diagonal();
    const auto armAt = [&](double t) { return profile.at(t) - along * profile.at(t); };
    const std::size_t samples = 32 * profile.cubics.size();
    std::optional<double> last;
    for (std::size_t k = 0; k <= samples; ++k) {
        Vec2 range(last.value_or(0), static_cast<double>(k) / static_cast<double>(samples));
        if (length(armAt(range.y)) <= onAxis)
            continue;
        last = range.y;
        const Vec3 before = armAt(range.x);
        if (length(before) <= onAxis || dot(before, armAt(range.y)) >= 0)
            continue;
        for (int round = 0; round < 50; ++round) {
            const double middle = (range.x + range.y) / 2;
            (dot(before, armAt(middle)) > 0 ? range.x : range.y) = middle;
        }
        if (length(armAt(range.x)) <= 100 * onAxis)
            return along * profile.at(range.x);
    }
    return std::nullopt;
}

Model extrude(const Profile& profile, const Vec3& offset, bool cap) {
    return extrudeAll({profile}, offset, cap);
}

Model extrudeAll(std::vector<Profile> profiles, const Vec3& offset, bool cap) {
    if (offset == Vec3(0))
        throw Error("the direction of an extrusion cannot be zero");
    const double gap = relativeMeetingGap * hullOf(profiles).diagonal();
    if (profiles.size() > 1 || cap)
        profiles = joinEndToEnd(std::move(profiles), gap);
    Model model;
    for (const Profile& profile : profiles) {
        if (cap && !profile.closed)
            throw Error(fmt::format("only a closed curve can be capped, and this one is open from {} to {}",
                                    placeText(profile.end()), placeText(profile.start())));
        if (cap)
            continue;
        PatchSet set;
        addWalls(set, profile, offset);
        append(model, set.assembled());
    }
    for (const std::vector<Profile>& region :
         cap ? regionsOf(profiles) : std::vector<std::vector<Profile>>()) {
        const std::optional<Plane> plane = planeOf(region[0]);
        if (plane->holds(region[0]) && std::abs(dot(plane->normal(), offset)) <= 1e-9 * length(offset))
            throw Error(fmt::format(
                "the offset lies in the plane of the curve at {}, so the result would enclose nothing",
                placeText(region[0].start())));
        const Cap end = Cap::of(region);
        PatchSet set;
        for (const Profile& loop : end.loops())
            addWalls(set, loop, offset);
        end.addTo(set);
        end.addTo(set, [&](const Vec3& point) { return point + offset; });
        append(model, set.assembled());
    }
    return model;
}

Model gridSurface(CurveKind kind, std::size_t columns, const std::vector<Vec3>& points,
                  std::array<bool, 2> closed) {
    if (columns == 0 || points.size() % columns != 0)
        throw Error(fmt::format("{} points do not make rows of {}", points.size(), columns));
    std::vector<Profile> rows;
    for (auto row = points.begin(); row != points.end(); row += static_cast<std::ptrdiff_t>(columns)) {
        rows.push_back({cubicsOf(kind, {row, row + static_cast<std::ptrdiff_t>(columns)}, closed[0])});
    }
    if (rows.size() < 2)
        throw Error("a surface needs at least 2 rows of points");
    return assemblePatches(trace(rows[0], [&](std::size_t k, unsigned i) {
        std::vector<Vec3> column(rows.size());
        for (std::size_t row = 0; row < rows.size(); ++row)
            column[row] = rows[row].cubics[k][i];
        return cubicsOf(kind, std::move(column), closed[1]);
    }));
}

} // namespace loftsman
