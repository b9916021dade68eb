#pragma once

#include "core/document/meshes.hpp"
#include "core/fit/fit.hpp"
#include "core/script/call.hpp"

namespace loftsman {

/// Within a step of the history. The meshes share the tolerance and the faces. Returns the largest distance.
double fitMeshes(Editor& editor, std::span<const std::uint32_t> meshes, FitOptions options, Reply& reply,
                 Stage stage = {});

void editSelectedMeshes(Editor& editor, const std::function<void(ReferenceMesh&)>& change);

} // namespace loftsman
