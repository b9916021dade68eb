#include "core/region/triangulation.hpp"

#include <numeric>
#include <utility>

namespace loftsman {

Triangulation::Triangulation(std::span<const Vec2> points, std::span<const std::uint32_t> ends) {
    Box box;
    for (const Vec2& point : points)
        box.add(Vec3(point, 0));
    origin_ = box.min;
    scale_ = 0x1p30 / std::max(largestMagnitude(box.max - box.min), 1e-290);
    for (const Vec2& point : points)
        points_.push_back(rounded(point));

    std::vector<std::uint32_t> ring(ends[0]);
    std::iota(ring.begin(), ring.end(), 0U);
    // From right to left, each hole sees the ring from its rightmost point.
    std::vector<std::pair<Point, std::size_t>> holes;
    for (std::size_t k = 1; k < ends.size(); ++k)
        holes.emplace_back(*std::max_element(points_.begin() + ends[k - 1], points_.begin() + ends[k]), k);
    std::sort(holes.rbegin(), holes.rend());
    for (const auto& [rightmost, k] : holes)
        bridge(ring, ends[k - 1], ends[k]);
    clipEars(ring);
    std::vector<std::uint32_t> all(triangles_.size());
    std::iota(all.begin(), all.end(), 0U);
    flipUntilDelaunay(std::move(all));
}

Triangulation::Point Triangulation::rounded(Vec2 point) const {
    const Vec2 scaled = glm::clamp((point - origin_) * scale_, -1.0, 0x1p30 + 1);
    return {std::llround(scaled.x), std::llround(scaled.y)};
}

std::int64_t Triangulation::turn(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
    const Point& p = points_[a];
    return (points_[b][0] - p[0]) * (points_[c][1] - p[1]) - (points_[b][1] - p[1]) * (points_[c][0] - p[0]);
}

bool Triangulation::opensTo(std::uint32_t before, std::uint32_t at, std::uint32_t after,
                            std::uint32_t target) const {
    const bool first = turn(before, at, target) > 0;
    const bool second = turn(at, after, target) > 0;
    return turn(before, at, after) > 0 ? first && second : first || second;
}

void Triangulation::bridge(std::vector<std::uint32_t>& ring, std::uint32_t first, std::uint32_t end) const {
    const auto from = static_cast<std::uint32_t>(
        std::max_element(points_.begin() + first, points_.begin() + end) - points_.begin());
    const auto around = [&](std::uint32_t step) { return first + (from - first + step) % (end - first); };
    const auto blocks = [&](std::uint32_t to, std::uint32_t a, std::uint32_t b) {
        const auto sign = [](std::int64_t value) {
            return static_cast<int>(value > 0) - static_cast<int>(value < 0);
        };
        return sign(turn(from, to, a)) * sign(turn(from, to, b)) <= 0 &&
               sign(turn(a, b, from)) * sign(turn(a, b, to)) < 0 &&
               std::ranges::none_of(std::array{a, b}, [&](std::uint32_t point) {
                   return points_[point] == points_[from] || points_[point] == points_[to];
               });
    };
    // In a face with many holes, the answer is among the few points that are as near as the eighth.
    constexpr std::size_t fewestTried = 8;
    const auto squareTo = [&](std::size_t k) {
        const Point& point = points_[ring[k]];
        const Vec2 arm(point[0] - points_[from][0], point[1] - points_[from][1]);
        return arm.x >= 0 ? dot(arm, arm) : infinity;
    };
    std::array<double, fewestTried> least{};
    least.fill(infinity);
    for (std::size_t k = 0; k < ring.size(); ++k) {
        double square = squareTo(k);
        for (std::size_t n = 0; n < fewestTried && square < least.back(); ++n) {
            if (square < least[n])
                std::swap(square, least[n]);
        }
    }
    const auto isSeen = [&](const std::pair<double, std::size_t>& entry) {
        const std::size_t at = entry.second;
        if (entry.first == 0 || !opensTo(ring[(at + ring.size() - 1) % ring.size()], ring[at],
                                         ring[(at + 1) % ring.size()], from))
            return false;
        const auto [left, right] = std::minmax(points_[from][0], points_[ring[at]][0]);
        for (std::size_t k = 0; k < ring.size(); ++k) {
            const auto [low, high] =
                std::minmax(points_[ring[k]][0], points_[ring[k + 1 < ring.size() ? k + 1 : 0]][0]);
            if (low <= right && high >= left &&
                blocks(ring[at], ring[k], ring[k + 1 < ring.size() ? k + 1 : 0]))
                return false;
        }
        return true;
    };
    std::vector<std::pair<double, std::size_t>> nearest;
    auto seen = nearest.end();
    for (const double most : {least.back() * (1 + 1e-12), infinity}) {
        nearest.clear();
        for (std::size_t k = 0; k < ring.size(); ++k) {
            if (const Point& point = points_[ring[k]]; point[0] >= points_[from][0] && squareTo(k) <= most)
                nearest.emplace_back(std::hypot(point[0] - points_[from][0], point[1] - points_[from][1]), k);
        }
        std::ranges::sort(nearest);
        if (seen = std::ranges::find_if(nearest, isSeen); seen != nearest.end())
            break;
    }
    const std::size_t at = seen != nearest.end() ? seen->second : (nearest.empty() ? 0 : nearest[0].second);
    std::vector<std::uint32_t> detour;
    for (std::uint32_t step = 0; step <= end - first; ++step)
        detour.push_back(around(step));
    detour.push_back(ring[at]);
    ring.insert(ring.begin() + static_cast<std::ptrdiff_t>(at) + 1, detour.begin(), detour.end());
}

void Triangulation::clipEars(const std::vector<std::uint32_t>& ring) {
    const std::size_t count = ring.size();
    std::vector<std::size_t> next(count);
    std::vector<std::size_t> previous(count);
    for (std::size_t k = 0; k < count; ++k) {
        next[k] = (k + 1) % count;
        previous[next[k]] = k;
    }
    // From left to right, so that an ear looks only at the points above and below it.
    std::vector<std::pair<Point, std::size_t>> byX(count);
    for (std::size_t k = 0; k < count; ++k)
        byX[k] = {points_[ring[k]], k};
    std::ranges::sort(byX);
    const auto xOf = [&](std::size_t k) { return points_[ring[k]][0]; };
    const auto xOfEntry = [](const std::pair<Point, std::size_t>& entry) { return entry.first[0]; };
    const auto isEar = [&](std::size_t at) {
        const std::array ear{ring[previous[at]], ring[at], ring[next[at]]};
        if (turn(ear[0], ear[1], ear[2]) <= 0)
            return false;
        const auto [left, right] = std::minmax({xOf(previous[at]), xOf(at), xOf(next[at])});
        const auto [low, high] = std::minmax({points_[ear[0]][1], points_[ear[1]][1], points_[ear[2]][1]});
        for (auto each = std::ranges::lower_bound(byX, left, {}, xOfEntry);
             each != byX.end() && xOfEntry(*each) <= right; ++each) {
            if (each->first[1] < low || each->first[1] > high)
                continue;
            const std::size_t other = each->second;
            const std::uint32_t point = ring[other];
            if (next[other] == none || other == at || other == previous[at] || other == next[at] ||
                turn(ear[2], ear[0], point) < 0 || turn(ear[0], ear[1], point) < 0 ||
                turn(ear[1], ear[2], point) < 0)
                continue;
            // Where the ring passes a corner twice, the other pass must not lead into the ear.
            const auto k = static_cast<std::size_t>(
                std::find_if(ear.begin(), ear.end(),
                             [&](std::uint32_t corner) { return points_[corner] == points_[point]; }) -
                ear.begin());
            if (k == 3 || opensTo(ear[(k + 2) % 3], ear[k], ear[(k + 1) % 3], ring[next[other]]) ||
                opensTo(ear[(k + 2) % 3], ear[k], ear[(k + 1) % 3], ring[previous[other]]))
                return false;
        }
        return true;
    };
    for (std::size_t left = count, at = 0, tried = 0; left >= 3;) {
        if (left > 3 && tried < left && !isEar(at)) {
            at = next[at];
            ++tried;
            continue;
        }
        // Only a ring that crosses itself has no ear: the smallest corner then does the least harm.
        const auto harm = [&](std::size_t k) {
            return ring[previous[k]] == ring[next[k]]
                       ? INT64_MAX
                       : std::abs(turn(ring[previous[k]], ring[k], ring[next[k]]));
        };
        for (std::size_t other = next[at], k = 1; tried == left && k < left; ++k, other = next[other])
            at = harm(other) < harm(at) ? other : at;
        triangles_.push_back({{ring[previous[at]], ring[at], ring[next[at]]}});
        next[previous[at]] = next[at];
        previous[next[at]] = previous[at];
        at = next[std::exchange(next[at], none)];
        tried = 0;
        --left;
    }
    std::vector<std::array<std::uint32_t, 4>> sides;
    for (std::uint32_t id = 0; id < triangles_.size(); ++id) {
        for (std::uint32_t k = 0; k < 3; ++k) {
            const auto [low, high] =
                std::minmax(triangles_[id].corners[k], triangles_[id].corners[(k + 1) % 3]);
            sides.push_back({low, high, id, k});
        }
    }
    std::sort(sides.begin(), sides.end());
    for (std::size_t k = 1; k < sides.size(); ++k) {
        if (sides[k][0] != sides[k - 1][0] || sides[k][1] != sides[k - 1][1])
            continue;
        link(sides[k][2], sides[k][3], sides[k - 1][2]);
        ++k;
    }
}

void Triangulation::link(std::uint32_t triangle, unsigned side, std::uint32_t other) {
    triangles_[triangle].beyond[side] = other;
    for (unsigned k = 0; k < 3 && other != none; ++k) {
        if (triangles_[other].corners[k] == triangles_[triangle].corners[(side + 1) % 3])
            triangles_[other].beyond[k] = triangle;
    }
}

void Triangulation::flipUntilDelaunay(std::vector<std::uint32_t> pending) {
    const auto inCircle = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
        const auto term = [&](std::uint32_t p, std::uint32_t q, std::uint32_t r) {
            const Vec2 arm(points_[p][0] - points_[d][0], points_[p][1] - points_[d][1]);
            return dot(arm, arm) * static_cast<double>(turn(d, q, r));
        };
        const Vec3 terms(term(a, b, c), term(b, c, a), term(c, a, b));
        return terms.x + terms.y + terms.z > 1e-12 * largestMagnitude(terms);
    };
    while (!pending.empty()) {
        const std::uint32_t id = pending.back();
        pending.pop_back();
        for (unsigned k = 0; k < 3; ++k) {
            const Triangle own = triangles_[id];
            const std::uint32_t otherId = own.beyond[k];
            if (otherId == none)
                continue;
            const Triangle other = triangles_[otherId];
            const std::uint32_t a = own.corners[k];
            const std::uint32_t b = own.corners[(k + 1) % 3];
            const std::uint32_t c = own.corners[(k + 2) % 3];
            const auto j = static_cast<unsigned>(std::find(other.corners.begin(), other.corners.end(), b) -
                                                 other.corners.begin());
            const std::uint32_t d = other.corners[(j + 2) % 3];
            if (turn(a, b, c) < 0 || turn(b, a, d) < 0 || turn(c, a, d) <= 0 || turn(d, b, c) <= 0 ||
                !inCircle(a, b, c, d))
                continue;
            triangles_[id] = {{c, a, d}, {none, none, otherId}};
            triangles_[otherId] = {{d, b, c}, {none, none, id}};
            link(id, 0, own.beyond[(k + 2) % 3]);
            link(id, 1, other.beyond[(j + 1) % 3]);
            link(otherId, 0, other.beyond[(j + 2) % 3]);
            link(otherId, 1, own.beyond[(k + 1) % 3]);
            pending.insert(pending.end(), {id, otherId});
            break;
        }
    }
}

