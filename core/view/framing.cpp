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

} // namespace loftsman
