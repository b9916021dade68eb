#pragma once

#include "core/base/progress.hpp"
#include "core/solve/constraints.hpp"

namespace loftsman {

/// Adds to `problem.wanted` the least movement that closes the angles along the seams, by damped Gauss–Newton
/// steps, without changing what the problem's rows come to. Where the angles cannot all be closed, they are
/// made small.
Motion levelSeams(const Model& model, const Topology& topology, std::span<const EdgeId> seams,
                  const MotionProblem& problem, Stage stage = {}, int mostRounds = 40);

} // namespace loftsman
