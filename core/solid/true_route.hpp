#pragma once

#include "core/geometry/settle.hpp"
#include "core/solid/route.hpp"

/// The edge of a region as it truly runs, where a route only follows the patches that stood for it.
namespace loftsman {

struct RangedPath {
    std::shared_ptr<const Path> path;
    std::vector<double> breaks; ///< its first parameter, those at which it may have a kink, and its last
};

RangedPath pathOf(const std::shared_ptr<const Route>& route);

/// The part of a side of a patch that a path runs along, within `reach`.
std::optional<RangedPath> sideAlong(const RangedPath& path, const Patch& patch, double reach);

/// The smooth curve near a path that lies on the surfaces, well within the tolerance. Nothing if the path is
/// that already, or is so far from them that a gap in a file is to blame.
std::optional<RangedPath> settledPath(const RangedPath& path, Settler& settler, double tolerance,
                                      double reach);

} // namespace loftsman
