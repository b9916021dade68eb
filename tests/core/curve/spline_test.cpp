#include "core/curve/bspline.hpp"
#include "core/curve/flatten.hpp"
#include "core/curve/interpolation.hpp"
#include "core/curve/joints.hpp"
#include "core/curve/matrix_form.hpp"
#include "tests/support/support.hpp"

namespace {

const std::vector<Vec3> worked{{0, 0, 0}, {1, 2, 0}, {4, 2, 0}, {5, 1, 0}};
Spline of(CurveKind kind, const std::vector<Vec3>& points = worked, bool closed = false) {
    return toSpline({.kind = kind, .points = points, .closed = closed});
}
constexpr double tight = 1e-12;

} // namespace

TEST_CASE("each kind has its worked values") {
    CHECK_NEAR(of(CurveKind::Bezier).at(0.5), Vec3(2.5, 1.625, 0), tight);
    CHECK(powerForm(worked) == std::vector<Vec3>{{0, 0, 0}, {3, 6, 0}, {6, -6, 0}, {-4, 1, 0}});
    CHECK_NEAR(of(CurveKind::BSpline).at(0), Vec3(4, 5, 0) / 3.0, tight);
    CHECK_NEAR(of(CurveKind::BSpline).at(0.5), Vec3(2.5, 1.9375, 0), tight);
    CHECK_NEAR(of(CurveKind::BSpline).at(1), Vec3(22, 11, 0) / 6.0, tight);
    const Spline quadratic =
        toSpline({.kind = CurveKind::BSpline, .points = worked, .degree = 2, .knots = {0, 0, 0, 1, 3, 3, 3}});
    CHECK_NEAR(quadratic.at(1), Vec3(2, 2, 0), tight);
    CHECK_NEAR(quadratic.at(2), Vec3(3.75, 1.75, 0), tight);
    CHECK_NEAR(quadratic.at(3), Vec3(5, 1, 0), tight);
    CHECK_NEAR(of(CurveKind::CatmullRom).at(1.5), Vec3(2.5, 2.1875, 0), tight);
    CHECK_NEAR(of(CurveKind::CatmullRom).at(0, 1), Vec3(1, 2, 0), tight);
    const std::array<Vec3, 4> slopes{{{5, 37, 0}, {35, 16, 0}, {35, -11, 0}, {5, -17, 0}}};
    for (int k = 0; k < 4; ++k)
        CHECK_NEAR(of(CurveKind::Natural).at(k, 1), slopes[k] / 15.0, tight);
    CHECK_NEAR(of(CurveKind::Natural).at(1.5), Vec3(2.5, 2.225, 0), tight);
    CHECK_NEAR(of(CurveKind::Natural, worked, true).at(0, 1), Vec3(-3, 0.75, 0), tight);
    CHECK_NEAR(of(CurveKind::Natural, worked, true).at(1.5), Vec3(2.5, 2.28125, 0), tight);
    CHECK_NEAR(of(CurveKind::Lagrange).at(0.5), Vec3(0, 1.3125, 0), tight);
    CHECK_NEAR(of(CurveKind::Lagrange).at(1.5), Vec3(2.5, 2.1875, 0), tight);
    CHECK_NEAR(of(CurveKind::Hermite).at(1, 1), worked[3], tight);
}

TEST_CASE("the matrix form gives the same curves, and the Hermite matrix follows from its constraints") {
    const BasisMatrix derived = basisFromConstraints({{{0, 0}, {1, 0}, {0, 1}, {1, 1}}});
    for (unsigned k = 0; k < 16; ++k)
        CHECK_NEAR(derived[k / 4][k % 4], hermiteMatrix[k / 4][k % 4], tight);
    CHECK_ERROR(basisFromConstraints({{{0, 0}, {0, 0}, {0, 1}, {1, 1}}}), "do not determine");
    const Cubic g = asCubic(worked);
    for (const int order : {0, 1, 2}) {
        CHECK_NEAR(evaluate(bezierMatrix, g, 0.3, order), of(CurveKind::Bezier).at(0.3, order), tight);
        CHECK_NEAR(evaluate(bsplineMatrix, g, 0.3, order), of(CurveKind::BSpline).at(0.3, order), tight);
        CHECK_NEAR(evaluate(catmullRomMatrix, g, 0.3, order), of(CurveKind::CatmullRom).at(1.3, order),
                   tight);
    }
    for (const BasisMatrix& from : {bezierMatrix, hermiteMatrix, bsplineMatrix, catmullRomMatrix}) {
        for (const BasisMatrix& to : {bezierMatrix, hermiteMatrix, bsplineMatrix, catmullRomMatrix}) {
            CHECK_NEAR(evaluate(to, powerCoefficients(changeOfBasis(from, to), g), 0.7),
                       evaluate(from, g, 0.7), 1e-11);
        }
    }
}

