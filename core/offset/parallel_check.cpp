#include "core/offset/parallel_check.hpp"

#include "core/brep/brep.hpp"
#include "core/solid/probe.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/ray_cast.hpp"

namespace loftsman {
namespace {

double slackFor(const Model& part, double distance) {
    constexpr double slackShare = 0.01; // of the distance
    return std::max(slackShare * std::abs(distance),
                    relativeConversionTolerance * controlBox(part).diagonal());
}

Vec3 normalAtMiddle(const Model& model, SideId side) {
    return normal(model.patch(patchOfSide(side)), sideParameter(side % 4, 0.5));
}

/// A straight piece of an edge at which the parallel is mitred, and how far from it the mitre can hide
/// things.
struct Mitre {
    std::array<Vec3, 2> ends;
    double reach = 0;
    std::array<Vec3, 2> ways{}; ///< in which its faces move; 0 for one that is not flat

    /// The point has moved along `way`. In doubt it is hidden, but not by the plane that it has moved with.
    [[nodiscard]] bool hides(const Vec3& point, const Vec3& way, double height, double doubt) const {
        // Where mitres meet, each goes on beyond the end of its edge.
        const Vec3 along = unitOrZero(ends[1] - ends[0]);
        const Vec3 arm = point - between(ends[0], ends[1], 0.5);
        const double beyond = std::abs(dot(along, way)) > std::cos(leastSharpAngle) ? height - doubt : reach;
        return std::abs(dot(arm, along)) < beyond + distance(ends[0], ends[1]) / 2 &&
               length(arm - dot(arm, along) * along) < reach &&
               std::ranges::all_of(ways, [&](const Vec3& each) {
                   return dot(point - ends[0], each) <
                          height + (dot(each, way) > std::cos(leastSharpAngle) ? -doubt : doubt);
               });
    }
};

std::vector<Mitre> mitresOf(const Model& part, double distance, double slack) {
    constexpr int pieces = 4;
    const Topology topology(part);
    std::vector<Mitre> mitres;
    for (const SideId side : sharpSides(part, topology, std::copysign(1.0, distance), leastSharpAngle)) {
        const double stretch = 1 / std::cos(angleBetween(normalAtMiddle(part, side),
                                                         normalAtMiddle(part, topology.across(side))) /
                                            2);
        const Cubic curve = sideCurve(part, side);
        const auto wayOf = [&](SideId each) {
            return planeOf(part.patch(patchOfSide(each)))
                       ? std::copysign(1.0, distance) * normalAtMiddle(part, each)
                       : Vec3(0);
        };
        const std::array ways{wayOf(side), wayOf(topology.across(side))};
        for (int k = 0; k < pieces; ++k)
            mitres.push_back({{pointAt(curve, 1.0 * k / pieces), pointAt(curve, (k + 1.0) / pieces)},
                              stretch * std::abs(distance) + slack,
                              ways});
    }
    return mitres;
}

} // namespace

void samplePatch(const Patch& patch, double spacing,
                 const std::function<void(const Vec3& point, const Vec3& normal)>& visit) {
    constexpr double inset = 0.07;
    const auto countAlong = [&](const Cubic& row) {
        return static_cast<int>(std::clamp(polygonLength(row) / spacing, 3.0, 24.0));
    };
    const glm::ivec2 counts(countAlong(sideRow(patch, 0)), countAlong(sideRow(patch, 1)));
    for (int k = 0; k < counts.x * counts.y; ++k) {
        const Vec2 uv = inset + (1 - 2 * inset) * Vec2(k % counts.x, k / counts.x) / Vec2(counts - 1);
        visit(position(patch, uv), normal(patch, uv));
    }
}

std::vector<SideId> sharpSides(const Model& model, const Topology& topology, double sense, double radians) {
    std::vector<SideId> sides;
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        const SideId other = topology.across(side);
        if (other == none || other < side)
            continue;
        const std::array normals{normalAtMiddle(model, side), normalAtMiddle(model, other)};
        const Vec3 way =
            directionAt(sideCurve(model, side), 0.5) * (runsAnticlockwise(side % 4) ? sense : -sense);
        if (dot(cross(normals[0], normals[1]), way) > 0 && angleBetween(normals[0], normals[1]) > radians)
            sides.push_back(side);
    }
    return sides;
}

ParallelCheck::ParallelCheck(const Model& part, std::span<const PatchId> openings, double distance,
                             Stage stage)
    : part_(part), openings_(openings), distance_(distance), slack_(slackFor(part, distance)),
      field_(part, openings, distance, slack_, stage) {}

bool ParallelCheck::keepsDistance(const Model& made) const {
    bool keeps = true;
    for (PatchId id = 0; id < made.size() && keeps; ++id)
        samplePatch(made.patch(id), std::abs(distance_), [&](const Vec3& point, const Vec3&) {
            keeps = keeps && field_.at(point).value > -3 * slack_;
        });
    return keeps;
}

std::optional<Vec3> ParallelCheck::placeWithoutParallel(const Model& made) const {
    // A point that is hidden by less than the slack cannot be told, so the field is asked this far beyond.
    const double margin = 5 * slack_;
    const std::vector<Mitre> mitres = mitresOf(part_, distance_, 2 * margin);
    const Topology topology(made);
    const PatchTree tree(made);
    std::optional<Vec3> place;
    for (PatchId id = 0; id < part_.size() && !place; ++id) {
        if (std::ranges::binary_search(openings_, id))
            continue;
        samplePatch(part_.patch(id), std::abs(distance_) / 3, [&](const Vec3& point, const Vec3& up) {
            const Vec3 way = std::copysign(1.0, distance_) * up;
            const Vec3 wanted = point + distance_ * up;
            if (castRay({made, topology, tree}, wanted - margin * way, way, true, 2 * margin))
                return;
            const FieldSample beyond = field_.at(wanted + margin * way);
            if (beyond.value > margin - 2 * slack_ && beyond.height * distance_ > 0 &&
                std::ranges::none_of(mitres, [&](const Mitre& mitre) {
                    return mitre.hides(wanted, way, std::abs(distance_), margin);
                }))
                place = point;
        });
    }
    return place;
}

} // namespace loftsman
