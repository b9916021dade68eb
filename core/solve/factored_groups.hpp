#pragma once

#include "core/solve/constraints.hpp"

#include <unordered_map>

namespace loftsman {

/// Small groups of points that conditions tie to each other and to nothing else, such as the nine around a
/// smooth corner. Each is factored once. Where all of a group's points are wanted, its least change is then a
/// projection.
class FactoredGroups {
public:
    /// Adds the groups that the rows form among the points, which are in rising order. The rows must hold
    /// exactly, with the value 0, and include all that have any of these points.
    void learn(std::span<const PointId> points, std::span<const MotionRow> rows);
    /// Corrects the wishes of the groups that are wanted whole, and returns the other wishes.
    [[nodiscard]] Motion settle(Motion& wanted) const;

private:
    struct Group {
        std::size_t size;
        /// For each coordinate, an orthonormal basis of its rows, vector after vector. The last stands for
        /// those that are missing.
        std::vector<std::vector<double>> bases;
    };

    void add(std::span<const PointId> points, std::span<const MotionRow* const> rows);

    std::vector<Group> groups_;
    std::unordered_map<PointId, std::uint32_t> groupOf_;
};

} // namespace loftsman
