#include "core/view/display_mesh.hpp"

#include "core/base/limits.hpp"
#include "core/base/parallel.hpp"
#include "core/mesh/pattern_evaluator.hpp"

#include <utility>

namespace loftsman {
namespace {

struct Tile {
    TileBlock place;
    std::array<std::uint8_t, 6> levels{};
    std::size_t firstPoint = 0;
    std::size_t firstTriangle = 0;
};

std::vector<Tile> visibleTiles(const Shape& shape, const Allowance& allowance, const TilePlan& plan) {
    std::vector<Tile> tiles;
    const auto consider = [&](PatchId id, unsigned x, unsigned y) {
        const double size = 1.0 / plan.tiles;
        const Patch patch = shape.model.patch(id);
        if (shape.model.faces[id].hidden)
            return;
        if (!allowance.culls ||
            allowance.projection.maySee(
                plan.tiles == 1 ? patch : subPatch(patch, size * Vec2(x, y), size * Vec2(x + 1, y + 1)))) {
            tiles.push_back({{id, x, y, 1}});
        }
    };
    for (PatchId id = 0; plan.tiles == 1 && plan.blocks.empty() && id < shape.model.size(); ++id)
        consider(id, 0, 0);
    for (const TileBlock& block : plan.blocks) {
        for (unsigned k = 0; k < block.size * block.size; ++k)
            consider(block.patch, block.x + k % block.size, block.y + k / block.size);
    }
    return tiles;
}

Sampling samplingOf(const Tile& tile, unsigned tiles) {
    const auto knots = [&](unsigned k) {
        return uniformKnots(tile.levels[k], k % 2 == 0 ? tile.place.x : tile.place.y, tiles);
    };
    return {{knots(4), knots(5)}, {knots(0), knots(1), knots(2), knots(3)}};
}

} // namespace

DisplayMesh displayMesh(const Mesh& mesh, const Vec3& origin) {
    DisplayMesh result{{}, {}, {}, mesh.triangles};
    for (std::size_t patch = 0; patch + 1 < mesh.firstCorner.size(); ++patch) {
        for (std::size_t k = mesh.firstCorner[patch]; k < mesh.firstCorner[patch + 1]; ++k) {
            const Corner& corner = mesh.corners[k];
            result.positions.emplace_back(mesh.positions[corner.vertex] - origin);
            result.normals.push_back(corner.normal);
            result.places.emplace_back(corner.uv, patch);
        }
    }
    return result;
}

DisplayMesh adaptiveMesh(const Shape& shape, const RateTable& rates, const Allowance& allowance,
                         const TilePlan& plan, const Vec3& origin) {
    std::vector<Tile> tiles = visibleTiles(shape, allowance, plan);
    std::size_t points = 0;
    std::size_t triangles = 0;
    for (Tile& tile : tiles) {
        const std::array<double, 6> levels = tileLevels(shape, rates, allowance, tile.place, plan.tiles);
        // Two at least, so that no grid is one cell wide beside a finer side.
        for (unsigned k = 0; k < 6; ++k)
            tile.levels[k] = static_cast<std::uint8_t>(std::clamp(std::ceil(levels[k]), 2.0, 64.0));
        for (unsigned k = 4; k < 6; ++k)
            tile.levels[k] = std::min({tile.levels[k], tile.levels[k - 4], tile.levels[k - 2]});
        const Sampling sampling = samplingOf(tile, plan.tiles);
        tile.firstPoint = std::exchange(points, points + pointCount(sampling));
        tile.firstTriangle = std::exchange(triangles, triangles + triangleCount(sampling));
    }
    requireAffordable(static_cast<double>(triangles), limits::triangles);
    DisplayMesh mesh{std::vector<Vec3f>(points), std::vector<Vec3f>(points), std::vector<Vec3f>(points),
                     std::vector<Triangle>(triangles)};
    parallelRanges(tiles.size(), 4, [&](std::size_t begin, std::size_t end) {
        PatternEvaluator<float> samples;
        for (const Tile& tile : std::span(tiles).subspan(begin, end - begin)) {
            const Sampling sampling = samplingOf(tile, plan.tiles);
            const Pattern pattern(sampling);
            samples.evaluate(shape.model.patch(tile.place.patch), origin, sampling);
            for (std::size_t k = 0; k < pattern.points.size(); ++k) {
                mesh.positions[tile.firstPoint + k] = samples.positions[k];
                mesh.normals[tile.firstPoint + k] = samples.normals[k];
                mesh.places[tile.firstPoint + k] = Vec3f(pattern.points[k], tile.place.patch);
            }
            const auto base = static_cast<std::uint32_t>(tile.firstPoint);
            std::size_t next = tile.firstTriangle;
            for (Cell cell : pattern.cells) {
                // Beside a finer side, only the shorter diagonal is sure to stay within one cell.
                const auto span = [&](unsigned k) {
                    return distance(pattern.points[cell.points[k]], pattern.points[cell.points[k + 2]]);
                };
                if (cell.isQuad() && span(1) < (1 - 1e-9) * span(0))
                    cell.swapDiagonal();
                for (unsigned k = 1; k < (cell.isQuad() ? 3U : 2U); ++k)
                    mesh.triangles[next++] = {base + cell.points[0], base + cell.points[k],
                                              base + cell.points[k + 1]};
            }
        }
    });
    return mesh;
}

DisplayMesh displayedTriangles(const Shape& shape, const RateTable& rates, const Tessellation& tessellation,
                               const Projection& projection, const Vec3& origin, PatchId only) {
    if (tessellation.detail != Detail::Uniform) {
        const Allowance allowance = Allowance::inPixels(tessellation.pixelError, projection, shape);
        TilePlan plan = planTiles(shape, rates, allowance);
        return only == none || plan.keepOnly(only) ? adaptiveMesh(shape, rates, allowance, plan, origin)
                                                   : DisplayMesh();
    }
    const auto level = static_cast<std::uint32_t>(std::ceil(tessellation.level));
    const std::size_t count = only == none ? shape.model.size() : 1;
    requireAffordable(2.0 * level * level * static_cast<double>(count), limits::displayTriangles);
    DisplayMesh mesh;
    for (std::size_t id = only == none ? 0 : only, end = id + count; id < end; ++id) {
        const Patch patch = translated(shape.model.patch(id), -origin);
        for (std::uint32_t k = 0; k < (level + 1) * (level + 1) && !shape.model.faces[id].hidden; ++k) {
            const Vec2 uv = Vec2(k % (level + 1), k / (level + 1)) / static_cast<double>(level);
            const auto at = static_cast<std::uint32_t>(mesh.positions.size());
            mesh.positions.emplace_back(position(patch, uv));
            mesh.places.emplace_back(uv, id);
            if (uv.x < 1 && uv.y < 1)
                mesh.triangles.insert(mesh.triangles.end(),
                                      {{at, at + 1, at + level + 2}, {at, at + level + 2, at + level + 1}});
        }
    }
    return mesh;
}

} // namespace loftsman
