#pragma once

#include "core/region/region.hpp"

namespace loftsman {

/// The point of a curve that is nearest to some other.
struct CurveFoot {
    double t = 0;
    Vec3 point{0};
    Vec3 tangent{0}; ///< of unit length
    double distance = infinity;
};

/// A path between two parameters, cut into chords so that it can be searched.
class EdgePath {
public:
    EdgePath() = default;
    EdgePath(std::shared_ptr<const Path> path, double from, double to);

    [[nodiscard]] const std::shared_ptr<const Path>& path() const { return path_; }
    [[nodiscard]] double from() const { return nodes_.front().t; }
    [[nodiscard]] double to() const { return nodes_.back().t; }
    [[nodiscard]] Vec3 pointAt(double t) const { return path_->at(t).point; }
    [[nodiscard]] CurveFoot at(double t) const;
    [[nodiscard]] CurveFoot atShare(double share) const { return at(between(from(), to(), share)); }
    /// Holds it.
    [[nodiscard]] const Box& box() const { return box_; }
    [[nodiscard]] double length() const { return nodes_.back().length; }
    [[nodiscard]] double lengthTo(double t) const;
    [[nodiscard]] double parameterAtLength(double length) const;
    /// The ends of the chords, and more parameters so that none is longer than `step` within the box.
    [[nodiscard]] std::vector<double> samples(double step = infinity, const Box& within = {}) const;

    [[nodiscard]] CurveFoot nearest(const Vec3& point) const;
    /// The parameters, this one's first, at which two curves on one surface cross or end on each other.
    /// Curves that run together do not cross. They may miss each other by `reach`.
    [[nodiscard]] std::vector<Vec2> crossings(const EdgePath& other, double reach) const;

private:
    struct Node {
        double t;
        Vec3 point;
        Vec3 tangent;
        double length = 0; ///< from the start
        double sag = 0;    ///< a bound on how far the curve is from the chord that ends here
    };
    void addChords(const Node& end, int depth);
    [[nodiscard]] Node nodeAt(double t) const;
    [[nodiscard]] std::size_t chordOf(double t) const;
    [[nodiscard]] double lengthBetween(double from, double to) const;

    std::shared_ptr<const Path> path_;
    std::vector<Node> nodes_;
    Box box_;
};

inline Box grownBy(const Box& box, double margin) {
    return {box.min - margin, box.max + margin};
}

/// The same path backwards: at −t it is where the other is at t.
std::shared_ptr<const Path> backwardsPath(std::shared_ptr<const Path> path);
/// Cubics that meet smoothly, as one path whose parameter is about its length.
EdgePath pathOfCubics(std::span<const Cubic> cubics);

} // namespace loftsman
