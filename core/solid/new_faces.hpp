#pragma once

#include "core/surface/model.hpp"

/// The faces that fillets and walls make. Their surfaces follow exactly from those of the faces that were
/// there.
namespace loftsman {

void recogniseFillets(Model& model, const std::vector<bool>& rounded, double radius);

/// `made` are the patches of the other side and of the rims, in rising order.
void recogniseWall(Model& wall, std::span<const PatchId> made, const Model& source, double thickness);

} // namespace loftsman
