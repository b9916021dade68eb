// Frontal Delaunay refinement (Rebay, 1993), in the metric of the patch's curvature: a triangle that fails,
// beside the border or beside one that has passed, gets the point that would make it ideal. A large patch
// starts from a lattice, and then this only mends it.
#include "core/mesh/front_mesh.hpp"

#include "core/mesh/lattice.hpp"
#include "core/mesh/triangle_bound.hpp"
#include "core/surface/differential.hpp"

#include <deque>
#include <numeric>
#include <utility>

namespace loftsman {
namespace {

using Edge = SquareTiling::Edge;

// Lengths are in the metric, and squared. These were tuned on the teapot and on converted CAD parts.
/// The circumradius that new triangles are given. That of a triangle with edges of 1 is 1/3.
constexpr double idealRadius = 0.3;
/// A triangle that fails with a smaller one does so for a reason that the metric does not know.
constexpr double explainedRadius = 0.2;
/// No triangle with a longer edge is worth a proof.
constexpr double hopelessEdge = 4;
/// The longest edge that a flip is tried for.
constexpr double longestFlipped = 1.5;
/// A point in a nook keeps this far from the nook's corner, and this far from other points.
constexpr double shortestSpoke = 0.65;
constexpr double nookRoom = 0.45;
/// Any other new point keeps this far from points and sides.
constexpr double leastRoom = 0.04;
/// With fewer cells than this, as its sides promise, a patch is not tried with a lattice.
constexpr double smallestLattice = 40;

class Front {
public:
    Front(const Patch& patch, const SideKnots& sides, double tolerance, bool apart)
        : patch_(translated(patch, -patch[0])), origin_(patch[0]), tolerance_(tolerance),
          sizing_(patch_, tolerance), bounder_(patch_), apart_(apart) {
        tiling_.reset(sides);
        const auto steps = [&](unsigned axis) {
            return static_cast<double>(sides[axis].size() + sides[axis + 2].size()) / 2 - 1;
        };
        const std::optional<Lattice> lattice =
            steps(0) * steps(1) >= smallestLattice ? Lattice::fitted(sizing_) : std::nullopt;
        const std::uint32_t margin = lattice ? lattice->fill(tiling_) : 0;
        const std::size_t room = tiling_.points.size() * 5 / 4;
        positions_.reserve(room);
        samples_.reserve(room);
        for (const Vec2& uv : tiling_.points)
            sample(uv);
        const auto wish = [this](Edge edge) { return isIllegal(edge); };
        if (!lattice) {
            tiling_.addSides(wish);
            requeueTouched();
            return;
        }
        tiling_.touched.resize(margin);
        std::iota(tiling_.touched.begin(), tiling_.touched.end(), 0U);
        tiling_.settle(wish);
        tiling_.touched.clear();
        std::vector<Triangle> triangles(tiling_.size());
        for (std::uint32_t t = 0; t < tiling_.size(); ++t)
            triangles[t] = tiling_.triangle(t);
        std::vector<double> bounds(triangles.size());
        bounder_.bound(tiling_.points, positions_, triangles, tolerance_, bounds);
        states_.resize(triangles.size());
        for (std::uint32_t t = 0; t < tiling_.size(); ++t) {
            states_[t].bound = isAllowed(t) ? bounds[t] : infinity;
            if (!passes(t))
                enqueue(t);
        }
    }

    bool advance(std::size_t mostPoints, Stage stage) {
        while (!queue_.empty() || !seeds_.empty()) {
            // A new row starts only where no row can go on, since rows that meet do not fit.
            const bool seed = queue_.empty();
            std::deque<std::uint32_t>& source = seed ? seeds_ : queue_;
            const std::uint32_t t = source.front();
            source.pop_front();
            (seed ? states_[t].deferred : states_[t].queued) = false;
            if ((!passes(t) && !work(t, seed)) || samples_.size() > mostPoints)
                return false;
            if (seed)
                stage.report(0);
        }
        return true;
    }

