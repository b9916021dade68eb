#include "core/envelope/raw_parallel.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// Of the arc step: normals that differ less move their vertex together.
constexpr double smoothTurnShare = 0.4;

/// Of the tolerance: so that a gap of just twice the distance closes, even once its sides have been shaken.
constexpr double overlapShare = 0.02;
/// Likewise: deep enough to stay behind the surface, however its patches stray.
constexpr double squareBackShare = 4;
constexpr double lipShare = 3;

/// The number of a corner, and of the side that starts there: three for each triangle.
using CornerId = std::uint32_t;

CornerId nextCorner(CornerId corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}
CornerId previousCorner(CornerId corner) {
    return nextCorner(nextCorner(corner));
}

Vec3 turnedTowards(const Vec3& from, const Vec3& to, double share) {
    const double angle = share * angleBetween(from, to);
    return std::cos(angle) * from + std::sin(angle) * unitOrZero(to - dot(from, to) * from);
}

/// A cube with so many steps along each side, blown up.
TriangleMesh unitBallOf(int steps) {
    TriangleMesh ball;
    for (int k = 0; k < 6 * steps * steps; ++k) {
        const int axis = k % 3;
        const double side = k % 6 < 3 ? 1 : -1;
        const auto first = static_cast<std::uint32_t>(ball.points.size());
        for (int corner = 0; corner < 4; ++corner) {
            const glm::ivec2 at(k / 6 % steps + corner % 2, k / 6 / steps + corner / 2);
            const auto across = [&](int step) {
                return step % steps == 0 ? 2.0 * step / steps - 1
                                         : std::tan(pi / 2 * (step - steps / 2.0) / steps);
            };
            Vec3 point(0);
            point[axis] = side;
            point[(axis + (side > 0 ? 1 : 2)) % 3] = across(at.x);
            point[(axis + (side > 0 ? 2 : 1)) % 3] = across(at.y);
            ball.points.push_back(point);
        }
        ball.triangles.insert(ball.triangles.end(),
                              {{first, first + 1, first + 3}, {first, first + 3, first + 2}});
    }
    weldEqualPoints(ball);
    for (Vec3& point : ball.points)
        point = normalize(point);
    return ball;
}

} // namespace

class RawParallel::Builder {
public:
    Builder(RawParallel& raw, const SmoothMesh& surface, bool inward, double tolerance, Rim rim)
        : raw_(raw), points_(rim != Rim::Round
                                 ? withBorderMoved(surface, (rim == Rim::Lipped ? lipShare : -1) * tolerance)
                                 : surface.mesh.points),
          reaches_(raw.distance_ + overlapShare * tolerance), rim_(rim) {
        for (std::size_t id = 0; id < surface.mesh.triangles.size(); ++id)
            addCorners(surface.mesh.triangles[id], surface.normals[id], surface.mesh.areaOf(id));
        pairSides();
        firstBehind_ = static_cast<CornerId>(vertices_.size());
        if (rim != Rim::Round)
            reaches_.y = squareBackShare * tolerance;
        // On one side alone, the inside of one solid would cancel the wall of another that lies in it.
        if (inward || std::ranges::count(twins_, none) > 0)
            addOtherSide();
    }

    void build() {
        moved_.assign(vertices_.size(), none);
        arcs_.resize(vertices_.size());
        for (CornerId corner = 0; corner < vertices_.size(); ++corner) {
            if (moved_[corner] == none)
                moveVertex(corner);
        }
        for (CornerId corner = 0; corner < vertices_.size(); ++corner) {
            if (corner % 3 == 0)
                raw_.mesh.triangles.push_back({moved_[corner], moved_[corner + 1], moved_[corner + 2]});
            if (corner < twins_[corner]) {
                std::vector<std::uint32_t> near = arcOver(corner);
                std::ranges::reverse(near);
                zip(near, arcOver(twins_[corner]));
            }
        }
    }

private:
    [[nodiscard]] int stepsOver(double angle) const {
        return std::max(1, static_cast<int>(std::ceil(angle / raw_.arcStep_)));
    }

