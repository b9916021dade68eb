#pragma once

#include "core/blend/tracing.hpp"

namespace loftsman {

/// The part with its blends: their borders, and those pieces of the wires that close the faces between them.
/// Throws where a face does not close.
Brep trimmedAt(const BlendWeb& web, std::span<const BorderEdge> borders);

} // namespace loftsman
