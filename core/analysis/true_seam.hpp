#pragma once

#include "core/analysis/seam.hpp"

namespace loftsman {

/// As measureSeam(). Converted patches are only G1 themselves, so unless the tolerances are strict, their
/// curvature is that of the surfaces that they stand for, as the picture shows it.
SeamReport judgeSeam(const Model& model, const Topology& topology, EdgeId seam,
                     const SeamTolerances& tolerances);

} // namespace loftsman