    /// A triangle over which the normal turns too far, as on a tiny fillet or the tip of a cone, is flat.
    void addCorners(const Triple& triangle, const std::array<Vec3f, 3>& normals, const Vec3& area) {
        if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[2] == triangle[0])
            return;
        const bool flat =
            area != Vec3(0) && std::min({dot(normals[0], normals[1]), dot(normals[1], normals[2]),
                                         dot(normals[2], normals[0])}) < std::cos(raw_.arcStep_);
        for (unsigned k = 0; k < 3; ++k) {
            vertices_.push_back(triangle[k]);
            normals_.push_back(unitOrZero(flat ? area : Vec3(normals[k])));
        }
    }

    void pairSides() {
        const auto edgeOf = [&](CornerId side) -> std::pair<std::uint32_t, std::uint32_t> {
            return std::minmax(vertices_[side], vertices_[nextCorner(side)]);
        };
        std::vector<CornerId> sides(vertices_.size());
        std::iota(sides.begin(), sides.end(), 0);
        std::ranges::stable_sort(sides, {}, edgeOf);
        twins_.assign(sides.size(), none);
        for (std::size_t k = 0; k < sides.size(); ++k) {
            for (std::size_t j = k + 1;
                 j < sides.size() && twins_[sides[k]] == none && edgeOf(sides[j]) == edgeOf(sides[k]); ++j) {
                if (twins_[sides[j]] == none && vertices_[sides[j]] != vertices_[sides[k]]) {
                    twins_[sides[j]] = sides[k];
                    twins_[sides[k]] = sides[j];
                }
            }
        }
    }

    /// The triangles turned over, and joined to the others along the border.
    void addOtherSide() {
        const auto count = static_cast<CornerId>(vertices_.size());
        const auto mirrorOf = [&](CornerId side) { return count + side + 2 - 2 * (side % 3); };
        for (CornerId corner = 0; corner < count; ++corner) {
            const CornerId own = corner - corner % 3 + (3 - corner % 3) % 3;
            const CornerId side = corner + 2 - 2 * (corner % 3);
            vertices_.push_back(vertices_[own]);
            normals_.push_back(-normals_[own]);
            twins_.push_back(twins_[side] == none ? side : mirrorOf(twins_[side]));
        }
        for (CornerId side = 0; side < count; ++side)
            twins_[side] = twins_[side] == none ? mirrorOf(side) : twins_[side];
    }

    std::uint32_t addPoint(CornerId corner, const Vec3& way) {
        raw_.mesh.points.push_back(points_[vertices_[corner]] +
                                   reaches_[corner < firstBehind_ ? 0 : 1] * way);
        raw_.ways.push_back(way);
        return static_cast<std::uint32_t>(raw_.ways.size() - 1);
    }

    /// The corner before this one, anticlockwise round its vertex.
    [[nodiscard]] CornerId before(CornerId corner) const { return nextCorner(twins_[corner]); }

    [[nodiscard]] Vec3 wayAlong(CornerId side) const {
        return unitOrZero(points_[vertices_[nextCorner(side)]] - points_[vertices_[side]]);
    }

    /// The points over the start of a side, from the triangle beyond it to its own.
    [[nodiscard]] std::vector<std::uint32_t> arcOver(CornerId side) const {
        std::vector<std::uint32_t> arc{moved_[before(side)]};
        arc.insert(arc.end(), arcs_[side].begin(), arcs_[side].end());
        if (moved_[side] != arc[0])
            arc.push_back(moved_[side]);
        return arc;
    }

    /// Halfway along that arc, or 0 if the edge is concave. At a knife edge the normals alone do not tell
    /// which way round it goes.
    [[nodiscard]] Vec3 middleOver(CornerId side) const {
        constexpr double knifeCosine = -0.9;
        const Vec3& from = raw_.ways[moved_[before(side)]];
        const Vec3& to = raw_.ways[moved_[side]];
        const Vec3 outward = cross(wayAlong(side), to - from);
        if (rim_ != Rim::Round && (side < firstBehind_) != (twins_[side] < firstBehind_))
            return Vec3(0);
        if (dot(from, to) < knifeCosine)
            return unitOrZero(outward);
        return dot(outward, from + to) > 0 ? normalize(from + to) : Vec3(0);
    }

    /// At a concave edge it goes down to the surface instead, so that it takes nothing from what lies there.
    void addArc(CornerId side) {
        const Vec3 from = raw_.ways[moved_[before(side)]];
        const Vec3 to = raw_.ways[moved_[side]];
        const Vec3 middle = middleOver(side);
        if (middle == Vec3(0))
            return arcs_[side].push_back(addPoint(side, middle));
        const int steps = stepsOver(2 * angleBetween(from, middle));
        for (int k = 1; k < steps; ++k)
            arcs_[side].push_back(addPoint(side, 2 * k <= steps
                                                     ? turnedTowards(from, middle, 2.0 * k / steps)
                                                     : turnedTowards(middle, to, 2.0 * k / steps - 1)));
    }

    /// Once for each run of corners with about the same normal. Returns the first corner of each.
    std::vector<CornerId> moveRuns(CornerId first) {
        std::vector<CornerId> fan{first};
        while (twins_[previousCorner(fan.back())] != first)
            fan.push_back(twins_[previousCorner(fan.back())]);
        std::ranges::rotate(fan, std::ranges::min_element(fan, {}, [&](CornerId corner) {
                                return dot(normals_[corner], normals_[before(corner)]);
                            }));
        std::vector<CornerId> starts;
        for (auto from = fan.begin(); from != fan.end();) {
            const auto to = std::find_if(from + 1, fan.end(), [&](CornerId corner) {
                return dot(normals_[corner], normals_[*from]) < std::cos(smoothTurnShare * raw_.arcStep_);
            });
            const std::uint32_t point = addPoint(*from, unitOrZero(normals_[*from] + normals_[*(to - 1)]));
            starts.push_back(*from);
            for (; from != to; ++from)
                moved_[*from] = point;
        }
        return starts;
    }

    void moveVertex(CornerId first) {
        const std::vector<CornerId> starts = moveRuns(first);
        if (starts.size() == 1)
            return;
        // An edge that runs through the vertex has one arc for both of its halves.
        if (starts.size() == 2 &&
            distance(middleOver(starts[0]), middleOver(starts[1])) < smoothTurnShare * raw_.arcStep_) {
            addArc(starts[0]);
            arcs_[starts[1]].assign(arcs_[starts[0]].rbegin(), arcs_[starts[0]].rend());
            return;
        }
        std::vector<std::uint32_t> ring;
        for (const CornerId start : starts) {
            addArc(start);
            ring.insert(ring.end(), arcs_[start].begin(), arcs_[start].end());
            ring.push_back(moved_[start]);
        }
        if (std::ranges::none_of(starts, [&](CornerId side) { return middleOver(side) == Vec3(0); }))
            return addCap(first, ring);
        // Nearly always the pipes cover such a corner. Where they do not, this is a pit.
        ring.push_back(ring[0]);
        zip(ring, {addPoint(first, Vec3(0))});
    }

    /// Rings, each nearer to the middle, fill one that lies round a vertex.
    void addCap(CornerId corner, std::vector<std::uint32_t> ring) {
        constexpr double leastMean = 0.2; // less, and the ring is about a great circle
        std::vector<Vec3> ways(ring.size());
        std::ranges::transform(ring, ways.begin(), [&](std::uint32_t point) { return raw_.ways[point]; });
        Vec3 mean(0);
        Vec3 facing(0);
        for (std::size_t k = 0; k < ways.size(); ++k) {
            mean += ways[k] / static_cast<double>(ways.size());
            facing += cross(ways[k], ways[(k + 1) % ways.size()]);
        }
        const Vec3 middle = unitOrZero(length(mean) > leastMean ? mean : facing);
        int steps = 1;
        for (const Vec3& way : ways)
            steps = std::max(steps, stepsOver(angleBetween(way, middle)));
        ring.push_back(ring[0]);
        for (int step = 1; step < steps; ++step) {
            std::vector<std::uint32_t> inner(ring.size());
            for (std::size_t k = 0; k < ways.size(); ++k)
                inner[k] = addPoint(corner, turnedTowards(ways[k], middle, 1.0 * step / steps));
            inner.back() = inner[0];
            zip(ring, inner);
            ring = std::move(inner);
        }
        zip(ring, {addPoint(corner, middle)});
    }

    /// The triangles between two rows of points; the second is on the left of the first.
    void zip(const std::vector<std::uint32_t>& right, const std::vector<std::uint32_t>& left) {
        for (std::size_t r = 1, l = 1; r < right.size() || l < left.size();) {
            const bool onRight =
                l == left.size() || (r < right.size() && r * left.size() <= l * right.size());
            raw_.mesh.triangles.push_back({right[r - 1], onRight ? right[r] : left[l], left[l - 1]});
            ++(onRight ? r : l);
        }
    }

    RawParallel& raw_;
    std::vector<Vec3> points_;
    Vec2 reaches_; ///< before the surface, and behind it
    Rim rim_;
    CornerId firstBehind_ = 0;

    /// For each corner.
    std::vector<std::uint32_t> vertices_;
    std::vector<Vec3> normals_;
    std::vector<CornerId> twins_;
    std::vector<std::uint32_t> moved_;
    std::vector<std::vector<std::uint32_t>> arcs_; ///< without their ends
};

RawParallel::RawParallel(const SmoothMesh& surface, double distance, double tolerance, Rim rim)
    : distance_(std::abs(distance)), arcStep_(std::sqrt(4.4 * tolerance / distance_)),
      unitBall_(unitBallOf(static_cast<int>(std::ceil(2 / arcStep_)))) {
    Builder(*this, surface, distance < 0, tolerance, rim).build();
}

void RawParallel::addBall(const Vec3& centre) {
    const auto first = static_cast<std::uint32_t>(ways.size());
    for (const Vec3& way : unitBall_.points) {
        mesh.points.push_back(centre + distance_ * way);
        ways.push_back(way);
    }
    for (const Triple& t : unitBall_.triangles)
        mesh.triangles.push_back({first + t[0], first + t[1], first + t[2]});
}

} // namespace loftsman
