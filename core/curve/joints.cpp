#include "core/curve/joints.hpp"

#include "core/curve/bezier.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

bool isLoop(const Curve& curve) {
    return curve.closed && curve.points.size() % 3 == 0;
}

/// Enforces `count` joints in turn from `first` on, going forwards (step 1) or backwards (step −1).
void enforceFrom(Curve& curve, int first, int step, int count) {
    const auto size = static_cast<int>(curve.points.size());
    const auto at = [&](int index) -> Vec3& { return curve.points[(index % size + size) % size]; };
    for (int joint = first; count-- > 0; joint += step) {
        const int index = 3 * joint;
        if (!isLoop(curve) && (index <= 0 || index >= size - 1))
            continue;
        const auto number = static_cast<std::size_t>((index % size + size) % size / 3);
        Cubic after{at(index), at(index + step), at(index + 2 * step), at(index + 3 * step)};
        enforce({at(index - 3 * step), at(index - 2 * step), at(index - step), at(index)}, after,
                number < curve.joints.size() ? curve.joints[number] : Joint::Corner);
        at(index + step) = after[1];
        at(index + 2 * step) = after[2];
    }
}

/// The joints on either side of a point follow it.
void enforceAround(Curve& curve, std::size_t index) {
    const auto joints = static_cast<int>((curve.points.size() + 2) / 3);
    const auto before = static_cast<int>(index / 3);
    enforceFrom(curve, before + 1, 1, isLoop(curve) ? (joints + 1) / 2 : joints);
    enforceFrom(curve, before, -1, isLoop(curve) ? joints / 2 : joints);
}

} // namespace

JoinClass classifyJoin(const Spline& spline, std::size_t segment) {
    const auto derivatives = [&](std::size_t k, bool atEnd) {
        std::array<Vec3, 3> d{};
        std::vector<Vec3> points = spline.segments[k];
        for (int order = 0; order < 3; ++order, points = hodograph(points)) {
            d[order] = (atEnd ? points.back() : points.front()) /
                       std::pow(spline.breaks[k + 1] - spline.breaks[k], order);
        }
        return d;
    };
    const std::size_t previous = (segment + spline.segments.size() - 1) % spline.segments.size();
    const std::array<Vec3, 3> a = derivatives(previous, true);
    const std::array<Vec3, 3> b = derivatives(segment, false);
    const double size =
        boxAround(spline.segments[previous]).diagonal() + boxAround(spline.segments[segment]).diagonal();
    const auto agree = [](const Vec3& p, const Vec3& q, double scale) {
        return distance(p, q) <= 1e-7 * (scale + length(p) + length(q));
    };
    const auto bend = [](const std::array<Vec3, 3>& d) {
        return cross(cross(d[1], d[2]), d[1]) / std::pow(lengthSquared(d[1]), 2);
    };
    if (!agree(a[0] - b[0], Vec3(0), size))
        return JoinClass::None;
    const bool c1 = agree(a[1], b[1], 0);
    if (c1 && agree(a[2], b[2], length(a[1])))
        return JoinClass::C2;
    if (a[1] == Vec3(0) || b[1] == Vec3(0))
        return c1 ? JoinClass::C1 : JoinClass::G0;
    if (!agree(normalize(a[1]), normalize(b[1]), 0))
        return JoinClass::G0;
    if (agree(bend(a), bend(b), 1 / size))
        return JoinClass::G2;
    return c1 ? JoinClass::C1 : JoinClass::G1;
}

void enforce(const Cubic& before, Cubic& after, Joint joint) {
    after[0] = before[3];
    const Vec3 handle = before[3] - before[2];
    if (joint == Joint::G1 && handle != Vec3(0))
        after[1] = after[0] + distance(after[0], after[1]) * normalize(handle);
    if (joint >= Joint::C1)
        after[1] = before[3] + handle;
    if (joint == Joint::C2)
        after[2] = before[1] + 4.0 * handle;
}

Vec3 handlePosition(const Curve& curve, std::size_t index) {
    const bool tangent = curve.kind == CurveKind::Hermite && index % 2 == 1;
    return tangent ? curve.points[index - 1] + curve.points[index] / 3.0 : curve.points[index];
}

void moveHandle(Curve& curve, std::size_t index, const Vec3& to) {
    std::vector<Vec3>& p = curve.points;
    const Vec3 step = to - p[index];
    p[index] = curve.kind == CurveKind::Hermite && index % 2 == 1 ? 3.0 * (to - p[index - 1]) : to;
    if (curve.kind != CurveKind::BezierSpline)
        return;
    if (index % 3 == 0 && index + 1 < p.size())
        p[index + 1] += step;
    if (index % 3 == 0 && (index > 0 || isLoop(curve)))
        p[(index + p.size() - 1) % p.size()] += step;
    enforceAround(curve, index);
}

void setJoint(Curve& curve, std::size_t joint, Joint kind) {
    const std::size_t joints = (curve.points.size() + 2) / 3;
    if (joint >= joints || (!isLoop(curve) && (joint == 0 || joint + 1 == joints))) {
        throw Error(fmt::format(
            "the curve has no joint {}: a joint is where two segments meet, counted from the start", joint));
    }
    curve.joints.resize(joints, Joint::Corner);
    curve.joints[joint] = kind;
    enforceFrom(curve, static_cast<int>(joint), 1, static_cast<int>(joints));
}

} // namespace loftsman
