#pragma once

#include "core/surface/model.hpp"

#include <optional>

/// An open surface as some faces of a solid, so that its wall is that solid's shell.
namespace loftsman {

struct ClosedSheet {
    Model solid;                   ///< it faces outward
    std::vector<PatchId> openings; ///< all that was added, in rising order
    double thickness = 0;          ///< of the shell
};

/// By flat caps, or else by a slab if the surface can be seen whole from one side. The wall is along its
/// normals.
std::optional<ClosedSheet> closedSheetFor(const Model& sheet, double thickness);

/// The side of such a shell that is new, facing as the surface did.
Model farSideOf(const Model& wall, const ClosedSheet& closed, double thickness);

} // namespace loftsman
