#pragma once

#include "core/body/body.hpp"

namespace loftsman {

/// If all the faces of a body are still as a file gave them, gives it that file's loops, edges and vertices,
/// and returns true. The patches have lost what is smaller than the file's own gaps.
bool takeGivenShell(Body& body, const Model& model);

} // namespace loftsman
