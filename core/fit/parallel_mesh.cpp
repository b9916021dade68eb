#include "core/fit/parallel_mesh.hpp"

#include "core/base/parallel.hpp"

#include <unordered_map>

namespace loftsman {
namespace {

/// The signed distance to a mesh, less a level, at the points of a grid. Far from the level only its sign is
/// right.
class DistanceGrid {
public:
    DistanceGrid(const TriangleMesh& closed, double level, double cell, Stage stage)
        : tree_(closed), level_(level), cell_(cell) {
        // Odd shares of a cell, so that no line of the grid runs along an edge of a mesh with round numbers.
        low_ = tree_.bounds().min - std::max(level, 0.0) - cell * Vec3(1.2718, 1.3141, 1.1618);
        counts_ =
            block * (glm::ivec3((tree_.bounds().max + std::max(level, 0.0) - low_) / cell + 2.0) / block + 1);
        values_.resize(indexOf(counts_ - 1) + 1);
        parallelFor(static_cast<std::size_t>(counts_.x) * counts_.y, 64, [&](std::size_t k) {
            markInside({static_cast<int>(k) % counts_.x, static_cast<int>(k) / counts_.x});
        });
        const glm::ivec3 blocks = counts_ / block;
        for (int z = 0; z < blocks.z; ++z) {
            stage.report(z, blocks.z);
            parallelFor(static_cast<std::size_t>(blocks.x) * blocks.y, 8, [&](std::size_t k) {
                measure(block *
                        glm::ivec3(static_cast<int>(k) % blocks.x, static_cast<int>(k) / blocks.x, z));
            });
        }
    }

    [[nodiscard]] const glm::ivec3& counts() const { return counts_; }
    [[nodiscard]] std::size_t indexOf(const glm::ivec3& at) const {
        return (static_cast<std::size_t>(at.x) * counts_.y + at.y) * counts_.z + at.z;
    }
    [[nodiscard]] Vec3 pointOf(const glm::ivec3& at) const { return low_ + cell_ * Vec3(at); }
    [[nodiscard]] double valueAt(const glm::ivec3& at) const { return values_[indexOf(at)]; }

private:
    static constexpr int block = 4;

    /// Sets a column to −1 inside and 1 outside.
    void markInside(glm::ivec2 column) {
        const Vec3 start = pointOf({column, 0});
        std::vector<int> changes(counts_.z + 1);
        tree_.search(
            [&](const Box& box) {
                return Vec2(start) == glm::clamp(Vec2(start), Vec2(box.min), Vec2(box.max));
            },
            [&](std::uint32_t triangle) {
                if (const std::optional<double> height =
                        distanceToTriangle({start, {0, 0, 1}}, tree_.mesh().cornersOf(triangle)))
                    changes[std::min(static_cast<int>(*height / cell_) + 1, counts_.z)] +=
                        tree_.mesh().areaOf(triangle).z < 0 ? 1 : -1;
            });
        for (int z = 0, depth = 0; z < counts_.z; ++z) {
            depth += changes[z];
            values_[indexOf({column, z})] = depth > 0 ? -1 : 1;
        }
    }

    void measure(const glm::ivec3& first) {
        const glm::ivec3 middle = first + block / 2;
        TriangleFoot foot = tree_.nearest(pointOf(middle));
        const double rough = valueAt(middle) * foot.distance - level_;
        // No point of the block is then at a cube that the level passes through.
        const bool far = std::abs(rough) > std::sqrt(3) * (block / 2.0 + 1) * cell_;
        for (int k = 0; k < block * block * block; ++k) {
            const glm::ivec3 at = first + glm::ivec3(k / block / block, k / block % block, k % block);
            if (!far)
                foot = tree_.nearest(pointOf(at), foot.triangle);
            values_[indexOf(at)] = static_cast<float>(far ? rough : valueAt(at) * foot.distance - level_);
        }
    }

    TriangleTree tree_;
    double level_;
    double cell_;
    Vec3 low_{0};
    glm::ivec3 counts_{0};
    std::vector<float> values_;
};

/// Each cube is six tetrahedra about its diagonal, which leaves no case in doubt and no crack.
class TetrahedronMarch {
public:
    explicit TetrahedronMarch(const DistanceGrid& grid) : grid_(grid) {}

    void addCube(const glm::ivec3& first) {
        int inside = 0;
        for (int k = 0; k < 8; ++k)
            inside += grid_.valueAt(first + glm::ivec3(k / 4, k / 2 % 2, k % 2)) < 0 ? 1 : 0;
        for (int k = 0; k < 6 && inside % 8 != 0; ++k) {
            std::array corners{first, first, first + 1, first + 1};
            ++corners[1][k / 2];
            --corners[2][(k / 2 + 1 + k % 2) % 3];
            addTetrahedron(corners);
        }
    }

    TriangleMesh mesh;

private:
    std::uint32_t pointBetween(const glm::ivec3& in, const glm::ivec3& out) {
        // Off the grid's points, so that no triangle is without area.
        constexpr double leastShare = 0.01;
        const auto [found, fresh] =
            numbers_.try_emplace(grid_.indexOf(in) << 32U | grid_.indexOf(out), mesh.points.size());
        if (fresh)
            mesh.points.push_back(
                between(grid_.pointOf(in), grid_.pointOf(out),
                        std::clamp(grid_.valueAt(in) / (grid_.valueAt(in) - grid_.valueAt(out)), leastShare,
                                   1 - leastShare)));
        return found->second;
    }

    void addTetrahedron(std::array<glm::ivec3, 4> corners) {
        const std::size_t outside = std::ranges::partition(corners, [&](const glm::ivec3& at) {
                                        return grid_.valueAt(at) < 0;
                                    }).size();
        const auto point = [&](std::size_t in, std::size_t out) {
            return pointBetween(corners[in], corners[out]);
        };
        const auto add = [&](const Triple& triangle) {
            mesh.triangles.push_back(triangle);
            if (dot(mesh.areaOf(mesh.triangles.size() - 1), Vec3(corners[3] - corners[0])) < 0)
                std::swap(mesh.triangles.back()[1], mesh.triangles.back()[2]);
        };
        if (outside == 3)
            add({point(0, 1), point(0, 2), point(0, 3)});
        if (outside == 1)
            add({point(0, 3), point(1, 3), point(2, 3)});
        if (outside == 2) {
            add({point(0, 3), point(0, 2), point(1, 2)});
            add({point(0, 3), point(1, 2), point(1, 3)});
        }
    }

    const DistanceGrid& grid_;
    std::unordered_map<std::uint64_t, std::uint32_t> numbers_;
};

} // namespace

TriangleMesh parallelMesh(const TriangleMesh& closed, double distance, double cell, Stage stage) {
    if (closed.triangles.empty())
        return {};
    const DistanceGrid grid(closed, distance, cell, stage);
    TetrahedronMarch march(grid);
    const glm::ivec3 cubes = grid.counts() - 1;
    for (int k = 0; k < cubes.x * cubes.y * cubes.z; ++k)
        march.addCube({k / cubes.z / cubes.y, k / cubes.z % cubes.y, k % cubes.z});
    return std::move(march.mesh);
}

} // namespace loftsman
