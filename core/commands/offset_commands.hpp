#pragma once

#include "core/edit/editor.hpp"

namespace loftsman {

/// Deselects all but the faces that have any of these names, unless there are none such.
void keepSelected(Editor& editor, std::span<const FaceName> names);

/// Whether the selection is only whole faces that have true surfaces, and no whole part. It never is in
/// version 2, or under symmetry.
bool hasTrueFacesSelected(const Editor& editor);

} // namespace loftsman
