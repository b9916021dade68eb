#include "app/ui/panels/part_tree.hpp"

#include "core/base/text.hpp"

namespace loftsman {

bool PartTree::follow(const Editor& editor, const std::string& query) {
    // A drag renames nothing.
    const std::array<std::uint64_t, 3> now{editor.inGesture() ? madeFor_[0] : editor.revision(),
                                           editor.model().size(), editor.topology().partCount()};
    if (std::exchange(madeFor_, now) != now) {
        const std::size_t before = nodes_.size();
        nodes_ = assemblyOutline(editor.model(), editor.topology());
        if (nodes_.size() != before)
            folded_.clear();
        stale_ = true;
    }
    if (const std::string wanted = lowercase(trimmed(query)); std::exchange(query_, wanted) != wanted)
        stale_ = true;
    if (!std::exchange(stale_, false))
        return false;
    rows_.clear();
    for (const std::size_t child : nodes_[0].children)
        addRows(editor, child, 0, false);
    return true;
}

void PartTree::addRows(const Editor& editor, std::size_t node, int depth, bool wanted) {
    const AssemblyNode& own = nodes_[node];
    const auto matches = [&](const std::string& name) {
        return wanted || lowercase(name).find(query_) != std::string::npos;
    };
    const bool assembly = !own.children.empty() || own.parts.size() > 1;
    const bool open = !assembly || !query_.empty() || !folded_.contains(node);
    const std::size_t first = rows_.size();
    if (assembly) {
        rows_.push_back({own.name, none, node, depth++, open});
        wanted = matches(own.name);
    }
    if (!open)
        return;
    for (const std::uint32_t part : own.parts) {
        if (std::string name = partName(editor.model(), editor.topology(), part); matches(name))
            rows_.push_back({std::move(name), part, node, depth});
    }
    for (const std::size_t child : own.children)
        addRows(editor, child, depth, wanted);
    if (assembly && !wanted && rows_.size() == first + 1)
        rows_.pop_back();
}

void PartTree::fold(const Row& assembly) {
    if (folded_.erase(assembly.node) == 0)
        folded_.insert(assembly.node);
    stale_ = true;
}

std::vector<std::uint32_t> PartTree::partsOf(const Row& row) const {
    if (row.part != none)
        return {row.part};
    std::vector<std::uint32_t> parts = nodes_[row.node].parts;
    for (const std::size_t child : nodes_[row.node].children)
        std::ranges::copy(partsOf({.node = child}), std::back_inserter(parts));
    return parts;
}

} // namespace loftsman
