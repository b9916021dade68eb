#include "core/surface/contact.hpp"

#include "core/surface/differential.hpp"
#include "core/surface/walk.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include <deque>

namespace loftsman {
namespace {

Vec2 secondOf(const Vec4& place) {
    return {place.z, place.w};
}

/// A patch as a tree of ever flatter pieces, which grows where it is looked at.
class PieceTree {
public:
    struct Piece {
        Patch patch;
        Vec2 low, high;
        Box box;
        int axis = -1;                ///< along which it is cut; -1 if it is flat enough
        std::array<Vec3, 5> across{}; ///< its normal, and those of its sides within its plane
        std::array<Piece*, 2> halves{};
    };

    /// No piece is cut that is shorter than `least`.
    PieceTree(const Patch& patch, double least) : least_(least) { add(patch, Vec2(0), Vec2(1)); }

    Piece& root() { return pieces_.front(); }
    Piece& half(Piece& whole, std::size_t which) {
        if (whole.halves[which] == nullptr) {
            Vec2 from(0);
            Vec2 to(1);
            (which == 0 ? to : from)[whole.axis] = 0.5;
            const Vec2 size = whole.high - whole.low;
            whole.halves[which] =
                &add(mapRows(whole.patch, static_cast<unsigned>(whole.axis),
                             [&](const Cubic& row) { return piece(row, from[whole.axis], to[whole.axis]); }),
                     whole.low + from * size, whole.low + to * size);
        }
        return *whole.halves[which];
    }

private:
    Piece& add(const Patch& patch, Vec2 low, Vec2 high) {
        Piece& made = pieces_.emplace_back(Piece{patch, low, high, boxAround(patch)});
        const auto turn = [](const Vec3& a, const Vec3& b) {
            const double sizes = lengthSquared(a) * lengthSquared(b);
            return sizes > 0 ? 1 - dot(a, b) / std::sqrt(sizes) : 0;
        };
        double most = 1 - std::cos(toRadians(20));
        for (unsigned axis = 0; axis < 2; ++axis) {
            const unsigned side = axis == 0 ? 0 : 3;
            const Cubic near = sideRow(patch, side, 0);
            const Cubic far = sideRow(patch, side, 3);
            const auto facing = [&](double t) {
                return normal(patch, sideParameter(side, t) + Vec2(axis, 1 - axis) / 2.0);
            };
            double bend = 1 - dot(facing(0.02), facing(0.98));
            for (const Cubic& row : {near, sideRow(patch, side, 1), sideRow(patch, side, 2), far}) {
                for (unsigned k = 0; k < 3; ++k)
                    bend = std::max(bend, polygonLength(row) < least_
                                              ? 0
                                              : 4 * turn(row[k + 1] - row[k], row[3] - row[0]));
            }
            if (bend > most &&
                std::max(polygonLength(near), polygonLength(far)) + polygonLength(sideRow(patch, side, 1)) >
                    2 * least_ &&
                (high - low)[static_cast<int>(axis)] > 1.0 / 32) {
                most = bend;
                made.axis = static_cast<int>(axis);
            }
        }
        made.across[4] = unitOrZero(cross(patch[15] - patch[0], patch[12] - patch[3]));
        for (unsigned side = 0; side < 4; ++side)
            made.across[side] =
                unitOrZero(cross(made.across[4], patch[sideSlot(side, 3)] - patch[sideSlot(side, 0)]));
        return made;
    }

