#include "core/region/sew.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"

#include <numeric>

namespace loftsman {
namespace {

struct Nearest {
    double t;
    double distance;
};

/// An edge with samples, for finding its nearest point.
class TrimTrace {
public:
    explicit TrimTrace(const RegionEdge& edge) : path_(edge.path), from_(edge.from), to_(edge.to) {
        const std::size_t steps = std::min<std::size_t>(16 + 2 * path_->knots(from_, to_).size(), 512);
        for (std::size_t k = 0; k <= steps; ++k)
            points_.push_back(
                path_->at(parameter(static_cast<double>(k) / static_cast<double>(steps))).point);
        box = boxAround(points_);
        for (std::size_t k = 1; k <= steps; ++k) {
            size += distance(points_[k - 1], points_[k]);
            if (k < steps)
                sag = std::max(sag, distanceToSegment(points_[k], points_[k - 1], points_[k + 1]));
        }
    }

    [[nodiscard]] double parameter(double share) const { return between(from_, to_, share); }
    [[nodiscard]] Vec3 at(double t) const { return path_->at(t).point; }
    [[nodiscard]] Vec3 direction(double t) const { return path_->at(t).tangent; }
    [[nodiscard]] const Vec3& end(bool last) const { return last ? points_.back() : points_.front(); }

    [[nodiscard]] Nearest nearest(const Vec3& point) const {
        std::pair best(infinity, std::size_t{1});
        for (std::size_t k = 1; k < points_.size(); ++k)
            best = std::min(best, {distanceToSegment(point, points_[k - 1], points_[k]), k});
        double t =
            parameter((static_cast<double>(best.second) - 0.5) / static_cast<double>(points_.size() - 1));
        const double reach = (to_ - from_) / static_cast<double>(points_.size() - 1);
        Nearest found{t, infinity};
        for (int round = 0; round < 10; ++round) {
            const PathPoint on = path_->at(t);
            if (distance(on.point, point) < found.distance)
                found = {t, distance(on.point, point)};
            const double step =
                std::clamp(dot(point - on.point, on.tangent) / std::max(lengthSquared(on.tangent), 1e-300),
                           -reach / 2, reach / 2);
            if (!(std::abs(step) > 1e-9 * reach))
                break;
            t = std::clamp(t + step, from_, to_);
        }
        return found;
    }

    Box box;
    double size = 0;
    double sag = 0; ///< more than the path strays from its samples

private:
    std::shared_ptr<const Path> path_;
    double from_;
    double to_;
    std::vector<Vec3> points_;
};

struct OpenEdge {
    std::uint32_t edge;
    std::uint32_t face;
    std::size_t trim;
    std::shared_ptr<const TrimTrace> track;
};

class Sewer {
public:
    explicit Sewer(Region& region) : region_(region) {}

    void sewWithin(double tolerance) {
        tolerance_ = tolerance;
        findOpenEdges();
        joinPairs();
        findOpenEdges();
        if (cutWhereOthersEnd()) {
            findOpenEdges();
            joinPairs();
        }
    }

    /// Takes out the open edges that sewing has closed into loops of no size.
    void dropSpecks() {
        findOpenEdges();
        std::vector<bool> speck(region_.edges.size());
        for (const OpenEdge& open : open_) {
            const std::array<std::uint32_t, 2>& ends = region_.edges[open.edge].vertices;
            speck[open.edge] = ends[0] == ends[1] && open.track->size < 4 * tolerance_ &&
                               region_.faces[open.face].trims.size() > 2;
        }
        for (RegionFace& face : region_.faces)
            std::erase_if(face.trims, [&](const Trim& trim) { return speck[trim.edge]; });
    }

private:
    void findOpenEdges() {
        std::vector<std::uint32_t> uses(region_.edges.size());
        for (const RegionFace& face : region_.faces) {
            for (const Trim& trim : face.trims)
                ++uses[trim.edge];
        }
        tracks_.resize(region_.edges.size());
        parallelFor(uses.size(), 64, [&](std::size_t edge) {
            if (uses[edge] == 1 && !tracks_[edge])
                tracks_[edge] = std::make_shared<TrimTrace>(region_.edges[edge]);
        });
        open_.clear();
        for (std::uint32_t face = 0; face < region_.faces.size(); ++face) {
            for (std::size_t k = 0; k < region_.faces[face].trims.size(); ++k) {
                const std::uint32_t edge = region_.faces[face].trims[k].edge;
                if (uses[edge] == 1)
                    open_.push_back({edge, face, k, tracks_[edge]});
            }
        }
    }

