#include "core/surface/patch_tree.hpp"
#include "core/base/parallel.hpp"

namespace loftsman {

PatchTree::PatchTree(const Model& model) : leafOf_(model.size()) {
    if (model.faces.empty())
        return;
    std::vector<Item> items(model.size());
    for (PatchId id = 0; id < model.size(); ++id)
        items[id] = {boxAround(model.patch(id)).centre(), id};
    nodes_.reserve(2 * model.size());
    build(model, items, none);
}

void PatchTree::build(const Model& model, std::span<Item> items, std::uint32_t parent) {
    const auto at = static_cast<std::uint32_t>(nodes_.size());
    if (items.size() == 1) {
        leafOf_[items[0].patch] = at;
        nodes_.push_back({boxAround(model.patch(items[0].patch)), parent, at + 1, items[0].patch});
        return;
    }
    nodes_.push_back({Box(), parent, 0, none});
    Box centres;
    for (const Item& item : items)
        centres.add(item.centre);
    const Vec3 size = centres.max - centres.min;
    const int longer = size.x >= size.y ? 0 : 1;
    const int axis = size.z > size[longer] ? 2 : longer;
    const std::size_t half = items.size() / 2;
    std::nth_element(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(half), items.end(),
                     [&](const Item& a, const Item& b) { return a.centre[axis] < b.centre[axis]; });
    build(model, items.first(half), at);
    build(model, items.subspan(half), at);
    nodes_[at].end = static_cast<std::uint32_t>(nodes_.size());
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
