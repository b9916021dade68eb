#pragma once

#include "core/offset/reshape.hpp"

/// What becomes of the faces that are tangent to those that change.
namespace loftsman {

/// The radii of fillets, by their faces.
using Fillets = std::map<std::uint32_t, double>;
using ChangeOf = std::function<FaceChange(const Brep&, std::uint32_t)>;

/// One that is not among some faces, which are in rising order.
bool hasTangentNeighbour(const Brep& brep, std::uint32_t face, const std::vector<std::uint32_t>& apartFrom);

/// Those that would no longer be tangent to a face that changes, and those of the same radius that they run
/// into.
Fillets filletsToRemake(const Brep& brep, const FaceChanges& changes);

/// If all the faces are fillets, the radii that move their middles by a distance along their normals. Those
/// of the same radius that they run into go along.
Fillets filletsResized(const Brep& brep, std::span<const std::uint32_t> faces, double distance);

/// Changes the faces too that would no longer be tangent to one that changes, and so on from those.
void carryTangents(const Brep& brep, FaceChanges& changes, const ChangeOf& changeOf, bool filletsToo);

/// The part with its faces changed, and with the fillets taken away and made again. Throws a Misfit.
Model remadeWith(const Brep& brep, FaceChanges changes, const Fillets& fillets, Stage stage);

} // namespace loftsman
