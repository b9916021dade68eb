#pragma once

#include "core/edit/cage_selection.hpp"
#include "core/solve/brush.hpp"

/// The sculpting tools on cages. They move vertices, with the document's symmetry, and leave pinned ones.
namespace loftsman {

/// How far the selected vertices, and those that soft selection reaches along edges, follow.
std::map<std::uint32_t, double> cageWeights(const Editor& editor, const CagePick& pick);

/// `offsetOf(point, normal)` says how far a vertex would go if it were selected itself.
void moveCageParts(Editor& editor, const std::function<Vec3(const Vec3&, const Vec3&)>& offsetOf);

/// The least motion of the vertices that moves a point of one of a cage's patches that far.
void pullCage(Editor& editor, PatchId patch, Vec2 uv, const Vec3& offset);

void brushCages(Editor& editor, const Dab& dab);

/// Under the pins and the symmetry.
void moveCageVertices(Editor& editor, std::uint32_t cage, const Motion& wanted);

/// The nearest point of the meshes. One that is `mirrored` goes as its image on the positive side of the
/// plane of symmetry does.
Vec3 stuckToMeshes(const Document& document, Vec3 point, bool mirrored);

} // namespace loftsman
