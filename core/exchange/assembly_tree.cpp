#include "core/exchange/assembly_tree.hpp"

#include "core/body/true_face.hpp"

#include <map>

namespace loftsman {
namespace {

/// Of a part's size: how far apart the points of two placings of it may be, after rounding.
constexpr double congruenceShare = 1e-9;

class TreeBuilder {
public:
    TreeBuilder(const Model& model, const Topology& topology, const Orientation& orientation)
        : model_(model), topology_(topology), cavities_(topology.partCount()), nodes_(1) {
        for (std::uint32_t part = 0; part < topology.partCount(); ++part) {
            if (orientation.cavityOf[part] != none)
                cavities_[orientation.cavityOf[part]].push_back(part);
            else
                place(part);
        }
    }

    std::vector<AssemblyNode> outline() { return std::move(nodes_); }

    std::vector<AssemblyNode> run() {
        for (AssemblyNode& node : nodes_)
            takeNameOfParts(node);
        std::map<std::string, std::vector<std::size_t>> originals;
        for (std::size_t id = 1; id < nodes_.size(); ++id) {
            std::string outline;
            const std::vector<PatchId> patches = patchesUnder(id, outline);
            std::vector<std::size_t>& alike = originals[outline];
            nodes_[id].original = id;
            for (const std::size_t other : alike) {
                if (const std::optional<Affine> map = congruence(patches_.at(other), patches)) {
                    nodes_[id].original = other;
                    nodes_[id].placement = *map;
                    break;
                }
            }
            if (nodes_[id].original == id) {
                alike.push_back(id);
                patches_[id] = patches;
            }
        }
        return std::move(nodes_);
    }

private:
    void place(std::uint32_t part) {
        std::span<const Occurrence> path;
        for (const PatchId id : topology_.patchesOf(part)) {
            if (path.empty() && model_.trueFaceOf(id) != nullptr)
                path = model_.trueFaceOf(id)->assemblies;
        }
        std::size_t at = 0;
        const auto addChild = [&](std::string name) {
            nodes_[at].children.push_back(nodes_.size());
            nodes_.push_back({std::move(name)});
            return nodes_.size() - 1;
        };
        for (const Occurrence& occurrence : path) {
            const auto [found, fresh] = known_.try_emplace({at, occurrence});
            at = found->second = fresh ? addChild(occurrence.name) : found->second;
        }
        at = path.empty() ? addChild({}) : at;
        nodes_[at].parts.push_back(part);
    }

    /// A part that has been renamed renames its product.
    void takeNameOfParts(AssemblyNode& node) const {
        if (!node.parts.empty() &&
            (node.name.empty() || std::ranges::all_of(node.parts, [&](std::uint32_t part) {
                 return partName(model_, topology_, part) == partName(model_, topology_, node.parts[0]);
             })))
            node.name = partName(model_, topology_, node.parts[0]);
    }

    /// Adds to `outline` all but the shape by which it could differ from another.
    std::vector<PatchId> patchesUnder(std::size_t id, std::string& outline) const {
        std::vector<PatchId> patches;
        outline += nodes_[id].name + "(";
        for (const std::uint32_t solid : nodes_[id].parts) {
            std::ranges::copy(topology_.patchesOf(solid), std::back_inserter(patches));
            for (const std::uint32_t cavity : cavities_[solid])
                std::ranges::copy(topology_.patchesOf(cavity), std::back_inserter(patches));
            outline += std::string(model_.nameOf(patches.back())) + std::to_string(patches.size()) + ",";
        }
        for (const std::size_t child : nodes_[id].children)
            std::ranges::copy(patchesUnder(child, outline), std::back_inserter(patches));
        outline += ")";
        return patches;
    }

    [[nodiscard]] std::optional<Affine> congruence(const std::vector<PatchId>& from,
                                                   const std::vector<PatchId>& to) const {
        const auto pointOf = [&](const std::vector<PatchId>& patches, std::size_t k) {
            return model_.points[model_.faces[patches[k / 16]].points[k % 16]];
        };
        const Box first = boxAround(model_.patch(from[0]));
        if (std::abs(distance(pointOf(from, 0), pointOf(from, 10)) -
                     distance(pointOf(to, 0), pointOf(to, 10))) > 1e-6 * first.diagonal())
            return std::nullopt;
        // Three points that are far from being in a line.
        const auto farthest = [&](const auto& away) {
            std::pair best(0.0, std::size_t{0});
            for (std::size_t k = 0; k < 16 * from.size(); ++k)
                best = std::max(best, {away(pointOf(from, k) - pointOf(from, 0)), k});
            return best;
        };
        const auto [size, second] = farthest([](const Vec3& offset) { return length(offset); });
        const Vec3 axis = pointOf(from, second) - pointOf(from, 0);
        const auto [spread, third] =
            farthest([&](const Vec3& offset) { return length(cross(offset, axis)); });
        const auto axesOf = [&, b = second, c = third](const std::vector<PatchId>& patches) {
            return Axes::along(pointOf(patches, 0), pointOf(patches, b) - pointOf(patches, 0),
                               pointOf(patches, c) - pointOf(patches, 0));
        };
        if (!(spread > 0))
            return std::nullopt;
        const Affine map = axesOf(to).placement() * axesOf(from).placement().inverted();
        const double reach = congruenceShare * size +
                             64 * (first.roundingError() + boxAround(model_.patch(to[0])).roundingError());
        for (std::size_t k = 0; k < 16 * from.size(); ++k) {
            if (!(distance(map(pointOf(from, k)), pointOf(to, k)) <= reach) ||
                model_.faces[from[k / 16]].colour != model_.faces[to[k / 16]].colour)
                return std::nullopt;
        }
        return map;
    }

    const Model& model_;
    const Topology& topology_;
    std::vector<std::vector<std::uint32_t>> cavities_;
    std::vector<AssemblyNode> nodes_;
    std::map<std::pair<std::size_t, Occurrence>, std::size_t> known_;
    std::map<std::size_t, std::vector<PatchId>> patches_; ///< of the originals
};

} // namespace

std::vector<AssemblyNode> assemblyTree(const Model& model, const Topology& topology,
                                       const Orientation& orientation) {
    return TreeBuilder(model, topology, orientation).run();
}

std::vector<AssemblyNode> assemblyOutline(const Model& model, const Topology& topology) {
    return TreeBuilder(model, topology, {.cavityOf = std::vector(topology.partCount(), none)}).outline();
}

} // namespace loftsman
