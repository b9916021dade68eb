#pragma once

#include "core/mesh/density.hpp"
#include "core/mesh/patch_mesh.hpp"
#include "core/mesh/tolerance_mesh.hpp"

namespace loftsman {

/// Keeps a mesh within a tolerance for each patch, as meshWithin() describes it. The patches at a seam have
/// the same points on it, bit for bit. The model and its topology must outlive it; its points may move.
class PatchMesher {
public:
    PatchMesher(const Model& model, const Topology& topology, const MeshTolerance& tolerance);

    void meshAll(Stage stage = {});
    /// Returns the patches that have new meshes, in rising order: those that moved, and those with an edge
    /// that is cut anew. If it throws, the mesher is of no further use.
    std::vector<PatchId> remesh(std::vector<PatchId> moved, Stage stage = {});

    [[nodiscard]] const std::vector<PatchMesh>& meshes() const { return meshes_; }
    /// No point of them is farther from the surface.
    [[nodiscard]] double bound() const;
    [[nodiscard]] double boundOf(PatchId id) const {
        return std::min(meshes_[id].bound + rounding_, tolerance_.distance);
    }

private:
    struct Plan {
        enum Way : std::uint8_t { Flat, Front, Grid } way = Flat;
        bool pinched = false;
        int attempts = 0;
        double triangles = 0; ///< as expected, and then as made
        std::array<Density, 4> sides{};
    };
    struct CutEdge {
        Knots knots;
        double sag = 0;
    };

    void plan(PatchId id);
    void planFront(PatchId id);
    void planGrid(PatchId id);
    /// Returns whether its knots have changed.
    bool cutEdge(EdgeId edge);
    /// Changes the plan if it fails.
    bool tryPatch(PatchId id, Stage stage);

    const Model& model_;
    const Topology& topology_;
    MeshTolerance tolerance_;
    double rounding_;
    double distance_; ///< what rounding leaves of the tolerance
    double angle_;    ///< in radians; infinite for no limit
    double triangles_ = 0;
    std::vector<Plan> plans_;
    std::vector<CutEdge> edges_;
    std::vector<PatchMesh> meshes_;
};

} // namespace loftsman
