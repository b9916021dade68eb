#pragma once

#include "core/fit/cage_measure.hpp"

namespace loftsman {

/// Of the tolerance. The rest is for what lies between the samples.
inline constexpr double sampledShare = 0.96;

/// A layout with its solved and measured cage.
struct FitState {
    Remesher layout;
    LaidCage laid;
    FitErrors errors;
};

/// Where the cage is unsound or too far off, tries one change of the layout after another, and keeps those
/// that help. Only the faces round a change are solved and measured again. Returns whether it has changed
/// anything.
bool repairFit(FitState& state, const FitTarget& target, std::span<const Vec3> probes, std::size_t mostFaces,
               Stage stage = {});

/// By which fits are compared: 0 for one without faults.
double costOfFit(const FitErrors& errors, double tolerance);

/// The faces that fold, cross or are too far off, the worst first.
std::vector<std::uint32_t> faultsOfFit(const FitErrors& errors, double tolerance);

} // namespace loftsman
