#include "core/envelope/level_mesh.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"

#include <bit>
#include <unordered_map>

namespace loftsman {
namespace {

using GridSite = glm::ivec3;

/// Sides of cubes, in steps of the lattice. A cube of `roundSide` follows a rounded edge within the
/// tolerance.
constexpr int gapSide = 2;
constexpr int creaseSide = 8;
constexpr int roundSide = 16;
constexpr int flatSide = 32;

GridSite cornerOf(const GridSite& centre, int half, int k) {
    return centre + half * (2 * GridSite(k / 4, k / 2 % 2, k % 2) - 1);
}

/// Samples of a field in a cube that is halved where the level needs it. Its six tetrahedra are halved with
/// it, and so are those that keep them meeting face to face (Maubach, 1995; Weiss and De Floriani, 2009).
class SampleLattice {
public:
    struct Node {
        GridSite site;
        std::uint32_t near;  ///< a node that was sampled before it
        bool vertex = false; ///< of the tetrahedra
        FieldSample sample{};
    };

    SampleLattice(const DistanceField& field, double tolerance, Stage stage)
        : field_(field), tolerance_(tolerance),
          step_(std::sqrt(4 * tolerance * field.distance()) / roundSide) {
        const Box box = field.bounds();
        // Odd shares, so that no line of the lattice runs along an edge of a part with round numbers.
        low_ = box.min - step_ * flatSide * Vec3(0.2718, 0.3141, 0.1618);
        side_ = static_cast<int>(
            std::bit_ceil(static_cast<unsigned>(largestMagnitude(box.max - low_) / step_) + flatSide));
        for (int k = 0; k < 8; ++k)
            nodes[add(cornerOf(GridSite(side_ / 2), side_ / 2, k), none)].vertex = true;
        std::vector<std::uint32_t> cubes{add(GridSite(side_ / 2), none)};
        for (int side = side_; side > gapSide; side /= 2) {
            stage.report(std::min(1.0, 2.0 * gapSide / side));
            sampleNew();
            cubes = halved(cubes, side);
        }
        sampleNew();
    }

    [[nodiscard]] int side() const { return side_; }
    [[nodiscard]] std::uint32_t find(const GridSite& site) const { return table_[slotOf(site)]; }

    std::vector<Node> nodes;

private:
    [[nodiscard]] std::size_t slotOf(const GridSite& site) const {
        const std::uint64_t key = static_cast<std::uint64_t>(site.x) << 42U |
                                  static_cast<std::uint64_t>(site.y) << 21U |
                                  static_cast<std::uint64_t>(site.z);
        std::size_t slot = (key ^ key >> 29U) * 0x9E3779B97F4A7C15U >> 32U & (table_.size() - 1);
        while (table_[slot] != none && nodes[table_[slot]].site != site)
            slot = (slot + 1) & (table_.size() - 1);
        return slot;
    }

    std::uint32_t add(const GridSite& site, std::uint32_t near) {
        if (3 * nodes.size() >= table_.size()) {
            table_.assign(4 * table_.size(), none);
            for (std::uint32_t id = 0; id < nodes.size(); ++id)
                table_[slotOf(nodes[id].site)] = id;
        }
        std::uint32_t& id = table_[slotOf(site)];
        if (id == none) {
            id = static_cast<std::uint32_t>(nodes.size());
            nodes.push_back({site, near});
        }
        return id;
    }

    void sampleNew() {
        parallelFor(nodes.size() - sampled_, 256, [&](std::size_t k) {
            Node& node = nodes[sampled_ + k];
            node.sample = field_.at(low_ + step_ * Vec3(node.site),
                                    node.near == none ? FieldSample() : nodes[node.near].sample);
        });
        sampled_ = nodes.size();
    }

    /// Halves the tetrahedra round an edge, after those that they come from.
    void makeVertex(const GridSite& site, std::uint32_t near) {
        if (std::min({site.x, site.y, site.z}) < 0 || std::max({site.x, site.y, site.z}) > side_ ||
            std::exchange(nodes[add(site, near)].vertex, true))
            return;
        const int bits = site.x | site.y | site.z;
        const int half = bits & -bits;
        const auto oddCount = [](const GridSite& of, int unit) {
            return ((of.x & unit) + (of.y & unit) + (of.z & unit)) / unit;
        };
        for (int k = 0; k < 8 && oddCount(site, half) == 3; ++k) {
            if (oddCount(cornerOf(site, half, k), 2 * half) == 1)
                makeVertex(cornerOf(site, half, k), near);
        }
        for (int k = 0; k < 6; ++k) {
            GridSite parent = site;
            parent[k / 2] += k % 2 == 0 ? half : -half;
            if ((site[k / 2] & half) == 0)
                makeVertex(parent, near);
        }
    }

