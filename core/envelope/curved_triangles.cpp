#include "core/envelope/curved_triangles.hpp"

#include "core/analysis/crossings.hpp"
#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/surface/fold.hpp"

#include <map>
#include <numeric>

namespace loftsman {
namespace {

/// Triangles that differ less, or on a crease by half as much, are one face to the user.
constexpr double mostSheetTurn = toRadians(50);

/// Of the tolerance. The ends of a shorter edge may be taken for one point.
constexpr double leastEdgeShare = 0.01;

/// From one end of an edge to the control point beside it, given the normals of its two triangles there.
Vec3 handleAlong(const Vec3& chord, const Vec3& left, const Vec3& right) {
    constexpr double leastCosine = 0.8; // an edge that leaves at more than 37° does not follow the surface
    const Vec3 way = unitOrZero(left == right ? chord - dot(chord, left) * left : cross(left, right));
    const double cosine = dot(way, unitOrZero(chord));
    // An arc's handles.
    return std::abs(cosine) < leastCosine
               ? chord / 3.0
               : std::copysign(2 * length(chord) / (3 + 3 * std::abs(cosine)), cosine) * way;
}

/// Cubic triangles, after Vlachos and others, "Curved PN Triangles", 2001.
class Curver {
public:
    Curver(const LevelMesh& level, const DistanceField& field, double tolerance)
        : field_(field), tolerance_(tolerance), values_(level.mesh.triangles.size()) {
        const TriangleMesh& mesh = level.mesh;
        model_.points = mesh.points;
        std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> numbers;
        for (std::uint32_t id = 0; id < mesh.triangles.size(); ++id) {
            Triple corners = mesh.triangles[id];
            const auto lengthFrom = [&](std::uint32_t v) {
                const std::size_t k = std::ranges::find(corners, v) - corners.begin();
                return distance(mesh.points[v], mesh.points[corners[(k + 1) % 3]]);
            };
            // The pole is the sharpest corner.
            std::ranges::rotate(corners, std::ranges::min_element(corners, {}, lengthFrom));
            Face face;
            for (unsigned k = 0; k < 3; ++k) {
                const std::array ends{corners[k], corners[(k + 1) % 3]};
                const auto [found, fresh] = numbers.try_emplace(std::minmax(ends[0], ends[1]), edges_.size());
                if (fresh)
                    edges_.push_back({{ends[0], model_.addPoint({}), model_.addPoint({}), ends[1]}});
                Edge& edge = edges_[found->second];
                edge.triangles[fresh ? 0 : 1] = id;
                edgesOf_.push_back(found->second);
                for (unsigned slot = 0; slot < 4; ++slot)
                    face.points[sideSlot(k == 2 ? 3 : k, slot)] =
                        edge.points[fresh == (k < 2) ? slot : 3 - slot];
            }
            face.points[13] = face.points[14] = corners[2];
            for (const unsigned slot : {5, 6, 9, 10})
                face.points[slot] = model_.addPoint({});
            model_.faces.push_back(face);
            facings_.push_back(unitOrZero(mesh.areaOf(id)));
        }
        DisjointSets sheets(model_.size());
        for (Edge& edge : edges_) {
            // So short an edge is within the tolerance as it is, and where sheets crowd its normals mislead.
            edge.bend =
                distance(mesh.points[edge.points[0]], mesh.points[edge.points[3]]) < 2 * tolerance ? 0 : 1;
            const bool atCrease =
                std::min(level.normals[edge.points[0]].count, level.normals[edge.points[3]].count) > 1;
            if (angleBetween(facings_[edge.triangles[0]], facings_[edge.triangles[1]]) <
                (atCrease ? 0.5 : 1) * mostSheetTurn)
                sheets.unite(edge.triangles[0], edge.triangles[1]);
            for (unsigned end = 0; end < 2; ++end) {
                const VertexNormals& normals = level.normals[edge.points[3 * end]];
                edge.handles[end] =
                    handleAlong(mesh.points[edge.points[3 - 3 * end]] - mesh.points[edge.points[3 * end]],
                                normals.nearestTo(facings_[edge.triangles[0]]),
                                normals.nearestTo(facings_[edge.triangles[1]]));
            }
        }
        for (PatchId id = 0; id < model_.size(); ++id)
            model_.faces[id].source = sheets.find(id);
        flattenGrooves();
    }

    CurvedTriangles run(Stage stage) {
        std::vector<PatchId> tangled;
        std::vector<PatchId> fresh(model_.size());
        std::iota(fresh.begin(), fresh.end(), 0);
        const Topology topology(model_);
        for (int round = 0; !fresh.empty(); ++round) {
            std::vector<bool> changed(model_.size());
            for (; !fresh.empty(); fresh = straightened(placed(fresh))) {
                for (const PatchId id : fresh)
                    changed[id] = true;
            }
            std::vector<PatchId> crossing;
            for (const Intersection& each :
                 findMeetings(model_, topology, round == 0 ? stage : stage.part(1, 1),
                              [&](PatchId a, PatchId b) { return changed[a] || changed[b]; })) {
                if (isFlat(each.patches[0]) && isFlat(each.patches[1]))
                    tangled.insert(tangled.end(), each.patches.begin(), each.patches.end());
                crossing.insert(crossing.end(), each.patches.begin(), each.patches.end());
            }
            fresh = straightened(crossing);
        }
        const std::size_t meeting = tangled.size();
        for (PatchId id = 0; id < model_.size(); ++id) {
            // One that is still curved has been proved already.
            if ((isFlat(id) && !isProvedUnfolded(model_.patch(id), facings_[id])) ||
                std::ranges::any_of(edgesOf(id), [&](std::uint32_t edge) {
                    return distance(model_.points[edges_[edge].points[0]],
                                    model_.points[edges_[edge].points[3]]) < leastEdgeShare * tolerance_;
                }))
                tangled.push_back(id);
        }
        Vec2 all(0);
        for (const Vec2& each : values_)
            all = {std::min(all.x, each.x), std::max(all.y, each.y)};
        const bool degenerate = tangled.size() > meeting;
        return {std::move(model_), all, sortedUnique(std::move(tangled)), degenerate};
    }

private:
    struct Edge {
        std::array<PointId, 4> points;
        std::array<std::uint32_t, 2> triangles{};
        std::array<Vec3, 2> handles{};
        double bend = 1; ///< 0 makes it straight
    };

