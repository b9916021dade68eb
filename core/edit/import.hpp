#pragma once

#include "core/edit/editor.hpp"

namespace loftsman {

/// Adds the patches, pins, curves and meshes of `given` to the editor's document as one step, and selects the
/// patches. Where both have a unit, lengths are converted; an empty document without one takes the other's.
void importInto(Editor& editor, const Document& given);

/// `wanted`, or that with a number after it, so that no curve has the name.
std::string freeCurveName(const std::vector<Curve>& curves, const std::string& wanted);

/// Adds curves within a step of the history, and selects them. Throws if a name is taken.
void addNewCurves(Editor& editor, const std::vector<Curve>& curves);

} // namespace loftsman
