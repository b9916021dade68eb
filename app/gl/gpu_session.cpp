#include "app/gl/gpu_session.hpp"

#include "core/base/limits.hpp"
#include "core/base/parallel.hpp"
#include "core/mesh/grid_bound.hpp"

#include <fmt/core.h>

#include <bit>
#include <unordered_map>

namespace loftsman {
namespace {

class Welder {
public:
    Welder(const Shape& shape, const Vec3& origin)
        : shape_(shape), origin_(origin), ofPatch_(shape.model.size()) {}

    void add(std::span<const CapturedVertex> vertices) {
        for (const CapturedVertex& vertex : vertices)
            ofPatch_.at(static_cast<std::size_t>(vertex.patch)).push_back(vertex);
    }

    /// Welds the patches before `end`, whose triangles must all have come.
    void weldUpTo(std::size_t end) {
        for (auto patch = static_cast<PatchId>(mesh.firstTriangle.size() - 1); patch < end; ++patch) {
            const std::vector<CapturedVertex> vertices = std::move(ofPatch_[patch]);
            std::unordered_map<std::uint64_t, std::uint32_t> corners;
            for (std::size_t first = 0; first + 2 < vertices.size(); first += 3) {
                Triangle triangle{};
                for (unsigned k = 0; k < 3; ++k) {
                    const CapturedVertex& vertex = vertices[first + k];
                    const auto [found, fresh] =
                        corners.try_emplace(std::bit_cast<std::uint64_t>(vertex.uv), mesh.corners.size());
                    if (fresh)
                        mesh.corners.push_back({vertexNumber(patch, vertex), vertex.normal, vertex.uv});
                    triangle[k] = found->second;
                }
                if (!isDegenerate(mesh.vertices(triangle)))
                    mesh.triangles.push_back(triangle);
            }
            mesh.firstTriangle.push_back(mesh.triangles.size());
            mesh.firstCorner.push_back(mesh.corners.size());
        }
    }

    Mesh mesh;

private:
    std::uint32_t vertexNumber(PatchId patch, const CapturedVertex& vertex) {
        const auto next = static_cast<std::uint32_t>(mesh.positions.size());
        for (unsigned side = 0; side < 4; ++side) {
            const float t = vertex.uv[static_cast<int>(sideAxis(side))];
            if (Vec2(vertex.uv) != sideParameter(side, t))
                continue;
            const EdgeId edge = shape_.topology.edgeOf(4 * patch + side);
            const bool atPoint = t == 0 || t == 1 || shape_.topology.kind(edge) == EdgeKind::Collapsed;
            const auto bits = std::bit_cast<std::array<std::uint32_t, 3>>(vertex.position + 0.0F);
            const Key key{atPoint ? sidePoints(shape_.model, 4 * patch + side)[t == 0 ? 0 : 3] : none,
                          atPoint ? none : edge, bits[0], bits[1], bits[2]};
            const std::uint32_t number = shared_.try_emplace(key, next).first->second;
            if (number != next)
                return number;
            break;
        }
        mesh.positions.push_back(origin_ + Vec3(vertex.position));
        return next;
    }

    using Key = std::array<std::uint32_t, 5>;

    const Shape& shape_;
    Vec3 origin_;
    std::vector<std::vector<CapturedVertex>> ofPatch_;
    std::map<Key, std::uint32_t> shared_;
};

} // namespace

GpuSession::GpuSession(const Shape& shape, Driver driver, ShaderSources sources)
    : shape_(shape), programs_(std::move(driver), std::move(sources)), tessellator_(programs_, patches_) {
    programs_.driver().requireTessellation();
    patches_.update(shape, {true, {}});
    patches_.showAll();
}

GpuTessellator& GpuSession::tessellator() {
    target_.begin(1, 1);
    return tessellator_;
}

Mesh GpuSession::mesh(const GpuLevels& levels) {
    requireAffordable(2 * levels.uniform.x * levels.uniform.x * static_cast<double>(shape_.model.size()),
                      limits::triangles);
    GpuLevels ordered = levels;
    std::stable_sort(ordered.plan.blocks.begin(), ordered.plan.blocks.end(),
                     [](const TileBlock& a, const TileBlock& b) { return a.patch < b.patch; });
    Welder welder(shape_, patches_.origin());
    tessellator().capture(ordered, [&](std::span<const CapturedVertex> vertices) {
        welder.add(vertices);
        if (!vertices.empty())
            welder.weldUpTo(static_cast<std::size_t>(vertices.back().patch));
    });
    welder.weldUpTo(shape_.model.size());
    return std::move(welder.mesh);
}

BoundedMesh GpuSession::meshWithin(double tolerance) {
    const Box box = shape_.tree.bounds();
    const double finest = 5e-7 * box.diagonal() + 2 * box.roundingError();
    if (!(tolerance >= finest))
        throw Error(fmt::format("the GPU works in single precision, and cannot hold a tolerance below {:.2g} "
                                "here: use the CPU back end",
                                finest));
    // Each round gives a failing patch at least a tenth more triangles, and most need none or one.
    constexpr int mostRounds = 40;
    const Model& model = shape_.model;
    const double wanted = tolerance - box.roundingError();
    std::vector<Vec2> levels(model.size());
    parallelFor(model.size(), 16,
                [&](std::size_t id) { levels[id] = likelyLevels(model.patch(id), wanted); });
    std::vector<double> bounds(model.size() + 1, 0.0);
    for (int round = 0; round < mostRounds; ++round) {
        double estimate = 0;
        for (const Vec2& each : levels)
            estimate += 2 * each.x * each.y;
        requireAffordable(estimate, limits::triangles);
        patches_.setLevels(shape_, levels);
        BoundedMesh result{
            mesh(GpuLevels::within(Allowance::inUnits(1), shape_, patches_.rates(), programs_.driver()))};
        parallelFor(model.size(), 4, [&](std::size_t id) {
            bounds[id] = boundOfPatch(model, result.mesh, static_cast<PatchId>(id), wanted);
            if (!(bounds[id] <= wanted))
                levels[id] =
                    glm::max(levels[id], 0.7) * std::clamp(std::sqrt(bounds[id] / wanted), 1.05, 1.3);
        });
        result.errorBound = std::ranges::max(bounds) + box.roundingError();
        if (std::ranges::all_of(bounds, [&](double bound) { return bound <= wanted; })) {
            patches_.update(shape_, {true, {}});
            patches_.showAll();
            return result;
        }
    }
    throw Error(fmt::format("the GPU's triangles stay {:.3g} from the surface: use the CPU back end",
                            std::ranges::max(bounds)));
}

} // namespace loftsman
