#include "core/solid/pieces.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/region/loops.hpp"

#include <map>

namespace loftsman {
namespace {

/// (u, v), drawn together at the patch's poles so that each is one point.
class FlatView {
public:
    FlatView(const Overlay& overlay, PatchId patch) : overlay_(overlay), patch_(patch) {
        for (unsigned side = 0; side < 4; ++side)
            poles_[side] =
                overlay.topology.kind(overlay.topology.edgeOf(4 * patch + side)) == EdgeKind::Collapsed;
    }

    [[nodiscard]] Vec2 flat(Vec2 uv) const { return 0.5 + (uv - 0.5) * widths(uv); }
    [[nodiscard]] Vec2 place(Vec2 flat) const { return 0.5 + (flat - 0.5) / glm::max(widths(flat), 1e-12); }

    /// At a share of the way along a lane.
    Vec2 at(const Lane& lane, double share) {
        const Link& link = overlay_.links[lane.link];
        auto& path = places_[lane.link];
        if (!path)
            path = placeOn(overlay_, patch_, link.strand, link.ends[0].t, link.ends[1].t);
        return flat(path(link.parameterAt(lane.reversed ? 1 - share : share)));
    }

    std::vector<Vec2> polygonOf(std::span<const Lane> loop) {
        std::vector<Vec2> polygon;
        for (const Lane& lane : loop) {
            const std::size_t steps = std::min<std::size_t>(
                6 + 2 * overlay_.strands[overlay_.links[lane.link].strand].track->cubics().size(), 40);
            for (std::size_t k = 0; k < steps; ++k)
                polygon.push_back(at(lane, static_cast<double>(k) / static_cast<double>(steps)));
        }
        return polygon;
    }

private:
    [[nodiscard]] Vec2 widths(Vec2 uv) const {
        if (poles_[0] || poles_[2])
            return {(poles_[0] ? uv.y : 1) * (poles_[2] ? 1 - uv.y : 1), 1};
        return {1, (poles_[3] ? uv.x : 1) * (poles_[1] ? 1 - uv.x : 1)};
    }

    const Overlay& overlay_;
    PatchId patch_;
    std::array<bool, 4> poles_{};
    std::map<std::uint32_t, std::function<Vec2(double)>> places_;
};

/// Whether (u, v) follow from a point of the patch by an affine map, as on the face of a box.
bool isParallelogram(const Patch& patch) {
    constexpr double noiseShare = 1e-12;
    const Vec3 u = patch[3] - patch[0];
    const Vec3 v = patch[12] - patch[0];
    const double noise = noiseShare * std::min(length(u), length(v));
    for (unsigned k = 0; k < 16; ++k) {
        const Vec2 uv = Vec2(k % 4, k / 4) / 3.0;
        if (distance(patch[k], patch[0] + uv.x * u + uv.y * v) > noise)
            return false;
    }
    return length(cross(u, v)) > noise * noise;
}

class PatchCutter {
public:
    PatchCutter(const Overlay& overlay, PatchId patch)
        : overlay_(overlay), patch_(patch), view_(overlay, patch), lanes_(overlay.borderOf(patch)),
          borderCount_(lanes_.size()) {}

    std::vector<Piece> run() {
        addInnerLanes();
        if (lanes_.size() == borderCount_)
            return {{patch_, {lanes_}}};
        orderLanes();
        std::vector<bool> used(lanes_.size());
        std::vector<Piece> pieces;
        std::vector<std::vector<Vec2>> outlines;
        std::vector<std::pair<std::vector<Lane>, std::vector<Vec2>>> holes;
        for (std::size_t first = 0; first < lanes_.size(); ++first) {
            if (used[first])
                continue;
            std::vector<Lane> loop;
            std::size_t at = first;
            for (; !used[at]; at = next_[at]) {
                used[at] = true;
                loop.push_back(lanes_[at]);
            }
            if (at != first)
                throw Tangle("curves on the surface overlap",
                             overlay_.vertices[overlay_.vertexOf(lanes_[at], false)]);
            std::vector<Vec2> polygon =
                first >= borderCount_ && floats(loop) ? view_.polygonOf(loop) : std::vector<Vec2>();
            if (polygon.empty() || signedArea(polygon) > 0) {
                pieces.push_back({patch_, {std::move(loop)}, false});
                outlines.push_back(std::move(polygon));
            } else {
                holes.emplace_back(std::move(loop), std::move(polygon));
            }
        }
        const auto boxOfPolygon = [](std::span<const Vec2> polygon) {
            Box box;
            for (const Vec2& point : polygon)
                box.add(Vec3(point, 0));
            return box;
        };
        std::vector<Box> boxes;
        for (std::size_t k = 0; k < pieces.size() && !holes.empty(); ++k) {
            if (outlines[k].empty())
                outlines[k] = view_.polygonOf(pieces[k].loops[0]);
            boxes.push_back(boxOfPolygon(outlines[k]));
        }
        for (auto& [hole, polygon] : holes) {
            std::pair<double, std::size_t> parent(infinity, none);
            const Box own = boxOfPolygon(polygon);
            for (std::size_t k = 0; k < pieces.size(); ++k) {
                if (boxesMeet(boxes[k], own) && groupOf(pieces[k].loops[0][0]) != groupOf(hole[0]) &&
                    surrounds(outlines[k], polygon))
                    parent = std::min(parent, {signedArea(outlines[k]), k});
            }
            if (parent.second == none)
                throw Tangle("a curve leaves the surface",
                             overlay_.vertices[overlay_.vertexOf(hole[0], false)]);
            pieces[parent.second].loops.push_back(std::move(hole));
        }
        return pieces;
    }

private:
    std::uint32_t nodeOf(const Lane& lane, bool last) {
        return nodes_.try_emplace(overlay_.vertexOf(lane, last), nodes_.size()).first->second;
    }
    std::uint32_t groupOf(const Lane& lane) { return groups_.find(nodeOf(lane, false)); }
    bool floats(const std::vector<Lane>& loop) { return groupOf(loop[0]) != groupOf(lanes_[0]); }

