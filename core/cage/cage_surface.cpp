#include "core/cage/cage_surface.hpp"

#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/cage/fan.hpp"
#include "core/surface/room.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// The blocks of the limit surface, with the fans at irregular vertices made smooth.
class SmoothBlocks {
public:
    SmoothBlocks(const CageLevels& levels, std::span<const Vec3> vertices)
        : mesh_(levels[1]), points_(levels, vertices) {}

    BlockNet at(std::uint32_t corner) {
        BlockNet net = points_.block(corner);
        // The cage's vertex, and the centre of its face.
        for (const unsigned k : {0, 2}) {
            const BlockNet* change = changeAt(4 * corner + k);
            for (unsigned slot = 0; slot < 49 && change != nullptr; ++slot)
                net[blockSlot(k, slot % 7, slot / 7)] += (*change)[slot];
        }
        return net;
    }

private:
    [[nodiscard]] bool isSharp(std::uint32_t h) const { return points_.isSharp(4 * h); }

    /// Two creases that leave a corner in one line span no plane, and are taken to run through it.
    static FanKind::Form formOfCorner(const std::vector<BlockNet>& blocks) {
        const auto way = [](const BlockNet& net, unsigned slot) { return unitOrZero(net[slot] - net[0]); };
        return length(way(blocks.front(), 1) + way(blocks.back(), 7)) < 1e-3 ? FanKind::Flat
                                                                             : FanKind::Corner;
    }

    /// For a half edge after one step; null where its vertex is regular.
    const BlockNet* changeAt(std::uint32_t h) {
        if (const auto found = changes_.find(h); found != changes_.end())
            return &found->second;
        const unsigned sharp = points_.sharpAt(mesh_.vertex[h]);
        std::uint32_t first = sharp == 0 ? mesh_.leaving[mesh_.vertex[h]] : h;
        while (sharp > 0 && !isSharp(first))
            first = mesh_.next(mesh_.twin[first]);
        std::vector<std::uint32_t> fan{first};
        for (std::uint32_t at = mesh_.turn(first); at != none && at != first && !isSharp(at);
             at = mesh_.turn(at))
            fan.push_back(at);
        if (fan.size() == 1 || (sharp == 0 && fan.size() == 4) || (sharp == 2 && fan.size() == 2))
            return nullptr;
        std::vector<BlockNet> blocks(fan.size());
        for (std::size_t k = 0; k < fan.size(); ++k) {
            const BlockNet& net = points_.block(fan[k] / 4);
            for (unsigned slot = 0; slot < 49; ++slot)
                blocks[k][slot] = net[blockSlot(fan[k] % 4, slot % 7, slot / 7)];
        }
        const FanKind::Form form = sharp < 3 ? static_cast<FanKind::Form>(sharp) : formOfCorner(blocks);
        blocks = smoothingOf({form, static_cast<std::uint32_t>(fan.size())}, blocks);
        for (std::size_t k = 0; k < fan.size(); ++k)
            changes_[fan[k]] = blocks[k];
        return &changes_[h];
    }

    const HalfEdges& mesh_;
    LimitPoints points_;
    std::unordered_map<std::uint32_t, BlockNet> changes_;
};

} // namespace

Face CageSurface::faceOf(PatchId patch) const {
    const HalfEdges& fine = levels_[2];
    Face face{.source = mesh().face[patch / 4]};
    for (unsigned side = 0; side < 4; ++side) {
        const std::uint32_t h = 4 * patch + side;
        const auto slot = [&](unsigned k, unsigned depth) {
            return sideSlot(side, runsAnticlockwise(side) ? k : 3 - k, depth);
        };
        const std::uint32_t edge = fine.size() + 2 * fine.edge[h];
        const std::uint32_t against = fine.along[fine.edge[h]] == h ? 0 : 1;
        face.points[slot(0, 0)] = firstCornerPoint() + fine.vertex[h];
        face.points[slot(1, 0)] = edge + against;
        face.points[slot(2, 0)] = edge + 1 - against;
        face.points[slot(1, 1)] = h;
        face.creases |= fine.sharpness[fine.edge[h]] >= 1 && fine.twin[h] != none ? 1U << side : 0U;
    }
    return face;
}

std::vector<std::uint32_t> CageSurface::blocksAround(std::vector<std::uint32_t> vertices) const {
    const HalfEdges& coarse = mesh();
    std::vector<std::uint32_t> faces;
    for (int ring = 0; ring < 2; ++ring) {
        for (const std::uint32_t v : vertices)
            coarse.forCornersAt(v, [&](std::uint32_t h) { faces.push_back(coarse.face[h]); });
        faces = sortedUnique(std::move(faces));
        vertices = verticesOf(coarse, {.faces = faces});
    }
    std::vector<std::uint32_t> blocks;
    for (const std::uint32_t f : faces) {
        for (std::uint32_t h = coarse.first[f]; h < coarse.first[f + 1]; ++h)
            blocks.push_back(h);
    }
    // A fan changes as a whole.
    for (const std::uint32_t v : vertices) {
        std::vector<std::uint32_t> fan;
        bool plain = true;
        coarse.forCornersAt(v, [&](std::uint32_t h) {
            fan.push_back(h);
            plain = plain && coarse.sharpness[coarse.edge[h]] == 0;
        });
        if (!plain || fan.size() != 4)
            blocks.insert(blocks.end(), fan.begin(), fan.end());
    }
    return sortedUnique(std::move(blocks));
}

