#include "core/fit/hollowing.hpp"

#include "core/base/parallel.hpp"
#include "core/body/true_face.hpp"
#include "core/build/restructure.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/fit/fit.hpp"
#include "core/fit/parallel_mesh.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/orientation.hpp"

namespace loftsman {
namespace {

/// Of the diagonal: a finer fit takes minutes, and more quads than a cage holds.
constexpr double finestCavityShare = 1.2e-3;

/// The inside of a machined part should have its faces, or be refused.
bool isMostlyFreeform(const Model& model) {
    double balance = 0;
    for (PatchId id = 0; id < model.size(); ++id) {
        const TrueSurface* surface = surfaceUnder(model, id);
        balance +=
            (surface != nullptr && surface->as<Analytic>() != nullptr ? -1 : 1) * area(model.patch(id));
    }
    return balance > 0;
}

TriangleMesh skinOf(const Model& model, double tolerance, Stage stage) {
    const Topology topology(model);
    Mesh mesh = meshWithin(model, topology, {tolerance}, stage).mesh;
    turnOver(mesh, orient(model, topology).flip);
    TriangleMesh skin{mesh.positions, {}};
    skin.triangles.reserve(mesh.triangles.size());
    for (const Triangle& triangle : mesh.triangles)
        skin.triangles.push_back(mesh.vertices(triangle));
    return skin;
}

/// At nine points of each patch.
double leastDistance(const Model& model, const TriangleMesh& skin) {
    const TriangleTree tree(skin);
    std::vector<double> least(model.size(), infinity);
    parallelFor(model.size(), 64, [&](std::size_t id) {
        TriangleFoot foot;
        for (int k = 0; k < 9; ++k) {
            foot = tree.nearest(position(model.patch(id), Vec2(k % 3, k / 3) / 2.0), foot.triangle);
            least[id] = std::min(least[id], foot.distance);
        }
    });
    return std::ranges::min(least);
}

} // namespace

std::optional<Hollowed> hollowByFitting(const Model& part, double thickness, Stage stage) {
    const double size = controlBox(part).diagonal();
    const double tolerance = std::max(thickness / 12, finestCavityShare * size);
    if (thickness < 3 * tolerance || !isMostlyFreeform(part))
        return std::nullopt;
    const double cell = std::clamp(thickness / 2, size / 300, size / 120);
    // The cavity is all that a ball of this radius can reach, so that it has no edge for the fit to miss.
    const double ball = std::max(2 * cell, 4 * tolerance);
    const double slack = tolerance / 10;
    const double depth = thickness + tolerance + 3 * slack;
    const TriangleMesh skin = skinOf(part, slack, stage.part(0, 0.05));
    TriangleMesh inside = parallelMesh(parallelMesh(skin, -depth - ball, cell, stage.part(0.05, 0.15)), ball,
                                       cell, stage.part(0.15, 0.25));
    if (inside.triangles.empty())
        return Hollowed();
    Fitted fitted =
        fitCage(std::move(inside), {.tolerance = tolerance, .degrees = 180}, stage.part(0.25, 0.95));
    if (fitted.unsound)
        return std::nullopt;
    Model cavity{.names = part.names};
    placeCage(cavity, fitted.cage, CageSurface(fitted.cage), std::array{part.faces[0].appearance()}, 0);
    if (Topology(cavity).count(EdgeKind::Open) > 0 || leastDistance(cavity, skin) < thickness + slack)
        return std::nullopt;
    for (Face& face : cavity.faces)
        flip(face);
    Hollowed result{part, depth + fitted.distance + 2 * slack};
    append(result.model, cavity);
    return result;
}

} // namespace loftsman
