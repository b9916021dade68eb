#include "core/fit/cage_measure.hpp"

#include "core/analysis/crossings.hpp"
#include "core/analysis/survey.hpp"
#include "core/base/parallel.hpp"
#include "core/cage/cage_surface.hpp"

namespace loftsman {

FitErrors measureCage(const Cage& cage, const FitTarget& target, std::span<const Vec3> probes, Stage stage,
                      const std::function<bool(const FitErrors&)>& hopeless) {
    constexpr std::uint32_t patchesPerFace = 16;
    const CageSurface surface(cage);
    Model model;
    Cage placed = cage;
    placeCage(model, placed, surface, std::array<Face, 1>(), 0);
    stage.report(0.3);
    TriangleMesh mesh{std::vector<Vec3>(std::size_t{9} * surface.patchCount()),
                      std::vector<Triple>(std::size_t{8} * surface.patchCount())};
    std::vector<std::pair<double, Vec3>> worst(surface.patchCount());
    std::vector<std::uint8_t> folded(surface.patchCount());
    parallelFor(surface.patchCount(), 64, [&](std::size_t id) {
        const Patch patch = model.patch(id);
        folded[id] = isFolded(patch) ? 1 : 0;
        const auto first = static_cast<std::uint32_t>(9 * id);
        TriangleFoot foot;
        for (std::uint32_t k = 0; k < 9; ++k) {
            const std::uint32_t row = k / 3;
            foot = target.tree.nearest(mesh.points[first + k] = position(patch, Vec2(k % 3, row) / 2.0),
                                       foot.triangle);
            worst[id] = foot.distance > worst[id].first ? std::pair(foot.distance, mesh.points[first + k])
                                                        : worst[id];
        }
        for (std::uint32_t k = 0; k < 8; ++k) {
            const std::uint32_t corner = first + k / 4 * 3 + k / 2 % 2;
            mesh.triangles[8 * id + k] =
                k % 2 == 0 ? Triple{corner, corner + 1, corner + 4} : Triple{corner, corner + 4, corner + 3};
        }
    });
    stage.report(0.6);
    FitErrors errors(cage.faces.size());
    for (std::uint32_t id = 0; id < worst.size(); ++id) {
        errors.note(id / patchesPerFace, worst[id].first, worst[id].second);
        errors.note(id / patchesPerFace, folded[id] != 0 ? FaceFlaw::Folds : FaceFlaw::None);
    }
    const TriangleTree tree(mesh);
    std::vector<TriangleFoot> feet(probes.size());
    parallelFor(feet.size(), 256, [&](std::size_t k) { feet[k] = tree.nearest(probes[k]); });
    for (std::size_t k = 0; k < feet.size(); ++k)
        errors.note(feet[k].triangle / 8 / patchesPerFace, feet[k].distance, probes[k]);

    if (hopeless && hopeless(errors))
        return errors;
    for (const Intersection& crossing : findIntersections(model, Topology(model), stage.part(0.6, 1))) {
        for (const PatchId id : crossing.patches)
            errors.note(id / patchesPerFace, FaceFlaw::Crosses);
    }
    excuseCrossings(errors, cage, target);
    return errors;
}

} // namespace loftsman
