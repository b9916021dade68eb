#pragma once

#include "core/document/document.hpp"
#include "core/io/step.hpp"

namespace loftsman {

/// Writes .loft, .bpt, .obj, .rib, .bv or .step, by the extension. Returns a warning for each thing in the
/// document that the format has no place for.
std::vector<std::string> saveDocument(const std::filesystem::path& path, const Document& document,
                                      Unit unit = Unit::Millimetre, Stage stage = {});

} // namespace loftsman
