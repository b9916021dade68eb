#include "core/document/meshes.hpp"
#include "core/fit/mending.hpp"

#include <utility>

namespace loftsman {
namespace {

void carry(TriangleMesh& mesh, const Affine& map) {
    for (Vec3& point : mesh.points)
        point = map(point);
    if (glm::determinant(map.linear) > 0)
        return;
    for (Triple& triangle : mesh.triangles)
        std::swap(triangle[1], triangle[2]);
}

MeshHit hitOn(std::span<const ReferenceMesh> meshes, std::uint32_t index, const TriangleFoot& foot,
              double away) {
    const Affine placement = placementOf(meshes[index]);
    const Vec3 corner = std::ranges::min(meshes[index].triangles->mesh.cornersOf(foot.triangle), {},
                                         [&](const Vec3& each) { return lengthSquared(each - foot.point); });
    return {index, placement(foot.point), away, placement(corner)};
}

} // namespace

const SharedTriangles::Facts& SharedTriangles::facts() const {
    std::call_once(measured_, [this] {
        TriangleMesh plain{mesh.points, mesh.triangles};
        weldEqualPoints(plain);
        std::erase_if(plain.triangles,
                      [](const Triple& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
        facts_ = {plain.area(), std::ranges::count(twinsOf(plain), none) == 0 ? std::optional(plain.volume())
                                                                              : std::nullopt};
    });
    return facts_;
}

bool keepsForm(const Affine& map) {
    constexpr double slack = 1e-6; // the turns in a file may have only the digits of single precision
    const double square = lengthSquared(map.linear[0]);
    const glm::dmat3 excess = glm::transpose(map.linear) * map.linear - glm::dmat3(square);
    return glm::determinant(map.linear) > 0 && largestMagnitude(glm::abs(excess[0]) + glm::abs(excess[1]) +
                                                                glm::abs(excess[2])) <= slack * square;
}

ReferenceMesh movedBy(ReferenceMesh mesh, const Affine& map) {
    Affine both = map * placementOf(mesh);
    for (const Vec3& corner : mesh.triangles->box.corners())
        requireUsable(both(corner));
    if (!std::isnormal(glm::determinant(both.linear)))
        throw Error("the mesh would be flat");
    if (!keepsForm(both)) {
        TriangleMesh own = mesh.triangles->mesh;
        carry(own, std::exchange(both, {}));
        mesh.triangles = std::make_shared<const SharedTriangles>(std::move(own));
    }
    mesh.axes = {both.linear[0], both.linear[1], both.linear[2]};
    mesh.origin = both.shift;
    return mesh;
}

TriangleMesh trianglesOf(const ReferenceMesh& mesh) {
    TriangleMesh placed = mesh.triangles->mesh;
    carry(placed, placementOf(mesh));
    return placed;
}

Box boxOfMesh(const ReferenceMesh& mesh) {
    Box box;
    for (const Vec3& corner : mesh.triangles->box.corners())
        box.add(placementOf(mesh)(corner));
    return box;
}

void addMesh(std::vector<ReferenceMesh>& meshes, ReferenceMesh mesh) {
    const std::string wanted = mesh.name;
    // Counted from the number of those like it, so that a thousand instances do not try a thousand numbers
    // each.
    const auto alike = std::ranges::count_if(
        meshes, [&](const ReferenceMesh& each) { return each.name.starts_with(wanted); });
    for (auto number = alike + 1; std::ranges::find(meshes, mesh.name, &ReferenceMesh::name) != meshes.end();
         ++number)
        mesh.name = wanted + std::to_string(number);
    meshes.push_back(std::move(mesh));
}

std::optional<MeshHit> meshAlong(std::span<const ReferenceMesh> meshes, const Ray& ray) {
    std::optional<MeshHit> first;
    for (std::uint32_t k = 0; k < meshes.size(); ++k) {
        if (meshes[k].hidden)
            continue;
        const Affine back = placementOf(meshes[k]).inverted();
        const TriangleFoot foot =
            meshes[k].triangles->tree().cast({back(ray.origin), back.linear * ray.direction});
        if (foot.triangle != none && (!first || foot.distance < first->distance))
            first = hitOn(meshes, k, foot, foot.distance);
    }
    return first;
}

MeshHit nearestOnMeshes(std::span<const ReferenceMesh> meshes, const Vec3& point) {
    const bool all = std::ranges::all_of(meshes, &ReferenceMesh::hidden);
    MeshHit nearest{.point = point};
    for (std::uint32_t k = 0; k < meshes.size(); ++k) {
        if (meshes[k].hidden && !all)
            continue;
        const double scale = length(meshes[k].axes[0]);
        const TriangleFoot foot = meshes[k].triangles->tree().nearest(
            placementOf(meshes[k]).inverted()(point), nearest.distance / scale, none,
            [](std::uint32_t) { return true; });
        if (foot.triangle != none)
            nearest = hitOn(meshes, k, foot, scale * foot.distance);
    }
    return nearest;
}

std::vector<std::array<Vec3, 2>> sectionOfMesh(const ReferenceMesh& mesh, int axis, double level) {
    const Affine placement = placementOf(mesh);
    const Vec3 across = glm::transpose(placement.linear)[axis];
    const auto heightOf = [&](const Vec3& point) { return dot(across, point) + mesh.origin[axis] - level; };
    std::vector<std::array<Vec3, 2>> pieces;
    mesh.triangles->tree().search(
        [&](const Box& box) {
            return std::abs(heightOf(box.centre())) <= 0.501 * dot(glm::abs(across), box.max - box.min);
        },
        [&](std::uint32_t triangle) {
            const std::array<Vec3, 3> corners = mesh.triangles->mesh.cornersOf(triangle);
            std::array<Vec3, 2> ends{};
            bool crossed = false;
            for (unsigned k = 0; k < 3; ++k) {
                const double from = heightOf(corners[k]);
                const double to = heightOf(corners[(k + 1) % 3]);
                if ((from > 0) == (to > 0))
                    continue;
                ends[from > 0 ? 0 : 1] =
                    placement(between(corners[k], corners[(k + 1) % 3], from / (from - to)));
                crossed = true;
            }
            if (crossed)
                pieces.push_back(ends);
        });
    return pieces;
}

} // namespace loftsman