    [[nodiscard]] bool needsHalving(const Node& centre, int side) const {
        constexpr double opposedCosine = -0.2; // the sides of a wedge of 80° or less
        const FieldSample& own = centre.sample;
        if (std::abs(own.value) > std::sqrt(0.75) * side * step_)
            return false;
        if (side > flatSide)
            return true;
        std::array<const FieldSample*, 9> samples{&own};
        for (int k = 0; k < 8; ++k) {
            const FieldSample& corner = nodes[find(cornerOf(centre.site, side / 2, k))].sample;
            const double over = corner.value - own.value - dot(own.normal, corner.point - own.point);
            if (side > creaseSide && (over < -tolerance_ || (side > roundSide && over > 1.5 * tolerance_)))
                return true;
            samples[k + 1] = &corner;
        }
        for (std::size_t k = 0; k < samples.size() * samples.size(); ++k) {
            const FieldSample& a = *samples[k / samples.size()];
            const FieldSample& b = *samples[k % samples.size()];
            const double gap = a.value + b.value + dot(a.normal - b.normal, b.point - a.point) / 2;
            if (dot(a.normal, b.normal) < opposedCosine && gap > 0 && gap < std::sqrt(3) * side * step_)
                return true;
        }
        return false;
    }

    /// The centres of the halves of those that need it.
    std::vector<std::uint32_t> halved(const std::vector<std::uint32_t>& cubes, int side) {
        std::vector<std::uint8_t> needs(cubes.size());
        parallelFor(cubes.size(), 256,
                    [&](std::size_t k) { needs[k] = needsHalving(nodes[cubes[k]], side) ? 1 : 0; });
        std::vector<std::uint32_t> halves;
        for (std::size_t id = 0; id < cubes.size(); ++id) {
            const GridSite centre = nodes[cubes[id]].site;
            for (int k = 0; k < 27 && needs[id] != 0; ++k)
                makeVertex(centre + side / 2 * (GridSite(k / 9, k / 3 % 3, k % 3) - 1), cubes[id]);
            for (int k = 0; k < 8 && needs[id] != 0 && side > 2 * gapSide; ++k)
                halves.push_back(add(cornerOf(centre, side / 4, k), cubes[id]));
        }
        return halves;
    }

    const DistanceField& field_;
    double tolerance_;
    double step_;
    Vec3 low_{0};
    int side_ = 0;
    std::vector<std::uint32_t> table_{none}; ///< open, and at most a third full
    std::size_t sampled_ = 0;
};

/// Parts the corners of each tetrahedron that are in the clear from those that are not.
class LatticeMarch {
public:
    using Corners = std::array<std::uint32_t, 4>;

    explicit LatticeMarch(const SampleLattice& lattice) : lattice_(lattice) {
        for (int k = 0; k < 6; ++k) {
            const GridSite far(lattice.side());
            std::array sites{GridSite(0), GridSite(0), far, far};
            sites[1][k / 2] = far.x;
            sites[2][(k / 2 + 1 + k % 2) % 3] = 0;
            Corners corners{};
            std::ranges::transform(sites, corners.begin(),
                                   [&](const GridSite& site) { return lattice.find(site); });
            descend(corners, 3);
        }
    }

    std::vector<Triple> triangles;
    /// For each of their points, the node in the clear that it lies beside, and the one that is not.
    std::vector<std::array<std::uint32_t, 2>> edges;

private:
    [[nodiscard]] const SampleLattice::Node& node(std::uint32_t id) const { return lattice_.nodes[id]; }

    /// Its longest edge is from its first corner to the one numbered `last`.
    void descend(Corners corners, int last) {
        const std::uint32_t middle = lattice_.find((node(corners[0]).site + node(corners[last]).site) / 2);
        if (middle == none || !node(middle).vertex)
            return addLeaf(corners);
        Corners other = corners;
        std::copy(corners.begin() + 1, corners.begin() + last + 1, other.begin());
        corners[last] = other[last] = middle;
        descend(corners, last == 1 ? 3 : last - 1);
        descend(other, last == 1 ? 3 : last - 1);
    }

