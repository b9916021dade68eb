#pragma once

#include "core/base/progress.hpp"
#include "core/fit/triangle_mesh.hpp"

namespace loftsman {

/// For each side of each triangle, numbered 3t + k from corner k, the one that runs along it; `none` unless
/// just two do.
std::vector<std::uint32_t> twinsOf(const TriangleMesh& mesh);

/// Makes a mesh a surface that faces one way, outward where it is closed. Loose pieces below `stray` across
/// are left out, and holes up to `hole` across are closed. Returns a phrase for each kind of thing that it
/// did.
std::vector<std::string> mendMesh(TriangleMesh& mesh, double stray, double hole, Stage stage = {});

} // namespace loftsman
