#pragma once

#include "core/surface/patch.hpp"

namespace loftsman {

/// The solid angle that a patch fills as seen from a point, as a share of the whole sphere: positive from
/// behind it. Over a closed, outward surface these add up to within a few hundredths of 1 inside it, and of 0
/// outside.
double windingShare(const Patch& patch, const Vec3& point);

} // namespace loftsman
