#pragma once

#include "core/region/region.hpp"

namespace loftsman {

struct Accuracy {
    double distance = 0; ///< in model units
    double radians = 0;  ///< between normals
    std::function<bool(const Patch&)>
        isCoarse; ///< if it is set, a cell for which it holds is cut, however well it fits
};

/// The cubic for one stretch of an edge.
struct EdgePiece {
    std::array<double, 4> parameters{}; ///< the edge's, where the cubic's is 0, 1/3, 2/3 and 1
    Cubic curve{};
    double error = 0;

    [[nodiscard]] double from() const { return parameters[0]; }
    [[nodiscard]] double to() const { return parameters[3]; }
};

/// An edge cut into cubics, which all its faces share. The path is bent evenly so that it ends at the
/// vertices. Each cubic has the path's directions at its ends, and the lengths of handles that bring it
/// nearest.
class EdgeChain {
public:
    EdgeChain() = default;
    /// With `keepCubic`, a stretch that is one cubic stays that cubic, however it turns or stalls.
    EdgeChain(RegionEdge edge, const Vec3& start, const Vec3& end, const Accuracy& accuracy,
              bool keepCubic = false);

    [[nodiscard]] const std::vector<EdgePiece>& pieces() const { return pieces_; }
    [[nodiscard]] const RegionEdge& edge() const { return edge_; }
    [[nodiscard]] PathPoint at(double t) const;
    /// Where a piece is best cut in two: near the middle of its length, and at a knot if there is one.
    [[nodiscard]] double middleOf(const EdgePiece& piece) const;
    /// The parameters are in rising order, and none is at the end of a piece.
    void cut(const std::vector<double>& parameters);

private:
    /// The point at t, with the tangent on the side towards `other`.
    [[nodiscard]] PathPoint towards(double t, double other) const;
    [[nodiscard]] std::vector<double> samplesOf(double from, double to, int least) const;
    [[nodiscard]] std::optional<EdgePiece> exactPiece(double from, double to) const;
    [[nodiscard]] EdgePiece fittedPiece(double from, double to) const;
    void addSmooth(double from, double to);
    void add(double from, double to, int depth = 0);

    RegionEdge edge_;
    std::array<Vec3, 2> ends_{};
    std::array<Vec3, 2> shifts_{};
    Accuracy accuracy_;
    bool keepCubic_ = false;
    std::vector<double> knots_;
    std::vector<EdgePiece> pieces_;
};

/// The length of handle with which a cubic follows a circle that leaves the chord in that direction.
double arcHandle(const Vec3& chord, const Vec3& direction);

/// The value among `knots`, which are in rising order, that is nearest to t; t itself if none is within
/// `reach`.
double snapped(double t, std::span<const double> knots, double reach);

} // namespace loftsman