    void addInnerLanes() {
        std::vector<std::uint32_t> inner = overlay_.inside[patch_];
        std::map<std::uint32_t, int> ends;
        for (const Lane& lane : lanes_)
            ends[overlay_.vertexOf(lane, false)] += 2;
        for (const std::uint32_t id : inner) {
            for (const Stop& stop : overlay_.links[id].ends)
                ++ends[stop.vertex];
        }
        const auto dangles = [&](std::uint32_t id) {
            const auto& [from, to] = overlay_.links[id].ends;
            if (std::min(ends[from.vertex], ends[to.vertex]) > 1)
                return false;
            --ends[from.vertex];
            --ends[to.vertex];
            return true;
        };
        while (std::erase_if(inner, dangles) > 0) {
        }
        for (const std::uint32_t id : inner)
            lanes_.insert(lanes_.end(), {{id, false}, {id, true}});
        groups_ = DisjointSets(ends.size());
        for (const Lane& lane : lanes_)
            groups_.unite(nodeOf(lane, false), nodeOf(lane, true));
    }

    /// The direction in which a lane leaves its vertex, judged where it has gone a distance in space. Curves
    /// that leave together have parted by then.
    double angleOf(const Lane& lane, double distanceOut) {
        const Link& link = overlay_.links[lane.link];
        const Vec3& start = overlay_.vertices[overlay_.vertexOf(lane, false)];
        const auto away = [&](double share) {
            return distance(overlay_.pointOn(link, lane.reversed ? 1 - share : share), start);
        };
        Vec2 range(0, 0.5);
        for (int round = 0; round < 24; ++round) {
            const double middle = (range.x + range.y) / 2;
            range[away(middle) < distanceOut ? 0 : 1] = middle;
        }
        const Vec2 way = view_.at(lane, range.y) - origin_;
        return std::atan2(way.y, way.x);
    }

    /// After a lane comes the first that leaves its end clockwise from it.
    void orderLanes() {
        struct Spoke {
            Lane lane;
            std::size_t out; ///< the lane's own number, or `none` for the border run backwards
            std::size_t in;  ///< that of the lane that comes in along it
            double angle = 0;
        };
        std::vector<std::vector<Spoke>> stars(nodes_.size());
        for (std::size_t k = 0; k < lanes_.size(); ++k) {
            const bool border = k < borderCount_;
            stars[nodeOf(lanes_[k], false)].push_back(
                {lanes_[k], k, border ? none : borderCount_ + ((k - borderCount_) ^ 1U)});
            if (border)
                stars[nodeOf(lanes_[k], true)].push_back({{lanes_[k].link, !lanes_[k].reversed}, none, k});
        }
        next_.assign(lanes_.size(), none);
        for (std::vector<Spoke>& star : stars) {
            const auto start =
                std::ranges::find_if(star, [](const Spoke& spoke) { return spoke.in == none; });
            const bool onBorder = start != star.end();
            if (onBorder)
                std::iter_swap(star.begin(), start);
            const Vec3& centre = overlay_.vertices[overlay_.vertexOf(star[0].lane, false)];
            if (star.size() > (onBorder ? 3U : 2U)) {
                double shortest = infinity;
                for (const Spoke& spoke : star)
                    shortest = std::min(
                        shortest, distance(overlay_.pointOn(overlay_.links[spoke.lane.link], 0.5), centre));
                origin_ = view_.at(star[0].lane, 0);
                // From a little before the border, in case a curve along it strays outside.
                const double first = angleOf(star[0].lane, 0.6 * shortest) - 0.3;
                for (Spoke& spoke : star)
                    spoke.angle = std::fmod(angleOf(spoke.lane, 0.6 * shortest) - first + 4 * pi, 2 * pi);
            }
            std::ranges::stable_sort(star, {}, [](const Spoke& spoke) {
                return spoke.in == none ? -infinity : (spoke.out == none ? infinity : spoke.angle);
            });
            for (std::size_t k = onBorder ? 1 : 0; k < star.size(); ++k) {
                const std::size_t out = star[(k + star.size() - 1) % star.size()].out;
                if (star[k].in == none || out == none)
                    throw Tangle("a patch touches itself", centre);
                next_[star[k].in] = out;
            }
        }
    }

