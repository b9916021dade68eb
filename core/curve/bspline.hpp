#pragma once

#include "core/curve/bezier.hpp"

#include <span>

namespace loftsman {

/// A checked knot vector. A curve of n points and degree d has n + d + 1 knots, and runs from knot d to knot
/// n.
class KnotVector {
public:
    /// Throws unless the knots suit that many points, never decrease, and leave the curve a range.
    KnotVector(std::vector<double> knots, std::size_t degree, std::size_t points);

    [[nodiscard]] const std::vector<double>& knots() const { return knots_; }
    [[nodiscard]] std::size_t degree() const { return degree_; }
    [[nodiscard]] std::size_t points() const { return knots_.size() - degree_ - 1; }
    [[nodiscard]] double start() const { return knots_[degree_]; }
    [[nodiscard]] double end() const { return knots_[points()]; }
    /// The k with knot k ≤ t < knot k + 1. The last interval of the range includes its end.
    [[nodiscard]] std::size_t spanAt(double t) const;
    /// `from`, the distinct knots between, and `to`.
    [[nodiscard]] std::vector<double> breaks(double from, double to) const;
    /// The i-th basis function, by the Cox–de Boor recurrence.
    [[nodiscard]] double basis(std::size_t i, double t) const;

    /// De Boor's algorithm on one span, with `first` in `count` rounds and `second` in the others: the
    /// blossom.
    template <class Point>
    [[nodiscard]] Point blossom(const std::vector<Point>& points, std::size_t span, double first,
                                std::size_t count, double second) const {
        const std::span<const Point> active = std::span(points).subspan(span - degree_, degree_ + 1);
        std::vector<Point> p(active.begin(), active.end());
        for (std::size_t round = 0; round < degree_; ++round) {
            const double t = round < count ? first : second;
            for (std::size_t i = 0; i < degree_ - round; ++i) {
                const double low = knots_[span + 1 + i + round - degree_];
                p[i] = between(p[i], p[i + 1], (t - low) / (knots_[span + 1 + i] - low));
            }
        }
        return p.front();
    }

    template <class Point>
    [[nodiscard]] Point deBoor(const std::vector<Point>& points, double t) const {
        return blossom(points, spanAt(t), t, 0, t);
    }

    /// The Bézier points of the piece between two neighbouring breaks.
    template <class Point>
    [[nodiscard]] std::vector<Point> bezierPiece(const std::vector<Point>& points, double from,
                                                 double to) const {
        std::vector<Point> result(degree_ + 1);
        for (std::size_t i = 0; i <= degree_; ++i)
            result[i] = blossom(points, spanAt(from), to, i, from);
        return result;
    }

    /// Boehm's algorithm: one more knot and one more point, and the same curve.
    void insert(std::vector<Vec3>& points, double t);

private:
    std::vector<double> knots_;
    std::size_t degree_;
};

} // namespace loftsman
