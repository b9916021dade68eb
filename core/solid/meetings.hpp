#pragma once

#include "core/solid/probe.hpp"

/// The points at which curves and patches meet. Each search may offer one meeting several times.
namespace loftsman {

struct CurveMeeting {
    Vec2 parameters;
    double miss;
};
/// Where two cubics come within reach of each other, the nearest first.
std::vector<CurveMeeting> meetingsOf(const Cubic& first, const Cubic& second, double reach);

/// The parameters at which a cubic touches a patch within reach, and after them those at which it passes
/// through.
std::vector<double> piercingsOf(const Cubic& curve, const Probe& probe, double reach);

/// Where two patches have the same normal, their crossing can branch, or close around without reaching a
/// side.
struct Extremes {
    std::vector<Vec3> branchings;
    std::vector<Vec3> nearLoops; ///< a point near each such loop
};
Extremes extremesOf(const Probe& first, const Probe& second, double reach);

} // namespace loftsman
