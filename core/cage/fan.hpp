#pragma once

#include "core/cage/limit.hpp"

namespace loftsman {

/// The blocks round an irregular vertex, anticlockwise, as far as the surface between them is smooth.
struct FanKind {
    enum Form : std::uint8_t {
        Closed,
        Dart,  ///< closed, and its first edge is a crease that ends here
        Flat,  ///< between two creases that continue each other
        Corner ///< between two that do not
    };
    Form form;
    std::uint32_t count;

    auto operator<=>(const FanKind&) const = default;
};

/// What to add to the blocks of a fan, each counted from the vertex, to make them meet with G1. The changes
/// are a linear function of the blocks. They keep each block C¹, and leave its last two rows and columns
/// alone.
std::vector<BlockNet> smoothingOf(FanKind kind, std::span<const BlockNet> blocks);

} // namespace loftsman
