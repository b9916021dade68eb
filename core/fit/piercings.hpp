#pragma once

#include "core/fit/triangle_mesh.hpp"

/// Where a mesh passes through itself.
namespace loftsman {

/// A triangle through which an edge of this one runs, and with which it shares no point; or `none`.
std::uint32_t piercedBy(const TriangleTree& tree, std::size_t triangle);

bool crossesItselfNear(const TriangleTree& tree, const Vec3& place, double reach);

} // namespace loftsman
