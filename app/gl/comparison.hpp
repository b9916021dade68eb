#pragma once

#include "app/gl/gpu_session.hpp"
#include "core/mesh/method_report.hpp"

namespace loftsman {

/// The GPU's vertices against the plain formula, in double, at the (u, v) that the GPU used.
struct GpuReport {
    std::size_t triangles = 0;
    double milliseconds = 0;
    Discrepancy discrepancy;
};

GpuReport measureGpu(GpuSession& session, const GpuLevels& levels);

} // namespace loftsman
