#include "core/cage/cage_shaping.hpp"

#include "core/base/sorted.hpp"
#include "core/cage/mend.hpp"

#include <fmt/core.h>

#include <set>

namespace loftsman {
namespace {

/// Of a cage's diagonal: a vertex that is as near to the plane of symmetry is meant to be in it.
constexpr double relativePlaneGap = 1e-3;

CageCrease creaseBetween(std::uint32_t a, std::uint32_t b, double sharpness) {
    return {{std::min(a, b), std::max(a, b)}, sharpness};
}

class Beveller {
public:
    Beveller(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges, double width)
        : cage_(cage), mesh_(mesh), edges_(edges), width_(width), result_(cage), corners_(mesh.size()) {}

    EditedCage finish() {
        for (std::uint32_t h = 0; h < mesh_.size(); ++h)
            corners_[h] = {mesh_.vertex[h]};
        for (const std::uint32_t v : verticesOf(mesh_, {.edges = edges_}))
            openVertex(v);
        for (std::uint32_t f = 0; f < mesh_.faceCount(); ++f) {
            result_.cage.faces[f].clear();
            for (std::uint32_t h = mesh_.first[f]; h < mesh_.first[f + 1]; ++h)
                std::ranges::copy(corners_[h], std::back_inserter(result_.cage.faces[f]));
        }
        result_.cage.creases.clear();
        for (std::uint32_t id = 0; id < mesh_.edgeCount(); ++id) {
            const std::uint32_t h = mesh_.along[id];
            const std::uint32_t back = mesh_.twin[h];
            if (isBevelled(h))
                addFace({corners_[mesh_.next(h)].front(), corners_[h].back(),
                         corners_[mesh_.next(back)].front(), corners_[back].back()},
                        h);
            else if (back != none && mesh_.sharpness[id] > 0)
                result_.cage.creases.push_back(
                    creaseBetween(corners_[h].back(), corners_[mesh_.next(h)].front(), mesh_.sharpness[id]));
        }
        dropUnused(result_.cage, true);
        return std::move(result_);
    }

private:
    [[nodiscard]] bool isBevelled(std::uint32_t h) const { return containsSorted(edges_, mesh_.edge[h]); }

    void addFace(std::vector<std::uint32_t> face, std::uint32_t like) {
        result_.selected.faces.push_back(static_cast<std::uint32_t>(result_.origins.size()));
        result_.addFace(std::move(face), mesh_.face[like]);
    }

    /// The step along the edge from a vertex to another that gets as far as the width from a third.
    [[nodiscard]] Vec3 stepAlong(std::uint32_t v, std::uint32_t to, std::uint32_t bevelled) const {
        constexpr double leastSine =
            0.3; // an edge that nearly continues the bevelled one would send it far away
        const Vec3 edge = cage_.vertices[to] - cage_.vertices[v];
        const double way =
            width_ / std::max(leastSine, length(cross(unitOrZero(edge), unitOrZero(cage_.vertices[bevelled] -
                                                                                   cage_.vertices[v]))));
        const bool shared = containsSorted(ends_, to);
        if (way >= length(edge) * (shared ? 0.5 : 1))
            throw Error(fmt::format("a bevel of {:g} does not fit the edge at {}", width_,
                                    placeText(cage_.vertices[v] + edge / 2.0)));
        return way * normalize(edge);
    }

    /// The corners between two bevelled edges get one vertex.
    std::uint32_t vertexOfSector(std::uint32_t v, std::span<const std::uint32_t> sector) {
        const std::uint32_t first = mesh_.target(sector.front());
        const std::uint32_t last = mesh_.vertex[mesh_.previous(sector.back())];
        const std::uint32_t bevelled = isBevelled(sector.front()) ? first : last;
        Vec4 sum(0);
        for (const std::uint32_t h : sector) {
            if (!isBevelled(h))
                sum += Vec4(stepAlong(v, mesh_.target(h), bevelled), 1);
        }
        if (!isBevelled(mesh_.previous(sector.back())))
            sum += Vec4(stepAlong(v, last, first), 1);
        return result_.addVertex(
            cage_.vertices[v] +
            (sum.w > 0 ? Vec3(sum) / sum.w : stepAlong(v, first, last) + stepAlong(v, last, first)));
    }

