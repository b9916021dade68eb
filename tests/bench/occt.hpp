#pragma once

#include "core/surface/patch.hpp"

#include <Geom_BezierSurface.hxx>

namespace loftsman {

inline opencascade::handle<Geom_BezierSurface> occtSurface(const Patch& patch) {
    TColgp_Array2OfPnt poles(1, 4, 1, 4);
    for (int k = 0; k < 16; ++k)
        poles(k % 4 + 1, k / 4 + 1) = {patch[k].x, patch[k].y, patch[k].z};
    return new Geom_BezierSurface(poles);
}

} // namespace loftsman
