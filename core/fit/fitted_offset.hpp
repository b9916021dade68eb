#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

#include <optional>

/// For closed parts whose parallel surface would fold or cross: a smooth surface is fitted to the points at
/// the distance. It gives nothing if the distance is too small for that, or if the fit fails its checks.
namespace loftsman {

struct FittedOffset {
    Model model; ///< empty if nothing is that deep in the part
    /// The new surface is from the distance to this far off, but where it rounds an edge that the true one
    /// has.
    double farthest = 0;
};

/// The part, and after it its cavities. Nothing for one that is mostly planes and round faces.
std::optional<FittedOffset> hollowByFitting(const Model& part, double thickness, Stage stage = {});

} // namespace loftsman
