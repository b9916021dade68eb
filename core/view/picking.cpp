#include "core/view/picking.hpp"

#include "core/base/sorted.hpp"

#include <tuple>

namespace loftsman {
namespace {

/// Works on a patch in the ray's own frame, where the ray is the positive z axis.
class RayCaster {
public:
    RayCaster(const Patch& local, double nearest)
        : distance(nearest), patch_(local), size_(boxAround(local).diagonal()) {
        search(local, Vec2(0), 1);
    }

    double distance;
    std::optional<Vec2> hit;

private:
    void search(const Patch& part, Vec2 corner, double width) {
        const Box box = boxAround(part);
        const double slack = 1e-9 * size_;
        if (box.min.x > slack || box.max.x < -slack || box.min.y > slack || box.max.y < -slack ||
            box.max.z < 0 || box.min.z > distance)
            return;
        if (width <= 1.0 / 16 && (refine(corner + width / 2, width) || width <= 1.0 / 128))
            return;
        for (unsigned k = 0; k < 4; ++k) {
            const Vec2 from = Vec2(k % 2, k / 2) / 2.0;
            search(subPatch(part, from, from + 0.5), corner + width * from, width / 2);
        }
    }

    /// Newton's method. Returns whether it found a crossing in this cell.
    bool refine(Vec2 start, double width) {
        Vec2 uv = start;
        for (int round = 0; round < 12; ++round) {
            const Vec3 point = position(patch_, uv);
            if (std::hypot(point.x, point.y) <= 1e-9 * size_) {
                if (point.z >= 0 && point.z < distance) {
                    distance = point.z;
                    hit = uv;
                }
                return std::max(std::abs(uv.x - start.x), std::abs(uv.y - start.y)) <= width / 2;
            }
            const auto [du, dv] = partials(patch_, uv);
            const double determinant = du.x * dv.y - du.y * dv.x;
            if (determinant == 0)
                return false;
            uv = glm::clamp(uv - Vec2(point.x * dv.y - point.y * dv.x, du.x * point.y - du.y * point.x) /
                                     determinant,
                            0.0, 1.0);
        }
        return false;
    }

    const Patch& patch_;
    double size_;
};

bool meets(const Ray& ray, const Box& box, double within) {
    double enter = 0;
    const double slack = 1e-9 * box.diagonal();
    for (int axis = 0; axis < 3; ++axis) {
        const double a = (box.min[axis] - slack - ray.origin[axis]) / ray.direction[axis];
        const double b = (box.max[axis] + slack - ray.origin[axis]) / ray.direction[axis];
        enter = std::max(enter, std::min(a, b));
        within = std::min(within, std::max(a, b));
    }
    return enter <= within;
}

} // namespace

std::optional<SurfaceHit> pickSurface(const Shape& shape, const Ray& ray) {
    const Vec3 x = perpendicularTo(ray.direction);
    const Vec3 y = cross(ray.direction, x);
    std::optional<SurfaceHit> best;
    const auto nearest = [&] { return best ? best->distance : infinity; };
    shape.tree.search(
        [&](const Box& box) { return meets(ray, box, nearest()); },
        [&](PatchId id) {
            if (shape.model.faces[id].hidden)
                return;
            Patch local = translated(shape.model.patch(id), -ray.origin);
            for (Vec3& point : local)
                point = {dot(point, x), dot(point, y), dot(point, ray.direction)};
            const RayCaster caster(local, nearest());
            if (caster.hit)
                best = {id, *caster.hit, position(shape.model.patch(id), *caster.hit), caster.distance};
        });
    return best;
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

SideId pickSide(const Shape& shape, const Projection& projection, Vec2 pixel, double radius) {
    constexpr int steps = 16;
    SideId best = none;
    for (const PatchId id : patchesInRectangle(shape, projection, pixel - radius, pixel + radius)) {
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (shape.topology.kind(shape.topology.edgeOf(side)) == EdgeKind::Collapsed)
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
