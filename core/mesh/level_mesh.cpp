#include "core/mesh/level_mesh.hpp"

#include "core/base/limits.hpp"
#include "core/base/parallel.hpp"
#include "core/mesh/assemble.hpp"
#include "core/mesh/error_bound.hpp"
#include "core/mesh/grid_evaluator.hpp"

namespace loftsman {
namespace {

/// The largest of the patches' bounds, and what rounding can add.
template <class BoundOf>
double worstOverPatches(const Model& model, const BoundOf& boundOf) {
    std::vector<double> bounds(model.size() + 1, 0.0);
    parallelFor(model.size(), 1, [&](std::size_t id) { bounds[id] = boundOf(id); });
    return *std::max_element(bounds.begin(), bounds.end()) + controlBox(model).roundingError();
}

} // namespace

Mesh meshAtLevel(const Model& model, const Topology& topology, int level, Stage stage) {
    if (level < 1)
        throw Error("the level must be at least 1");
    requireAffordable(2.0 * level * level * static_cast<double>(std::max<std::size_t>(model.size(), 1)),
                      limits::triangles);
    const Layout layout{Sampling::uniform(static_cast<std::size_t>(level)), {}};
    return assemble(
        model, topology, [&](PatchId) -> const Layout& { return layout; }, stage);
}

double errorBoundAtLevel(const Model& model, int level) {
    const Knots knots = uniformKnots(static_cast<std::size_t>(level));
    const BasisTable<double> table(knots);
    const std::size_t count = knots.size();
    return worstOverPatches(model, [&](std::size_t id) {
        const Patch patch = model.patch(id);
        std::vector<Vec3> p(count * count);
        std::vector<Vec3> normals(p.size());
        evaluateGrid(patch, patch[0], table, table, {p, normals});
        const CellBounder bounder(patch);
        double worst = 0;
        for (std::size_t j = 0; j + 1 < count; ++j) {
            for (std::size_t i = 0, at = j * count; i + 1 < count; ++i, ++at) {
                const std::array<Vec2, 4> uv{Vec2(knots[i], knots[j]), Vec2(knots[i + 1], knots[j]),
                                             Vec2(knots[i + 1], knots[j + 1]), Vec2(knots[i], knots[j + 1])};
                worst = std::max(
                    worst, bounder.bound(uv, std::array{p[at], p[at + 1], p[at + count + 1], p[at + count]}));
            }
        }
        return worst;
    });
}

double errorBound(const Model& model, const Mesh& mesh) {
    return worstOverPatches(model, [&](std::size_t id) {
        const Vec3 origin = model.patch(id)[0];
        const Patch patch = translated(model.patch(id), -origin);
        const CellBounder bounder(patch);
        double worst = 0;
        for (const Triangle& triangle : mesh.trianglesOf(id)) {
            std::array<Vec2, 3> uv{};
            std::array<Vec3, 3> exact{};
            double offSurface = 0;
            for (unsigned k = 0; k < 3; ++k) {
                const Corner& corner = mesh.corners[triangle[k]];
                uv[k] = corner.uv;
                exact[k] = position(patch, uv[k]);
                offSurface = std::max(offSurface, distance(exact[k], mesh.positions[corner.vertex] - origin));
            }
            worst = std::max(worst, bounder.bound(uv, exact) + offSurface);
        }
        return worst;
    });
}

} // namespace loftsman
