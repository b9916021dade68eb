#pragma once

#include "core/edit/editor.hpp"
#include "core/script/declaration.hpp"

/// Picking faces and edges by what they are, and measuring them.
namespace loftsman {

/// The forms of `select` among them come before those that take a number.
std::vector<Declaration> faceDeclarations();

/// Of those that show, the patch that is nearest to a point, and the side of an edge that is; `none` if there
/// is none.
PatchId patchNear(const Editor& editor, const Vec3& point);
SideId borderNear(const Editor& editor, const Vec3& point);

struct Measurement {
    std::string name;
    std::string value; ///< with "units" for the unit of length
};

/// What the selected parts, faces or edges are: first a title without a value. It is empty if none is
/// selected.
std::vector<Measurement> measureSelection(const Editor& editor);

} // namespace loftsman
