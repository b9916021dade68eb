#include "core/surfacing/extrusions.hpp"

#include "core/body/recognition.hpp"
#include "core/build/holes.hpp"
#include "core/build/outline.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/offset/face_edits.hpp"

#include <fmt/core.h>
#include <map>
#include <utility>

namespace loftsman {
namespace {

Model withFacesFrom(Model model, const std::vector<Profile>& profiles) {
    std::vector<Cubic> drawn;
    for (const Profile& profile : profiles)
        std::ranges::copy(profile.cubics, std::back_inserter(drawn));
    recogniseFaces(model, allPatchesOf(model), {.drawnFrom = drawn});
    return model;
}

/// The patches that lie level, at a height for which `wanted` holds.
std::vector<PatchId> levelPatches(const Model& model, double height,
                                  const std::function<bool(double)>& wanted) {
    std::vector<PatchId> patches = allPatchesOf(model);
    std::erase_if(patches, [&](PatchId id) {
        const Box box = boxAround(model.patch(id));
        return box.max.z - box.min.z > 1e-2 * height ||
               std::abs(normal(model.patch(id), Vec2(0.5)).z) < 0.9999 || !wanted(box.min.z / height);
    });
    return patches;
}

/// Of profiles in the plane z = 0, upward.
Model taperedUpward(const std::vector<Profile>& flat, double height, const ExtrusionShape& shape,
                    Stage stage) {
    // Only a solid knows which way is inward.
    const bool solid = shape.cap || std::ranges::all_of(flat, &Profile::closed);
    Model model = withFacesFrom(extrudeAll(flat, {0, 0, height}, solid), flat);
    std::vector<PatchId> walls;
    std::ranges::set_difference(allPatchesOf(model), levelPatches(model, height, [](double) { return true; }),
                                std::back_inserter(walls));
    model = draftFaces(model, walls, {shape.degrees}, stage).model;
    removePatches(model, levelPatches(model, height, [&](double share) {
                      return !shape.cap || (shape.both && share < 0.5);
                  }));
    if (!shape.both)
        return model;
    const Topology topology(model);
    for (const SideId side : openSides(topology)) {
        for (const PointId point : sidePoints(model, side))
            model.points[point].z *= boxAround(sideCurve(model, side)).max.z < 1e-2 * height ? 0 : 1;
    }
    const std::size_t first = model.size();
    append(model, movedBy(model, Affine::scaling({1, 1, -1})));
    nameAsCopies(model, patchesFrom(model, first));
    weld(model, nearMisses(model, Topology(model), joinTolerance(controlBox(model))));
    return model;
}

/// Each outline with whether it is a hole.
std::vector<std::pair<Profile, bool>> outlinesOf(const std::vector<Profile>& section) {
    std::vector<std::pair<Profile, bool>> all;
    for (const std::vector<Profile>& region : regionsOf(section)) {
        for (const Profile& outline : region)
            all.emplace_back(outline, &outline != region.data());
    }
    return all;
}

} // namespace

Model slabOf(const Model& sheet, const Vec3& way, Vec2 heights) {
    const auto low = static_cast<PointId>(sheet.points.size());
    Model slab = movedBy(sheet, {.shift = heights.y * way});
    Model floor = movedBy(sheet, {.shift = heights.x * way});
    std::ranges::for_each(floor.faces, flip);
    append(slab, floor);
    for (Support& support : slab.supports)
        support.face =
            support.face ? std::make_shared<const TrueFace>(TrueFace{support.face->names}) : nullptr;
    nameAsCopies(slab, allPatchesOf(slab));
    const std::size_t first = slab.size();
    std::map<PointId, std::array<PointId, 4>> rails;
    for (const SideId side : openSides(Topology(sheet))) {
        std::array<PointId, 4> points = sidePoints(sheet, side);
        if (side % 4 >= 2)
            std::ranges::reverse(points);
        Face wall{.smoothDegrees = sheet.faces[patchOfSide(side)].smoothDegrees};
        wall.paintLike(sheet.faces[0]);
        for (unsigned i = 0; i < 4; ++i) {
            const Cubic rail = straightCubic(slab.points[points[i] + low], slab.points[points[i]]);
            if (!rails.contains(points[i]))
                rails[points[i]] = {points[i] + low, slab.addPoint(rail[1]), slab.addPoint(rail[2]),
                                    points[i]};
            for (unsigned j = 0; j < 4; ++j)
                wall.points[4 * j + i] = rails[points[i]][j];
        }
        slab.faces.push_back(wall);
    }
    recogniseFaces(slab, patchesFrom(slab, first));
    return slab;
}

Model movedBy(Model model, const Affine& map) {
    transformSupports(model, allPatchesOf(model), map);
    for (Vec3& point : model.points)
        point = map(point);
    if (glm::determinant(map.linear) < 0)
        std::ranges::for_each(model.faces, flip);
    return model;
}

Model extrusionOf(std::vector<Profile> profiles, const ExtrusionShape& shape, Stage stage) {
    if (shape.degrees == 0) {
        for (Profile& profile : shape.both ? std::span(profiles) : std::span<Profile>())
            profile = profile.mapped([&](const Vec3& point) { return point - shape.offset; });
        return withFacesFrom(extrudeAll(profiles, (shape.both ? 2.0 : 1.0) * shape.offset, shape.cap),
                             profiles);
    }
    profiles = joinEndToEnd(profiles, relativeMeetingGap * hullOf(profiles).diagonal());
    const Vec3 normal = profiles[0].normal() == Vec3(0) ? unitOrZero(shape.offset) : profiles[0].normal();
    const double height = std::abs(dot(normal, shape.offset));
    if (!(height > 1e-6 * length(shape.offset)))
        throw Error("a taper needs an offset that leaves the plane of the curves");
    const Plane plane = Plane::facing(profiles[0].start(), dot(normal, shape.offset) < 0 ? -normal : normal);
    for (Profile& profile : profiles) {
        if (!plane.holds(profile))
            throw Error("a taper needs curves in one plane, and the one at " + placeText(profile.start()) +
                        " is not");
        profile = plane.flattened(profile);
    }
    return movedBy(taperedUpward(profiles, height, shape, stage),
                   {{plane.x, plane.y, shape.offset / height}, plane.origin});
}

std::optional<Model> loftWithHoles(const std::vector<Profile>& curves, LoftOptions options) {
    std::vector<std::vector<Profile>> sections;
    for (const Profile& curve : curves) {
        if (!curve.closed || options.loop)
            return std::nullopt;
        const std::optional<Plane> plane = sections.empty() ? std::nullopt : planeOf(sections.back()[0]);
        (plane && plane->holds(curve) ? sections.back() : sections.emplace_back()).push_back(curve);
    }
    if (sections.size() < 2 || std::ranges::any_of(sections, [&](const auto& each) {
            return each.size() < 2 || each.size() != sections[0].size();
        }))
        return std::nullopt;
    // Outlines go with those that have the nearest place in the next section.
    std::vector<std::vector<Profile>> tubes;
    const std::vector<std::pair<Profile, bool>> first = outlinesOf(sections[0]);
    tubes.reserve(first.size());
    for (const auto& [outline, hole] : first)
        tubes.push_back({outline});
    for (std::size_t k = 1; k < sections.size(); ++k) {
        std::vector<std::pair<Profile, bool>> left = outlinesOf(sections[k]);
        const auto placeOf = [&](const Profile& outline, std::size_t section) {
            const Box box = hullOf(sections[section]);
            return Vec4(outline.centre() - box.centre(), outline.hull().diagonal()) / box.diagonal();
        };
        for (std::size_t tube = 0; tube < tubes.size(); ++tube) {
            const auto next = std::ranges::min_element(left, {}, [&](const std::pair<Profile, bool>& each) {
                return each.second == first[tube].second
                           ? glm::distance(placeOf(each.first, k), placeOf(tubes[tube].back(), k - 1))
                           : infinity;
            });
            if (next == left.end() || next->second != first[tube].second)
                throw Error(fmt::format("sections {} and {} have different numbers of holes", k, k + 1));
            tubes[tube].push_back(next->first);
            left.erase(next);
        }
    }
    const bool cap = std::exchange(options.cap, false);
    options.exact.clear();
    Model model;
    for (const std::vector<Profile>& tube : tubes)
        append(model, loft(tube, options));
    if (cap)
        closeAsOne(model);
    faceOutward(model);
    return withFacesFrom(std::move(model), curves);
}

} // namespace loftsman