std::uint32_t Triangulation::locate(std::uint32_t point) const {
    const auto wayOut = [&](std::uint32_t id) {
        unsigned k = 0;
        while (k < 3 && turn(triangles_[id].corners[k], triangles_[id].corners[(k + 1) % 3], point) >= 0)
            ++k;
        return k;
    };
    // A walk from the newest triangle is quick, but a hole may be in its way.
    auto at = static_cast<std::uint32_t>(triangles_.size() - 1);
    for (std::size_t step = 0; at != none && step < triangles_.size(); ++step) {
        if (wayOut(at) == 3)
            return at;
        at = triangles_[at].beyond[wayOut(at)];
    }
    for (at = 0; at < triangles_.size(); ++at) {
        if (wayOut(at) == 3)
            return at;
    }
    return none;
}

bool Triangulation::insert(Vec2 point) {
    const auto added = static_cast<std::uint32_t>(points_.size());
    points_.push_back(rounded(point));
    const std::uint32_t id = locate(added);
    bool fits = id != none;
    const Triangle old = triangles_[fits ? id : 0];
    for (unsigned k = 0; k < 3 && fits; ++k) {
        fits = points_[old.corners[k]] != points_[added] &&
               (old.beyond[k] != none || turn(old.corners[k], old.corners[(k + 1) % 3], added) > 0);
    }
    if (!fits) {
        points_.pop_back();
        return false;
    }
    // A point on a side makes a flat triangle, which the first flip takes away.
    const auto size = static_cast<std::uint32_t>(triangles_.size());
    const std::vector<std::uint32_t> parts{id, size, size + 1};
    triangles_.resize(size + 2);
    for (unsigned k = 0; k < 3; ++k)
        triangles_[parts[k]] = {{old.corners[k], old.corners[(k + 1) % 3], added},
                                {none, parts[(k + 1) % 3], parts[(k + 2) % 3]}};
    for (unsigned k = 0; k < 3; ++k)
        link(parts[k], 0, old.beyond[k]);
    flipUntilDelaunay(parts);
    return true;
}

} // namespace loftsman