    [[nodiscard]] PatchMesh result() const {
        PatchMesh mesh{{}, {}, tiling_.starts, 0};
        mesh.points.reserve(samples_.size());
        for (std::size_t k = 0; k < samples_.size(); ++k) {
            const Vec2 uv = tiling_.points[k];
            mesh.points.push_back(
                {origin_ + positions_[k],
                 samples_[k].normal == Vec3f(0) ? Vec3f(normal(patch_, uv)) : samples_[k].normal, uv});
        }
        mesh.triangles.reserve(tiling_.size());
        for (std::uint32_t t = 0; t < tiling_.size(); ++t) {
            mesh.triangles.push_back(tiling_.triangle(t));
            mesh.bound = passes(t) ? std::max(mesh.bound, states_[t].bound) : infinity;
        }
        return mesh;
    }

private:
    struct Sample {
        Metric metric;
        Vec3f normal;
    };
    struct State {
        double bound = -1; ///< below 0 until it is known
        bool queued = false;
        bool deferred = false;
        bool tried = false; ///< it has had its ideal point
    };

    [[nodiscard]] bool passes(std::uint32_t t) const {
        return states_[t].bound >= 0 && states_[t].bound <= tolerance_;
    }
    [[nodiscard]] Vec2 uvOf(std::uint32_t point) const { return tiling_.points[point]; }
    [[nodiscard]] const Metric& metricOf(std::uint32_t point) const { return samples_[point].metric; }
    [[nodiscard]] double squaredLength(std::uint32_t a, std::uint32_t b) const {
        return (metricOf(a) + metricOf(b)).squared(uvOf(b) - uvOf(a)) / 2;
    }
    [[nodiscard]] double squaredLength(Edge edge) const {
        return squaredLength(tiling_.from(edge), tiling_.to(edge));
    }

    void enqueue(std::uint32_t t) {
        if (!std::exchange(states_[t].queued, true))
            queue_.push_back(t);
    }

    void requeueTouched() {
        states_.resize(tiling_.size());
        for (const std::uint32_t t : tiling_.touched) {
            states_[t].bound = -1;
            states_[t].tried = false;
            enqueue(t);
        }
        tiling_.touched.clear();
    }

    /// Whether the angles that face the edge add up to more than half a turn.
    [[nodiscard]] bool isIllegal(Edge edge) const {
        const std::array<std::uint32_t, 4> p{tiling_.from(edge), tiling_.to(edge), tiling_.apex(edge),
                                             tiling_.apex(tiling_.twin(edge))};
        if (apart_ && std::max(p[2], p[3]) < tiling_.starts[4] && std::max(p[0], p[1]) >= tiling_.starts[4])
            return false;
        const Metric metric = metricOf(p[0]) + metricOf(p[1]) + metricOf(p[2]) + metricOf(p[3]);
        const auto cosineAndSine = [&](std::uint32_t at) {
            const Vec2 a = uvOf(p[0]) - uvOf(at);
            const Vec2 b = uvOf(p[1]) - uvOf(at);
            return Vec2(metric.product(a, b), std::abs(a.x * b.y - a.y * b.x));
        };
        const Vec2 near = cosineAndSine(p[2]);
        const Vec2 far = cosineAndSine(p[3]);
        return near.x * far.y + near.y * far.x < -1e-6 * std::abs(near.x * far.y);
    }

    /// The shortest edge of the triangle that is on the front, or `none`.
    [[nodiscard]] Edge baseOf(std::uint32_t t) const {
        Edge best = none;
        for (Edge edge = 3 * t; edge < 3 * t + 3; ++edge) {
            if (isFront(edge) && (best == none || squaredLength(edge) < squaredLength(best)))
                best = edge;
        }
        return best;
    }

    [[nodiscard]] bool isAllowed(std::uint32_t t) const { return !(apart_ && tiling_.hasChord(t)); }

    /// Finds the bound of a triangle, and with it, since that costs no more, those of the next that wait for
    /// theirs.
    void prove(std::uint32_t first) {
        std::array<std::uint32_t, 4> numbers{};
        std::array<Triangle, 4> triangles{};
        std::size_t count = 0;
        for (std::size_t k = 0; count < 4 && k <= std::min<std::size_t>(queue_.size(), 6); ++k) {
            const std::uint32_t t = k == 0 ? first : queue_[k - 1];
            if (states_[t].bound >= 0)
                continue;
            states_[t].bound = infinity;
            if (std::max({squaredLength(3 * t), squaredLength(3 * t + 1), squaredLength(3 * t + 2)}) >
                    hopelessEdge ||
                !isAllowed(t)) {
                if (k == 0)
                    return;
                continue;
            }
            numbers[count] = t;
            triangles[count++] = tiling_.triangle(t);
        }
        std::array<double, 4> bounds{};
        bounder_.bound(tiling_.points, positions_, std::span(triangles).first(count), tolerance_, bounds);
        for (std::size_t k = 0; k < count; ++k)
            states_[numbers[k]].bound = bounds[k];
        for (std::size_t k = 0; k < count; ++k) {
            for (Edge edge = 3 * numbers[k]; edge < 3 * numbers[k] + 3 && passes(numbers[k]); ++edge) {
                if (!isFront(edge))
                    enqueue(tiling_.twin(edge) / 3);
            }
        }
    }

