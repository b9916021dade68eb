#include "core/envelope/depth.hpp"

#include "core/envelope/distance_field.hpp"
#include "core/surface/patch_list.hpp"

#include <queue>

namespace loftsman {

bool isShallowerThan(const Model& part, double depth, Stage stage) {
    constexpr double slackShare = 0.02;
    constexpr int mostSamples = 20'000; // some hundredths of a second
    const Box bounds = controlBox(part);
    const double slack = std::max(slackShare * depth, relativeConversionTolerance * bounds.diagonal());
    const DistanceField field(part, {}, -depth, slack, stage);
    struct Cell {
        Box box;
        FieldSample middle;

        [[nodiscard]] double most() const { return middle.value + box.diagonal() / 2; }
        bool operator<(const Cell& other) const { return most() < other.most(); }
    };
    const Box core{bounds.min + depth, bounds.max - depth};
    if (glm::any(glm::lessThan(core.max, core.min)))
        return true;
    std::priority_queue<Cell> cells;
    cells.push({core, field.at(core.centre())});
    for (int count = 0; count < mostSamples && cells.top().middle.value < -slack; count += 2) {
        const Cell cell = cells.top();
        if (cell.most() < -slack)
            return true;
        cells.pop();
        const Vec3 size = cell.box.max - cell.box.min;
        const int axis = size.z == largestMagnitude(size) ? 2 : (size.y > size.x ? 1 : 0);
        for (const bool upper : {false, true}) {
            Box half = cell.box;
            (upper ? half.min : half.max)[axis] = cell.box.centre()[axis];
            cells.push({half, field.at(half.centre(), cell.middle)});
        }
    }
    return false;
}

} // namespace loftsman