    double least_;
    std::deque<Piece> pieces_;
};

using FlatPiece = PieceTree::Piece;

bool areApart(const FlatPiece& a, const FlatPiece& b, double reach) {
    const Vec3 gap = glm::max(a.box.min - b.box.max, b.box.min - a.box.max);
    if (std::max({gap.x, gap.y, gap.z}) > reach)
        return true;
    const auto separates = [&](const Vec3& axis) {
        std::array<Vec2, 2> ranges{Vec2(infinity, -infinity), Vec2(infinity, -infinity)};
        for (unsigned k = 0; k < 32; ++k) {
            const double along = dot(axis, (k < 16 ? a : b).patch[k % 16] - a.patch[0]);
            ranges[k / 16] = {std::min(ranges[k / 16].x, along), std::max(ranges[k / 16].y, along)};
        }
        return std::max(ranges[0].x - ranges[1].y, ranges[1].x - ranges[0].y) > reach;
    };
    return std::any_of(a.across.rbegin(), a.across.rend(), separates) ||
           std::any_of(b.across.rbegin(), b.across.rend(), separates);
}

} // namespace

NormalCone normalCone(const Patch& patch) {
    std::array<Vec3, 25> normals{};
    Vec3 sum(0);
    for (int k = 0; k < 25; ++k)
        sum += normals[k] = unitOrZero(areaVector(patch, 0.01 + 0.245 * Vec2(k % 5, k / 5)));
    double least = 1;
    sum = unitOrZero(sum);
    for (const Vec3& each : normals)
        least = std::min(least, dot(each, sum));
    return {sum, std::acos(std::max(least, -1.0))};
}

Vec4 meet(const Patch& first, const Patch& second, Vec4 start, const Vec4& low, const Vec4& high) {
    const auto gapAt = [&](const Vec4& at) {
        return position(second, secondOf(at)) - position(first, Vec2(at));
    };
    const double noise = 4 * epsilon * largestMagnitude(first[0]) + 1e-13 * distance(first[0], first[15]);
    Vec3 gap = gapAt(start);
    double damping = 1e-9;
    // The shortest step in space that closes the gap, without the parameters that would leave their range.
    for (int round = 0; round < 40 && length(gap) > noise && damping < 10; ++round) {
        const Partials a = partials(first, Vec2(start));
        const Partials b = partials(second, secondOf(start));
        const std::array<Vec3, 4> columns{a.du, a.dv, -b.du, -b.dv};
        Vec4 weights(0);
        for (int k = 0; k < 4; ++k)
            weights[k] = 1 / (lengthSquared(columns[k]) + 1e-12 * lengthSquared(columns[k ^ 1]) + 1e-300);
        Vec4 step(0);
        for (bool blocked = true; blocked;) {
            glm::dmat3 matrix(damping);
            for (int k = 0; k < 4; ++k)
                matrix += weights[k] * glm::outerProduct(columns[k], columns[k]);
            const Vec3 force = glm::inverse(matrix) * gap;
            int worst = -1;
            double most = 0;
            for (int k = 0; k < 4; ++k) {
                step[k] = weights[k] * dot(columns[k], force);
                const double push = std::abs(step[k]) * length(columns[k]);
                if (start[k] == (step[k] < 0 ? low[k] : high[k]) && push > most) {
                    most = push;
                    worst = k;
                }
            }
            blocked = worst >= 0;
            if (blocked)
                weights[worst] = 0;
        }
        const Vec4 next = glm::clamp(start + step, low, high);
        const Vec3 left = gapAt(next);
        if (!(lengthSquared(left) < lengthSquared(gap))) {
            damping = std::max(100 * damping, 1e-5);
            continue;
        }
        const bool stalled = lengthSquared(left) > 0.998 * lengthSquared(gap) && damping < 1e-4;
        damping = std::max(damping / 30, 1e-9);
        start = next;
        gap = left;
        if (stalled)
            break;
    }
    return start;
}

bool findContact(const Patch& first, const Patch& second, bool same, double reach,
                 const std::function<bool(const Vec4&)>& accept) {
    PieceTree one(first, 40 * reach);
    PieceTree other(second, 40 * reach);
    const auto search = [&](const auto& self, FlatPiece& a, FlatPiece& b) -> bool {
        if (&a == &b)
            return a.axis >= 0 &&
                   (self(self, one.half(a, 0), one.half(a, 0)) ||
                    self(self, one.half(a, 1), one.half(a, 1)) || self(self, one.half(a, 0), one.half(a, 1)));
        if (areApart(a, b, reach))
            return false;
        if (a.axis >= 0 && (b.axis < 0 || a.box.diagonal() >= b.box.diagonal()))
            return self(self, one.half(a, 0), b) || self(self, one.half(a, 1), b);
        if (b.axis >= 0)
            return self(self, a, other.half(b, 0)) || self(self, a, other.half(b, 1));
        const Vec4 low(a.low, b.low);
        const Vec4 high(a.high, b.high);
        const Vec4 place = meet(first, second, (low + high) / 2.0, low, high);
        return distance(position(first, Vec2(place)), position(second, secondOf(place))) <= reach &&
               accept(place);
    };
    return search(search, one.root(), (same ? one : other).root());
}

std::vector<Vec3> traceCrossing(const Patch& first, const Patch& second, const Vec4& start, double reach) {
    const double longest = std::min(boxAround(first).diagonal(), boxAround(second).diagonal()) / 12;
    const auto wayAt = [&](const Vec4& at) {
        return unitOrZero(cross(normal(first, Vec2(at)), normal(second, secondOf(at))));
    };
    std::vector<Vec3> points{position(first, Vec2(start))};
    for (const double sign : {-1.0, 1.0}) {
        std::reverse(points.begin(), points.end());
        Vec4 place = start;
        double stride = longest;
        for (int step = 0; step < 120 && stride > longest / 200; ++step) {
            const Vec3 way = sign * wayAt(place);
            const Vec3 ahead = points.back() + stride * way;
            const Vec4 next = meet(
                first, second,
                {nearestOnPatch(first, ahead, Vec2(place)), nearestOnPatch(second, ahead, secondOf(place))});
            const Vec3 point = position(first, Vec2(next));
            if (distance(point, position(second, secondOf(next))) > reach ||
                distance(point, ahead) > 0.2 * stride || sign * dot(way, wayAt(next)) < 0.97) {
                stride /= 2;
                continue;
            }
            points.push_back(point);
            place = next;
            if (points.size() > 6 && distance(point, points.front()) < stride) {
                points.push_back(points.front());
                return points;
            }
        }
    }
    return points;
}

} // namespace loftsman
