#pragma once

#include "core/solid/overlay.hpp"

namespace loftsman {

/// Where two curves on a patch leave a vertex together, makes them one until they are `width` apart. What
/// lies between them before that is too thin for patches.
void bluntNeedles(Overlay& overlay, double width);

} // namespace loftsman