    void addLeaf(Corners corners) {
        const std::size_t clear = 4 - std::ranges::partition(corners, [&](std::uint32_t id) {
                                          return node(id).sample.value > 0;
                                      }).size();
        const auto armOf = [&](std::size_t k) { return Vec3(node(corners[k]).site - node(corners[0]).site); };
        const bool rightHanded = dot(cross(armOf(1), armOf(2)), armOf(3)) > 0;
        const auto point = [&](std::size_t in, std::size_t out) {
            const auto [found, fresh] =
                numbers_.try_emplace(std::uint64_t{corners[in]} << 32U | corners[out], edges.size());
            if (fresh)
                edges.push_back({corners[in], corners[out]});
            return found->second;
        };
        const auto add = [&](const Triple& t) {
            triangles.push_back(rightHanded ? Triple{t[0], t[2], t[1]} : t);
        };
        if (clear == 1)
            add({point(0, 1), point(0, 2), point(0, 3)});
        if (clear == 3)
            add({point(0, 3), point(1, 3), point(2, 3)});
        if (clear == 2) {
            add({point(0, 2), point(0, 3), point(1, 3)});
            add({point(0, 2), point(1, 3), point(1, 2)});
        }
    }

    const SampleLattice& lattice_;
    std::unordered_map<std::uint64_t, std::uint32_t> numbers_;
};

/// By Newton's method, within a bracket.
FieldSample levelBetween(const DistanceField& field, const FieldSample& in, const FieldSample& out,
                         double precision) {
    // Off the lattice's points, so that no triangle is without area.
    constexpr double leastShare = 0.002;
    Vec2 range(0, 1);
    double share = in.value / (in.value - out.value);
    FieldSample found = in;
    for (int round = 0; round < 16; ++round) {
        found = field.at(between(in.point, out.point, std::clamp(share, leastShare, 1 - leastShare)), found);
        if (std::abs(found.value) <= precision || range.y < leastShare || range.x > 1 - leastShare)
            break;
        range[found.value > 0 ? 0 : 1] = share;
        share -= found.value / dot(found.normal, out.point - in.point);
        share = share > range.x && share < range.y && round % 3 < 2 ? share : (range.x + range.y) / 2;
    }
    return found;
}

void dropThinPieces(TriangleMesh& mesh, double thickness) {
    DisjointSets pieces(mesh.points.size());
    for (const Triple& triangle : mesh.triangles) {
        pieces.unite(triangle[0], triangle[1]);
        pieces.unite(triangle[0], triangle[2]);
    }
    std::vector<Vec2> sums(mesh.points.size(), Vec2(0)); // their volumes and their areas
    for (std::size_t id = 0; id < mesh.triangles.size(); ++id) {
        const std::uint32_t piece = pieces.find(mesh.triangles[id][0]);
        sums[piece] += Vec2(dot(mesh.areaOf(id), mesh.cornersOf(id)[0] - mesh.points[piece]) / 6,
                            length(mesh.areaOf(id)) / 2);
    }
    std::erase_if(mesh.triangles, [&](const Triple& triangle) {
        const Vec2& sum = sums[pieces.find(triangle[0])];
        return std::abs(sum.x) < thickness * sum.y / 2;
    });
}

} // namespace

LevelMesh levelMeshOf(const DistanceField& field, double tolerance, Stage stage) {
    const SampleLattice lattice(field, tolerance, stage.part(0, 0.6));
    LatticeMarch march(lattice);
    stage.report(0.8);
    LevelMesh level{{std::vector<Vec3>(march.edges.size()), std::move(march.triangles)},
                    std::vector<VertexNormals>(march.edges.size())};
    parallelFor(march.edges.size(), 256, [&](std::size_t k) {
        const FieldSample found = levelBetween(field, lattice.nodes[march.edges[k][0]].sample,
                                               lattice.nodes[march.edges[k][1]].sample, tolerance / 30);
        level.mesh.points[k] = found.point;
        level.normals[k].all[0] = found.normal;
    });
    dropThinPieces(level.mesh, 2 * tolerance);
    return level;
}

} // namespace loftsman
