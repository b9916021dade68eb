#include "core/view/grid_levels.hpp"

namespace loftsman {

GridLevel gridLevel(const GridRate& rate, double allowed, unsigned tiles) {
    constexpr double highest = 64;

    const Vec2 square = Vec2(rate.density) * Vec2(rate.density);
    for (Vec2 levels(1);;) {
        // Between sides of different levels the lines of the grid lean, and a triangle spans a little more.
        const Vec2 lean = (levels - 1.0) / ((levels + 1.0) * 2.0 * Vec2(levels.y, levels.x));
        const Vec2 span = (1.0 + lean) / (levels * static_cast<double>(tiles));
        const Vec2 errors = (square + Vec2(rate.quartic) * span * span) * span * span;
        const Vec2 next = levels + glm::step(Vec2(errors.y, errors.x), errors);
        const bool suffices = errors.x + errors.y <= 2 * allowed;
        if (suffices || std::max(next.x, next.y) > highest)
            return {levels.x, suffices};
        levels = next;
    }
}

} // namespace loftsman
