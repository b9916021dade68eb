#pragma once

#include "core/brep/brep.hpp"

/// The curves in which the extended surfaces of two faces cross.
namespace loftsman {

using FacePair = std::array<std::uint32_t, 2>;

/// A point on both surfaces.
struct CrossingPoint {
    Vec3 point;
    std::array<Foot, 2> feet;

    /// Along the curve, the way that makes it a convex edge with the first face on its left. Its length is
    /// the sine of the angle between the surfaces.
    [[nodiscard]] Vec3 convexWay() const { return cross(feet[0].normal, feet[1].normal); }
};

/// The one in the plane through `near` that is across `way`.
std::optional<CrossingPoint> crossingNear(const Brep& brep, FacePair faces, const Vec3& near, const Vec3& way,
                                          const CrossingPoint* guess = nullptr);

/// The beginning of a curve that leaves a point.
struct CrossingBranch {
    Vec3 start;
    CrossingPoint ahead; ///< a short way along
    double sense;        ///< 1 if it is a convex edge with the first face on its left, and otherwise −1
    bool tangent;        ///< the surfaces are tangent at the start
};

/// Two where the surfaces cross, and up to four where they are tangent. `scale` is the size of the features
/// there; the point may be `gap` from the surfaces.
std::vector<CrossingBranch> branchesAt(const Brep& brep, FacePair faces, const Vec3& point, double scale,
                                       double gap);

struct CrossingLimits {
    double scale = 0;
    std::vector<Vec3> goals; ///< it ends at any that it comes to, even where the surfaces are tangent
    std::function<bool(const Vec3&)> goesOn;
    double length = infinity;
};

struct FollowedCrossing {
    EdgePath path;
    std::size_t goal = none; ///< that it ended at
};
FollowedCrossing followCrossing(const Brep& brep, FacePair faces, const CrossingBranch& branch,
                                const CrossingLimits& limits);

/// An edge's path, carried on beyond its start and its end by about these lengths, or as far as its surfaces
/// cross. It keeps its parameters.
EdgePath extendedPath(const Brep& brep, const BrepEdge& edge, Vec2 lengths);

} // namespace loftsman
