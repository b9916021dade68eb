#include "core/solid/batches.hpp"

namespace loftsman {

std::vector<std::vector<std::size_t>> batchesOf(std::span<const Operand> tools) {
    // Of a tool's size: several times the widest reach within which a boolean takes surfaces to touch.
    constexpr double clearShare = 0.01;
    std::vector<Box> boxes;
    std::vector<std::vector<std::size_t>> batches;
    boxes.reserve(tools.size());
    for (const Operand& tool : tools) {
        const Box own = controlBox(tool.model);
        const auto found = std::ranges::find_if(batches, [&](const std::vector<std::size_t>& batch) {
            return std::ranges::all_of(batch, [&](std::size_t other) {
                const Vec3 gap = glm::max(own.min - boxes[other].max, boxes[other].min - own.max);
                return std::max({gap.x, gap.y, gap.z}) > clearShare * std::min(tool.size, tools[other].size);
            });
        });
        (found == batches.end() ? batches.emplace_back() : *found).push_back(boxes.size());
        boxes.push_back(own);
    }
    return batches;
}

Operand batchedOperand(std::span<const Operand> tools, std::span<const std::size_t> batch) {
    Operand all = tools[batch[0]];
    for (const std::size_t k : batch.subspan(1)) {
        append(all.model, tools[k].model);
        all.size = std::min(all.size, tools[k].size);
    }
    return all;
}

} // namespace loftsman
