#pragma once

#include "core/surface/model.hpp"

namespace loftsman {

/// By adaptive Gauss–Legendre quadrature, to about seven digits.
double area(const Patch& patch);
double area(const Model& model);

/// The signed volume of the cone from `apex` to the patch. Over a closed, outward surface these add up to
/// the volume inside. The quadrature is exact.
double coneVolume(const Patch& patch, const Vec3& apex);

/// The box around the surface itself, to 1e-8 of its diagonal.
Box surfaceBounds(const Model& model);

} // namespace loftsman
