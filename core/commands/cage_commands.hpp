#pragma once

#include "core/commands/commands.hpp"
#include "core/edit/cage_selection.hpp"

/// What commands of other files do to cages.
namespace loftsman {

/// The rest of `add cage`.
void addCage(Call& call);
void creaseCage(Editor& editor, double sharpness);
/// Nothing may be selected.
void deleteCageParts(Editor& editor, const std::vector<CagePick>& picks);
/// Copies the cages of which all faces are picked.
void duplicateWholeCages(Editor& editor, const std::vector<CagePick>& picks);

} // namespace loftsman
