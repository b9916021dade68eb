#pragma once

#include "core/solid/operand.hpp"

#include <span>

/// Many tools of one union or difference cost one pass over the part for each batch, and not for each tool.
namespace loftsman {

/// The numbers of the tools, in groups whose boxes are well apart.
std::vector<std::vector<std::size_t>> batchesOf(std::span<const Operand> tools);

/// With their patches in order, and the size of the smallest, since that says how finely to work.
Operand batchedOperand(std::span<const Operand> tools, std::span<const std::size_t> batch);

} // namespace loftsman