std::vector<std::pair<PointId, Vec3>> CageSurface::pointsOf(std::span<const Vec3> vertices,
                                                            std::span<const std::uint32_t> blocks) const {
    std::vector<std::pair<PointId, Vec3>> points(49 * blocks.size());
    parallelRanges(blocks.size(), 512, [&](std::size_t begin, std::size_t end) {
        SmoothBlocks smooth(levels_, vertices);
        for (std::size_t k = begin; k < end; ++k) {
            const BlockNet net = smooth.at(blocks[k]);
            for (unsigned part = 0; part < 4; ++part) {
                const Face face = faceOf(4 * blocks[k] + part);
                for (unsigned slot = 0; slot < 16; ++slot) {
                    const unsigned own = blockSlot(part, slot % 4, slot / 4);
                    points[49 * k + own] = {face.points[slot], net[own]};
                }
            }
        }
    });
    std::ranges::stable_sort(points, {}, &std::pair<PointId, Vec3>::first);
    points.erase(std::unique(points.begin(), points.end(),
                             [](const auto& a, const auto& b) { return a.first == b.first; }),
                 points.end());
    return points;
}

std::vector<Vec3> CageSurface::allPoints(std::span<const Vec3> vertices) const {
    std::vector<Vec3> points(pointCount(), Vec3(0));
    constexpr std::uint32_t atOnce = 4096;
    for (std::uint32_t end = mesh().size(); end > 0; end -= std::min(end, atOnce)) {
        std::vector<std::uint32_t> blocks(std::min(end, atOnce));
        std::iota(blocks.begin(), blocks.end(), end - std::min(end, atOnce));
        for (const auto& [id, point] : pointsOf(vertices, blocks))
            points[id] = point;
    }
    return points;
}

Patch CageSurface::patchOf(std::span<const Vec3> vertices, PatchId patch) const {
    const BlockNet net = SmoothBlocks(levels_, vertices).at(patch / 4);
    Patch result;
    for (unsigned slot = 0; slot < 16; ++slot)
        result[slot] = net[blockSlot(patch % 4, slot % 4, slot / 4)];
    return result;
}

std::vector<Vec3> CageSurface::refinedVertices(std::span<const Vec3> vertices) const {
    LimitPoints points(levels_, vertices);
    std::vector<Vec3> refined(levels_[1].vertexCount());
    for (std::uint32_t v = 0; v < refined.size(); ++v)
        refined[v] = points.point(1, v);
    return refined;
}

void placeCage(Model& model, Cage& cage, const CageSurface& surface, std::span<const Face> looks,
               std::size_t at) {
    requireRoom(model.size() + surface.patchCount());
    for (const Vec3& vertex : cage.vertices)
        requireUsable(vertex);
    cage.firstPoint = static_cast<PointId>(model.points.size());
    const std::vector<Vec3> points = surface.allPoints(cage.vertices);
    model.points.insert(model.points.end(), points.begin(), points.end());
    const std::uint32_t firstSource = nextSource(model);
    model.faces.insert(model.faces.begin() + static_cast<std::ptrdiff_t>(at), surface.patchCount(), Face());
    for (PatchId id = 0; id < surface.patchCount(); ++id) {
        Face& face = model.faces[at + id] = surface.faceOf(id);
        const Face& look = looks[looks.size() == 1 ? 0 : face.source];
        for (PointId& point : face.points)
            point += cage.firstPoint;
        face.source += firstSource;
        face.name = look.name;
        face.paintLike(look);
        face.hidden = look.hidden;
    }
}

Patch flatPatchOf(const Cage& cage, const HalfEdges& mesh, PatchId patch) {
    const std::uint32_t h = patch / 4;
    const Vec3& corner = cage.vertices[mesh.vertex[h]];
    const Vec3 ahead = (corner + cage.vertices[mesh.target(h)]) / 2.0;
    const Vec3 behind = (corner + cage.vertices[mesh.vertex[mesh.previous(h)]]) / 2.0;
    const Vec3 centre = centreOfFace(cage, mesh.face[h]);
    Patch result;
    for (unsigned slot = 0; slot < 16; ++slot) {
        const unsigned own = blockSlot(patch % 4, slot % 4, slot / 4);
        const Vec2 uv = Vec2(own % 7, own / 7) / 6.0;
        result[slot] = between(between(corner, ahead, uv.x), between(behind, centre, uv.x), uv.y);
    }
    return result;
}

} // namespace loftsman
