#include "core/fit/mending.hpp"

#include "core/base/buckets.hpp"
#include "core/base/disjoint_sets.hpp"
#include "core/base/text.hpp"

#include <functional>
#include <map>
#include <utility>

namespace loftsman {
namespace {

/// Of the diagonal: open points that are as near to each other differ only by the digits of a file.
constexpr double relativeCrack = 1e-5;

std::uint32_t sideAfter(std::uint32_t side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}

std::uint32_t startOf(const TriangleMesh& mesh, std::uint32_t side) {
    return mesh.triangles[side / 3][side % 3];
}

/// Calls `visit` with the sides that run along each edge.
template <class Visit>
void forEachEdge(const TriangleMesh& mesh, const Visit& visit) {
    const auto endsOf = [&](std::uint32_t side) {
        return std::array{startOf(mesh, side), startOf(mesh, sideAfter(side))};
    };
    const auto highOf = [&](std::uint32_t side) { return std::ranges::max(endsOf(side)); };
    const Buckets byLow(mesh.points.size(), 3 * mesh.triangles.size(),
                        [&](std::uint32_t side) { return std::ranges::min(endsOf(side)); });
    std::vector<std::uint32_t> sides;
    for (std::size_t v = 0; v < byLow.size(); ++v) {
        sides.assign(byLow[v].begin(), byLow[v].end());
        std::ranges::sort(sides, {}, [&](std::uint32_t side) { return std::pair(highOf(side), side); });
        for (auto from = sides.begin(); from != sides.end();) {
            const auto to = std::find_if(from, sides.end(),
                                         [&](std::uint32_t side) { return highOf(side) != highOf(*from); });
            visit(std::span<const std::uint32_t>(from, to));
            from = to;
        }
    }
}

class MeshMender {
public:
    explicit MeshMender(TriangleMesh& mesh) : mesh_(mesh) {}

    std::vector<std::string> run(double stray, double hole, Stage stage) {
        mesh_.colours.clear();
        weldEqualPoints(mesh_);
        say("joined", closeCracks(), "open point", " to others beside them");
        say("left out", dropRepeats(), "triangle", " repeated or without area");
        stage.report(0.3);
        say("left out", dropFins(), "triangle", " that stood on an edge of two others");
        say("turned", orient(), "triangle", " over");
        say("parted the solids that touch at", partTouchingSolids(), "edge", "");
        stage.report(0.6);
        say("opened", separateFans(), "pinched point", "");
        if (const std::size_t more = dropBranches(); more > 0) {
            separateFans();
            say("left out", more, "triangle", " at an edge of more than two");
        }
        say("left out", dropStrays(stray), "stray piece", "");
        say("closed", hole > 0 ? closeSmallHoles(hole) : 0, "hole", "");
        return std::move(said_);
    }

private:
    void say(const std::string& verb, std::size_t count, std::string_view what, const char* rest) {
        if (count > 0)
            said_.push_back(verb + " " + counted(count, what) + rest);
    }

    std::size_t drop(const std::vector<bool>& gone) {
        std::size_t k = 0;
        return std::erase_if(mesh_.triangles, [&](const Triple&) { return gone[k++]; });
    }

    std::size_t closeCracks() {
        const Box box = boxAround(mesh_.points);
        const double gap = relativeCrack * box.diagonal();
        std::vector<std::uint32_t> open;
        forEachEdge(mesh_, [&](std::span<const std::uint32_t> sides) {
            if (sides.size() == 1)
                open.push_back(startOf(mesh_, sides[0]));
        });
        // In the order of their shadows on a line that no face of a part is square to.
        const auto shadowOf = [&](std::uint32_t v) {
            return std::pair(dot(mesh_.points[v] - box.min, Vec3(0.4813, 0.5927, 0.6458)), v);
        };
        std::ranges::sort(open, {}, shadowOf);
        DisjointSets same(mesh_.points.size());
        std::size_t count = 0;
        for (std::size_t k = 0; k < open.size(); ++k) {
            for (std::size_t j = k + 1;
                 j < open.size() && shadowOf(open[j]).first - shadowOf(open[k]).first <= gap; ++j) {
                if (distance(mesh_.points[open[j]], mesh_.points[open[k]]) <= gap &&
                    same.find(open[j]) != same.find(open[k])) {
                    same.unite(open[j], open[k]);
                    ++count;
                }
            }
        }
        for (Triple& triangle : mesh_.triangles)
            std::ranges::transform(triangle, triangle.begin(), [&](std::uint32_t v) { return same.find(v); });
        return count;
    }

