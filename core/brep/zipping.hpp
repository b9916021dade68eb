#pragma once

#include "core/brep/brep.hpp"

namespace loftsman {

/// Takes out what has no width from the faces that have changed: edges without length, and pairs of edges
/// that run together. A face that loses all its edges so is gone.
void zipUp(Brep& brep);

} // namespace loftsman
