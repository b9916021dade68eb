#include "core/solve/mirror_map.hpp"

namespace loftsman {

MirrorMap::MirrorMap(const Shape& shape, int axis)
    : shape_(shape), axis_(axis), tolerance_(1e-5 * shape.tree.bounds().diagonal()) {}

void MirrorMap::pairUp(PatchId id) {
    const Model& model = shape_.model;
    Patch image = model.patch(id);
    for (Vec3& point : image)
        point = reflect(point);
    const auto tryPatch = [&](PatchId other) {
        std::array<PointId, 16> points = model.faces[other].points;
        // Flipping and transposing in turn goes through all eight ways to number a net.
        for (int turn = 0; turn < 8; ++turn, points = turn % 2 == 0 ? flipped(points) : transposed(points)) {
            unsigned same = 0;
            while (same < 16 && distance(model.points[points[same]], image[same]) <= tolerance_)
                ++same;
            if (same < 16)
                continue;
            for (unsigned k = 0; k < 16; ++k)
                images_.emplace(model.faces[id].points[k], points[k]);
            return;
        }
    };
    shape_.tree.search([&](const Box& box) { return box.distanceTo(image[5]) <= tolerance_; }, tryPatch);
}

PointId MirrorMap::imageOf(PointId point) {
    for (const SlotId slot : shape_.topology.slotsOf(point)) {
        if (!images_.contains(point))
            pairUp(slot / 16);
    }
    return images_
        .emplace(point, std::abs(shape_.model.points[point][axis_]) <= tolerance_ &&
                                rankOf(shape_.topology, point) > 0
                            ? point
                            : none)
        .first->second;
}

void MirrorMap::symmetrise(Motion& motion) {
    for (const auto& [point, step] : Motion(motion)) {
        const PointId image = imageOf(point);
        if (image == point)
            motion[point][axis_] = 0;
        if (image == point || image == none)
            continue;
        const Vec3 other = motion.try_emplace(image, 0).first->second;
        const double lead = length(step) - length(other);
        const bool tie = std::abs(lead) <= 1e-9 * length(step);
        if (tie ? shape_.model.points[point][axis_] >= 0 : lead > 0)
            motion[image] = reflect(motion[point]);
    }
}

double shareBeforeMirror(const Shape& shape, int axis, const Motion& motion) {
    MirrorMap map(shape, axis);
    double share = 1;
    for (const auto& [point, step] : motion) {
        const double coordinate = shape.model.points[point][axis];
        if (const double own = shareBeforeMirror(coordinate, step[axis]);
            own < share && std::abs(coordinate) > map.tolerance() && map.imageOf(point) != none)
            share = own;
    }
    return share;
}

} // namespace loftsman
