#include "core/mesh/tolerance_mesh.hpp"

#include "core/mesh/assemble.hpp"
#include "core/mesh/patch_mesher.hpp"

namespace loftsman {

double defaultTolerance(const Model& model) {
    const Box box = controlBox(model);
    return std::max({relativeMeshTolerance * box.diagonal(), 4 * box.roundingError(),
                     std::numeric_limits<double>::min()});
}

BoundedMesh meshWithin(const Model& model, const Topology& topology, const MeshTolerance& tolerance,
                       Stage stage) {
    PatchMesher mesher(model, topology, tolerance);
    mesher.meshAll(stage.part(0, 0.9));
    return {assemble(model, topology, mesher.meshes(), stage.part(0.9, 1)), mesher.bound()};
}

} // namespace loftsman
