#include "core/build/cap.hpp"

#include "core/build/from_curves.hpp"
#include "core/build/plate.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/region/convert.hpp"
#include "core/region/geometry.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/join.hpp"
#include "core/surface/room.hpp"

namespace loftsman {
namespace {

std::vector<PlateSupport> supportsOf(const std::vector<Profile>& region, const Plane& plane,
                                     const Lean& lean) {
    std::vector<PlateSupport> supports;
    const double size = hullOf(region).diagonal();
    for (const Profile& loop : region) {
        const Profile leaning = lean ? lean(loop) : Profile();
        for (std::size_t k = 0; k < loop.cubics.size(); ++k) {
            const Cubic& cubic = loop.cubics[k];
            const int count = 1 + static_cast<int>(200 * polygonLength(cubic) / size);
            for (int step = 0; step < count; ++step) {
                const double t = (step + 0.5) / count;
                PlateSupport& support = supports.emplace_back(PlateSupport{pointAt(cubic, t)});
                if (!lean)
                    continue;
                support.normal = unitOrZero(cross(tangentAt(cubic, t), pointAt(leaning.cubics[k], t)));
                if (dot(support.normal, plane.normal()) < 0.15)
                    throw Error("the surface is too steep at " + placeText(support.point) +
                                " to be continued over the hole");
            }
        }
    }
    return supports;
}

} // namespace

Model PatchSet::assembled() const {
    requireRoom(patches.size());
    Box box;
    for (const Patch& patch : patches) {
        for (const Vec3& point : patch)
            requireUsable(point);
        box.add(boxAround(patch));
    }
    std::vector<Patch> kept;
    std::vector<Face> looks;
    for (std::size_t id = 0; id < patches.size(); ++id) {
        const Face face = id < faces.size() ? faces[id] : Face();
        const auto hasArea = [&](Vec2 uv) {
            return length(areaVector(patches[id], uv)) > 1e-13 * box.diagonal() * box.diagonal();
        };
        if (face.source != none || hasArea({0.3, 0.4}) || hasArea({0.8, 0.7})) {
            kept.push_back(patches[id]);
            looks.push_back(face);
        }
    }
    if (kept.empty())
        throw Error("these curves make a surface without area");
    Model model = joinPatches(kept, 1e-9 * box.diagonal() + 16 * box.roundingError());
    for (std::size_t id = 0; id < model.size(); ++id)
        looks[id].points = model.faces[id].points;
    model.faces = std::move(looks);
    faceOutward(model);
    return model;
}

Model assemblePatches(std::vector<Patch> patches) {
    return PatchSet{std::move(patches), {}}.assembled();
}

bool isVisibleFromCentre(const Profile& profile) {
    const Vec3 centre = profile.centre();
    const Vec3 up = profile.normal();
    return std::all_of(profile.cubics.begin(), profile.cubics.end(), [&](const Cubic& cubic) {
        for (int k = 0; k <= 16; ++k) {
            if (dot(up, cross(pointAt(cubic, k / 16.0) - centre, tangentAt(cubic, k / 16.0))) < 0)
                return false;
        }
        // A side that points at the centre would get a patch without area.
        return length(cross(pointAt(cubic, 0.4) - centre, tangentAt(cubic, 0.4))) >
               1e-9 * lengthSquared(cubic[0] - centre);
    });
}

void addCap(const Profile& profile, std::vector<Patch>& patches) {
    if (!profile.closed)
        throw Error("only a closed curve can be capped");
    if (!isVisibleFromCentre(profile))
        throw Error("a cap would overlap itself: the whole curve must be visible from its centre");
    PatchSet set;
    Cap({profile}, {}).addTo(set);
    patches.insert(patches.end(), set.patches.begin(), set.patches.end());
}

Cap Cap::of(std::vector<Profile> region) {
    for (const Profile& loop : region) {
        if (!loop.closed)
            throw Error("only a closed curve can be capped, and this one is open at " +
                        placeText(loop.end()));
    }
    if (region.size() == 1 && isVisibleFromCentre(regionsOf(region)[0][0]))
        return {std::move(region), {}};
    return trimmed(region);
}

Cap Cap::trimmed(const std::vector<Profile>& region, const Lean& lean) {
    const std::optional<Plane> plane = planeOf(region[0]);
    if (!plane)
        throw Error("the outline at " + placeText(region[0].start()) + " encloses nothing");
    const bool flat = !lean && plane->holds(region[0]);
    if (!flat) {
        const Profile shadow = plane->flattened(region[0]);
        for (const Contact& contact : contactsOf({&shadow, 1}, 1e-6 * shadow.hull().diagonal()))
            throw Error(
                "the outline is not flat, and seen from above it crosses itself at " +
                placeText(region[0].at(contact.parameters[0] / static_cast<double>(shadow.cubics.size()))));
    }
    Region faces;
    RegionFace face{flat ? planeSurface(plane->origin, plane->x, plane->y)
                         : plateSurface(*plane, supportsOf(region, *plane, lean))};
    for (const Profile& loop : region) {
        const std::size_t first = face.trims.size();
        for (const Cubic& cubic : loop.cubics)
            face.trims.push_back(
                {faces.addEdge(cubicPath(cubic), 0, 1), false,
                 [cubic, on = *plane](double t) { return Vec2(on.toLocal(pointAt(cubic, t))); }});
        joinInOrder(faces, std::span(face.trims).subspan(first));
    }
    faces.faces.push_back(std::move(face));
    const double size = hullOf(region).diagonal();
    RegionModel made =
        convertRegion(std::move(faces), {.tolerance = (flat ? 1e-5 : 3e-4) * size, .keepCubics = true});
    if (!made.faces[0].problem.empty())
        throw Error("the cap " + made.faces[0].problem + " at " + placeText(made.faces[0].place));
    const Topology topology(made.model);
    std::vector<Profile> loops = curvesAlong(made.model, topology, openSides(topology));
    return {std::move(loops), std::move(made.model)};
}

void Cap::addTo(PatchSet& set, const std::function<Vec3(const Vec3&)>& move) const {
    if (model_.faces.empty()) {
        const Profile rim = move ? loops_[0].mapped(move) : loops_[0];
        const Vec3 centre = rim.centre();
        for (const Patch& patch : trace(rim, [&](std::size_t k, unsigned i) {
                 return std::vector{straightCubic(rim.cubics[k][i], centre)};
             }))
            set.patches.push_back(patch);
        return;
    }
    set.faces.resize(set.patches.size());
    const auto source = static_cast<std::uint32_t>(set.patches.size());
    for (std::size_t id = 0; id < model_.size(); ++id) {
        Patch patch = model_.patch(id);
        for (Vec3& point : patch)
            point = move ? move(point) : point;
        set.patches.push_back(patch);
        set.faces.push_back({.source = source, .smoothDegrees = model_.faces[id].smoothDegrees});
    }
}

} // namespace loftsman
