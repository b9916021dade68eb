#pragma once

#include "core/region/chart.hpp"
#include "core/region/edge_fit.hpp"

namespace loftsman {

/// One side of a cell, and how it lies on the surface.
struct CellSide {
    Cubic curve{};
    std::array<Vec2, 4> places{}; ///< the control points of its feet's path in (u, v)
    double height = 0;            ///< the farthest that it is from the surface, less the gap
    double tilt = 0;       ///< the largest angle between it and the surface, less what the gap explains
    double gap = 0;        ///< how far the true edge, or its ends, are from the surface
    bool singular = false; ///< it is collapsed, at a singular node

    [[nodiscard]] CellSide backwards() const {
        return {reversed(curve), {places[3], places[2], places[1], places[0]}, height, tilt, gap, singular};
    }
    [[nodiscard]] Vec2 placeAt(double t) const;
    [[nodiscard]] bool collapsed() const {
        return curve[0] == curve[1] && curve[0] == curve[2] && curve[0] == curve[3];
    }
};

/// A corner of cells.
struct Node {
    Vec3 point{0};
    Foot foot;
    double gap = 0;
    std::optional<int> pole; ///< at a pole, the axis of (u, v) that may have any value
    bool needle = false;     ///< the border turns nearly all the way back here

    /// The face itself has no clear normal here, or hardly any width.
    [[nodiscard]] bool singular() const { return pole || needle || foot.normal == Vec3(0); }
    /// Its (u, v) on the way to another place.
    [[nodiscard]] Vec2 facing(Vec2 other) const {
        Vec2 uv = foot.uv;
        if (pole)
            uv[*pole] = other[*pole];
        return uv;
    }
};

/// A piece of an edge as a side. `guesses` are near its feet at 0, 1/3, 2/3 and 1.
CellSide sideAlong(const Chart& chart, const Cubic& curve, const std::array<Vec2, 4>& guesses, double gap);
/// An inner side is about straight: in the chart's plan, or in (u, v). An exact one is the surface's own
/// curve wherever that is a cubic, however uneven.
enum class Course : std::uint8_t { Plan, Parameters, Exact };
/// The unit direction in which the inner side from one node to another leaves the first.
Vec3 leaving(const Chart& chart, const Node& from, const Node& to, Course course);
CellSide sideBetween(const Chart& chart, const Node& from, const Node& to, Course course);
/// The side of a cell that is only its corner.
CellSide collapsedSide(const Node& node, Vec2 from, Vec2 to);

} // namespace loftsman
