#include "core/solid/new_faces.hpp"

#include "core/base/sorted.hpp"
#include "core/body/recognition.hpp"

namespace loftsman {
namespace {

/// The new patches are fitted to surfaces that were made on patches, which may be fitted too.
constexpr double derivedSlack = 3;

std::uint32_t roleAfter(const TrueFace* face) {
    return face == nullptr || face->names.empty() ? 0 : mixedRole(face->names[0].step, face->names[0].role);
}

/// The analytic surfaces of the faces that some patches are in, each once.
std::vector<LikelySurface> surfacesAmong(const Model& model, std::span<const PatchId> patches) {
    std::vector<LikelySurface> surfaces;
    std::vector<const TrueSurface*> seen;
    for (const PatchId id : patches) {
        const Support* support = model.supportOf(id);
        if (support == nullptr || !support->surface || support->surface->as<Analytic>() == nullptr ||
            std::ranges::count(seen, support->surface.get()) > 0)
            continue;
        seen.push_back(support->surface.get());
        surfaces.push_back({*support->surface->as<Analytic>(), roleAfter(support->face.get())});
    }
    return surfaces;
}

/// The cylinder and the torus that a ball could sweep between two surfaces, with its centre near a point.
std::vector<Analytic> tubesBetween(const Analytic& a, const Analytic& b, Vec3 centre, double radius,
                                   const Vec3& start) {
    const Vec2 heights = radius * glm::sign(Vec2(a.heightOf(centre), b.heightOf(centre)));
    Vec3 way(0);
    for (int round = 0; round < 5; ++round) {
        const std::array normals{a.nearest(centre).normal, b.nearest(centre).normal};
        way = cross(normals[0], normals[1]);
        if (lengthSquared(way) < 1e-8)
            return {};
        centre += ((heights.x - a.heightOf(centre)) * cross(normals[1], way) +
                   (heights.y - b.heightOf(centre)) * cross(way, normals[0])) /
                  lengthSquared(way);
    }
    std::vector<Analytic> tubes{{SurfaceKind::Cylinder, Axes::along(centre, way), radius}};
    const Analytic& round =
        a.kind != SurfaceKind::Plane && (a.kind != SurfaceKind::Sphere || b.kind == SurfaceKind::Plane) ? a
                                                                                                        : b;
    const Analytic& other = &round == &a ? b : a;
    const Vec3 axis = round.kind != SurfaceKind::Sphere  ? round.axes.z
                      : other.kind == SurfaceKind::Plane ? other.axes.z
                                                         : other.axes.origin - round.axes.origin;
    if (round.kind == SurfaceKind::Plane || axis == Vec3(0))
        return tubes;
    Axes axes = Axes::along(round.axes.origin, axis,
                            round.kind != SurfaceKind::Sphere ? round.axes.x : start - round.axes.origin);
    axes.origin += axes.toLocal(centre).z * axes.z;
    tubes.insert(tubes.begin(), {SurfaceKind::Torus, axes, distance(centre, axes.origin), radius});
    return tubes;
}

} // namespace

void recogniseFillets(Model& model, const std::vector<bool>& rounded, double radius) {
    const Topology topology(model);
    std::vector<PatchId> made;
    std::vector<PatchId> beside;
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        if (!rounded[patchOfSide(side)])
            continue;
        made.push_back(patchOfSide(side));
        if (topology.across(side) != none && !rounded[patchOfSide(topology.across(side))])
            beside.push_back(patchOfSide(topology.across(side)));
    }
    const std::vector<LikelySurface> neighbours = surfacesAmong(model, beside);
    const auto likely = [&](PatchId id) {
        constexpr double touchingShare = 0.02; // of the radius; a patch's normal is off by up to half of that
        const Patch patch = model.patch(id);
        const Vec3 point = position(patch, Vec2(0.5));
        std::vector<LikelySurface> surfaces;
        for (const double side : {-radius, radius}) {
            const Vec3 centre = point + side * normal(patch, Vec2(0.5));
            std::vector<LikelySurface> touched = neighbours;
            std::erase_if(touched, [&](const LikelySurface& each) {
                return !(std::abs(std::abs(each.surface.heightOf(centre)) - radius) < touchingShare * radius);
            });
            for (std::size_t k = 0; k < touched.size() * touched.size(); ++k) {
                const LikelySurface& a = touched[k / touched.size()];
                const LikelySurface& b = touched[k % touched.size()];
                for (const Analytic& tube : &a < &b
                                                ? tubesBetween(a.surface, b.surface, centre, radius, patch[0])
                                                : std::vector<Analytic>())
                    surfaces.push_back({tube, mixedRole(std::min(a.role, b.role), std::max(a.role, b.role))});
            }
        }
        return surfaces;
    };
    recogniseFaces(model, sortedUnique(std::move(made)), {likely, true, false, derivedSlack});
}

void recogniseWall(Model& wall, std::span<const PatchId> made, const Model& source, double thickness) {
    std::vector<LikelySurface> parallels;
    for (const LikelySurface& each : surfacesAmong(source, allPatchesOf(source))) {
        for (const double height : {thickness, -thickness}) {
            if (const std::optional<Analytic> parallel = each.surface.offsetBy(height))
                parallels.push_back({*parallel, each.role});
        }
    }
    recogniseFaces(wall, made, {[&](PatchId) { return parallels; }, true, true, derivedSlack});
    const std::vector<PatchId> own(made.begin(), made.end());
    mergeFaces(wall, [&](PatchId a, PatchId b) { return containsSorted(own, a) != containsSorted(own, b); });
    dropUnusedSupports(wall);
}

} // namespace loftsman
