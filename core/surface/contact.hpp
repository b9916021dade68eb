#pragma once

#include "core/surface/patch.hpp"

#include <functional>
#include <optional>
#include <vector>

/// Where two patches meet. A place on both is (u, v) of the first and then of the second.
namespace loftsman {

/// A cone that holds about all the normals of a patch.
struct NormalCone {
    Vec3 axis{0};
    double radians = pi;
};
NormalCone normalCone(const Patch& patch);

/// The place between `low` and `high` at which the patches come nearest, from a start. Where they cross, it
/// is a place on the crossing near the start.
Vec4 meet(const Patch& first, const Patch& second, Vec4 start, const Vec4& low = Vec4(0),
          const Vec4& high = Vec4(1));

/// Cuts both patches into nearly flat pieces, and offers a place for each pair of pieces that come within
/// `reach`, until `accept` returns true. With `same`, they are one patch. Returns whether one was accepted.
bool findContact(const Patch& first, const Patch& second, bool same, double reach,
                 const std::function<bool(const Vec4&)>& accept);

/// Points along the curve in which the patches cross, in both directions from a place on it, as far as both
/// reach.
std::vector<Vec3> traceCrossing(const Patch& first, const Patch& second, const Vec4& start, double reach);

} // namespace loftsman
