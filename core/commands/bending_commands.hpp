#pragma once

#include "core/document/document.hpp"

namespace loftsman {

/// The lines that join the shown rows of each lattice to a box.
std::vector<std::array<Vec3, 2>> latticeLinks(const Document& document);

} // namespace loftsman
