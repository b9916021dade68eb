#pragma once

#include "core/solve/constraints.hpp"

namespace loftsman {

/// MotionProblem::solve() without factoring, for rows that must all hold, and then do within `tolerance`.
/// A sweep costs as much as the rows are long. Nothing if a few hundred do not get there.
std::optional<Motion> solveBySweeps(const MotionProblem& problem, double tolerance);

} // namespace loftsman
