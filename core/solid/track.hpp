#pragma once

#include "core/region/region.hpp"

namespace loftsman {

/// A C¹ path through points, with a cubic between each two.
class Track : public Path {
public:
    struct Station {
        double t;
        Vec3 point;
        Vec3 tangent;
    };

    /// At least two, at rising t.
    explicit Track(const std::vector<Station>& stations);
    /// From 0 to 1.
    explicit Track(const Cubic& cubic);

    [[nodiscard]] PathPoint at(double t) const override;
    [[nodiscard]] Vec3 pointAt(double t) const { return at(t).point; }
    [[nodiscard]] double from() const { return breaks_.front(); }
    [[nodiscard]] double to() const { return breaks_.back(); }
    [[nodiscard]] std::span<const Cubic> cubics() const { return cubics_; }
    /// The track's parameter at t along one of its cubics.
    [[nodiscard]] double parameterOf(std::size_t cubic, double t) const {
        return between(breaks_[cubic], breaks_[cubic + 1], t);
    }
    [[nodiscard]] const Box& box() const { return box_; }

    /// The parameter of the nearest point, if that is within reach.
    [[nodiscard]] std::optional<double> find(const Vec3& point, double reach) const;
    /// The same from a start near it, between two parameters.
    [[nodiscard]] double slide(const Vec3& point, double t, double low, double high) const;

private:
    std::vector<double> breaks_;
    std::vector<Cubic> cubics_;
    Box box_;
};

inline Cubic hermiteCubic(const Track::Station& from, const Track::Station& to) {
    const double third = (to.t - from.t) / 3;
    return {from.point, from.point + third * from.tangent, to.point - third * to.tangent, to.point};
}

inline bool overlaps(const Box& a, const Box& b, double reach) {
    return a.min.x <= b.max.x + reach && b.min.x <= a.max.x + reach && a.min.y <= b.max.y + reach &&
           b.min.y <= a.max.y + reach && a.min.z <= b.max.z + reach && b.min.z <= a.max.z + reach;
}

} // namespace loftsman
