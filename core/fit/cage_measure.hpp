#pragma once

#include "core/fit/cage_solver.hpp"

namespace loftsman {

/// Measures the very patches of the cage, from 9 × 9 points of each face to the target and from the probes
/// back. Folds are found as `check` finds them, and so are crossings, unless `hopeless` says that they no
/// longer matter.
FitErrors measureCage(const Cage& cage, const FitTarget& target, std::span<const Vec3> probes,
                      Stage stage = {}, const std::function<bool(const FitErrors&)>& hopeless = {});

} // namespace loftsman
