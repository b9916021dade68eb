#include "core/view/bends.hpp"

#include "core/view/bend_net.hpp"

#include <algorithm>
#include <optional>

namespace loftsman {
namespace {

/// From this many segments on, it pays to bound a patch in four pieces, and in sixteen.
constexpr double segmentsForQuarters = 4;
constexpr double segmentsForSixteenths = 12;

/// Of a patch's size: a row that is straight within this is so for floats, even at the closest zoom.
constexpr double straightShare = 1e-9;

/// If the rows along an axis are straight lines that are all run through alike, spaces their points evenly.
/// That leaves the surface as it is. Returns how many times as long a step of the parameter can now be.
std::optional<double> evenOut(Patch& patch, unsigned axis) {
    const unsigned side = axis == 0 ? 0 : 3;
    Vec2 places(0);
    double weight = 0;
    for (unsigned depth = 0; depth < 4; ++depth) {
        const Cubic row = sideRow(patch, side, depth);
        places += Vec2(dot(row[1] - row[0], row[3] - row[0]), dot(row[2] - row[0], row[3] - row[0]));
        weight += lengthSquared(row[3] - row[0]);
    }
    places /= weight;
    if (!(std::min(places.x, places.y) >= 0 && std::max(places.x, places.y) <= 1 + straightShare))
        return std::nullopt;
    const double within = straightShare * boxAround(patch).diagonal();
    for (unsigned k = 0; k < 8; ++k) {
        const Cubic row = sideRow(patch, side, k / 2);
        if (distance(row[1 + k % 2], between(row[0], row[3], places[static_cast<int>(k % 2)])) > within)
            return std::nullopt;
    }
    patch = mapRows(patch, axis, [](const Cubic& row) {
        return Cubic{row[0], between(row[0], row[3], 1.0 / 3), between(row[0], row[3], 2.0 / 3), row[3]};
    });
    // The speed is a quadratic, and these are the control points of its halves.
    const Vec3 legs(places.x, places.y - places.x, 1 - places.y);
    return 3 * std::max({legs.x, legs.z, std::abs(legs.x + legs.y) / 2, std::abs(legs.y + legs.z) / 2});
}

/// A bilinear patch that is convex as seen along its mean normal lies over its triangles. So of its twist
/// only the height counts, and the rest times the steepest slope.
std::optional<Bends> bendsOfQuad(const Patch& patch) {
    const std::array corners{patch[0], patch[3], patch[15], patch[12]};
    const Vec3 up = normalize(cross(corners[2] - corners[0], corners[3] - corners[1]));
    double slope = 0;
    for (std::size_t k = 0; k < 4; ++k) {
        const Vec3 normal = cross(corners[(k + 1) % 4] - corners[k], corners[(k + 3) % 4] - corners[k]);
        if (normal == Vec3(0))
            continue;
        if (!(dot(normal, up) > 0))
            return std::nullopt;
        slope = std::max(slope, length(cross(normal, up)) / dot(normal, up));
    }
    const Vec3 twist = corners[0] - corners[1] + corners[2] - corners[3];
    return Bends{Vec2(std::abs(dot(twist, up)) + slope * length(twist))};
}

/// The second derivatives less their drift, and the terms of higher order that the drift leaves behind.
Bends bendsBesideDrift(const Patch& patch, double tolerance, const Bends& plain) {
    // Of the plain segments. More drift than this in one of them would cost more than it saves.
    constexpr double mostDrift = 0.5;
    // Of the plain bound: about what the higher terms come to.
    constexpr double likelyRemainder = 0.08;

    const Vec2 ab = plain.square;
    const Vec2 segments = glm::max(plain.segmentsWithin(tolerance), 1.0);
    const unsigned side = std::max(segments.x, segments.y) > segmentsForQuarters ? 4 : 2;
    const Vec2 most = mostDrift * segments / static_cast<double>(side);
    const double unit = std::max(ab.x, ab.y);
    std::array<BendNet, mostBendNets> pieces;
    Drift drift;
    for (unsigned k = 0; k < side * side; ++k) {
        const Vec2 from = Vec2(k % side, k / side) / static_cast<double>(side);
        const Patch part = subPatch(translated(patch, -patch[0]), from, from + 1.0 / side);
        pieces[k] = BendNet(part, unit / (side * side));
        const Drift own =
            pieces[k].removeDrift(part, unit / (side * side), {2 * most.x, Vec2(most.y, most.x), 2 * most.y});
        drift = {std::max(drift.uu, side * std::abs(own.uu)),
                 glm::max(drift.uv, static_cast<double>(side) * glm::abs(own.uv)),
                 std::max(drift.vv, side * std::abs(own.vv))};
    }
    const Vec2 rest = unit * ellipseAround(std::span(pieces).first(std::size_t{side} * side));

    // Products of hu and hv are split by the inequality of the means, so that nothing is lost at this h.
    const Vec2 h = 1.0 / glm::max(Bends{rest + likelyRemainder * ab}.segmentsWithin(tolerance), 1.0);
    const Vec2 hSquares = ab * h * h;
    const double hSquare = hSquares.x + hSquares.y;
    const Vec2 gs =
        glm::sqrt(ab) * Vec2(drift.uu, drift.vv) * h * h + length(glm::sqrt(ab) * drift.uv) * h.x * h.y;
    const double g = gs.x + gs.y;
    const double ratio = g / std::sqrt(hSquare);
    Vec2 fourth = (std::sqrt(hSquare) / 12 + g / 16) * gs;
    // Beside a side, a slide must be cut short where this is above 1.
    const Vec2 overshoots(std::max(drift.uu, 3 * drift.uv.y) / 2, std::max(drift.vv, 3 * drift.uv.x) / 2);
    if (overshoots.x + overshoots.y > 1) {
        const double overshoot = dot(overshoots, h);
        fourth += 2.0 / 27 * overshoot * (hSquare * overshoots * h + overshoot * hSquares);
    }
    return {rest + ratio / 12 * ab, fourth / (h * h * h * h)};
}

} // namespace

Vec2 Bends::segmentsWithin(double tolerance) const {
    const Vec2 half = square / (8 * tolerance);
    return glm::sqrt(half + glm::sqrt(half * half + fourth / (4 * tolerance)));
}

Bends bendsOf(const Patch& patch, double tolerance) {
    const DerivativeBounds bounds = derivativeBounds(patch);
    const double unit = std::max({bounds.uu, bounds.uv, bounds.vv});
    if (!(unit > 0))
        return {};
    // It is enough that the control points obey the bound, and those of pieces are nearer to the truth.
    const double segments = std::sqrt(unit / (4 * tolerance));
    const std::size_t wanted =
        segments > segmentsForSixteenths ? 16 : (segments > segmentsForQuarters ? 4 : 1);
    std::array<BendNet, mostBendNets> pieces;
    pieces[0] = BendNet(patch, unit);
    for (std::size_t count = 1, round = 0; count < wanted; count *= 2, ++round) {
        for (std::size_t k = 0; k < count; ++k)
            pieces[k].halve(round % 2, pieces[count + k]);
    }
    return {unit * ellipseAround(std::span(pieces).first(wanted))};
}

Bends slidingBendsOf(const Patch& patch, double tolerance, const Bends& plain) {
    Patch even = patch;
    const std::optional<double> alongU = evenOut(even, 0);
    const std::optional<double> alongV = evenOut(even, 1);
    const Vec2 stretch(alongU.value_or(1), alongV.value_or(1));
    const auto cells = [&](const Bends& bends) {
        const Vec2 segments = glm::max(bends.segmentsWithin(tolerance), 0.5) + 0.5;
        return segments.x * segments.y;
    };
    Bends best = plain;
    const auto offer = [&](const Bends& bends) {
        const Vec2 square = stretch * stretch;
        const Bends stretched{bends.square * square, bends.fourth * square * square};
        // One that is not a number never wins.
        if (std::isfinite(length(stretched.square + stretched.fourth)) && cells(stretched) < cells(best))
            best = stretched;
    };
    const Bends ofEven = alongU || alongV ? bendsOf(even, tolerance) : plain;
    offer(ofEven);
    if (const std::optional<Bends> quad = alongU && alongV ? bendsOfQuad(even) : std::nullopt)
        offer(*quad);
    if (cells(best) > 1)
        offer(bendsBesideDrift(even, tolerance, ofEven));
    return best;
}

} // namespace loftsman
