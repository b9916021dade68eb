#include "core/curve/joints.hpp"
#include "core/curve/reshape.hpp"
#include "core/document/camera_path.hpp"
#include "tests/support/support.hpp"

namespace {

Vec3 along(const Curve& curve, double share) {
    const Spline spline = toSpline(curve);
    return spline.at(between(spline.start(), spline.end(), share));
}

} // namespace

TEST_CASE("converting, elevating, inserting a knot, splitting and reversing change no shape") {
    Random random(26);
    for (int kind = 0; kind < 14; ++kind) {
        INFO(std::string(curveKindNames.words[kind % 7]), kind >= 7 ? " closed" : " open");
        const Curve curve = curveThrough(static_cast<CurveKind>(kind % 7), random.points(6), kind >= 7);
        const double cut = 0.43 * toSpline(curve).end();
        for (const double t : {0.0, 0.21, 0.77, 1.0}) {
            for (const Curve& same : {converted(curve, CurveKind::BSpline), withHigherDegree(curve),
                                      withKnot(curve, cut), reversed(reversed(curve))}) {
                CHECK_NEAR(along(same, t), along(curve, t), 1e-10);
            }
            const bool restarts =
                curve.closed && (curve.kind == CurveKind::Hermite || curve.kind == CurveKind::BSpline);
            const double shift = !restarts ? 0 : (curve.kind == CurveKind::Hermite ? -1.0 : -2.0) / 6;
            CHECK_NEAR(along(reversed(curve), 1 - t + shift), along(curve, t), 1e-10);
        }
        CHECK_NEAR(along(splitAt(curve, cut)[0], 1), along(curve, 0.43), 1e-10);
        CHECK_NEAR(along(splitAt(curve, cut)[1], 0), along(curve, 0.43), 1e-10);
        CHECK_NEAR(along(splitAt(curve, cut)[1], 1), along(curve, 1), 1e-10);
        for (const std::size_t index : {0, 3, 6})
            CHECK(definingPoints(withoutPoint(withPoint(curve, index, Vec3(7)), index)) ==
                  definingPoints(curve));
        CHECK(definingPoints(withKind(curve, CurveKind::Hermite)) == definingPoints(curve));
    }
}

TEST_CASE("a conversion is made where the other kind can hold the shape, and refused where not") {
    Random random(27);
    const Curve natural = curveThrough(CurveKind::Natural, random.points(5), false);
    CHECK(converted(converted(converted(natural, CurveKind::BezierSpline), CurveKind::Hermite),
                    CurveKind::Natural)
              .points == natural.points);
    CHECK_ERROR(converted(natural, CurveKind::CatmullRom), "no catmull-rom curve has this shape");
    const Curve lagrange = withKind(natural, CurveKind::Lagrange);
    CHECK_NEAR(along(converted(lagrange, CurveKind::Bezier), 0.9), along(lagrange, 0.9), 1e-9);
    CHECK_ERROR(converted(lagrange, CurveKind::Hermite), "degree 4");
}

TEST_CASE("joints keep their kinds while any point moves") {
    Random random(28);
    Curve curve = curveThrough(CurveKind::BezierSpline, random.points(5), false);
    setJoint(curve, 1, Joint::C2);
    setJoint(curve, 2, Joint::C1);
    for (std::size_t index = 0; index < curve.points.size(); ++index) {
        const Vec3 to = random.vector();
        moveHandle(curve, index, to);
        CHECK(curve.points[index] == to);
        CHECK_EQ(classifyJoin(toSpline(curve), 1), JoinClass::C2);
        CHECK_EQ(classifyJoin(toSpline(curve), 2), JoinClass::C1);
        CHECK_GE(classifyJoin(toSpline(curve), 3), JoinClass::G1);
    }
}

TEST_CASE("an animation curve meets its keys, stays single-valued, and loops without a jerk") {
    const std::vector<Vec2> keys{{0, 1}, {0.1, 4}, {3, -2}, {3.3, 0}};
    for (const CurveKind kind : {CurveKind::CatmullRom, CurveKind::Natural, CurveKind::Hermite,
                                 CurveKind::BezierSpline, CurveKind::BSpline}) {
        INFO(std::string(curveKindNames[kind]));
        const AnimationCurve curve(keys, kind, Vec2(4, 0));
        for (const Vec2& key : kind == CurveKind::BSpline ? std::vector<Vec2>() : keys)
            CHECK_NEAR(curve.at(key.x), key.y, 1e-9);
        for (int k = 0; k < 4000; ++k)
            CHECK_NEAR(curve.at(k / 1000.0), curve.at((k + 1) / 1000.0), 0.5);
        CHECK_NEAR((curve.at(4) - curve.at(4 - 1e-7)) / 1e-7, (curve.at(1e-7) - curve.at(0)) / 1e-7, 1e-2);
        CHECK_NEAR(AnimationCurve(keys, kind, {}).at(3.3), 0.0, 1e-6);
    }
    CHECK_ERROR(AnimationCurve(keys, CurveKind::Lagrange, Vec2(4, 0)), "cannot loop");
}

TEST_CASE("a turntable turns evenly") {
    const CameraPath path(turntable(Camera(), 8));
    for (const double time : {0.0, 1.3, 7.5, 8.0}) {
        CHECK_NEAR(path.at(time).yaw, Camera().yaw + 45 * time, 1e-9);
        CHECK_NEAR(path.at(time).distance, Camera().distance, 1e-12);
    }
}
