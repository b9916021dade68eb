#include "core/geometry/numbers.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

#include <utility>

namespace loftsman {
namespace {

/// In the order of TrueCurve::Form.
constexpr Names<std::size_t, 3> curveForms{"kind of curve", {"line", "ellipse", "nurbs"}};
/// A surface that is made from something else has its own word, a space, and that thing's.
constexpr std::string_view extrusionWord = "extrusion ";
constexpr std::string_view revolutionWord = "revolution ";
constexpr std::string_view offsetWord = "offset ";

constexpr std::string_view displacedWord = "displaced ";

struct NumberWriter {
    std::vector<double> numbers;

    void add(double number) { numbers.push_back(number); }
    template <int Size>
    void add(const glm::vec<Size, double>& vector) {
        for (int k = 0; k < Size; ++k)
            add(vector[k]);
    }
    void add(const glm::dmat3& matrix) { addAll(matrix[0], matrix[1], matrix[2]); }
    void add(const Displaced::Layer& layer) {
        const Bump& bump = layer.bump;
        addAll(bump.centre, bump.reach, bump.offset, bump.slope, bump.bend, bump.up, 1.0 * bump.mirrorAxis,
               layer.placement ? 1.0 : 0.0);
        if (layer.placement)
            addAll(layer.placement->linear, layer.placement->shift);
    }
    void add(const Axes& axes) { addAll(axes.origin, axes.z, axes.x); }
    void add(const KnotVector& knots) {
        addAll(static_cast<double>(knots.degree()), static_cast<double>(knots.points()));
        addEach(knots.knots());
    }
    void addEach(const auto& values) {
        for (const auto& value : values)
            add(value);
    }
    void addAll(const auto&... values) { (add(values), ...); }
};

class NumberReader {
public:
    explicit NumberReader(const StoredGeometry& geometry) : kind_(geometry.kind), rest_(geometry.numbers) {}

    void require(bool holds) const {
        if (!holds)
            throw Error("the numbers do not make " + inQuotes(kind_));
    }
    void finish() const { require(rest_.empty()); }

    TrueCurve curve(std::string_view kind) {
        const std::size_t form = curveForms.parse(kind);
        if (form == 0)
            return TrueCurve(LineSegment{vector(), vector()});
        if (form == 1) {
            const EllipticArc arc{vector(), vector(), vector(), number(), number()};
            require(arc.from < arc.to && arc.to - arc.from < 4 * pi && cross(arc.a, arc.b) != Vec3(0));
            return TrueCurve(arc);
        }
        const KnotVector own = knots();
        return TrueCurve(NurbsCurve{weighted(own.points()), own});
    }

