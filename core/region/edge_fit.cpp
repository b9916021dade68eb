#include "core/region/edge_fit.hpp"

#include <utility>

namespace loftsman {
namespace {

/// A quarter circle, with room for noise.
constexpr double mostTurn = toRadians(93);
/// Of the tolerance; the faces have the rest.
constexpr double edgeShare = 0.75;

/// The parameter of the point of the cubic nearest to `point`, from a start nearby.
double slideTo(const Cubic& curve, const Vec3& point, double s) {
    for (int round = 0; round < 2; ++round) {
        const Vec3 tangent = tangentAt(curve, s);
        s = std::clamp(s + dot(point - pointAt(curve, s), tangent) / std::max(lengthSquared(tangent), 1e-300),
                       0.0, 1.0);
    }
    return s;
}

/// The y at x on the polyline through (xs, ys); the xs do not fall.
double lookUp(const std::vector<double>& xs, const std::vector<double>& ys, double x) {
    const auto k = static_cast<std::size_t>(std::upper_bound(xs.begin() + 1, xs.end() - 1, x) - xs.begin());
    return xs[k] > xs[k - 1]
               ? between(ys[k - 1], ys[k], std::clamp((x - xs[k - 1]) / (xs[k] - xs[k - 1]), 0.0, 1.0))
               : ys[k];
}

} // namespace

double arcHandle(const Vec3& chord, const Vec3& direction) {
    return 2 * length(chord) / (3 * (1 + std::max(0.0, dot(unitOrZero(chord), direction))));
}

double snapped(double t, std::span<const double> knots, double reach) {
    const auto above = std::lower_bound(knots.begin(), knots.end(), t);
    double best = above == knots.end() ? infinity : *above;
    if (above != knots.begin() && t - above[-1] < best - t)
        best = above[-1];
    return std::abs(best - t) <= reach ? best : t;
}

EdgeChain::EdgeChain(RegionEdge edge, const Vec3& start, const Vec3& end, const Accuracy& accuracy,
                     bool keepCubic)
    : edge_(std::move(edge)), ends_{start, end},
      shifts_{start - edge_.path->at(edge_.from).point, end - edge_.path->at(edge_.to).point},
      accuracy_(accuracy), keepCubic_(keepCubic), knots_(edge_.path->knots(edge_.from, edge_.to)) {
    if (const std::optional<EdgePiece> whole = exactPiece(edge_.from, edge_.to)) {
        pieces_ = {*whole};
        return;
    }
    double from = edge_.from;
    for (std::size_t k = 0; k < knots_.size(); ++k) {
        const double before = k > 0 ? knots_[k - 1] : edge_.from;
        const double after = k + 1 < knots_.size() ? knots_[k + 1] : edge_.to;
        // A slighter corner, as in a polyline that stands for a curve, is smoothed over if the tolerance
        // allows.
        if (angleBetween(towards(knots_[k], before).tangent, towards(knots_[k], after).tangent) >
            toRadians(10))
            addSmooth(std::exchange(from, knots_[k]), knots_[k]);
    }
    addSmooth(from, edge_.to);
}

PathPoint EdgeChain::at(double t) const {
    const double range = edge_.to - edge_.from;
    const PathPoint on = edge_.path->at(t);
    const Vec3 point = on.point + between(shifts_[0], shifts_[1], (t - edge_.from) / range);
    return {t == edge_.from ? ends_[0] : (t == edge_.to ? ends_[1] : point),
            on.tangent + (shifts_[1] - shifts_[0]) / range};
}

PathPoint EdgeChain::towards(double t, double other) const {
    const Vec3 point = at(t).point;
    const double hair = std::max(1e-12 * std::abs(other - t), 8 * epsilon * std::abs(t));
    const Vec3 tangent = at(t + std::copysign(hair, other - t)).tangent;
    // Where the path stalls, its direction is that of a short chord.
    const double step = 2e-3 * (other - t);
    const Vec3 chord = (at(t + step).point - point) / step;
    return {point, length(tangent) > 0.2 * length(chord) && dot(tangent, chord) > 0 ? tangent : chord};
}

std::vector<double> EdgeChain::samplesOf(double from, double to, int least) const {
    std::vector<double> breaks{from};
    breaks.insert(breaks.end(), std::upper_bound(knots_.begin(), knots_.end(), from),
                  std::lower_bound(knots_.begin(), knots_.end(), to));
    breaks.push_back(to);
    std::vector<double> samples{from};
    for (std::size_t k = 1; k < breaks.size(); ++k) {
        const int steps = std::max(
            least / 4, static_cast<int>(std::ceil(least * (breaks[k] - breaks[k - 1]) / (to - from))));
        for (int step = 1; step <= steps; ++step)
            samples.push_back(between(breaks[k - 1], breaks[k], 1.0 * step / steps));
    }
    return samples;
}

std::optional<EdgePiece> EdgeChain::exactPiece(double from, double to) const {
    EdgePiece piece{{from, between(from, to, 1 / 3.0), between(from, to, 2 / 3.0), to}};
    const Cubic& curve = piece.curve = cubicThrough(
        {at(from).point, at(piece.parameters[1]).point, at(piece.parameters[2]).point, at(to).point});
    const double size = polygonLength(curve);
    const double noise = 1e-9 * size + 4 * boxAround(curve).roundingError();
    for (const double t : samplesOf(from, to, 8)) {
        if (distance(at(t).point, pointAt(curve, (t - from) / (to - from))) > noise)
            return std::nullopt;
    }
    const std::array legs{curve[1] - curve[0], curve[2] - curve[1], curve[3] - curve[2]};
    const bool even = std::min({length(legs[0]), length(legs[1]), length(legs[2])}) > 0.12 * size;
    if (keepCubic_ || (even && angleBetween(legs[0], legs[1]) + angleBetween(legs[1], legs[2]) <= mostTurn))
        return piece;
    return std::nullopt;
}

EdgePiece EdgeChain::fittedPiece(double from, double to) const {
    const std::vector<double> ts = samplesOf(from, to, 12);
    std::vector<Vec3> points(ts.size());
    std::vector<double> ss(ts.size());
    for (std::size_t k = 0; k < ts.size(); ++k) {
        points[k] = at(ts[k]).point;
        ss[k] = k == 0 ? 0 : ss[k - 1] + distance(points[k - 1], points[k]);
    }
    const double size = std::max(ss.back(), 1e-300);
    for (double& s : ss)
        s /= size;
    const Vec3 chord = points.back() - points.front();
    const std::array arms{unitOrZero(towards(from, to).tangent), -unitOrZero(towards(to, from).tangent)};
    const Vec2 usual(arcHandle(chord, arms[0]), arcHandle(-chord, arms[1]));

    // Gauss–Newton on the distances across the curve, held weakly to the handles of an arc.
    EdgePiece best{.error = infinity};
    Vec2 handles = usual;
    for (int round = 0; round < 5; ++round) {
        const Cubic curve{points.front(), points.front() + handles.x * arms[0],
                          points.back() + handles.y * arms[1], points.back()};
        const double hold = 2e-7 * static_cast<double>(ts.size());
        Vec3 matrix(hold, 0, hold);
        Vec2 right = hold * (usual - handles);
        double error = 0;
        for (std::size_t k = 1; k + 1 < ts.size(); ++k) {
            const double s = ss[k] = slideTo(curve, points[k], ss[k]);
            const Vec3 along = unitOrZero(tangentAt(curve, s));
            const Vec3 miss = points[k] - pointAt(curve, s);
            const Vec3 a = bernstein(s)[1] * (arms[0] - dot(arms[0], along) * along);
            const Vec3 b = bernstein(s)[2] * (arms[1] - dot(arms[1], along) * along);
            matrix += Vec3(dot(a, a), dot(a, b), dot(b, b));
            right += Vec2(dot(a, miss), dot(b, miss));
            error = std::max(error, length(miss));
        }
        if (round == 0 || error < best.error)
            best = {{from, lookUp(ss, ts, 1 / 3.0), lookUp(ss, ts, 2 / 3.0), to}, curve, error};
        const Vec2 step =
            Vec2(matrix.z * right.x - matrix.y * right.y, matrix.x * right.y - matrix.y * right.x) /
            (matrix.x * matrix.z - matrix.y * matrix.y);
        if (!(length(step) > 1e-6 * size))
            break;
        handles = glm::clamp(handles + step, 0.2 * size, 0.48 * size);
    }
    return best;
}

double EdgeChain::middleOf(const EdgePiece& piece) const {
    const std::vector<double> ts = samplesOf(piece.from(), piece.to(), 16);
    std::vector<double> lengths{0};
    Vec3 last = piece.curve[0];
    for (std::size_t k = 1; k < ts.size(); ++k) {
        const Vec3 point = at(ts[k]).point;
        lengths.push_back(lengths.back() + distance(std::exchange(last, point), point));
    }
    const auto atShare = [&](double share) { return lookUp(lengths, ts, share * lengths.back()); };
    const double middle = atShare(0.5);
    const double range = piece.to() - piece.from();
    const double knot = snapped(middle, knots_, range);
    const double least = keepCubic_ ? 1e-3 : 0.25;
    return std::clamp(knot > atShare(least) && knot < atShare(1 - least) ? knot : middle,
                      piece.from() + 1e-4 * range, piece.to() - 1e-4 * range);
}

void EdgeChain::add(double from, double to, int depth) {
    const std::optional<EdgePiece> exact = exactPiece(from, to);
    const EdgePiece piece = exact ? *exact : fittedPiece(from, to);
    // A feature far smaller than the tolerance keeps its shape too.
    const double size = polygonLength(piece.curve);
    const double allowed = std::clamp(1e-3 * size, 0.02 * accuracy_.distance, edgeShare * accuracy_.distance);
    if (!(piece.error > allowed) || depth == 14) {
        pieces_.push_back(piece);
        return;
    }
    const double middle = middleOf(piece);
    add(from, middle, depth + 1);
    add(middle, to, depth + 1);
}

void EdgeChain::addSmooth(double from, double to) {
    // Equal turns, so that circles of any size are cut at the same angles.
    const std::vector<double> ts = samplesOf(from, to, 32);
    std::vector<double> turns{0};
    Vec3 last = towards(from, to).tangent;
    for (std::size_t k = 1; k < ts.size(); ++k) {
        const Vec3 tangent = k + 1 < ts.size() ? at(ts[k]).tangent : towards(to, from).tangent;
        turns.push_back(turns.back() + angleBetween(std::exchange(last, tangent), tangent));
    }
    const double count = std::isfinite(turns.back()) ? std::max(1.0, std::ceil(turns.back() / mostTurn)) : 1;
    const double end = to;
    const double range = to - from;
    for (int k = 1; k < count; ++k) {
        to = snapped(lookUp(turns, ts, turns.back() * k / count), knots_,
                     (keepCubic_ ? 0.4 : 0.02) * range / count);
        const bool roomy = to - from > 1e-6 * range && end - to > 1e-6 * range;
        if (roomy && std::min(distance(at(to).point, at(from).point), distance(at(to).point, at(end).point)) >
                         0.01 * accuracy_.distance)
            add(std::exchange(from, to), to);
    }
    add(from, end);
}

void EdgeChain::cut(const std::vector<double>& parameters) {
    auto next = parameters.begin();
    for (const EdgePiece& piece : std::exchange(pieces_, {})) {
        double from = piece.from();
        for (; next != parameters.end() && *next < piece.to(); ++next)
            add(std::exchange(from, *next), *next);
        if (from == piece.from())
            pieces_.push_back(piece);
        else
            add(from, piece.to());
    }
}

} // namespace loftsman
