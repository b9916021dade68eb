#include "core/fit/fitted_offset.hpp"

#include "core/base/parallel.hpp"
#include "core/body/true_face.hpp"
#include "core/build/restructure.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/fit/fit.hpp"
#include "core/fit/parallel_mesh.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/solid/operand.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/orientation.hpp"

#include <utility>

namespace loftsman {
namespace {

/// Of the diagonal: a finer fit takes minutes, and more quads than a cage holds.
constexpr double finestOffsetShare = 1.2e-3;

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

std::optional<FittedOffset> shrunkByFitting(const Model& part, double least, Stage stage) {
    const double size = controlBox(part).diagonal();
    const double tolerance = std::max(least / 12, finestOffsetShare * size);
    if (!(least >= 3 * tolerance) || Topology(part).count(EdgeKind::Open) > 0)
        return std::nullopt;
    const double cell = std::clamp(least / 2, size / 300, size / 120);
    // The surface is all that a ball of this radius can reach from beyond it, so that it has no edge for the
    // fit to miss.
    const double ball = std::max(2 * cell, 4 * tolerance);
    const double slack = tolerance / 10;
    const double aim = least + tolerance + 3 * slack;
    const TriangleMesh skin = skinOf(part, slack, stage.part(0, 0.05));
    TriangleMesh level = parallelMesh(parallelMesh(skin, -(aim + ball), cell, stage.part(0.05, 0.15)), ball,
                                      cell, stage.part(0.15, 0.25));
    if (level.triangles.empty())
        return FittedOffset();
    const double volume = level.volume();
    const double area = level.area();
    Fitted fitted =
        fitCage(std::move(level), {.tolerance = tolerance, .degrees = 180}, stage.part(0.25, 0.95));
    if (fitted.unsound)
        return std::nullopt;
    FittedOffset result{{.names = part.names}, aim + fitted.distance + 2 * slack};
    placeCage(result.model, fitted.cage, CageSurface(fitted.cage), std::array{part.faces[0].appearance()}, 0);
    // The volume tells whether a piece within another faces the wrong way.
    if (Topology(result.model).count(EdgeKind::Open) > 0 ||
        leastDistance(result.model, skin) < least + slack ||
        std::abs(volumeOf(result.model) - volume) > area * tolerance / 2)
        return std::nullopt;
    return result;
}

} // namespace

std::optional<FittedOffset> hollowByFitting(const Model& part, double thickness, Stage stage) {
    std::optional<FittedOffset> made =
        thickness > 0 && isMostlyFreeform(part) ? shrunkByFitting(part, thickness, stage) : std::nullopt;
    if (!made || made->model.size() == 0)
        return made;
    for (Face& face : made->model.faces)
        flip(face);
    const Model cavities = std::exchange(made->model, part);
    append(made->model, cavities);
    return made;
}

} // namespace loftsman
