#pragma once

#include "core/curve/spline.hpp"

namespace loftsman {

enum class Evaluation : std::uint8_t { DeCasteljau, Bernstein, Horner, ForwardDifferences };
inline constexpr Names<Evaluation, 4> evaluationNames{
    "evaluation", {"de-casteljau", "bernstein", "horner", "forward-differences"}};

enum class Stepping : std::uint8_t { Distance, LengthRatio, Uniform };
inline constexpr Names<Stepping, 3> steppingNames{"drawing method", {"distance", "length-ratio", "uniform"}};

/// How a curve is turned into straight lines.
struct Flattening {
    Stepping stepping = Stepping::Distance;
    Evaluation evaluation =
        Evaluation::DeCasteljau; ///< of uniform steps; subdividing is de Casteljau's construction
    int steps = 16;              ///< uniform, for each segment
    /// Distance: the most that the curve strays, as a share of its size. Length ratio: by what share a
    /// control polygon may be longer than its chord.
    double tolerance = 2e-4;

    bool operator==(const Flattening&) const = default;
};

struct Polyline {
    std::vector<Vec3> points;
    std::vector<double> parameters;
};

/// It ends exactly on the curve's last point.
Polyline flatten(const Spline& spline, const Flattening& how = {});
/// The largest distance of the curve from the polyline, by samples.
double flatteningError(const Spline& spline, const Polyline& polyline);

/// The c of Σ cₖ tᵏ for a Bézier curve, lowest first.
std::vector<Vec3> powerForm(const std::vector<Vec3>& bezier);
Vec3 horner(const std::vector<Vec3>& coefficients, double t);

} // namespace loftsman
