#pragma once

#include "core/script/call.hpp"

/// Whole parts as the operands of commands.
namespace loftsman {

/// The patches of a PART: all that have this name, or else the part of the patch with this number, with its
/// cavities.
std::vector<PatchId> patchesNamed(const Editor& editor, std::string_view word);

/// The whole parts that the patches are in, with their cavities, in rising order.
std::vector<PatchId> wholeSolids(const Editor& editor, std::span<const PatchId> patches);

/// The word by which a command finds just the part that a patch is in, and its cavities: its name if that
/// will do, and otherwise the patch's number.
std::string wordForPart(const Editor& editor, PatchId patch);

/// Takes patches, which are in rising order, out of the document, and adds and selects what was made of them.
/// Its names are numbers into its own list.
void replaceParts(Call& call, const std::vector<PatchId>& patches, const Model& made);

/// The same where `replace` takes patches out and adds others, which then begin at number `first`.
void replaceParts(Call& call, std::size_t first, const std::function<void(Model&)>& replace);

} // namespace loftsman
