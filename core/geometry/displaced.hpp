#pragma once

#include "core/geometry/true_surface.hpp"

/// A surface that has been sculpted. It has the (u, v) of its basis.
namespace loftsman {

/// The same surface, or one that is displaced already, with one more bump.
Displaced displacedBy(const std::shared_ptr<const TrueSurface>& surface, const Bump& bump);

/// Where a point of the basis goes.
Foot displacedFoot(const Displaced& surface, Foot foot);
/// `onBasis` finds the foot of a point on the basis. The search ends at the first that is within `reach`.
Foot nearestOn(const Displaced& surface, const Vec3& point, double reach,
               const std::function<Foot(const Vec3&)>& onBasis);

/// A B-spline of bicubic pieces over part of a surface, with the same (u, v), within `precision` at samples.
NurbsNet netThrough(const TrueSurface& surface, const Domain& domain, double precision);

} // namespace loftsman
