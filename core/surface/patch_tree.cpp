#include "core/surface/patch_tree.hpp"
#include "core/base/parallel.hpp"

namespace loftsman {

PatchTree::PatchTree(const Model& model) : leafOf_(model.size()) {
    if (model.faces.empty())
        return;
    std::vector<Item> items(model.size());
    std::vector<Box> boxes(model.size());
    parallelFor(items.size(), 1024, [&](std::size_t id) {
        boxes[id] = boxAround(model.patch(id));
        items[id] = {boxes[id].centre(), static_cast<PatchId>(id)};
    });
    nodes_.resize(2 * model.size() - 1);
    build(boxes, items, 0, none);
}

void PatchTree::build(std::span<const Box> boxes, std::span<Item> items, std::uint32_t at,
                      std::uint32_t parent) {
    constexpr std::size_t fewestShared = 2048; // fewer are built before another thread would have started
    nodes_[at] = {Box(), parent, static_cast<std::uint32_t>(at + 2 * items.size() - 1), none};
    if (items.size() == 1) {
        leafOf_[items[0].patch] = at;
        nodes_[at].box = boxes[items[0].patch];
        nodes_[at].patch = items[0].patch;
        return;
    }
    Box centres;
    for (const Item& item : items)
        centres.add(item.centre);
    const Vec3 size = centres.max - centres.min;
    const int longer = size.x >= size.y ? 0 : 1;
    const int axis = size.z > size[longer] ? 2 : longer;
    const auto half = static_cast<std::uint32_t>(items.size() / 2);
    std::nth_element(items.begin(), items.begin() + half, items.end(),
                     [&](const Item& a, const Item& b) { return a.centre[axis] < b.centre[axis]; });
    const auto buildHalf = [&](std::size_t k) {
        build(boxes, k == 0 ? items.first(half) : items.subspan(half), at + (k == 0 ? 1 : 2 * half), at);
    };
    if (items.size() >= fewestShared) {
        parallelFor(2, 1, buildHalf);
    } else {
        buildHalf(0);
        buildHalf(1);
    }
    refit(at);
}

void PatchTree::refit(std::uint32_t inner) {
    const Node& left = nodes_[inner + 1];
    nodes_[inner].box = left.box;
    nodes_[inner].box.add(nodes_[left.end].box);
}

void PatchTree::update(const Model& model, PatchId patch) {
    update(model, std::span(&patch, 1));
}

void PatchTree::update(const Model& model, std::span<const PatchId> patches) {
    parallelFor(patches.size(), 512,
                [&](std::size_t k) { nodes_[leafOf_[patches[k]]].box = boxAround(model.patch(patches[k])); });
    // Ways up from so many would refit most nodes several times.
    if (8 * patches.size() > leafOf_.size()) {
        for (auto at = static_cast<std::uint32_t>(nodes_.size()); at-- > 0;) {
            if (nodes_[at].patch == none)
                refit(at);
        }
        return;
    }
    for (const PatchId patch : patches) {
        for (std::uint32_t at = nodes_[leafOf_[patch]].parent; at != none; at = nodes_[at].parent) {
            const Box before = nodes_[at].box;
            refit(at);
            if (nodes_[at].box.min == before.min && nodes_[at].box.max == before.max)
                break;
        }
    }
}

} // namespace loftsman
