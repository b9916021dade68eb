#include "core/view/framing.hpp"

#include "core/curve/flatten.hpp"
#include "core/document/meshes.hpp"

namespace loftsman {

std::vector<Vec3> outlineOf(const Document& document) {
    const Model& model = document.model;
    const int steps = model.size() <= 2000 ? 6 : 1;
    std::vector<Vec3> points;
    for (std::size_t id = 0; id < model.size(); ++id) {
        if (model.faces[id].hidden)
            continue;
        const Patch patch = model.patch(id);
        for (int j = 0; j <= steps; ++j) {
            for (int i = 0; i <= steps; ++i)
                points.push_back(position(patch, Vec2(i, j) / static_cast<double>(steps)));
        }
        if (document.display.net && steps > 1)
            points.insert(points.end(), patch.begin(), patch.end());
    }
    for (const Cage& cage : document.cages) {
        if (document.display.net || document.display.boxes)
            points.insert(points.end(), cage.vertices.begin(), cage.vertices.end());
    }
    for (const ReferenceMesh& mesh : document.meshes) {
        const std::vector<Vec3>& own = mesh.triangles->mesh.points;
        for (std::size_t k = 0; k < own.size() && !mesh.hidden;
             k += own.size() * document.meshes.size() / 50'000 + 1)
            points.push_back(placementOf(mesh)(own[k]));
    }
    for (const Curve& curve : document.curves) {
        if (curve.hidden)
            continue;
        for (const Vec3& point : flatten(toSpline(curve), {.tolerance = 0.01}).points)
            points.push_back(point);
    }
    return points;
}

bool probablyStandsOnY(const Document& document) {
    // Of the height: how near to a plane the lowest point is, to rest on it.
    constexpr double restingShare = 0.02;
    const std::vector<Vec3> points = outlineOf(document);
    const Box box = boxAround(points);
    if (box.empty() || box.max.y - box.min.y < restingShare * box.diagonal())
        return false;
    const auto restsOnZero = [&](int axis) {
        return std::abs(box.min[axis]) <= restingShare * (box.max - box.min)[axis];
    };
    // The area that its lowest points span, as a share of all that it covers.
    const auto footOf = [&](int axis) {
        Box foot;
        for (const Vec3& point : points) {
            if (point[axis] - box.min[axis] <= restingShare * (box.max - box.min)[axis])
                foot.add(point);
        }
        const Vec3 share = (foot.max - foot.min) / glm::max(box.max - box.min, Vec3(1e-300));
        return share[(axis + 1) % 3] * share[(axis + 2) % 3];
    };
    if (restsOnZero(1) != restsOnZero(2))
        return restsOnZero(1);
    return footOf(1) > 0.1 && footOf(1) > 3 * footOf(2);
}

} // namespace loftsman
