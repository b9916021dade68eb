#pragma once

#include "core/surface/model.hpp"

/// The shape of one step of a recipe, as what it has that the next step's has not. docs/formats.md has the
/// layout.
namespace loftsman {

/// Without the names. The shape's points must be in the order of their first use.
/// `supports` has the file's number for each patch's, and unpacking leaves those numbers.
std::string packShape(const Model& shape, const Model& next, std::span<const std::uint32_t> supports);

/// Throws if the text is damaged, or holds more patches than that.
Model unpackShape(std::string_view text, const Model& next, std::vector<std::string> names,
                  std::size_t mostPatches);

} // namespace loftsman