    template <class Visit>
    void forNeighbours(const Visit& visit) const {
        const auto margin = [&](const OpenEdge& open) { return open.track->sag + tolerance_; };
        std::vector<std::pair<double, std::size_t>> order;
        for (std::size_t k = 0; k < open_.size(); ++k)
            order.emplace_back(open_[k].track->box.min.x - margin(open_[k]), k);
        std::sort(order.begin(), order.end());
        for (auto first = order.begin(); first != order.end(); ++first) {
            const OpenEdge& a = open_[first->second];
            for (auto second = first + 1;
                 second != order.end() && second->first <= a.track->box.max.x + margin(a); ++second) {
                const OpenEdge& b = open_[second->second];
                const Vec3 apart =
                    glm::max(a.track->box.min - b.track->box.max, b.track->box.min - a.track->box.max);
                if (std::max(apart.y, apart.z) <= margin(a) + margin(b))
                    first->second < second->second ? visit(a, b) : visit(b, a);
            }
        }
    }

    /// The farthest that a stretch of one track is from another.
    [[nodiscard]] double apart(const TrimTrace& a, double from, double to, const TrimTrace& b) const {
        double most = 0;
        for (int k = 1; k < 8 && most <= tolerance_; ++k)
            most = std::max(most, b.nearest(a.at(between(from, to, k / 8.0))).distance);
        return most;
    }

    /// Two edges of one face are sewn only if the face goes round between them, and not across a thin strip.
    [[nodiscard]] bool mayMeet(const OpenEdge& a, const OpenEdge& b, double t) const {
        if (a.face != b.face)
            return true;
        const RegionFace& face = region_.faces[a.face];
        const Vec3 point = a.track->at(t);
        const Vec2 middle =
            (face.trims[a.trim].place(t) + face.trims[b.trim].place(b.track->nearest(point).t)) / 2.0;
        return distance(face.surface->at(face.surface->domain().clamp(middle)).point, point) > 3 * tolerance_;
    }

    bool cutWhereOthersEnd() {
        std::vector<std::vector<double>> cuts(region_.edges.size());
        const auto tryEnds = [&](const OpenEdge& a, const OpenEdge& b) {
            for (const bool last : {false, true}) {
                const TrimTrace& own = *a.track;
                const TrimTrace& other = *b.track;
                const Vec3& end = own.end(last);
                const auto isTaken = [&](const Vec3& point) {
                    return distance(point, end) <= 2 * tolerance_;
                };
                if (other.box.distanceTo(end) > other.sag + tolerance_ || isTaken(other.end(false)) ||
                    isTaken(other.end(true)))
                    continue;
                const Nearest foot = other.nearest(end);
                if (foot.distance > tolerance_ || std::any_of(cuts[b.edge].begin(), cuts[b.edge].end(),
                                                              [&](double t) { return isTaken(other.at(t)); }))
                    continue;
                // They must run together from there, to the first end of either.
                const double start = own.parameter(last ? 1 : 0);
                double stop = own.parameter(last ? 0 : 1);
                for (const bool far : {false, true}) {
                    const Nearest met = own.nearest(other.end(far));
                    stop = met.distance <= tolerance_ && std::abs(met.t - start) < std::abs(stop - start)
                               ? met.t
                               : stop;
                }
                if (own.size > 2 * tolerance_ && apart(own, start, stop, other) <= tolerance_ &&
                    mayMeet(a, b, (start + stop) / 2))
                    cuts[b.edge].push_back(foot.t);
            }
        };
        forNeighbours([&](const OpenEdge& a, const OpenEdge& b) {
            tryEnds(a, b);
            tryEnds(b, a);
        });
        bool any = false;
        for (std::size_t edge = 0; edge < cuts.size(); ++edge) {
            std::sort(cuts[edge].begin(), cuts[edge].end());
            any = any || !cuts[edge].empty();
            if (!cuts[edge].empty())
                tracks_[edge].reset();
        }
        cutEdges(region_, cuts);
        return any;
    }

