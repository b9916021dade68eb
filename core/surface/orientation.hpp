#pragma once

#include "core/surface/topology.hpp"

namespace loftsman {

struct Orientation {
    /// For each patch, whether it must be turned over for its part to face one way: outward where the part is
    /// closed, otherwise the way most of its patches do.
    std::vector<bool> flip;
    /// For each part, whether it has an inside: it is closed and two-sided.
    std::vector<bool> solid;
    /// For each part, the volume inside it; zero unless it is solid.
    std::vector<double> volume;
    /// For each part, the solid that it is a cavity of, or `none`. A cavity is closed, faces inward and lies
    /// inside a part that faces outward; `flip` leaves it facing inward.
    std::vector<std::uint32_t> cavityOf;
};

Orientation orient(const Model& model, const Topology& topology);

} // namespace loftsman
