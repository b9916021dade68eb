#pragma once

#include "core/curve/bspline.hpp"
#include "core/geometry/affine.hpp"
#include "core/region/region.hpp"

#include <variant>

/// The curves of edges, as values that can be saved, compared and moved.
namespace loftsman {

/// From 0 to 1.
struct LineSegment {
    Vec3 from, to;
};

/// centre + a cos t + b sin t. It is a circle where a and b are equally long and at right angles.
struct EllipticArc {
    Vec3 centre, a, b;
    double from = 0;
    double to = 2 * pi;

    [[nodiscard]] bool isCircle() const;
    /// The same ellipse, whole, with a along its major axis and b along its minor.
    [[nodiscard]] EllipticArc principal() const;
};

struct NurbsCurve {
    std::vector<Vec4> points; ///< (wx, wy, wz, w)
    KnotVector knots;
};

class TrueCurve : public Path {
public:
    using Form = std::variant<LineSegment, EllipticArc, NurbsCurve>;

    explicit TrueCurve(Form form);

    [[nodiscard]] const Form& form() const { return form_; }
    template <class Kind>
    [[nodiscard]] const Kind* as() const {
        return std::get_if<Kind>(&form_);
    }
    [[nodiscard]] PathPoint at(double t) const override;
    [[nodiscard]] std::vector<double> knots(double from, double to) const override;
    /// Its first parameter and its last.
    [[nodiscard]] Vec2 range() const;
    /// Holds it.
    [[nodiscard]] const Box& box() const { return box_; }
    /// The parameter of its nearest point.
    [[nodiscard]] double nearest(const Vec3& point) const;
    [[nodiscard]] double distanceTo(const Vec3& point) const {
        return distance(at(nearest(point)).point, point);
    }
    [[nodiscard]] TrueCurve transformed(const Affine& map) const;
    /// The same shape, exactly.
    [[nodiscard]] NurbsCurve toNurbs() const;

private:
    Form form_;
    std::shared_ptr<const Path> spline_;
    Box box_;
};

/// One curve of cubics that meet end to end.
NurbsCurve joinedCubics(std::span<const Cubic> cubics);

} // namespace loftsman