    /// Flips an edge if both triangles then pass.
    bool mendByFlip(std::uint32_t t) {
        for (Edge edge = 3 * t; edge < 3 * t + 3; ++edge) {
            if (!tiling_.canFlip(edge))
                continue;
            const Edge other = tiling_.twin(edge);
            const std::uint32_t a = tiling_.apex(edge);
            const std::uint32_t b = tiling_.apex(other);
            if (squaredLength(a, b) > longestFlipped || (apart_ && std::max(a, b) < tiling_.starts[4]))
                continue;
            std::array<double, 2> bounds{};
            bounder_.bound(tiling_.points, positions_,
                           std::array<Triangle, 2>{{{tiling_.from(edge), b, a}, {b, tiling_.to(edge), a}}},
                           tolerance_, bounds);
            if (std::max(bounds[0], bounds[1]) > tolerance_)
                continue;
            tiling_.flip(edge);
            requeueTouched();
            return true;
        }
        return false;
    }

    void sample(Vec2 uv) {
        const Sizing::Sample found = sizing_.at(uv);
        positions_.push_back(found.position);
        samples_.push_back({found.metric, found.normal});
    }

    std::uint32_t addPoint(Vec2 uv) {
        tiling_.points.push_back(uv);
        sample(uv);
        return static_cast<std::uint32_t>(samples_.size() - 1);
    }

    [[nodiscard]] bool isFront(Edge edge) const {
        return tiling_.twin(edge) == none || passes(tiling_.twin(edge) / 3);
    }

    /// Returns false if the triangle is beyond help.
    bool work(std::uint32_t t, bool seed) {
        const Edge base = baseOf(t);
        if (base == none)
            return true;
        if (states_[t].bound < 0)
            prove(t);
        if (passes(t) || (seed && !states_[t].tried && mendByFlip(t)))
            return true;
        if (!seed) {
            if (!std::exchange(states_[t].deferred, true))
                seeds_.push_back(t);
            if (!states_[t].tried)
                addInNook(base);
            return true;
        }
        if (!std::exchange(states_[t].tried, true) && addApex(base)) {
            enqueue(t);
            return true;
        }
        return split(t);
    }

    /// At right angles to the left of `along`, and as long, but for the factor 1 / √determinant.
    static Vec2 across(const Metric& m, Vec2 along) {
        return {-(m.uv * along.x + m.vv * along.y), m.uu * along.x + m.uv * along.y};
    }

    /// Where the front bends by about a third of a turn, one point makes two triangles of just the ideal
    /// circumradius.
    void addInNook(Edge base) {
        Edge before = SquareTiling::previous(base);
        while (!isFront(before))
            before = SquareTiling::previous(tiling_.twin(before));
        Edge after = SquareTiling::next(base);
        while (!isFront(after))
            after = SquareTiling::next(tiling_.twin(after));
        for (const auto& [in, out] : {std::pair(before, base), std::pair(base, after)}) {
            const std::uint32_t corner = tiling_.from(out);
            const Vec2 back = uvOf(tiling_.from(in)) - uvOf(corner);
            const Vec2 on = uvOf(tiling_.to(out)) - uvOf(corner);
            if (on.x * back.y <= on.y * back.x)
                continue;
            const Metric metric = (metricOf(tiling_.from(in)) + metricOf(tiling_.to(out))) * 0.5;
            const Vec2 squares(metric.squared(back), metric.squared(on));
            const Vec2 heights = (idealRadius / squares - 0.25) / metric.determinant();
            if (!(heights.x > 0 && heights.y > 0))
                continue;
            const Vec2 spoke = (back + on) / 2.0 + std::sqrt(heights.y) * across(metric, on) -
                               std::sqrt(heights.x) * across(metric, back);
            if (metric.squared(spoke) > shortestSpoke && on.x * spoke.y > on.y * spoke.x &&
                spoke.x * back.y > spoke.y * back.x && insert(uvOf(corner) + spoke, metric, base, nookRoom))
                return;
        }
    }

