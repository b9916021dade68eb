#pragma once

#include "core/base/vec.hpp"

#include <compare>
#include <cstdint>
#include <vector>

/// How a recipe knows faces and edges.
namespace loftsman {

/// The step that made a face, and its role there. Both outlast a change of the step's arguments.
struct FaceName {
    std::uint32_t step = 0; ///< 0 until the editor has numbered the step
    std::uint32_t role = 0;
    auto operator<=>(const FaceName&) const = default;
};

struct EdgeName {
    /// Its two faces, and then those at its ends. An open border, and a face without a name, have step 0.
    std::vector<FaceName> faces;
    /// How many edges the part had with all the same names.
    std::uint32_t count = 1;
    /// Its middle, by which those are told apart: in the axes of a round face, or else in shares of the
    /// part's box.
    Vec3 place{0};
    bool operator==(const EdgeName&) const = default;
};

} // namespace loftsman
