#pragma once

#include "core/build/profile.hpp"

#include <string>

/// Finds the two families in some curves that cross, and puts them in order.
namespace loftsman {

struct NetworkCurve {
    std::string label;     ///< for messages
    Profile profile;       ///< without cubics for a pole, where all of the other family end
    std::size_t input = 0; ///< the number of the curve that it is, or is half of
    bool reversed = false;
    /// The lengths along it at which it meets the other family, rising. A closed one comes back to its first.
    std::vector<double> crossings{};
};

struct NetworkLayout {
    /// Those that run along u, in the order of their v; and those that run along v.
    std::array<std::vector<NetworkCurve>, 2> families;
    std::array<bool, 2> closed{};
    std::vector<Vec3> overhangs; ///< ends that are beyond the last crossing
};

/// Curves cross where they come within `reach`. Throws a PlacedError where some do not.
NetworkLayout layOutNetwork(const std::vector<NetworkCurve>& curves, double reach);

} // namespace loftsman
