#pragma once

#include "core/cage/cage.hpp"

/// Cages that reach from −1 to 1, and face outward or up.
namespace loftsman {

/// With that many faces along each axis.
Cage boxCage(std::array<std::uint32_t, 3> counts = {1, 1, 1});
Cage planeCage(std::uint32_t columns, std::uint32_t rows);
/// Each end is one face.
Cage cylinderCage(std::uint32_t around, std::uint32_t rows);
/// A box of that many faces along each edge, whose vertices are on a sphere.
Cage sphereCage(std::uint32_t count);

} // namespace loftsman
