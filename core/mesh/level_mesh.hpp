#pragma once

#include "core/base/progress.hpp"
#include "core/mesh/mesh.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {

/// `level` equal segments along each side of each patch. Throws for more than limits::triangles.
Mesh meshAtLevel(const Model& model, const Topology& topology, int level, Stage stage = {});

/// A distance from the surface that no point of that mesh exceeds.
double errorBoundAtLevel(const Model& model, int level);

/// The same for any mesh of the model whose corners carry their (u, v), such as one captured from the GPU.
/// It takes triangles one by one, so it is less tight.
double errorBound(const Model& model, const Mesh& mesh);

} // namespace loftsman
