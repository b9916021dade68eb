#pragma once

#include "core/io/open.hpp"
#include "core/region/convert.hpp"

/// What the readers of trimmed faces share.
namespace loftsman {

/// Loose faces are sewn where their edges are within this share of the diagonal.
inline constexpr double relativeSewingTolerance = 1e-3;

/// Adds the conversion's errors and warnings to `opened`, and marks the patches of the faces that it warns
/// of. `describe` gives "the face #12 of 'Lid'".
void reportConversion(RegionModel& made, const std::function<std::string(std::size_t)>& describe,
                      Opened& opened);

/// An edge as a curve of the document.
Curve curveAlong(const RegionEdge& edge, double tolerance);
/// The edges of a face that has no patches, which show where it is missing.
std::vector<Curve> faultyOutline(const Region& region, const RegionFace& face, double tolerance);

/// No point of a face's patches is farther than this from its surface.
inline double boundOf(const RegionModel& made, std::size_t face) {
    return 2 * (made.tolerance + made.faces[face].fidelity.distance + made.faces[face].fidelity.gap);
}

} // namespace loftsman
