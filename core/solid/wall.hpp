#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"
#include <optional>

namespace loftsman {

/// The solid between a surface and its offset along the normal, which is outward on a closed part. Sharp
/// edges stay sharp. Throws where the wall would fold or cross itself, with the place and a thickness that
/// works.
Model thicken(const Model& model, double thickness, Stage stage = {});

/// The same, but nothing where that would throw, and so without the search for a thickness that works.
std::optional<Model> wallIfAny(const Model& model, double thickness, Stage stage = {});

} // namespace loftsman
