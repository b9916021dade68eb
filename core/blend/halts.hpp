#pragma once

#include "core/blend/web.hpp"

/// The places along a track or a crossing at which the border of a blend may turn.
namespace loftsman {

struct Halt {
    /// In the order in which they give way to each other.
    enum Urge : std::uint8_t {
        Unlikely, ///< an extension that seldom has a say
        Likely,
        Certain, ///< the border cannot go on
    };
    double t = 0;
    Vec3 point{0};
    double gap = 0;
    Urge urge = Certain;
    std::uint32_t beyond = none; ///< the face that begins there
    bool pierced = false;        ///< that face has no wire there
};

/// Whether a wire that passes a point at parameter t can come to it from its own part, with a face on its
/// left.
bool mayArrive(const BlendWeb& web, const BlendWire& wire, std::uint32_t face, double t);

/// Along a path between two faces, in rising order. `track` is the wire that it is, or `none`.
std::vector<Halt> haltsAlong(const BlendWeb& web, const EdgePath& path, FacePair faces, std::uint32_t track);

/// Where a path passes through the surface of a face, within a box.
std::vector<double> piercings(const Brep& brep, const EdgePath& path, std::uint32_t face, const Box& box,
                              double step);

} // namespace loftsman
