#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

/// Whether a short search proves that no point of a closed part is that deep in it.
bool isShallowerThan(const Model& part, double depth, Stage stage = {});

} // namespace loftsman
