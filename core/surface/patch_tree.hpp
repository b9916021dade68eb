#pragma once

#include "core/surface/model.hpp"

namespace loftsman {

/// A tree of boxes over the patches of a model, for picking, culling and finding neighbourhoods.
class PatchTree {
public:
    PatchTree() = default;
    explicit PatchTree(const Model& model);

    /// Follows a change to the points of one patch, in logarithmic time.
    void update(const Model& model, PatchId patch);
    /// The same for several, each once.
    void update(const Model& model, std::span<const PatchId> patches);

    [[nodiscard]] Box bounds() const { return nodes_.empty() ? Box() : nodes_.front().box; }

    /// Calls `visit(patch)` for each patch whose box, and every box above it, satisfies `enter(box)`.
    template <class Enter, class Visit>
    void search(const Enter& enter, const Visit& visit) const {
        // Nodes are in depth-first order, so passing over a subtree is a jump.
        for (std::size_t at = 0; at < nodes_.size();) {
            const Node& node = nodes_[at];
            if (!enter(node.box)) {
                at = node.end;
                continue;
            }
            if (node.patch != none)
                visit(node.patch);
            ++at;
        }
    }

private:
    struct Node {
        Box box;
        std::uint32_t parent;
        std::uint32_t end; ///< the first node after this subtree
        PatchId patch;     ///< `none` above the leaves
    };
    struct Item {
        Vec3 centre;
        PatchId patch;
    };

    void build(std::span<const Box> boxes, std::span<Item> items, std::uint32_t at, std::uint32_t parent);
    void refit(std::uint32_t inner);

    std::vector<Node> nodes_;
    std::vector<std::uint32_t> leafOf_;
};

} // namespace loftsman
