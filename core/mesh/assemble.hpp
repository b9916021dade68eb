#pragma once

#include "core/base/progress.hpp"
#include "core/mesh/patch_mesh.hpp"
#include "core/mesh/pattern.hpp"
#include "core/surface/topology.hpp"

#include <functional>

namespace loftsman {

/// How one patch is cut: its sampling, and which cells of the pattern take their other diagonal (empty for
/// none).
struct Layout {
    Sampling sampling;
    std::vector<bool> swapped;
};

/// Evaluates every patch and joins the results by index. The sides of an edge must have the same knots.
/// Triangles that a pole has shrunk to a line are left out. Each patch keeps its own orientation.
Mesh assemble(const Model& model, const Topology& topology,
              const std::function<const Layout&(PatchId)>& layoutOf, Stage stage = {});
/// The same for patches that have their triangles already.
Mesh assemble(const Model& model, const Topology& topology, const std::vector<PatchMesh>& meshes,
              Stage stage = {});

} // namespace loftsman
