#pragma once

#include "core/surface/patch.hpp"

/// How far triangles can be from a patch. The proofs are in docs/guarantees.md.
namespace loftsman {

/// Triangles that span no more than h.x in u and h.y in v are within Σ (square h² + fourth h⁴) / 8.
struct Bends {
    Vec2 square{0};
    Vec2 fourth{0};

    /// About how many segments along u and v keep the error within a tolerance; not rounded up.
    [[nodiscard]] Vec2 segmentsWithin(double tolerance) const;
};

/// Holds between points of the same (u, v). It takes more care the more segments the tolerance asks for.
Bends bendsOf(const Patch& patch, double tolerance);

/// Holds between the triangles and the patch as sets of points, and so leaves out much of what only slides
/// along the surface. It holds at any tolerance, and near this one it asks for no more than `plain` does.
Bends slidingBendsOf(const Patch& patch, double tolerance, const Bends& plain);

} // namespace loftsman
