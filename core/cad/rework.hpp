#pragma once

#include "core/cad/scene.hpp"
#include "core/io/cad_work.hpp"

namespace loftsman {

/// Throws unless the scene is one solid, and Open CASCADE finds its own result valid.
Scene reworked(const Scene& scene, const CadWork& work);

} // namespace loftsman
