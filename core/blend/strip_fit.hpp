#pragma once

#include "core/blend/section.hpp"

namespace loftsman {

/// The surface through the sections of a span.
struct StripFit {
    std::vector<BlendSection> sections;
    std::vector<double> us; ///< of the sections
    /// u runs along it, and v from its right-hand contacts at 0 to its left-hand ones at 1, so it faces out.
    std::shared_ptr<const TrueSurface> net;
    /// The plane, cylinder, cone, sphere or torus that it is, or else the net.
    std::shared_ptr<const TrueSurface> surface;
    bool reversed = false;                               ///< it faces against that one's normal
    std::array<std::shared_ptr<const Path>, 2> tracks{}; ///< by u
};

using SectionBetween = std::function<std::optional<BlendSection>(const BlendSection&, const BlendSection&)>;

/// Adds sections until it is within the brep's precision.
StripFit fitStrip(const Brep& brep, std::vector<BlendSection> sections, const SectionBetween& halfWay,
                  BlendShape::Kind kind, double sense);

/// The curve with those control points, from 0 to 1.
EdgePath pathOfProfile(std::vector<Vec4> points);

} // namespace loftsman
