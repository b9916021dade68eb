#pragma once

#include "core/cage/cage.hpp"

namespace loftsman {

/// The faces at which polygons had to be changed to make a cage.
struct CageRepairs {
    std::vector<std::uint32_t> turned;    ///< to agree with their neighbours
    std::vector<std::uint32_t> branching; ///< a third or later face at an edge
    std::vector<std::uint32_t> twisted;   ///< where a one-sided surface was cut open
};

/// Turns faces to agree with most of their part, and gives new vertices to faces that hang together by no
/// edge of just two. The faces' vertices must exist.
CageRepairs mendCage(Cage& cage);

/// Takes out the vertices that no face uses, and the creases of edges that are gone.
void dropUnused(Cage& cage, bool verticesToo);

} // namespace loftsman
