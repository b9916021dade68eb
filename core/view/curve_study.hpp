#pragma once

#include "core/curve/flatten.hpp"
#include "core/curve/interpolation.hpp"
#include "core/document/camera.hpp"
#include "core/surface/patch.hpp"
#include "core/view/drawing.hpp"

/// Drawings that show how a curve or a patch works.
namespace loftsman {

struct CurveStudy {
    double share = 0.4; ///< the parameter, as a share of the curve's range
    bool construction = false;
    bool hull = false;
    bool aFrames = false;
    bool comb = false;
    bool vertices = false;              ///< of the drawn polyline
    std::array<bool, 3> interpolants{}; ///< by Interpolation
    Flattening flattening;
};

inline constexpr std::array<Colour, 6> seriesColours{{{255, 140, 105, 255},
                                                      {130, 220, 120, 255},
                                                      {120, 170, 255, 255},
                                                      {240, 210, 90, 255},
                                                      {215, 140, 240, 255},
                                                      {100, 220, 215, 255}}};

/// The curve by the chosen method, its control polygon and handles, and whatever else the study asks for. The
/// hull is outlined as the projection sees it.
void drawStudy(Drawing& drawing, const Curve& curve, const CurveStudy& study, const Projection& projection);

/// The weight of each of Curve::points along the curve, as (t, weight).
std::vector<std::vector<Vec2>> blendingFunctions(const Curve& curve, int samples);

/// The rows evaluated at u, the curve in v that they make, and there both partials and the normal.
void drawConstruction(Drawing& drawing, const Patch& patch, Vec2 uv);

} // namespace loftsman
