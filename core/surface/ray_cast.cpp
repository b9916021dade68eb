#include "core/surface/ray_cast.hpp"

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
        if ((width <= 1.0 / 16 || isMetOnce(part)) &&
            (refine(corner + width / 2, width) || width <= 1.0 / 128))
            return;
        for (const double u : {0.0, 0.5}) {
            const Patch half = mapRows(part, 0, [&](const Cubic& row) { return piece(row, u, u + 0.5); });
            for (const double v : {0.0, 0.5})
                search(mapRows(half, 1, [&](const Cubic& row) { return piece(row, v, v + 0.5); }),
                       corner + width * Vec2(u, v), width / 2);
        }
    }

    /// Seen along the ray, the legs of the net along u and those along v lie in cones that are apart.
    static bool isMetOnce(const Patch& part) {
        const Vec2 u(part[3] + part[15] - part[0] - part[12]);
        const Vec2 v(part[12] + part[15] - part[0] - part[3]);
        const auto area = [](Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; };
        const double sign = area(u, v) > 0 ? 1 : -1;
        for (unsigned k = 0; k < 12; ++k) {
            const Vec2 alongU(part[k + k / 3 + 1] - part[k + k / 3]);
            const Vec2 alongV(part[k + 4] - part[k]);
            if (sign * area(alongU, v) < 1.1 * std::abs(area(u, alongU)) ||
                sign * area(u, alongV) < 1.1 * std::abs(area(alongV, v)))
                return false;
        }
        return area(u, v) != 0;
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

bool rayMeets(const Vec3& origin, const Vec3& direction, const Box& box, double within) {
    double enter = 0;
    const double slack = 1e-9 * box.diagonal();
    for (int axis = 0; axis < 3; ++axis) {
        const double a = (box.min[axis] - slack - origin[axis]) / direction[axis];
        const double b = (box.max[axis] + slack - origin[axis]) / direction[axis];
        enter = std::max(enter, std::min(a, b));
        within = std::min(within, std::max(a, b));
    }
    return enter <= within;
}

} // namespace

std::optional<SurfaceHit> castRay(const Shape& shape, const Vec3& origin, const Vec3& direction,
                                  bool hiddenToo) {
    return castRay(shape, origin, direction, hiddenToo, infinity);
}

std::optional<SurfaceHit> castRay(const Shape& shape, const Vec3& origin, const Vec3& direction,
                                  bool hiddenToo, double within) {
    const Vec3 x = perpendicularTo(direction);
    const Vec3 y = cross(direction, x);
    std::optional<SurfaceHit> best;
    const auto nearest = [&] { return best ? best->distance : within; };
    shape.tree.search(
        [&](const Box& box) { return rayMeets(origin, direction, box, nearest()); },
        [&](PatchId id) {
            if (shape.model.faces[id].hidden && !hiddenToo)
                return;
            Patch local = translated(shape.model.patch(id), -origin);
            for (Vec3& point : local)
                point = {dot(point, x), dot(point, y), dot(point, direction)};
            const RayCaster caster(local, nearest());
            if (caster.hit)
                best = {id, *caster.hit, position(shape.model.patch(id), *caster.hit), caster.distance};
        });
    return best;
}

} // namespace loftsman
