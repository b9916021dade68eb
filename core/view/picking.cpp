#include "core/view/picking.hpp"

#include "core/base/sorted.hpp"
#include "core/body/edges.hpp"
#include "core/surface/walk.hpp"

#include <tuple>

namespace loftsman {

std::optional<SurfaceHit> pickSurface(const Shape& shape, const Ray& ray) {
    return castRay(shape, ray.origin, ray.direction, false);
}

std::optional<SurfaceHit> pickPreferring(const Shape& shape, const Ray& ray,
                                         const std::vector<PatchId>& preferred) {
    std::optional<SurfaceHit> hit = pickSurface(shape, ray);
    if (!hit || preferred.empty() || containsSorted(preferred, hit->patch))
        return hit;
    const double reach = 1e-3 * shape.tree.bounds().diagonal();
    for (const PatchId id : preferred) {
        const Patch patch = shape.model.patch(id);
        if (boxAround(patch).distanceTo(hit->point) > reach || shape.model.faces[id].hidden)
            continue;
        const Vec2 uv = nearestOnPatch(patch, hit->point, Vec2(0.5));
        if (distance(position(patch, uv), hit->point) <= reach)
            return SurfaceHit{id, uv, position(patch, uv), hit->distance};
    }
    return hit;
}

bool isOccluded(const Shape& shape, const Projection& projection, const Vec3& point) {
    const Ray ray = projection.rayThrough(projection.toPixel(point));
    const std::optional<SurfaceHit> hit = pickSurface(shape, ray);
    return hit && hit->distance < dot(point - ray.origin, ray.direction) - 8 * projection.pixelSizeAt(point);
}

std::vector<PatchId> patchesInRectangle(const Shape& shape, const Projection& projection, Vec2 low,
                                        Vec2 high) {
    // The four planes through the rectangle's sides, each by a point and its inward normal.
    const std::array<Ray, 4> rays{projection.rayThrough(low), projection.rayThrough({high.x, low.y}),
                                  projection.rayThrough(high), projection.rayThrough({low.x, high.y})};
    std::array<Vec3, 4> normals{};
    for (unsigned k = 0; k < 4; ++k)
        normals[k] =
            cross(rays[k].direction, (k % 2 == 0 ? projection.right : -projection.up) * (k < 2 ? 1.0 : -1.0));
    std::vector<PatchId> patches;
    shape.tree.search(
        [&](const Box& box) {
            for (unsigned k = 0; k < 4; ++k) {
                if (dot(normals[k], box.centre() - rays[k].origin) +
                        dot(glm::abs(normals[k]), box.max - box.min) / 2 <
                    0)
                    return false;
            }
            return true;
        },
        [&](PatchId id) {
            if (!shape.model.faces[id].hidden)
                patches.push_back(id);
        });
    return patches;
}

SlotId pickPoint(const Shape& shape, const Projection& projection, Vec2 pixel, double radius,
                 const std::vector<PatchId>* among) {
    struct Candidate {
        double pixels;
        SlotId slot;
        Vec3 point;
    };
    // In a dense model the radius holds very many points, and the nearest few are close by.
    std::vector<Candidate> candidates;
    for (double reach = radius / 8; reach <= radius && candidates.size() < 8; reach *= 2) {
        candidates.clear();
        for (const PatchId id : patchesInRectangle(shape, projection, pixel - reach, pixel + reach)) {
            for (unsigned k = 0; k < 16 && (among == nullptr || containsSorted(*among, id)); ++k) {
                const Vec3& point = shape.model.points[shape.model.faces[id].points[k]];
                const double pixels = distance(projection.toPixel(point), pixel);
                if (pixels <= reach && projection.isAhead(point))
                    candidates.push_back(
                        {pixels + 1e-3 * projection.toView(point).z / projection.camera.distance, 16 * id + k,
                         point});
            }
        }
    }
    std::sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
        return std::tie(a.pixels, a.slot) < std::tie(b.pixels, b.slot);
    });
    for (std::size_t k = 0; k < std::min<std::size_t>(candidates.size(), 12); ++k) {
        if ((k == 0 || candidates[k].point != candidates[k - 1].point) &&
            !isOccluded(shape, projection, candidates[k].point))
            return candidates[k].slot;
    }
    return candidates.empty() ? none : candidates.front().slot;
}

SideId pickSide(const Shape& shape, const Projection& projection, Vec2 pixel, double radius,
                bool withinFaces) {
    constexpr int steps = 16;
    SideId best = none;
    for (const PatchId id : patchesInRectangle(shape, projection, pixel - radius, pixel + radius)) {
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (shape.topology.kind(shape.topology.edgeOf(side)) == EdgeKind::Collapsed ||
                (!withinFaces && !isFaceBorder(shape.model, shape.topology, shape.topology.edgeOf(side))))
                continue;
            const Cubic curve = sideCurve(shape.model, side);
            for (int k = 0; k < steps; ++k) {
                const NearestOnLine nearest = nearestOnLine(
                    projection, pixel, pointAt(curve, 1.0 * k / steps), pointAt(curve, (k + 1.0) / steps));
                if (nearest.pixels >= radius ||
                    isOccluded(shape, projection, pointAt(curve, (k + nearest.share) / steps)))
                    continue;
                radius = nearest.pixels;
                best = shape.topology.sidesOf(shape.topology.edgeOf(side)).front();
            }
        }
    }
    return best;
}

NearestOnLine nearestOnLine(const Projection& projection, Vec2 pixel, const Vec3& from, const Vec3& to) {
    if (!projection.camera.orthographic && (!projection.isAhead(from) || !projection.isAhead(to)))
        return {infinity, 0};
    const Vec2 start = projection.toPixel(from);
    const Vec2 chord = projection.toPixel(to) - start;
    const double share =
        chord == Vec2(0) ? 0 : std::clamp(dot(pixel - start, chord) / dot(chord, chord), 0.0, 1.0);
    return {distance(pixel, start + share * chord), share};
}

} // namespace loftsman
