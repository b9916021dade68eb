#include "core/solve/factored_groups.hpp"

#include "core/base/disjoint_sets.hpp"

namespace loftsman {
namespace {

/// A projection lengthens no step by more than the root of this.
constexpr std::size_t largestGroup = 36;

std::uint32_t placeAmong(std::span<const PointId> points, PointId point) {
    const auto found = std::ranges::lower_bound(points, point);
    return static_cast<std::uint32_t>((found != points.end() && *found == point ? found : points.end()) -
                                      points.begin());
}

/// Takes from the vector whose entries are `at(k)` its parts along an orthonormal basis.
template <class At>
void takeOut(const std::vector<double>& basis, std::size_t size, const At& at) {
    for (std::size_t first = 0; first < basis.size(); first += size) {
        double along = 0;
        for (std::size_t k = 0; k < size; ++k)
            along += basis[first + k] * at(k);
        for (std::size_t k = 0; k < size; ++k)
            at(k) -= along * basis[first + k];
    }
}

/// Nothing where it is in doubt whether a row only repeats the others.
std::optional<std::vector<double>> basisOf(std::span<const PointId> points,
                                           std::span<const MotionRow* const> rows, int axis) {
    std::vector<double> basis;
    for (const MotionRow* row : rows) {
        if (!row->axes[axis])
            continue;
        std::array<double, largestGroup> vector{};
        for (const Term& term : row->terms)
            vector[placeAmong(points, term.index)] += term.coefficient;
        takeOut(basis, points.size(), [&](std::size_t k) -> double& { return vector[k]; });
        const double left = std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
        if (left < 1e-10)
            continue;
        if (left < 0.02)
            return std::nullopt;
        for (std::size_t k = 0; k < points.size(); ++k)
            basis.push_back(vector[k] / left);
    }
    return basis;
}

} // namespace

void FactoredGroups::learn(std::span<const PointId> points, std::span<const MotionRow> rows) {
    // One more member stands for all other points.
    DisjointSets sets(points.size() + 1);
    for (const MotionRow& row : rows) {
        const std::uint32_t first = placeAmong(points, row.terms[0].index);
        for (const Term& term : std::span(row.terms).subspan(1))
            sets.unite(first, placeAmong(points, term.index));
    }
    std::vector<std::vector<PointId>> members(points.size() + 1);
    std::vector<std::vector<const MotionRow*>> ties(points.size() + 1);
    for (std::uint32_t k = 0; k < points.size(); ++k)
        members[sets.find(k)].push_back(points[k]);
    for (const MotionRow& row : rows)
        ties[sets.find(placeAmong(points, row.terms[0].index))].push_back(&row);
    const std::uint32_t open = sets.find(static_cast<std::uint32_t>(points.size()));
    for (std::uint32_t k = 0; k < points.size(); ++k) {
        if (k != open && !members[k].empty() && members[k].size() <= largestGroup)
            add(members[k], ties[k]);
    }
}

void FactoredGroups::add(std::span<const PointId> points, std::span<const MotionRow* const> rows) {
    const bool alike = std::ranges::all_of(rows, [](const MotionRow* row) {
        return row->axes == std::array{true, true, true};
    });
    Group group{points.size(), {}};
    for (int axis = 0; axis < (alike ? 1 : 3); ++axis) {
        std::optional<std::vector<double>> basis = basisOf(points, rows, axis);
        if (!basis)
            return;
        group.bases.push_back(std::move(*basis));
    }
    for (const PointId point : points)
        groupOf_[point] = static_cast<std::uint32_t>(groups_.size());
    groups_.push_back(std::move(group));
}

Motion FactoredGroups::settle(Motion& wanted) const {
    struct Wish {
        std::uint32_t group;
        Motion::value_type* entry;
    };
    std::vector<Wish> wishes;
    Motion rest;
    for (Motion::value_type& entry : wanted) {
        if (const auto found = groupOf_.find(entry.first); found != groupOf_.end())
            wishes.push_back({found->second, &entry});
        else
            rest.insert(rest.end(), entry);
    }
    // The members of a group are in rising order, as the wishes were.
    std::ranges::stable_sort(wishes, {}, &Wish::group);
    for (std::span<const Wish> left = wishes; !left.empty();) {
        const Group& group = groups_[left[0].group];
        if (left.size() < group.size || left[group.size - 1].group != left[0].group) {
            rest.insert(*left[0].entry);
            left = left.subspan(1);
            continue;
        }
        for (int axis = 0; axis < 3; ++axis) {
            takeOut(group.bases[std::min<std::size_t>(axis, group.bases.size() - 1)], group.size,
                    [&](std::size_t k) -> double& { return left[k].entry->second[axis]; });
        }
        left = left.subspan(group.size);
    }
    return rest;
}

} // namespace loftsman
