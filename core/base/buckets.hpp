#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace loftsman {

/// The numbers 0 .. items-1 grouped by a key, in linear time and two allocations. Each group is in rising
/// order.
class Buckets {
public:
    Buckets() = default;

    template <class KeyOf>
    Buckets(std::size_t keys, std::size_t items, const KeyOf& keyOf) : starts_(keys + 1, 0), items_(items) {
        for (std::uint32_t item = 0; item < items; ++item)
            ++starts_[keyOf(item)];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        for (auto item = static_cast<std::uint32_t>(items); item-- > 0;)
            items_[--starts_[keyOf(item)]] = item;
    }

    [[nodiscard]] std::size_t size() const { return starts_.empty() ? 0 : starts_.size() - 1; }
    [[nodiscard]] std::span<const std::uint32_t> operator[](std::size_t key) const {
        return std::span(items_).subspan(starts_[key], starts_[key + 1] - starts_[key]);
    }

private:
    std::vector<std::uint32_t> starts_;
    std::vector<std::uint32_t> items_;
};

} // namespace loftsman
