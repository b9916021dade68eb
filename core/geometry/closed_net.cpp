#include "core/geometry/closed_net.hpp"

namespace loftsman {
namespace {

/// Of the period. A range that starts this near to a knot is moved there, since readers fail on a sliver of a
/// span.
constexpr double knotSnap = 1e-4;
constexpr double knotNoise = 1e-7;

Vec2 snappedToKnots(const KnotVector& old, Vec2 range) {
    const double period = old.end() - old.start();
    for (const double knot : old.breaks(old.start(), old.end())) {
        if (const double off = std::remainder(range.x - knot, period); std::abs(off) < knotSnap * period)
            return range - off;
    }
    return range;
}

std::vector<double> knotsOver(const KnotVector& old, Vec2 range) {
    const double period = old.end() - old.start();
    std::vector<double> once(old.degree(), old.start());
    std::ranges::copy_if(old.knots(), std::back_inserter(once),
                         [&](double knot) { return old.start() < knot && knot < old.end(); });
    std::vector<double> knots(old.degree() + 1, range.x);
    const Vec2 turns = glm::floor((range - old.start()) / period);
    for (auto turn = static_cast<int>(turns.x); turn <= static_cast<int>(turns.y); ++turn) {
        for (const double knot : once) {
            if (const double at = knot + turn * period;
                range.x + knotNoise * period < at && at < range.y - knotNoise * period)
                knots.push_back(at);
        }
    }
    knots.insert(knots.end(), old.degree() + 1, range.y);
    return knots;
}

/// A control point is the blossom of its inner knots, on any span that it acts on.
Vec4 controlPointOf(const KnotVector& old, const std::vector<Vec4>& line, std::span<const double> knots) {
    const std::size_t degree = old.degree();
    const double period = old.end() - old.start();
    std::size_t widest = 0;
    for (std::size_t k = 1; k <= degree; ++k)
        widest = knots[k + 1] - knots[k] > knots[widest + 1] - knots[widest] ? k : widest;
    const double middle = (knots[widest] + knots[widest + 1]) / 2;
    const double shift = period * std::floor((middle - old.start()) / period);
    const std::size_t span = old.spanAt(middle - shift);
    const std::span<const Vec4> active = std::span(line).subspan(span - degree, degree + 1);
    std::vector<Vec4> points(active.begin(), active.end());
    for (std::size_t round = 0; round < degree; ++round) {
        for (std::size_t i = 0; i < degree - round; ++i) {
            const double low = old.knots()[span + 1 + i + round - degree];
            points[i] = between(points[i], points[i + 1],
                                (knots[round + 1] - shift - low) / (old.knots()[span + 1 + i] - low));
        }
    }
    return points[0];
}

} // namespace

std::optional<NurbsNet> netOver(const NurbsNet& closed, unsigned axis, Vec2 range) {
    const KnotVector& old = axis == 0 ? closed.u : closed.v;
    const std::vector<double> knots = knotsOver(old, snappedToKnots(old, range));
    const std::size_t count = knots.size() - old.degree() - 1;
    bool closes = true;
    NurbsNet open = closed;
    open.net = closed.net.mapLines(axis, [&](const std::vector<Vec4>& line) {
        closes =
            closes && std::abs(old.deBoor(line, old.start()).w / old.deBoor(line, old.end()).w - 1) < 1e-9;
        std::vector<Vec4> points(count);
        for (std::size_t k = 0; k < count; ++k)
            points[k] = controlPointOf(old, line, std::span(knots).subspan(k, old.degree() + 2));
        return points;
    });
    (axis == 0 ? open.u : open.v) = KnotVector(knots, old.degree(), count);
    return closes ? std::optional(std::move(open)) : std::nullopt;
}

} // namespace loftsman