TEST_CASE("the Bernstein basis is a symmetric, non-negative partition of unity that peaks at j / n") {
    Random random(20);
    for (int n = 1; n <= 12; ++n) {
        const double t = random.between(0, 1);
        Vec3 sums(0);
        for (int j = 0; j <= n; ++j) {
            sums += Vec3(bernstein(n, j, t), dBernstein(n, j, t), bernstein(n, j, t) * j / n);
            CHECK_GE(bernstein(n, j, t), 0);
            CHECK_NEAR(bernstein(n, j, t), bernstein(n, n - j, 1 - t), tight);
            CHECK_LE(bernstein(n, j, t), bernstein(n, j, 1.0 * j / n));
        }
        CHECK_NEAR(sums, Vec3(1, 0, t), tight);
        CHECK_NEAR(dBernstein(t)[1], 9 * t * t - 12 * t + 3, tight);
    }
}

TEST_CASE("Bézier curves have their classical properties") {
    Random random(21);
    for (std::size_t count = 2; count <= 10; ++count) {
        const std::vector<Vec3> p = random.points(count);
        const double t = random.between(0.05, 0.95);
        const Vec3 point = deCasteljau(p, t);
        CHECK_NEAR(bernsteinSum(p, t), point, tight);
        CHECK_NEAR(horner(powerForm(p), t), point, 1e-10);
        CHECK(deCasteljauRounds(p, t).back() == std::vector{point});
        CHECK(deCasteljau(p, 1) == p.back());
        CHECK_NEAR(hodograph(p).front(), static_cast<double>(count - 1) * (p[1] - p[0]), tight);
        CHECK_NEAR(deCasteljau(elevated(p, count + 2), t), point, tight);
        CHECK_NEAR(deCasteljau(subdivide(p, t)[1], 0.5), deCasteljau(p, (1 + t) / 2), tight);
        const auto affine = [](const Vec3& v) { return Vec3(2 * v.y + 1, v.x - v.z, 3 * v.z - 4); };
        std::vector<Vec3> mapped = p;
        std::transform(p.begin(), p.end(), mapped.begin(), affine);
        CHECK_NEAR(deCasteljau(mapped, t), affine(point), tight);
        // Within the hull, and crossing no plane more often than its polygon does.
        const Vec3 n = random.vector();
        const auto crossings = [&](const std::vector<Vec3>& line) {
            int total = 0;
            for (std::size_t k = 1; k < line.size(); ++k)
                total += (dot(n, line[k]) > 0) != (dot(n, line[k - 1]) > 0) ? 1 : 0;
            return total;
        };
        CHECK(std::any_of(p.begin(), p.end(), [&](const Vec3& q) { return dot(n, q) >= dot(n, point); }));
        CHECK_LE(crossings(flatten(of(CurveKind::Bezier, p)).points), crossings(p));
    }
}

TEST_CASE("Cox–de Boor, de Boor, Bézier extraction and knot insertion give one curve") {
    Random random(22);
    for (std::size_t degree = 1; degree <= 5; ++degree) {
        std::vector<Vec3> p = random.points(9);
        std::vector<double> values{0};
        while (values.size() < p.size() + degree + 1)
            values.push_back(values.back() + (values.size() == 7 && degree > 1 ? 0 : random.between(0.1, 2)));
        const Spline spline = toSpline(
            {.kind = CurveKind::BSpline, .points = p, .degree = static_cast<int>(degree), .knots = values});
        KnotVector knots(values, degree, p.size());
        for (const double share : {0.0, 0.37, 0.8, 1.0}) {
            const double t = between(knots.start(), knots.end(), share);
            Vec4 sum(0);
            for (std::size_t i = 0; i < p.size(); ++i)
                sum += knots.basis(i, t) * Vec4(p[i], 1);
            CHECK_NEAR(sum, Vec4(spline.at(t), 1), tight);
            CHECK_NEAR(knots.deBoor(p, t), spline.at(t), tight);
            knots.insert(p, between(knots.start(), knots.end(), random.between(0.01, 0.99)));
        }
    }
}

TEST_CASE("B-splines and Catmull-Rom splines have local control") {
    Random random(23);
    std::vector<Vec3> p = random.points(10);
    for (const CurveKind kind : {CurveKind::BSpline, CurveKind::CatmullRom}) {
        const Spline before = of(kind, p);
        p[5] += Vec3(1);
        int changed = 0;
        for (std::size_t k = 0; k < before.segments.size(); ++k)
            changed += before.segments[k] != of(kind, p).segments[k] ? 1 : 0;
        CHECK_EQ(changed, 4);
    }
}