    std::shared_ptr<const TrueSurface> surface(std::string_view kind) {
        if (kind == "patch") {
            Patch patch{};
            std::ranges::generate(patch, [&] { return vector(); });
            return trueSurface(patch);
        }
        if (kind == "nurbs") {
            const KnotVector u = knots();
            const KnotVector v = knots();
            return trueSurface(NurbsNet{{u.points(), v.points(), weighted(u.points() * v.points())}, u, v});
        }
        if (kind.starts_with(extrusionWord)) {
            const Extrusion form{curve(kind.substr(extrusionWord.size())), vector(), {number(), number()}};
            require(form.range.x < form.range.y && form.direction != Vec3(0));
            return trueSurface(form);
        }
        if (kind.starts_with(revolutionWord))
            return trueSurface(Revolution{curve(kind.substr(revolutionWord.size())), axes()});
        if (kind.starts_with(displacedWord)) {
            kind.remove_prefix(displacedWord.size());
            require(!kind.starts_with(displacedWord));
            Displaced form{surface(kind)};
            while (form.layers.empty() || !rest_.empty())
                form.layers.push_back(layer());
            return trueSurface(std::move(form));
        }
        if (kind.starts_with(offsetWord)) {
            kind.remove_prefix(offsetWord.size());
            require(!kind.starts_with(offsetWord) && !kind.starts_with(displacedWord));
            return trueSurface(OffsetOf{surface(kind), number()});
        }
        const Analytic form{surfaceKindNames.parse(kind), axes(), number(), number()};
        require(
            form.kind != SurfaceKind::Freeform &&
            (form.kind == SurfaceKind::Torus ? form.radius + form.second > 0 : form.radius >= 0) &&
            (form.radius > 0 || (form.kind != SurfaceKind::Cylinder && form.kind != SurfaceKind::Sphere)) &&
            (form.second > 0 || (form.kind != SurfaceKind::Cone && form.kind != SurfaceKind::Torus)) &&
            (form.second < pi / 2 || form.kind != SurfaceKind::Cone));
        return trueSurface(form);
    }

private:
    double number() {
        // A weighted point, or a knot, may be far larger than a coordinate.
        require(!rest_.empty() && std::abs(rest_[0]) <= limits::coordinate * limits::coordinate);
        return std::exchange(rest_, rest_.subspan(1))[0];
    }
    std::size_t count(std::size_t most) {
        const double value = number();
        require(value >= 1 && value <= static_cast<double>(most) && value == std::floor(value));
        return static_cast<std::size_t>(value);
    }
    Vec3 vector() { return {number(), number(), number()}; }
    glm::dmat3 matrix() { return {vector(), vector(), vector()}; }
    Displaced::Layer layer() {
        Displaced::Layer own{{vector(), number(), vector(), matrix(), matrix(), vector()}};
        const double axis = number();
        require(own.bump.reach > 0 && axis >= -1 && axis <= 2);
        own.bump.mirrorAxis = static_cast<int>(axis);
        if (number() != 0)
            require(glm::determinant(own.placement.emplace(Affine{matrix(), vector()}).linear) != 0);
        return own;
    }
    Axes axes() {
        constexpr double skew = 1e-6;
        const Axes own{vector(), vector(), vector()};
        require(std::abs(length(own.z) - 1) + std::abs(length(own.x) - 1) + std::abs(dot(own.x, own.z)) <
                skew);
        return own;
    }
    KnotVector knots() {
        const std::size_t degree = count(limits::degree);
        const std::size_t points = count(rest_.size());
        std::vector<double> values(points + degree + 1);
        std::ranges::generate(values, [&] { return number(); });
        return {std::move(values), degree, points};
    }
    std::vector<Vec4> weighted(std::size_t size) {
        require(size <= rest_.size() / 4);
        std::vector<Vec4> points(size);
        for (Vec4& point : points) {
            point = Vec4{vector(), number()};
            require(point.w > 0);
        }
        return points;
    }

    std::string_view kind_;
    std::span<const double> rest_;
};

} // namespace

StoredGeometry stored(const TrueCurve& curve) {
    NumberWriter out;
    if (const auto* line = curve.as<LineSegment>()) {
        out.addAll(line->from, line->to);
    } else if (const auto* arc = curve.as<EllipticArc>()) {
        out.addAll(arc->centre, arc->a, arc->b, arc->from, arc->to);
    } else if (const auto* spline = curve.as<NurbsCurve>()) {
        out.add(spline->knots);
        out.addEach(spline->points);
    }
    return {curveForms[curve.form().index()], std::move(out.numbers)};
}

StoredGeometry stored(const TrueSurface& surface) {
    NumberWriter out;
    std::string kind;
    const auto startWith = [&](std::string_view word, StoredGeometry inner) {
        kind = std::string(word) + inner.kind;
        out.numbers = std::move(inner.numbers);
    };
    if (const auto* analytic = surface.as<Analytic>()) {
        kind = surfaceKindNames[analytic->kind];
        out.addAll(analytic->axes, analytic->radius, analytic->second);
    } else if (const auto* patch = surface.as<Patch>()) {
        kind = "patch";
        out.addEach(*patch);
    } else if (const auto* spline = surface.as<NurbsNet>()) {
        kind = "nurbs";
        out.addAll(spline->u, spline->v);
        out.addEach(spline->net.points);
    } else if (const auto* extrusion = surface.as<Extrusion>()) {
        startWith(extrusionWord, stored(extrusion->profile));
        out.addAll(extrusion->direction, extrusion->range);
    } else if (const auto* revolution = surface.as<Revolution>()) {
        startWith(revolutionWord, stored(revolution->profile));
        out.add(revolution->axes);
    } else if (const auto* offset = surface.as<OffsetOf>()) {
        startWith(offsetWord, stored(*offset->basis));
        out.add(offset->height);
    } else if (const auto* displaced = surface.as<Displaced>()) {
        startWith(displacedWord, stored(*displaced->basis));
        out.addEach(displaced->layers);
    }
    return {std::move(kind), std::move(out.numbers)};
}

TrueCurve restoredCurve(const StoredGeometry& geometry) {
    NumberReader in(geometry);
    TrueCurve curve = in.curve(geometry.kind);
    in.finish();
    return curve;
}

std::shared_ptr<const TrueSurface> restoredSurface(const StoredGeometry& geometry) {
    NumberReader in(geometry);
    std::shared_ptr<const TrueSurface> surface = in.surface(geometry.kind);
    in.finish();
    return surface;
}

} // namespace loftsman
