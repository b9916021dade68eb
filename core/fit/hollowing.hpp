#pragma once

#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

#include <optional>

namespace loftsman {

struct Hollowed {
    Model model; ///< the part, and after it its cavities; empty if the wall fills it
    double thickest =
        0; ///< the wall is from the thickness to this, but where the part is too narrow for a cavity
};

/// For a sculpted, closed part whose parallel surface would fold or cross: a smooth cavity is fitted to what
/// lies deep enough in it. Nothing if the part is mostly planes and round faces, if the wall is too thin for
/// that, or if the fit fails its checks.
std::optional<Hollowed> hollowByFitting(const Model& part, double thickness, Stage stage = {});

} // namespace loftsman
