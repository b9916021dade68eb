#pragma once

#include "core/solve/deform.hpp"

namespace loftsman {

/// Meets a request by bending the space around it, for parts whose patches meet irregularly, as converted
/// faces do. There the conditions of deform() would leave nothing free. The bend is as narrow as leaves every
/// smooth seam smooth and no patch folded; if none does, the motion falls short. docs/guarantees.md has the
/// method.
Motion warp(const Shape& shape, const EditSettings& settings, const std::vector<PointId>& pinned,
            const Request& request);

} // namespace loftsman