    std::size_t dropRepeats() {
        const std::size_t flat = std::erase_if(
            mesh_.triangles, [](const Triple& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
        std::vector<bool> gone(mesh_.triangles.size());
        std::vector<std::uint32_t> backs(gone.size(), none); // for two that face opposite ways, each other
        std::vector<std::pair<std::uint32_t, std::uint32_t>> tips;
        forEachEdge(mesh_, [&](std::span<const std::uint32_t> sides) {
            tips.clear();
            for (const std::uint32_t side : sides)
                tips.emplace_back(startOf(mesh_, sideAfter(sideAfter(side))), side);
            std::ranges::sort(tips);
            for (std::size_t k = 1; k < tips.size(); ++k) {
                const auto [one, other] = std::pair(tips[k - 1].second, tips[k].second);
                gone[other / 3] = gone[other / 3] || tips[k].first == tips[k - 1].first;
                if (tips[k].first == tips[k - 1].first && startOf(mesh_, one) != startOf(mesh_, other))
                    backs[backs[one / 3] = other / 3] = one / 3;
            }
        });
        if (std::ranges::count(backs, none) < std::ssize(backs))
            markInnerWalls(backs, gone);
        return flat + drop(gone);
    }

    /// A sheet that is there from both sides is a wall between two solids if they meet all round it. Then
    /// both sides go.
    void markInnerWalls(const std::vector<std::uint32_t>& backs, std::vector<bool>& gone) const {
        DisjointSets sheets(backs.size());
        std::vector<std::pair<std::uint32_t, bool>> rims;
        forEachEdge(mesh_, [&](std::span<const std::uint32_t> sides) {
            const auto isDouble = [&](std::uint32_t side) { return backs[side / 3] != none; };
            const auto doubles = std::ranges::count_if(sides, isDouble);
            for (const std::uint32_t side : sides) {
                if (!isDouble(side))
                    continue;
                sheets.unite(side / 3, *std::ranges::find_if(sides, isDouble) / 3);
                if (doubles == 2)
                    rims.emplace_back(side / 3, sides.size() > 2 && sides.size() % 2 == 0);
            }
        });
        std::map<std::uint32_t, bool> walls;
        for (const auto& [triangle, closed] : rims)
            walls.try_emplace(sheets.find(triangle), true).first->second &= closed;
        for (std::uint32_t t = 0; t < backs.size(); ++t)
            gone[t] = gone[t] || (backs[t] != none && walls[sheets.find(t)]);
    }

    /// Of the sides along an edge of several solids, two that have one of those between them; nothing if they
    /// do not take turns.
    [[nodiscard]] std::optional<std::array<std::uint32_t, 2>>
    sidesOfOneSolid(std::span<const std::uint32_t> sides) const {
        constexpr double slack =
            1e-3; // in radians: of faces that lie on each other, each goes to its own side
        const auto isForward = [&](std::uint32_t side) {
            return startOf(mesh_, side) == startOf(mesh_, sides[0]);
        };
        if (sides.size() < 4 || 2 * std::ranges::count_if(sides, isForward) != std::ssize(sides))
            return std::nullopt;
        const Vec3& from = mesh_.points[startOf(mesh_, sides[0])];
        const Vec3 up = unitOrZero(mesh_.areaOf(sides[0] / 3));
        const Vec3 wing = unitOrZero(cross(up, mesh_.points[startOf(mesh_, sideAfter(sides[0]))] - from));
        const std::uint32_t next = std::ranges::min(sides.subspan(1), {}, [&](std::uint32_t side) {
            const Vec3 arm = mesh_.points[startOf(mesh_, sideAfter(sideAfter(side)))] - from;
            return isForward(side)
                       ? infinity
                       : std::fmod(std::atan2(-dot(arm, up), dot(arm, wing)) + 2 * pi - slack, 2 * pi);
        });
        return std::array{sides[0], next};
    }

    /// One solid after another gets a point of its own in the middle of such an edge.
    std::size_t partTouchingSolids() {
        std::size_t count = 0;
        for (std::size_t before = 1; std::exchange(before, count) != count;) {
            std::vector<std::array<std::uint32_t, 2>> pairs;
            forEachEdge(mesh_, [&](std::span<const std::uint32_t> sides) {
                if (const auto pair = sidesOfOneSolid(sides))
                    pairs.push_back(*pair);
            });
            std::vector<bool> cut(mesh_.triangles.size());
            for (const auto& pair : pairs) {
                if (cut[pair[0] / 3] || cut[pair[1] / 3])
                    continue;
                const auto middle = static_cast<std::uint32_t>(mesh_.points.size());
                mesh_.points.push_back(
                    (mesh_.points[startOf(mesh_, pair[0])] + mesh_.points[startOf(mesh_, pair[1])]) / 2.0);
                for (const std::uint32_t side : pair) {
                    cut[side / 3] = true;
                    mesh_.triangles.emplace_back(Triple(mesh_.triangles[side / 3]))[side % 3] = middle;
                    mesh_.triangles[side / 3][sideAfter(side) % 3] = middle;
                }
                ++count;
            }
        }
        return count;
    }

    /// Those that have a branching edge and an open one, where two others go on without them.
    std::size_t dropFins() {
        std::vector<bool> open(mesh_.triangles.size());
        forEachEdge(mesh_, [&](std::span<const std::uint32_t> sides) {
            open[sides[0] / 3] = open[sides[0] / 3] || sides.size() == 1;
        });
        std::vector<bool> gone(open.size());
        forEachEdge(mesh_, [&](std::span<const std::uint32_t> sides) {
            if (sides.size() > 2 &&
                std::ranges::count_if(sides, [&](std::uint32_t side) { return !open[side / 3]; }) == 2) {
                for (const std::uint32_t side : sides)
                    gone[side / 3] = open[side / 3];
            }
        });
        return drop(gone);
    }

    /// Each part in the order in which its triangles are reached.
    [[nodiscard]] static std::vector<std::vector<std::uint32_t>>
    partsOf(const std::vector<std::uint32_t>& twins,
            const std::function<void(std::uint32_t side)>& crossed = {}) {
        std::vector<std::vector<std::uint32_t>> parts;
        std::vector<bool> seen(twins.size() / 3);
        for (std::uint32_t start = 0; start < seen.size(); ++start) {
            if (seen[start])
                continue;
            seen[start] = true;
            std::vector<std::uint32_t>& part = parts.emplace_back(1, start);
            for (std::size_t k = 0; k < 3 * part.size(); ++k) {
                const std::uint32_t side = 3 * part[k / 3] + k % 3;
                if (twins[side] == none || seen[twins[side] / 3])
                    continue;
                seen[part.emplace_back(twins[side] / 3)] = true;
                if (crossed)
                    crossed(side);
            }
        }
        return parts;
    }

    /// As most of each part does; and all together so that they enclose something, which keeps a cavity one.
    std::size_t orient() {
        const std::vector<std::uint32_t> twins = twinsOf(mesh_);
        std::vector<bool> turned(mesh_.triangles.size());
        for (const std::vector<std::uint32_t>& part : partsOf(twins, [&](std::uint32_t side) {
                 turned[twins[side] / 3] =
                     turned[side / 3] != (startOf(mesh_, side) == startOf(mesh_, twins[side]));
             })) {
            const bool most = 2 * std::ranges::count_if(part, [&](std::uint32_t t) { return turned[t]; }) >
                              std::ssize(part);
            for (const std::uint32_t t : part) {
                turned[t] = turned[t] != most;
                if (turned[t])
                    std::swap(mesh_.triangles[t][1], mesh_.triangles[t][2]);
            }
        }
        const auto count = static_cast<std::size_t>(std::ranges::count(turned, true));
        if (std::ranges::count(twins, none) > 0 || mesh_.volume() >= 0)
            return count;
        for (Triple& triangle : mesh_.triangles)
            std::swap(triangle[1], triangle[2]);
        return turned.size() - count;
    }

    /// Gives a point of its own to each fan of triangles that hang together round one.
    std::size_t separateFans() {
        const std::vector<std::uint32_t> twins = twinsOf(mesh_);
        DisjointSets fans(twins.size());
        for (std::uint32_t side = 0; side < twins.size(); ++side) {
            if (twins[side] != none && startOf(mesh_, side) != startOf(mesh_, twins[side]))
                fans.unite(side, sideAfter(twins[side]));
        }
        const std::size_t before = mesh_.points.size();
        std::vector<bool> taken(before);
        for (std::uint32_t side = 0; side < twins.size(); ++side) {
            std::uint32_t& point = mesh_.triangles[side / 3][side % 3];
            if (fans.find(side) != side) {
                point = startOf(mesh_, fans.find(side));
            } else if (taken[point]) {
                mesh_.points.emplace_back(Vec3(mesh_.points[point]));
                point = static_cast<std::uint32_t>(mesh_.points.size() - 1);
            } else {
                taken[point] = true;
            }
        }
        return mesh_.points.size() - before;
    }

    std::size_t dropBranches() {
        std::vector<bool> gone(mesh_.triangles.size());
        forEachEdge(mesh_, [&](std::span<const std::uint32_t> sides) {
            bool paired = false;
            for (const std::uint32_t side : sides.subspan(1)) {
                const bool against = startOf(mesh_, side) != startOf(mesh_, sides[0]);
                gone[side / 3] = gone[side / 3] || paired || !against;
                paired = paired || against;
            }
        });
        return drop(gone);
    }

    std::size_t dropStrays(double size) {
        constexpr double leastAreaShare =
            1e-3; // of the largest piece, for one that is also open and has few triangles
        constexpr std::size_t fewTriangles = 20;
        const std::vector<std::uint32_t> twins = twinsOf(mesh_);
        const std::vector<std::vector<std::uint32_t>> parts = partsOf(twins);
        std::vector<double> areas(parts.size());
        for (std::size_t k = 0; k < parts.size(); ++k) {
            for (const std::uint32_t t : parts[k])
                areas[k] += length(mesh_.areaOf(t));
        }
        const double largest = parts.empty() ? 0 : std::ranges::max(areas);
        std::vector<bool> gone(mesh_.triangles.size());
        std::size_t count = 0;
        for (std::size_t k = 0; k < parts.size(); ++k) {
            Box box;
            bool open = false;
            for (const std::uint32_t t : parts[k]) {
                box.add(boxAround(mesh_.cornersOf(t)));
                open = open || std::count(twins.begin() + 3L * t, twins.begin() + 3L * t + 3, none) > 0;
            }
            if (areas[k] > 0 &&
                (areas[k] == largest || (box.diagonal() >= size && !(open && parts[k].size() < fewTriangles &&
                                                                     areas[k] < leastAreaShare * largest))))
                continue;
            ++count;
            for (const std::uint32_t t : parts[k])
                gone[t] = true;
        }
        drop(gone);
        return count;
    }

    std::size_t closeSmallHoles(double size) {
        const std::vector<std::uint32_t> twins = twinsOf(mesh_);
        std::map<std::uint32_t, std::uint32_t> next;
        for (std::uint32_t side = 0; side < twins.size(); ++side) {
            if (twins[side] == none)
                next[startOf(mesh_, sideAfter(side))] = startOf(mesh_, side);
        }
        std::size_t count = 0;
        while (!next.empty()) {
            std::vector<std::uint32_t> rim;
            Box box;
            for (auto at = next.begin(); at != next.end();) {
                box.add(mesh_.points[rim.emplace_back(at->first)]);
                const std::uint32_t after = at->second;
                next.erase(at);
                at = next.find(after);
            }
            if (box.diagonal() > size)
                continue;
            span(rim);
            ++count;
        }
        return count;
    }

    void span(const std::vector<std::uint32_t>& rim) {
        const std::size_t count = rim.size();
        const std::size_t rings = std::clamp<std::size_t>(count / 6, 1, 20);
        const auto first = static_cast<std::uint32_t>(mesh_.points.size());
        const auto numberOf = [&](std::size_t ring, std::size_t k) {
            return ring == 0 ? rim[k % count]
                             : first + static_cast<std::uint32_t>((ring - 1) * count +
                                                                  (ring < rings ? k % count : 0));
        };
        // A ring is the rim seen through the Poisson kernel, which is what a membrane over a disc does.
        for (std::size_t n = 0; n <= (rings - 1) * count; ++n) {
            const std::size_t ring = 1 + n / count;
            const double radius = 1 - static_cast<double>(ring) / static_cast<double>(rings);
            Vec4 sum(0);
            for (std::size_t k = 0; k < count; ++k)
                sum += Vec4(mesh_.points[rim[k]], 1) /
                       (1 + radius * radius -
                        2 * radius *
                            std::cos(2 * pi * static_cast<double>(k + count - n % count) /
                                     static_cast<double>(count)));
            mesh_.points.emplace_back(sum / sum.w);
        }
        for (std::size_t n = 0; n < rings * count; ++n) {
            const std::size_t ring = n / count;
            mesh_.triangles.push_back({numberOf(ring, n), numberOf(ring, n + 1), numberOf(ring + 1, n + 1)});
            if (ring + 1 < rings)
                mesh_.triangles.push_back(
                    {numberOf(ring, n), numberOf(ring + 1, n + 1), numberOf(ring + 1, n)});
        }
    }

    TriangleMesh& mesh_;
    std::vector<std::string> said_;
};

} // namespace

std::vector<std::uint32_t> twinsOf(const TriangleMesh& mesh) {
    std::vector<std::uint32_t> twins(3 * mesh.triangles.size(), none);
    forEachEdge(mesh, [&](std::span<const std::uint32_t> sides) {
        if (sides.size() == 2)
            twins[twins[sides[0]] = sides[1]] = sides[0];
    });
    return twins;
}

std::vector<std::string> mendMesh(TriangleMesh& mesh, double stray, double hole, Stage stage) {
    return MeshMender(mesh).run(stray, hole, stage);
}

} // namespace loftsman
