#include "core/solve/brush.hpp"

#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

/// From a point to the mean of the surface a little way into each of its patches.
Vec3 towardsSurroundings(const Shape& shape, PointId point) {
    Vec4 sum(0);
    for (const SlotId slot : shape.topology.slotsOf(point)) {
        const Patch patch = shape.model.patch(slot / 16);
        const Vec2 uv = Vec2(slot % 4, slot % 16 / 4) / 3.0;
        sum += Vec4(position(patch, glm::clamp(uv, 0.3, 0.7)), 1);
    }
    return Vec3(sum) / sum.w - shape.model.points[point];
}

} // namespace

std::map<PointId, double> weightsAround(const Shape& shape, std::span<const Vec3> centres, double radius) {
    std::map<PointId, double> weights;
    const auto isNear = [&](const Box& box) {
        return std::ranges::any_of(centres,
                                   [&](const Vec3& centre) { return box.distanceTo(centre) < radius; });
    };
    shape.tree.search(isNear, [&](PatchId id) {
        if (shape.model.faces[id].hidden)
            return;
        for (const PointId point : shape.model.faces[id].points) {
            if (weights.contains(point))
                continue;
            double nearest = infinity;
            for (const Vec3& centre : centres)
                nearest = std::min(nearest, lengthSquared(shape.model.points[point] - centre));
            if (const double weight = falloff(std::sqrt(nearest), radius); weight > 0)
                weights.emplace(point, weight);
        }
    });
    return weights;
}

Vec3 outwardNear(const Shape& shape, const std::vector<bool>& inward, PointId point) {
    const SlotId slot = shape.topology.slotsOf(point).front();
    return (inward[slot / 16] ? -1.0 : 1.0) *
           normal(shape.model.patch(slot / 16), Vec2(slot % 4, slot % 16 / 4) / 3.0);
}

Motion dabMotion(const Shape& shape, const std::vector<bool>& inward, const Dab& dab) {
    const std::map<PointId, double> weights = weightsAround(shape, std::span(&dab.centre, 1), dab.radius);
    Motion motion;
    Vec4 middle(0);
    Vec3 up(0);
    for (const auto& [point, weight] : weights) {
        motion[point] = outwardNear(shape, inward, point);
        middle += weight * Vec4(shape.model.points[point], 1);
        up += weight * motion[point];
    }
    up = unitOrZero(up);
    for (auto& [point, step] : motion) {
        const Vec3 outward = step;
        switch (dab.brush) {
        case Brush::Grab: step = dab.offset; break;
        case Brush::Inflate: step = 0.1 * dab.radius * outward; break;
        case Brush::Smooth: step = 0.5 * dot(towardsSurroundings(shape, point), outward) * outward; break;
        case Brush::Flatten: step = dot(Vec3(middle) / middle.w - shape.model.points[point], up) * up; break;
        }
        step *= dab.strength * weights.at(point);
    }
    return motion;
}

} // namespace loftsman