    const Overlay& overlay_;
    PatchId patch_;
    FlatView view_;
    std::vector<Lane> lanes_; ///< the border, and then each inner link in both directions
    std::size_t borderCount_;
    std::map<std::uint32_t, std::uint32_t> nodes_;
    DisjointSets groups_{0};
    std::vector<std::size_t> next_;
    Vec2 origin_{0};
};

} // namespace

std::function<Vec2(double)> placeOn(const Overlay& overlay, PatchId patch, std::uint32_t strand, double from,
                                    double to) {
    for (SideId side = 4 * patch; side < 4 * patch + 4; ++side) {
        if (overlay.topology.edgeOf(side) == strand) {
            return [own = side % 4, against = overlay.topology.runsAgainstEdge(side)](double t) {
                return sideParameter(own, against ? 1 - t : t);
            };
        }
    }
    const std::shared_ptr<const Track>& track = overlay.strands[strand].track;
    if (const Patch& net = overlay.probe(patch).patch();
        overlay.cutFrom == CutFrom::TrueFaces && isParallelogram(net)) {
        const Vec3 area = cross(net[3] - net[0], net[12] - net[0]);
        const Vec3 dual = area / lengthSquared(area);
        return [track, origin = net[0], u = cross(net[12] - net[0], dual),
                v = cross(dual, net[3] - net[0])](double t) {
            const Vec3 offset = track->pointAt(t) - origin;
            return glm::clamp(Vec2(dot(offset, u), dot(offset, v)), 0.0, 1.0);
        };
    }
    if (std::function<Vec2(double)> line =
            overlay.cutFrom == CutFrom::TrueFaces && track->cubics().size() == 1
                ? placeAlongLine(overlay.probe(patch), *track, from, to)
                : nullptr)
        return line;
    return placeOn(overlay.probe(patch), track, from, to, 2.5 * overlay.reach);
}

std::function<Vec2(double)> placeAlongLine(const Probe& probe, const Path& path, double from, double to) {
    constexpr double noiseShare = 1e-10; // of the patch's size
    // A cubic that agrees with a line of the patch at these does so everywhere.
    constexpr std::array shares{0.0, 0.35, 0.65, 1.0};
    if (probe.isFlat())
        return nullptr;
    const auto pointOn = [&](double share) { return path.at(between(from, to, share)).point; };
    const Vec2 first = probe.nearest(pointOn(shares[1])).uv;
    const Vec2 step = (probe.nearest(pointOn(shares[2])).uv - first) / (shares[2] - shares[1]);
    const std::array ends{glm::clamp(first - shares[1] * step, 0.0, 1.0),
                          glm::clamp(first + (1 - shares[1]) * step, 0.0, 1.0)};
    for (const double share : shares) {
        if (std::min(std::abs(step.x), std::abs(step.y)) > noiseShare ||
            distance(position(probe.patch(), between(ends[0], ends[1], share)), pointOn(share)) >
                noiseShare * probe.box().diagonal())
            return nullptr;
    }
    return [=](double t) { return between(ends[0], ends[1], (t - from) / (to - from)); };
}

std::function<Vec2(double)> placeOn(const Probe& probe, const std::shared_ptr<const Path>& path, double from,
                                    double to, double reach) {
    constexpr std::size_t steps = 8;
    // The ends are found from beside them, which gives a pole the u from which the curve comes.
    const auto parameterAt = [=](double share) {
        return between(from, to, std::clamp(share, 1e-3, 1 - 1e-3));
    };
    std::array<Landing, steps + 1> feet{};
    for (std::size_t k = 0; k <= steps; ++k)
        feet[k] = probe.nearest(path->at(parameterAt(static_cast<double>(k) / steps)).point);
    std::array<Vec2, 2> ends{};
    for (unsigned k = 0; k < 2; ++k) {
        const Vec3 point = path->at(k == 0 ? from : to).point;
        const Landing& beside = feet[k * steps];
        ends[k] = landOn(probe.patch(), point, beside).uv;
        for (unsigned side = 0; side < 4; ++side) {
            if (polygonLength(sideRow(probe.patch(), side)) == 0 &&
                distance(sideRow(probe.patch(), side)[0], point) <= reach) {
                const Landing away =
                    landOn(probe.patch(), path->at(between(from, to, k == 0 ? 0.02 : 0.98)).point, beside);
                ends[k] = sideParameter(side, away.uv[static_cast<int>(sideAxis(side))]);
            }
        }
    }
    // Trims are copied often.
    return [=, shared =
                   std::make_shared<const std::pair<Patch, decltype(feet)>>(probe.patch(), feet)](double t) {
        const double share = (t - from) / (to - from);
        if (share < 1e-9 || share > 1 - 1e-9)
            return ends[share < 0.5 ? 0 : 1];
        return landOn(shared->first, path->at(t).point,
                      shared->second[static_cast<std::size_t>(std::lround(share * steps))])
            .uv;
    };
}

std::vector<Piece> piecesOf(const Overlay& overlay) {
    std::vector<std::vector<Piece>> ofPatch(overlay.model.size());
    parallelFor(ofPatch.size(), 1, [&](std::size_t k) {
        const auto id = static_cast<PatchId>(k);
        if (overlay.inside[id].empty())
            ofPatch[id] = {{id, {overlay.borderOf(id)}}};
        else
            ofPatch[id] = PatchCutter(overlay, id).run();
    });
    std::vector<Piece> pieces;
    for (std::vector<Piece>& own : ofPatch)
        std::move(own.begin(), own.end(), std::back_inserter(pieces));
    return pieces;
}

std::vector<Landing> samplesOf(const Overlay& overlay, const Piece& piece) {
    std::vector<Landing> samples;
    if (piece.whole) {
        for (const Vec2 uv : {Vec2(0.47, 0.54), Vec2(0.23, 0.29), Vec2(0.79, 0.72)})
            samples.push_back(landAt(overlay.model, piece.patch, uv));
        return samples;
    }
    FlatView view(overlay, piece.patch);
    std::vector<std::vector<Vec2>> polygons;
    Domain box = Domain::empty();
    polygons.reserve(piece.loops.size());
    for (const std::vector<Lane>& loop : piece.loops)
        polygons.push_back(view.polygonOf(loop));
    for (const Vec2& point : polygons[0])
        box.add(point);
    // The middle of the widest stretch inside, on each of a few lines.
    for (const double share : {0.52, 0.27, 0.76}) {
        const double y = between(box.min.y, box.max.y, share);
        std::vector<double> xs;
        for (const std::vector<Vec2>& polygon : polygons) {
            for (std::size_t k = 0; k < polygon.size(); ++k) {
                const Vec2 a = polygon[k];
                const Vec2 b = polygon[(k + 1) % polygon.size()];
                if ((a.y > y) != (b.y > y))
                    xs.push_back(between(a.x, b.x, (y - a.y) / (b.y - a.y)));
            }
        }
        std::sort(xs.begin(), xs.end());
        std::pair widest(-1.0, box.min.x);
        for (std::size_t k = 1; k < xs.size(); k += 2)
            widest = std::max(widest, {xs[k] - xs[k - 1], between(xs[k - 1], xs[k], 0.48)});
        samples.push_back(
            landAt(overlay.model, piece.patch, glm::clamp(view.place({widest.second, y}), 0.0, 1.0)));
    }
    return samples;
}

std::vector<std::uint32_t> groupsOf(const Overlay& overlay, std::span<const Piece> pieces,
                                    const std::function<bool(std::uint32_t)>& joins) {
    DisjointSets groups(pieces.size());
    std::vector<std::uint32_t> firstAt(overlay.links.size(), none);
    for (std::uint32_t id = 0; id < pieces.size(); ++id) {
        for (const std::vector<Lane>& loop : pieces[id].loops) {
            for (const Lane& lane : loop) {
                const std::uint32_t link = overlay.links[lane.link].same;
                if (firstAt[link] == none)
                    firstAt[link] = id;
                else if (joins(link))
                    groups.unite(firstAt[link], id);
            }
        }
    }
    std::vector<std::uint32_t> numbers(pieces.size());
    for (std::uint32_t id = 0; id < pieces.size(); ++id)
        numbers[id] = groups.find(id);
    return numbers;
}

} // namespace loftsman