    void joinPairs() {
        struct Pair {
            double gap;
            const OpenEdge* kept;
            const OpenEdge* lost;
            bool opposed;
        };
        std::vector<Pair> pairs;
        forNeighbours([&](const OpenEdge& a, const OpenEdge& b) {
            const TrimTrace& own = *a.track;
            const TrimTrace& other = *b.track;
            const auto endGap = [&](bool opposed) {
                return std::max(distance(own.end(false), other.end(opposed)),
                                distance(own.end(true), other.end(!opposed)));
            };
            const double ends = std::min(endGap(false), endGap(true));
            if (ends > std::min(2 * tolerance_, 0.4 * std::min(own.size, other.size)))
                return;
            const double gap = std::max(apart(own, own.parameter(0), own.parameter(1), other),
                                        apart(other, other.parameter(0), other.parameter(1), own));
            const double t = own.parameter(0.47);
            if (gap <= std::min(tolerance_, 0.3 * own.size) && mayMeet(a, b, t))
                pairs.push_back({std::max(gap, ends), &a, &b,
                                 dot(own.direction(t), other.direction(other.nearest(own.at(t)).t)) < 0});
        });
        // Where parts touch, several pairs are as near as each other. A part's faces are usually listed
        // together.
        const auto rank = [&](const Pair& pair) {
            return std::tuple(std::floor(4 * pair.gap / tolerance_), pair.lost->face - pair.kept->face,
                              pair.kept, pair.lost);
        };
        std::sort(pairs.begin(), pairs.end(),
                  [&](const Pair& a, const Pair& b) { return rank(a) < rank(b); });
        std::vector<bool> taken(region_.edges.size());
        DisjointSets same(region_.vertices.size());
        for (const Pair& pair : pairs) {
            if (taken[pair.kept->edge] || taken[pair.lost->edge])
                continue;
            taken[pair.kept->edge] = taken[pair.lost->edge] = true;
            for (std::size_t end = 0; end < 2; ++end)
                same.unite(region_.edges[pair.kept->edge].vertices[end],
                           region_.edges[pair.lost->edge].vertices[pair.opposed ? 1 - end : end]);
            Trim& trim = region_.faces[pair.lost->face].trims[pair.lost->trim];
            trim = {pair.kept->edge, trim.reversed != pair.opposed,
                    follow(*pair.kept->track, *pair.lost->track, pair.opposed, trim.place)};
        }
        for (RegionEdge& edge : region_.edges)
            edge.vertices = {same.find(edge.vertices[0]), same.find(edge.vertices[1])};
    }

    /// A trim's (u, v) by the parameter of the edge that takes the place of its own.
    static std::function<Vec2(double)> follow(const TrimTrace& kept, const TrimTrace& lost, bool opposed,
                                              std::function<Vec2(double)> place) {
        return [kept = std::make_shared<TrimTrace>(kept), lost = std::make_shared<TrimTrace>(lost), opposed,
                place = std::move(place)](double t) {
            // The ends of a closed edge are one point, and two places.
            const double share = (t - kept->parameter(0)) / (kept->parameter(1) - kept->parameter(0));
            if (std::abs(share - 0.5) > 0.5 - 1e-9)
                return place(lost->parameter((share > 0.5) != opposed ? 1 : 0));
            return place(lost->nearest(kept->at(t)).t);
        };
    }

    Region& region_;
    double tolerance_ = 0;
    std::vector<std::shared_ptr<const TrimTrace>> tracks_;
    std::vector<OpenEdge> open_;
};

} // namespace

void sew(Region& region, double tolerance) {
    Sewer sewer(region);
    for (const double share : {0.001, 0.01, 0.1, 0.3, 1.0})
        sewer.sewWithin(share * tolerance);
    sewer.dropSpecks();
}

} // namespace loftsman
