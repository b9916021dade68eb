#include "core/mesh/method_report.hpp"

#include "core/base/limits.hpp"
#include "core/base/parallel.hpp"
#include "core/base/stopwatch.hpp"
#include "core/mesh/mesh.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {

void Discrepancy::add(const Patch& patch, Vec2 uv, const Vec3& point, const Vec3& unitNormal) {
    const double away = distance(point, loftsman::position(patch, uv));
    const double turn = toDegrees(angleBetween(unitNormal, normal(patch, uv)));
    add({std::isnan(away) ? infinity : away,
         length(unitNormal) > 0.5 && !std::isnan(turn) ? turn : infinity});
}

MethodReport measureMethod(const Model& model, Method method, int level) {
    const auto segments = static_cast<std::size_t>(level);
    MethodReport report{2 * segments * segments * model.size()};
    requireAffordable(static_cast<double>(report.triangles), limits::triangles);
    const BasisTable<float> table(uniformKnots(segments));
    const std::size_t side = table.size();
    const Vec3 origin = controlBox(model).centre();
    std::vector<Vec3f> positions(model.size() * side * side);
    std::vector<Vec3f> normals(positions.size());
    const auto run = [&] {
        parallelFor(model.size(), 8192 / (side * side) + 1, [&](std::size_t id) {
            evaluateUniform(method, model.patch(id), origin, table,
                            {std::span(positions).subspan(id * side * side),
                             std::span(normals).subspan(id * side * side)});
        });
    };
    const double first = bestTime(1, run);
    report.milliseconds = std::min(first, bestTime(static_cast<int>(std::clamp(30 / first, 2.0, 50.0)), run));

    std::vector<Discrepancy> worst(model.size());
    parallelFor(model.size(), 1, [&](std::size_t id) {
        const Patch patch = translated(model.patch(id), -origin);
        for (std::size_t k = 0; k < side * side; ++k) {
            worst[id].add(patch, {table.knot(k % side), table.knot(k / side)},
                          positions[id * side * side + k], normals[id * side * side + k]);
        }
    });
    for (const Discrepancy& each : worst)
        report.discrepancy.add(each);
    return report;
}

} // namespace loftsman
