#include "core/envelope/distance_field.hpp"

#include "core/base/sorted.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/surface/orientation.hpp"

namespace loftsman {
namespace {

/// Of the distance: far enough through an opening for its rounded edges to clear the part's.
constexpr double bulgeShare = 0.35;

} // namespace

Vec3 blendedWay(const std::array<Vec3, 3>& corners, const std::array<Vec3, 3>& ways, const Vec3& point) {
    Vec3 sum(0);
    for (unsigned k = 0; k < 3; ++k)
        sum += length(cross(corners[(k + 1) % 3] - point, corners[(k + 2) % 3] - point)) * ways[k];
    return unitOrZero(sum);
}

std::vector<Vec3> withBorderMoved(const SmoothMesh& surface, double by) {
    const TriangleMesh& mesh = surface.mesh;
    const auto sideOf = [&](std::size_t k) {
        return std::pair(mesh.triangles[k / 3][k % 3], mesh.triangles[k / 3][(k + 1) % 3]);
    };
    std::vector<std::pair<std::uint32_t, std::uint32_t>> sides(3 * mesh.triangles.size());
    for (std::size_t k = 0; k < sides.size(); ++k)
        sides[k] = sideOf(k);
    std::ranges::sort(sides);
    std::vector<Vec3> ways(mesh.points.size(), Vec3(0));
    for (std::size_t k = 0; k < sides.size(); ++k) {
        const auto [from, to] = sideOf(k);
        if (containsSorted(sides, {to, from}))
            continue;
        const Vec3 along = unitOrZero(mesh.points[to] - mesh.points[from]);
        ways[from] += cross(along, Vec3(surface.normals[k / 3][k % 3]));
        ways[to] += cross(along, Vec3(surface.normals[k / 3][(k + 1) % 3]));
    }
    // A corner goes farther, so that both of its edges move as much as the others.
    std::vector<Vec3> points = mesh.points;
    for (std::size_t v = 0; v < ways.size(); ++v)
        points[v] += 2 * by * ways[v] / std::max(lengthSquared(ways[v]), 1.0);
    return points;
}

DistanceField::DistanceField(const Model& part, std::span<const PatchId> openings, double distance,
                             double slack, Stage stage)
    : distance_(distance) {
    const Topology topology(part);
    Mesh mesh = meshWithin(part, topology, {slack}, stage).mesh;
    closed_ = topology.count(EdgeKind::Open) == 0;
    turnOver(mesh, orient(part, topology).flip);
    for (PatchId id = 0; id < part.size(); ++id) {
        Skin& skin = std::ranges::binary_search(openings, id) ? open_ : wall_;
        for (const Triangle& triangle : mesh.trianglesOf(id)) {
            skin.mesh.triangles.push_back(mesh.vertices(triangle));
            skin.normals.push_back({mesh.corners[triangle[0]].normal, mesh.corners[triangle[1]].normal,
                                    mesh.corners[triangle[2]].normal});
        }
    }
    for (Skin* skin : {&wall_, &open_}) {
        skin->mesh.points = mesh.positions;
        skin->tree.emplace(skin->mesh);
    }
}

bool DistanceField::mayEndAt(const FieldSample& sample) const {
    constexpr double rimShare = 1.5; // of the distance: as far as a rim reaches round a corner
    return hasOpenings() &&
           (sample.height < 0 || open_.tree->nearest(sample.point).distance < rimShare * distance());
}

void DistanceField::extendBorder(double by) {
    wall_.mesh.points = withBorderMoved(wall_, by);
    wall_.tree->refit();
}

void DistanceField::addEnds(TriangleMesh ends) {
    ends_.mesh = std::move(ends);
    ends_.tree.emplace(ends_.mesh);
}

Vec3 DistanceField::Skin::wayFrom(const TriangleFoot& foot, const Vec3& point) const {
    constexpr double roughestCosine = 0.999; // of 2.6°; a way that leans more is round an edge
    const Vec3 way = unitOrZero(point - foot.point);
    const auto& [a, b, c] = normals[foot.triangle];
    const Vec3 smooth = blendedWay(mesh.cornersOf(foot.triangle), {Vec3(a), Vec3(b), Vec3(c)}, foot.point);
    const double cosine = dot(smooth, way);
    return std::abs(cosine) > roughestCosine ? std::copysign(1.0, cosine) * smooth : way;
}

bool DistanceField::isInside(Vec3 point) const {
    // A little aside, so that no ray from a point with round numbers runs through an edge, and counts twice.
    point += 1e-6 * distance() * Vec3(0.2718, 0.3141, 0);
    int depth = 0;
    for (const Skin* skin : {&wall_, &open_}) {
        skin->tree->search(
            [&](const Box& box) {
                return point.x >= box.min.x && point.x <= box.max.x && point.y >= box.min.y &&
                       point.y <= box.max.y && point.z <= box.max.z;
            },
            [&](std::uint32_t triangle) {
                if (distanceToTriangle({point, {0, 0, 1}}, skin->mesh.cornersOf(triangle)))
                    depth += skin->mesh.areaOf(triangle).z > 0 ? 1 : -1;
            });
    }
    return depth > 0;
}

bool DistanceField::isBelow(const Vec3& point, double level, FieldSample& near) const {
    if (near.triangle != none &&
        (near.value + glm::distance(point, near.point) < level ||
         glm::distance(point, nearestInTriangle(wall_.mesh.cornersOf(near.triangle), point)) - distance() <
             level))
        return true;
    near = at(point, near);
    return near.value < level;
}

bool DistanceField::covers(const std::array<Vec3, 3>& corners, double depth, FieldSample& near) const {
    // The distance to one triangle is convex, so it is greatest at a corner.
    const TriangleFoot foot =
        wall_.tree->nearest((corners[0] + corners[1] + corners[2]) / 3.0, near.triangle);
    near.triangle = foot.triangle;
    return foot.triangle != none && std::ranges::all_of(corners, [&](const Vec3& corner) {
               return glm::distance(corner, nearestInTriangle(wall_.mesh.cornersOf(foot.triangle), corner)) <
                      distance() - depth;
           });
}

FieldSample DistanceField::at(const Vec3& point, const FieldSample& near) const {
    const TriangleFoot foot = wall_.tree->nearest(point, near.triangle);
    if (!closed_)
        return {point, foot.distance - distance(), wall_.wayFrom(foot, point), foot.distance, foot.triangle};
    const TriangleFoot through =
        open_.tree->nearest(point, foot.distance, none, [](std::uint32_t) { return true; });
    const double away = std::min(foot.distance, through.distance);
    // Two balls that the part does not enter are on the same side of it, if they more than touch.
    const bool inside =
        near.triangle != none && glm::distance(point, near.point) < 0.99 * (away + std::abs(near.height))
            ? near.height < 0
            : isInside(point);
    const double side = inside == (distance_ < 0) ? 1 : -1;
    FieldSample found{point, foot.distance - distance(), wall_.wayFrom(foot, point), inside ? -away : away,
                      foot.triangle};
    const double toBulge = side * away + (open_.mesh.triangles.empty() ? -1 : bulgeShare) * distance();
    if (toBulge < found.value) {
        found.value = toBulge;
        found.normal = side * (through.triangle == none ? found.normal : open_.wayFrom(through, point));
    }
    if (ends_.tree) {
        const TriangleFoot end =
            ends_.tree->nearest(point, std::abs(found.value), none, [](std::uint32_t) { return true; });
        found.value = end.triangle == none ? found.value : end.distance;
    }
    return found;
}

} // namespace loftsman