    /// Where a bevel ends, it takes a piece of the edge on either side.
    void openEnd(std::uint32_t v, const std::vector<std::uint32_t>& fan) {
        const std::uint32_t along = mesh_.target(fan.front());
        const std::uint32_t left =
            result_.addVertex(cage_.vertices[v] + stepAlong(v, mesh_.target(fan[1]), along));
        const std::uint32_t right =
            result_.addVertex(cage_.vertices[v] + stepAlong(v, mesh_.target(fan.back()), along));
        corners_[fan.front()] = {left};
        corners_[fan.back()] = {right};
        if (fan.size() == 3) {
            corners_[fan[1]] = {right, left};
            return;
        }
        corners_[fan[1]] = {v, left};
        corners_[fan.end()[-2]] = {right, v};
        addFace({left, v, right}, fan[0]);
    }

    void openVertex(std::uint32_t v) {
        std::vector<std::uint32_t> fan;
        mesh_.forCornersAt(v, [&](std::uint32_t h) { fan.push_back(h); });
        const auto bevelled = [&](std::uint32_t h) { return isBevelled(h); };
        if (mesh_.twin[fan[0]] != none) {
            std::ranges::rotate(fan, std::ranges::find_if(fan, bevelled));
            if (std::ranges::count_if(fan, bevelled) == 1 && fan.size() < 3)
                throw Error("a bevel cannot end at the vertex of two edges at " +
                            placeText(cage_.vertices[v]));
            if (std::ranges::count_if(fan, bevelled) == 1) {
                openEnd(v, fan);
                return;
            }
        }
        std::vector<std::uint32_t> ring;
        for (auto from = fan.begin(); from != fan.end();) {
            const auto to = std::find_if(from + 1, fan.end(), bevelled);
            ring.push_back(vertexOfSector(v, {from, to}));
            for (; from != to; ++from)
                corners_[*from] = {ring.back()};
        }
        if (ring.size() > 2)
            addFace(std::move(ring), fan[0]);
    }