TEST_CASE("joins are classified, and enforced") {
    const auto classOf = [](const Cubic& a, const Cubic& b) {
        return classifyJoin({{{a.begin(), a.end()}, {b.begin(), b.end()}}, {0, 1, 2}}, 1);
    };
    const Cubic left = asCubic({{-1, 0, 0}, {-0.5, -1, 0}, {0, -1, 0}});
    Cubic right = asCubic({{0, -1, 0}, {0.5, -1, 0}, {1, 0, 0}});
    CHECK_EQ(classOf(left, right), JoinClass::C2);
    CHECK_EQ(classOf(left, piece(right, 0, 0.5)), JoinClass::G2);
    right = {{{0, -2, 0}, {1, 0, 0}, {2, 7, 0}, {3, 0, 0}}};
    CHECK_EQ(classOf(left, right), JoinClass::None);
    for (const auto& [joint, wanted] : {std::pair(Joint::Corner, JoinClass::G0),
                                        {Joint::G1, JoinClass::G1},
                                        {Joint::C1, JoinClass::C1},
                                        {Joint::C2, JoinClass::C2}}) {
        enforce(left, right, joint);
        CHECK_EQ(classOf(left, right), wanted);
    }
    Random random(24);
    for (const CurveKind kind : {CurveKind::BSpline, CurveKind::Natural}) {
        for (std::size_t k = 0; k < 5; ++k)
            CHECK_EQ(classifyJoin(of(kind, random.points(5), true), k), JoinClass::C2);
    }
}

TEST_CASE("Vandermonde, Lagrange and Aitken agree, and a spline beats them on Runge's example") {
    std::vector<Vec3> p;
    const auto runge = [](double t) { return Vec3(t / 5 - 1, 1 / (1 + std::pow(t - 5, 2)), 0); };
    for (int k = 0; k <= 10; ++k)
        p.push_back(runge(k));
    for (const Interpolation method :
         {Interpolation::Lagrange, Interpolation::Aitken, Interpolation::Vandermonde}) {
        for (const double t : {0.3, 4.0, 9.7})
            CHECK_NEAR(interpolate(method, p, {t})[0], of(CurveKind::Lagrange, p).at(t), 1e-8);
    }
    CHECK_GT(distance(of(CurveKind::Lagrange, p).at(0.3), runge(0.3)), 1.9);
    CHECK_NEAR(of(CurveKind::Natural, p).at(0.3), runge(0.3), 0.01);
}

TEST_CASE("every way of drawing ends on the last point and keeps its promise") {
    Random random(25);
    const Spline loop = of(CurveKind::Bezier, random.points(7), true);
    for (const double tolerance : {1e-2, 1e-4, 1e-6}) {
        CHECK_LE(flatteningError(loop, flatten(loop, {.tolerance = tolerance})),
                 tolerance * loop.hull().diagonal());
        CHECK_LE(
            flatteningError(loop, flatten(loop, {.stepping = Stepping::LengthRatio, .tolerance = tolerance})),
            std::sqrt(tolerance) * loop.hull().diagonal());
    }
    for (int method = 0; method < 4; ++method) {
        const Polyline line = flatten(loop, {Stepping::Uniform, static_cast<Evaluation>(method), 49});
        REQUIRE_EQ(line.points.size(), 50);
        CHECK(line.points.back() == loop.at(1));
        for (int k = 0; k < 50; ++k)
            CHECK_NEAR(line.points[k], loop.at(k / 49.0), 1e-10);
    }
}

TEST_CASE("repeated points give no NaN, and bad input names its cause") {
    for (int kind = 0; kind < 14; ++kind) {
        const Spline spline = toSpline({.kind = static_cast<CurveKind>(kind % 7),
                                        .points = {Vec3(0), Vec3(0), Vec3(1), Vec3(1)},
                                        .closed = kind >= 7,
                                        .centripetal = true});
        for (const double share : {0.0, 0.3, 1.0})
            CHECK(
                std::isfinite(length(spline.at(share * spline.end()) + spline.at(share * spline.end(), 1))));
    }
    CHECK_ERROR(of(CurveKind::Natural, {Vec3(0)}), "at least 2 points");
    CHECK_ERROR(of(CurveKind::BSpline, {Vec3(0), Vec3(1)}), "degree 3 needs at least 4 points");
    CHECK_ERROR(of(CurveKind::BezierSpline, {Vec3(0), Vec3(1)}), "3n + 1");
    CHECK_ERROR(
        toSpline({.kind = CurveKind::BSpline, .points = worked, .degree = 2, .knots = {0, 0, 0, 2, 1, 3, 3}}),
        "decrease, from 2 to 1");
}
