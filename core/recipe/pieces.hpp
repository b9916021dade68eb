#pragma once

#include "core/script/call.hpp"
#include "core/script/declaration.hpp"

/// A command may take only some parts of what a recipe made, such as one half of a cut. That result then
/// becomes the source of two steps, one for those parts and one for the rest, and each goes on following it.
namespace loftsman {

/// Parts each recipe's result of which some whole parts, and nothing else, are among the patches.
void separatePieces(Editor& editor, const std::vector<PatchId>& patches);

Declaration pieceDeclaration();

} // namespace loftsman
