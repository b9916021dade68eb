#pragma once

#include "core/analysis/seam.hpp"
#include "core/solve/least_squares.hpp"

#include <map>
#include <optional>

namespace loftsman {

/// How far each of some control points moves.
using Motion = std::map<PointId, Vec3>;

inline double farthest(const Motion& motion) {
    double most = 0;
    for (const auto& entry : motion)
        most = std::max(most, length(entry.second));
    return most;
}

/// A linear condition on a motion: the indices of its terms are points.
struct MotionRow : Equation {
    std::array<bool, 3> axes{true, true, true}; ///< the coordinates that it holds for
};

struct SeamConstraints {
    std::vector<MotionRow> rows;
    bool constantRatio =
        false; ///< the rows then keep the seam exactly as smooth as it is; otherwise at samples
};

/// What keeps a smooth seam smooth: the tangent on one side stays the same blend of the other's and the
/// edge's.
SeamConstraints keepSeam(const Model& model, const Topology& topology, EdgeId seam);

/// What more keeps a seam of constant ratio C², at that ratio; nothing if it is not so.
std::vector<MotionRow> keepCurvature(const Model& model, const Topology& topology, EdgeId seam);

/// What keeps the handles around a pole in one plane with it; nothing if they are not in one.
std::vector<MotionRow> keepPole(const Model& model, const Topology& topology, PointId pole, double degrees);

/// What keeps an open edge that meets a mirror plane at right angles doing so; nothing for any other.
std::vector<MotionRow> keepMirrorEdge(const Model& model, SideId side, int axis, double tolerance);

/// A least-change problem over control points.
struct MotionProblem {
    std::vector<MotionRow> rows;
    Motion wanted; ///< any other point wants to stay
    std::map<PointId, double>
        stiffness; ///< the points that may differ from what is wanted, and what that costs

    [[nodiscard]] Motion solve() const;
    /// The largest error in the rows that must hold.
    [[nodiscard]] double residual(const Motion& motion) const;
};

/// 0 inside a patch, 1 on an edge and 2 at a corner.
int rankOf(const Topology& topology, PointId point);

/// Some patches of a model with a motion applied, as a model of their own in which a trial costs nothing
/// elsewhere.
struct Excerpt {
    Model model;
    Topology topology;
    std::vector<PatchId> patches;      ///< the originals, in rising order
    std::map<PointId, PointId> points; ///< from the original's numbers

    Excerpt(const Model& original, std::vector<PatchId> wanted, const Motion& motion);
    /// The edge here that is this edge of the original.
    [[nodiscard]] EdgeId edge(const Topology& original, EdgeId id) const;
};

} // namespace loftsman