    const Cage& cage_;
    const HalfEdges& mesh_;
    const std::vector<std::uint32_t>& edges_;
    std::vector<std::uint32_t> ends_ = verticesOf(mesh_, {.edges = edges_});
    double width_;
    EditedCage result_;
    std::vector<std::vector<std::uint32_t>> corners_; ///< the vertices that stand in place of each
};

} // namespace

EditedCage symmetrized(const Cage& cage, int axis, double sign) {
    EditedCage result(Cage{cage.vertices});
    const double gap = relativePlaneGap * boxOfCage(cage).diagonal();
    std::vector<std::uint32_t> images(cage.vertices.size(), none);
    for (std::uint32_t v = 0; v < images.size(); ++v) {
        Vec3 image = cage.vertices[v];
        image[axis] *= -1;
        if (std::abs(image[axis]) <= gap)
            result.cage.vertices[images[v] = v][axis] = 0;
        else if (sign * image[axis] < 0)
            images[v] = result.addVertex(image);
    }
    const auto isGone = [&](std::uint32_t v) { return images[v] == none; };
    const auto addRun = [&](std::vector<std::uint32_t> run, bool crosses, std::uint32_t origin) {
        std::vector<std::uint32_t> image;
        for (auto v = run.rbegin(); v != run.rend(); ++v) {
            if (!crosses || images[*v] != *v)
                image.push_back(images[*v]);
        }
        if (std::ranges::all_of(run, [&](std::uint32_t v) { return images[v] == v; }))
            return;
        if (crosses)
            run.insert(run.end(), image.begin(), image.end());
        else
            result.addFace(std::move(image), origin);
        if (run.size() > 2)
            result.addFace(std::move(run), origin);
    };
    for (std::uint32_t f = 0; f < cage.faces.size(); ++f) {
        std::vector<std::uint32_t> face = cage.faces[f];
        const bool crosses = std::ranges::any_of(face, isGone);
        std::ranges::rotate(face, std::ranges::find_if(face, isGone));
        for (auto from = face.begin(); (from = std::find_if_not(from, face.end(), isGone)) != face.end();) {
            const auto to = std::find_if(from, face.end(), isGone);
            addRun({from, to}, crosses, f);
            from = to;
        }
    }
    if (result.cage.faces.empty())
        throw Error(
            fmt::format("the cage has nothing where {} is {} 0", "xyz"[axis], sign > 0 ? "above" : "below"));
    for (const auto& [ends, sharpness] : cage.creases) {
        const auto [a, b] = isGone(ends[0]) ? std::pair(ends[1], ends[0]) : std::pair(ends[0], ends[1]);
        if (isGone(a) || (isGone(b) && images[a] == a))
            continue;
        result.cage.creases.push_back(creaseBetween(a, isGone(b) ? images[a] : b, sharpness));
        if (!isGone(b) && (images[a] != a || images[b] != b))
            result.cage.creases.push_back(creaseBetween(images[a], images[b], sharpness));
    }
    dropUnused(result.cage, true);
    return result;
}

EditedCage bevelEdges(const Cage& cage, const HalfEdges& mesh, const std::vector<std::uint32_t>& edges,
                      double width) {
    for (const std::uint32_t id : edges) {
        if (mesh.twin[mesh.along[id]] == none)
            throw Error("the edge at " + placeText(cage.vertices[mesh.vertex[mesh.along[id]]]) +
                        " is open, and has no two faces to bevel");
    }
    return Beveller(cage, mesh, edges, width).finish();
}

std::map<std::uint32_t, Vec3> slideOf(const Cage& cage, const HalfEdges& mesh,
                                      const std::vector<std::uint32_t>& edges, double share) {
    std::map<std::uint32_t, Vec4> rails;
    std::set<std::uint32_t> seen;
    const auto addRail = [&](std::uint32_t v, std::uint32_t to) {
        rails.try_emplace(v, 0).first->second += Vec4(cage.vertices[to] - cage.vertices[v], 1);
    };
    // Each edge is walked from one vertex to the other, with the side that it goes to on its left.
    std::vector<std::array<std::uint32_t, 2>> waiting;
    for (const std::uint32_t start : edges) {
        if (seen.insert(start).second)
            waiting.push_back({mesh.vertex[mesh.along[start]], mesh.target(mesh.along[start])});
        if (share < 0 && !waiting.empty())
            std::swap(waiting[0][0], waiting[0][1]);
        while (!waiting.empty()) {
            const std::array<std::uint32_t, 2> ends = waiting.back();
            waiting.pop_back();
            std::uint32_t h = mesh.along[mesh.edgeBetween(ends[0], ends[1])];
            h = mesh.vertex[h] == ends[0] ? h : mesh.twin[h];
            if (h == none)
                throw Error("there is no face on that side of the edge at " +
                            placeText(cage.vertices[ends[0]]));
            addRail(ends[0], mesh.vertex[mesh.previous(h)]);
            addRail(ends[1], mesh.target(mesh.next(h)));
            for (const std::uint32_t v : ends) {
                std::size_t count = 0;
                mesh.forEdgesAt(v, [&](std::uint32_t id, std::uint32_t other) {
                    count += containsSorted(edges, id) ? 1 : 0;
                    if (containsSorted(edges, id) && seen.insert(id).second)
                        waiting.push_back(v == ends[1] ? std::array{v, other} : std::array{other, v});
                });
                if (count > 2)
                    throw Error("the selected edges branch at " + placeText(cage.vertices[v]));
            }
        }
    }
    std::map<std::uint32_t, Vec3> motion;
    for (const auto& [v, sum] : rails)
        motion[v] = std::abs(share) * Vec3(sum) / sum.w;
    return motion;
}

EditedCage cutEvenLoops(const Cage& cage, std::vector<EdgeRing> rings, std::uint32_t count) {
    EditedCage result(cage);
    for (std::uint32_t left = count; left > 0; --left) {
        const HalfEdges mesh(result.cage);
        std::vector<std::pair<EdgeRing, double>> cuts;
        auto fresh = static_cast<std::uint32_t>(result.cage.vertices.size());
        for (EdgeRing& ring : rings) {
            EdgeRing now = ringThrough(mesh, mesh.edgeBetween(ring.rungs[0][0], ring.rungs[0][1]));
            const auto own = std::ranges::find_if(now.rungs, [&](const auto& rung) {
                return std::ranges::is_permutation(rung, ring.rungs[0]);
            });
            const double share = *own == ring.rungs[0] ? 1.0 / (left + 1) : 1 - 1.0 / (left + 1);
            // The rest of that rung is cut next.
            ring.rungs[0][0] = fresh + static_cast<std::uint32_t>(own - now.rungs.begin());
            fresh += static_cast<std::uint32_t>(now.rungs.size());
            cuts.emplace_back(std::move(now), share);
        }
        EditedCage next = cutLoops(result.cage, mesh, cuts);
        for (std::uint32_t& origin : next.origins)
            origin = result.origins[origin];
        next.selectedEdges.insert(next.selectedEdges.end(), result.selectedEdges.begin(),
                                  result.selectedEdges.end());
        result = std::move(next);
    }
    return result;
}

} // namespace loftsman
