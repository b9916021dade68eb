#pragma once

#include "core/edit/editor.hpp"
#include "core/script/call.hpp"

namespace loftsman {

/// Deselects all but the faces that have any of these names, unless there are none such.
void keepSelected(Editor& editor, std::span<const FaceName> names);

/// Whether the selection is only whole faces that have true surfaces, and no whole part. It never is in
/// version 2, or under symmetry.
bool hasTrueFacesSelected(const Editor& editor);

/// As shellOf(). Where the faces give no wall, its other side is approximated, with a warning.
std::optional<Model> shellFor(Call& call, const Model& part, std::span<const PatchId> openings,
                              double thickness);

/// The wall of an open surface whose parallel would fold or cross itself, with a warning. Nothing if the
/// surface cannot be closed.
std::optional<Model> wallOfSheet(Call& call, const Model& sheet, double thickness);

} // namespace loftsman
