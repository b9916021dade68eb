#pragma once

#include "core/blend/blend.hpp"

#include <optional>

/// Where our own method refuses, Open CASCADE is asked, and its result is checked. These give nothing if it
/// is not installed, fails, takes more than a few seconds, or makes something else than was asked.
namespace loftsman {

std::optional<Model> blendByCad(const Model& part, std::span<const SideId> sides, const BlendShape& shape,
                                Stage stage);
std::optional<Model> healByCad(const Model& part, std::span<const PatchId> patches, Stage stage);

} // namespace loftsman
