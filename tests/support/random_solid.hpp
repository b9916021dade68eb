#pragma once

#include "core/build/outline.hpp"
#include "core/build/primitives.hpp"
#include "tests/support/random.hpp"

/// A primitive, stretched, turned and moved so that it overlaps its like, and its inside in closed form.
struct RandomSolid {
    enum Kind : std::uint8_t { Ball, Block, Rod, Spike, Ring };

    /// With `aligned`, sizes and places are on a grid and axes are the world's, so that faces coincide and
    /// touch.
    explicit RandomSolid(Random& random, bool aligned = false) : kind(static_cast<Kind>(random.below(5))) {
        if (aligned) {
            Vec3 axis(0);
            axis[static_cast<int>(random.below(3))] = 1;
            scale = Vec3(random.below(3) == 0 ? 0.5 : 1);
            scale.z = kind == Ball || kind == Ring ? scale.z : 0.5 * (1 + random.below(3));
            place = Plane::facing(0.5 * glm::round(random.vector(1.2)), axis);
        } else {
            scale = Vec3(0.9) + random.vector(0.3);
            const Vec3 centre = random.vector(0.5);
            const Vec3 x = normalize(random.vector());
            place = {centre, x, normalize(cross(x, random.vector()))};
        }
        const std::array makers{sphere, box, cylinder, cone, +[] { return torusOf(1, 0.5); }};
        model = makers[kind]();
        for (Vec3& point : model.points)
            point = place.toSpace(scale * point);
    }

    /// Above 0 inside, and of about the size of the distance from the surface.
    [[nodiscard]] double depthOf(const Vec3& point) const {
        const Vec3 p = place.toLocal(point) / scale;
        const double radius = std::hypot(p.x, p.y);
        switch (kind) {
        case Ball: return 1 - length(p);
        case Block: return 1 - largestMagnitude(p);
        case Rod: return 1 - std::max(radius, std::abs(p.z));
        case Spike: return std::min(p.z + 1, (1 - p.z) / 2 - radius);
        default: return 0.5 - std::hypot(radius - 1, p.z);
        }
    }

    Kind kind;
    Vec3 scale{1};
    Plane place;
    Model model;
};