    [[nodiscard]] std::span<const std::uint32_t> edgesOf(PatchId id) const {
        return std::span(edgesOf_).subspan(3 * id, 3);
    }
    [[nodiscard]] bool isFlat(PatchId id) const {
        return std::ranges::all_of(edgesOf(id), [&](std::uint32_t edge) { return edges_[edge].bend == 0; });
    }

    /// The sides of a narrow groove or fin would cross if they bent, by too little to be found every time.
    void flattenGrooves() {
        constexpr double grooveCosine = -0.9; // 26° between them
        for (const Edge& edge : edges_) {
            for (unsigned k = 0;
                 k < 6 && dot(facings_[edge.triangles[0]], facings_[edge.triangles[1]]) < grooveCosine; ++k)
                edges_[edgesOf(edge.triangles[k / 3])[k % 3]].bend = 0;
        }
    }

    /// Returns the patches that this changes.
    std::vector<PatchId> straightened(const std::vector<PatchId>& patches) {
        std::vector<std::uint32_t> edges;
        for (const PatchId id : patches)
            std::ranges::copy(edgesOf(id), std::back_inserter(edges));
        std::vector<PatchId> changed;
        for (const std::uint32_t id : sortedUnique(std::move(edges))) {
            if (edges_[id].bend == 0)
                continue;
            edges_[id].bend -= 0.5;
            std::ranges::copy(edges_[id].triangles, std::back_inserter(changed));
        }
        return sortedUnique(std::move(changed));
    }

    /// Sets the control points of patches, and measures them. Returns those that fold or stray.
    std::vector<PatchId> placed(const std::vector<PatchId>& patches) {
        std::vector<Vec3>& points = model_.points;
        for (const PatchId id : patches) {
            for (const std::uint32_t number : edgesOf(id)) {
                const auto& [on, triangles, handles, bend] = edges_[number];
                const Vec3 third = (points[on[3]] - points[on[0]]) / 3.0;
                points[on[1]] = points[on[0]] + between(third, handles[0], bend);
                points[on[2]] = points[on[3]] + between(-third, handles[1], bend);
            }
        }
        std::vector<std::uint8_t> bad(patches.size());
        parallelFor(patches.size(), 16, [&](std::size_t k) {
            const PatchId id = patches[k];
            const auto at = [&](unsigned slot) -> Vec3& { return points[model_.faces[id].points[slot]]; };
            const Vec3 centre =
                (at(1) + at(2) + at(4) + at(7) + at(8) + at(11)) / 4.0 - (at(0) + at(3) + at(12)) / 6.0;
            at(5) = between(centre, at(4), 1 / 3.0);
            at(6) = between(centre, at(7), 1 / 3.0);
            at(9) = between(at(8), at(11), 1 / 3.0);
            at(10) = between(at(11), at(8), 1 / 3.0);
            values_[id] = valuesOn(model_.patch(id));
            bad[k] = std::max(-values_[id].x, values_[id].y) > tolerance_ ||
                             !isProvedUnfolded(model_.patch(id), facings_[id])
                         ? 1
                         : 0;
        });
        std::vector<PatchId> found;
        for (std::size_t k = 0; k < patches.size(); ++k) {
            if (bad[k] != 0)
                found.push_back(patches[k]);
        }
        return found;
    }

    /// At points that are half the distance apart, or on a large patch at twelve along each side.
    [[nodiscard]] Vec2 valuesOn(const Patch& patch) const {
        const auto stepsFor = [&](double size) {
            return 4 + static_cast<int>(std::min(2 * size / field_.distance(), 8.0));
        };
        const int rows = stepsFor(std::max(distance(patch[0], patch[12]), distance(patch[3], patch[12])));
        const int columns = stepsFor(distance(patch[0], patch[3]));
        Vec2 range(0);
        FieldSample last;
        for (int row = 0; row < rows; ++row) {
            const int steps = 1 + (columns - 1) * (rows - row) / rows;
            for (int k = 0; k <= steps; ++k) {
                last = field_.at(position(patch, {1.0 * k / steps, 1.0 * row / rows}), last);
                range = {std::min(range.x, last.value), std::max(range.y, last.value)};
            }
        }
        return range;
    }

    const DistanceField& field_;
    double tolerance_;
    Model model_;
    std::vector<Edge> edges_;
    std::vector<std::uint32_t> edgesOf_; ///< three for each patch
    std::vector<Vec3> facings_;
    std::vector<Vec2> values_;
};

} // namespace

CurvedTriangles curveTriangles(const LevelMesh& level, const DistanceField& field, double tolerance,
                               Stage stage) {
    return Curver(level, field, tolerance).run(stage);
}

} // namespace loftsman
