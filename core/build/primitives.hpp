#pragma once

#include "core/surface/model.hpp"

/// All are centred on the origin, with Z as their axis. Closed ones face outward.
namespace loftsman {

/// A flat 2 × 2 square of that many patches.
Model sheet(std::size_t columns, std::size_t rows);
/// Of radius 1, within 1e-5; 32 patches, with a pole at either end.
Model sphere();
/// Of radii 1 and 0.4, within 0.1%; 64 patches, C² throughout.
Model torus();
/// Of radius 1 and height 2, with its ends.
Model cylinder();
/// Of radius 1 and height 2, with its base, and its tip upward.
Model cone();
/// Round within 5e-6 of its radii.
Model torusOf(double radius, double tube);
/// Of side 2.
Model box();

} // namespace loftsman
