#pragma once

#include "core/document/document.hpp"
#include "core/exchange/step.hpp"

namespace loftsman {

/// What the faces of a STEP file are: the model's true faces, or its patches.
enum class StepFaces : std::uint8_t { True, Patches };

/// Writes .loft, .bpt, .obj, .rib, .bv or .step, by the extension. Returns a warning for each thing in the
/// document that the format has no place for. STEP is written in `unit`, by default the document's or else
/// millimetres; the numbers change only if the document has another.
std::vector<std::string> saveDocument(const std::filesystem::path& path, const Document& document,
                                      std::optional<Unit> unit = std::nullopt, Stage stage = {},
                                      StepFaces faces = StepFaces::True);

/// Throws unless saveDocument() writes such a file.
void requirePatchExtension(const std::filesystem::path& path);

} // namespace loftsman