    bool addApex(Edge base) {
        const std::uint32_t a = tiling_.from(base);
        const std::uint32_t b = tiling_.to(base);
        const Vec2 middle = (uvOf(a) + uvOf(b)) / 2.0;
        const Vec2 along = uvOf(b) - uvOf(a);
        const Vec2 far = uvOf(tiling_.apex(base)) - middle;
        const Metric metric = (metricOf(a) + metricOf(b)) * 0.5;
        const double halfSquared = metric.squared(along) / 4;
        const Vec2 up = across(metric, along) / std::sqrt(4 * halfSquared * metric.determinant());
        const double centre = (metric.squared(far) - halfSquared) / (2 * metric.product(far, up));
        const double radiusSquared = std::max(idealRadius, halfSquared);
        const double height =
            std::min(centre, std::sqrt(radiusSquared) + std::sqrt(radiusSquared - halfSquared));
        return halfSquared + centre * centre > explainedRadius && centre > 0 &&
               insert(middle + height * up, metric, base, leastRoom);
    }

    /// Fails if the place is too near a side, or nearer than `nearest` to a point.
    bool insert(Vec2 place, const Metric& metric, Edge base, double nearest) {
        const Vec2 room = glm::min(place, 1.0 - place);
        const Vec2 needed = leastRoom * Vec2(metric.vv, metric.uu) / metric.determinant();
        if (!(room.x > 0 && room.y > 0 && room.x * room.x > needed.x && room.y * room.y > needed.y))
            return false;
        const std::uint32_t t = tiling_.locate(base / 3, place);
        if (t == none)
            return false;
        const auto wish = [this](Edge edge) { return isIllegal(edge); };
        Edge on = none;
        for (Edge edge = 3 * t; edge < 3 * t + 3; ++edge) {
            if (SquareTiling::turn(uvOf(tiling_.from(edge)), uvOf(tiling_.to(edge)), place) == 0)
                on = edge;
            if (metric.squared(uvOf(tiling_.from(edge)) - place) < nearest)
                return false;
            if (nearest > leastRoom && tiling_.twin(edge) != none &&
                metric.squared(uvOf(tiling_.apex(tiling_.twin(edge))) - place) < nearest)
                return false;
        }
        if (on == none)
            tiling_.splitTriangle(t, addPoint(place), wish);
        else
            tiling_.splitEdge(on, addPoint(place), wish);
        requeueTouched();
        return true;
    }

    /// For a triangle that the metric does not explain, or whose ideal point would be at the border.
    bool split(std::uint32_t t) {
        const Triangle p = tiling_.triangle(t);
        Edge longest = 3 * t;
        for (const Edge edge : {3 * t + 1, 3 * t + 2})
            longest = squaredLength(edge) > squaredLength(longest) ? edge : longest;
        for (Edge edge = 3 * t; edge < 3 * t + 3 && apart_; ++edge)
            longest = tiling_.isChord(edge) ? edge : longest;
        if (SquareTiling::turn(uvOf(p[0]), uvOf(p[1]), uvOf(p[2])) < 1e-12)
            return false;
        const auto wish = [this](Edge edge) { return isIllegal(edge); };
        const Vec2 middle = (uvOf(tiling_.from(longest)) + uvOf(tiling_.to(longest))) / 2.0;
        if (tiling_.twin(longest) == none)
            tiling_.splitTriangle(t, addPoint((middle + uvOf(tiling_.apex(longest))) / 2.0), wish);
        else
            tiling_.splitEdge(longest, addPoint(middle), wish);
        requeueTouched();
        return true;
    }

    Patch patch_;
    Vec3 origin_;
    double tolerance_;
    Sizing sizing_;
    TriangleBounder bounder_;
    SquareTiling tiling_;
    std::vector<Vec3> positions_;
    std::vector<Sample> samples_;
    std::vector<State> states_;
    std::deque<std::uint32_t> queue_;
    std::deque<std::uint32_t> seeds_;
    bool apart_;
};

} // namespace

PatchMesh meshByFront(const Patch& patch, const SideKnots& sides, double tolerance, bool apart,
                      std::size_t mostPoints, Stage stage) {
    Front front(patch, sides, tolerance, apart);
    return front.advance(mostPoints, stage) ? front.result() : PatchMesh();
}

} // namespace loftsman
