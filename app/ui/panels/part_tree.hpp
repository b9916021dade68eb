#pragma once

#include "core/edit/editor.hpp"
#include "core/exchange/assembly_tree.hpp"

#include <set>

namespace loftsman {

/// The rows of the outliner for parts and their assemblies.
class PartTree {
public:
    struct Row {
        std::string name;
        std::uint32_t part = none; ///< `none` for an assembly
        std::size_t node = 0;
        int depth = 0;
        bool open = false;
    };

    /// Returns whether the rows have changed. With a query, they are those whose names have it, with their
    /// assemblies and what is in them.
    bool follow(const Editor& editor, const std::string& query);
    void fold(const Row& assembly);

    [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
    [[nodiscard]] std::vector<std::uint32_t> partsOf(const Row& row) const;

private:
    void addRows(const Editor& editor, std::size_t node, int depth, bool wanted);

    std::vector<AssemblyNode> nodes_;
    std::vector<Row> rows_;
    std::set<std::size_t> folded_;
    std::string query_;
    std::array<std::uint64_t, 3> madeFor_{}; ///< the revision, and the numbers of patches and parts
    bool stale_ = true;
};

} // namespace loftsman
