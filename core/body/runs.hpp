#pragma once

#include "core/body/true_face.hpp"

namespace loftsman {

/// Patches in rows and columns, which are one B-spline surface.
struct RegularRun {
    std::vector<PatchId> patches;
    NurbsNet surface;
};

/// Divides patches, which are in rising order, into such runs, each as large as its first patch allows. No
/// run crosses a sharp seam.
std::vector<RegularRun> regularRuns(const Model& model, const Topology& topology,
                                    std::span<const PatchId> patches);

} // namespace loftsman
