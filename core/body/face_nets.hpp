#pragma once

#include "core/body/body.hpp"

/// Giving a face that has been unrolled a surface on which other programs can bound it. Its patches are
/// within `reach` of its surface.
namespace loftsman {

/// For a displaced surface, since no other program knows our bumps. The net may face the other way.
void fitNet(const Model& model, BodyFace& face, double reach);

/// Has a closed net begin where its face does. Returns false if the face has no bounds in the (u, v) of its
/// freeform surface: it runs round it without a seam, has a pole inside a patch, or has a pole and a
/// seam that a hole parts, which Open CASCADE cannot read.
[[nodiscard]] bool openNet(const Model& model, BodyFace& face, double reach);

} // namespace loftsman
