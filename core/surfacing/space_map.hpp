#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

#include <functional>

namespace loftsman {

/// A smooth motion of all space.
struct SpaceMap {
    Vec3 origin{0};
    /// How far a point moves. It is given the point's offset from the origin, so that no digits are lost.
    std::function<Vec3(const Vec3&)> motion;

    [[nodiscard]] Vec3 operator()(const Vec3& point) const { return point + motion(point - origin); }
};

/// The usual tolerance of an image, as a share of the diagonal. It is given up for half a conversion's where
/// it would take many patches.
inline constexpr double relativeMapTolerance = 1e-5;

/// The image of a model, with patches split until it is within that share of its diagonal and its smooth
/// seams are still smooth. Throws a PlacedError if it would fold, or cross itself where it did not.
Model imageOf(Model model, const SpaceMap& map, Stage stage = {}, double share = relativeMapTolerance);

} // namespace loftsman
