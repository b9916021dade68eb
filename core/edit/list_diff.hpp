#pragma once

#include "core/base/vec.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace loftsman {

template <class Item>
bool identical(const Item& a, const Item& b) {
    return a == b;
}

/// To the bit, so that undo restores even the sign of a zero.
inline bool identical(const Vec3& a, const Vec3& b) {
    return std::bit_cast<std::array<std::uint64_t, 3>>(a) == std::bit_cast<std::array<std::uint64_t, 3>>(b);
}

/// The difference between two versions of a list. toggle() turns either into the other.
template <class Item>
class ListDiff {
public:
    using Entry = std::pair<std::size_t, Item>;

    ListDiff() = default;

    /// The list is taken to be `now`.
    ListDiff(const std::vector<Item>& now, const std::vector<Item>& other)
        : longerNow_(now.size() > other.size()) {
        const std::vector<Item>& longer = longerNow_ ? now : other;
        const std::vector<Item>& shorter = longerNow_ ? other : now;
        const std::size_t surplus = longer.size() - shorter.size();
        for (std::size_t k = 0; k < longer.size() && extra_.size() <= surplus; ++k) {
            if (k - extra_.size() == shorter.size() || !identical(longer[k], shorter[k - extra_.size()]))
                extra_.emplace_back(k, longer[k]);
        }
        if (extra_.size() == surplus)
            return;
        // More happened than that items were left out: compare place by place.
        extra_.clear();
        for (std::size_t k = 0; k < longer.size(); ++k) {
            if (k >= shorter.size())
                extra_.emplace_back(k, longer[k]);
            else if (!identical(now[k], other[k]))
                swapped.emplace_back(k, other[k]);
        }
    }

    void toggle(std::vector<Item>& list) {
        for (auto& [index, item] : swapped)
            std::swap(list[index], item);
        if (extra_.empty())
            return;
        // At the end of the list, nothing has to move.
        if (const std::size_t first = extra_.front().first;
            first + (longerNow_ ? extra_.size() : 0) == list.size()) {
            for (auto& [index, item] : extra_)
                longerNow_ ? static_cast<void>(item = std::move(list[index])) : list.push_back(item);
            list.erase(list.begin() + static_cast<std::ptrdiff_t>(longerNow_ ? first : list.size()),
                       list.end());
            longerNow_ = !longerNow_;
            return;
        }
        std::vector<Item> result;
        result.reserve(list.size() + (longerNow_ ? 0 : extra_.size()));
        auto next = extra_.begin();
        for (std::size_t k = 0; k < list.size() || next != extra_.end();) {
            if (next == extra_.end() || next->first != (longerNow_ ? k : result.size()))
                result.push_back(std::move(list[k++]));
            else if (longerNow_)
                next++->second = std::move(list[k++]);
            else
                result.push_back(next++->second);
        }
        list = std::move(result);
        longerNow_ = !longerNow_;
    }

    [[nodiscard]] bool resizes() const { return !extra_.empty(); }
    [[nodiscard]] std::size_t size() const { return swapped.size() + extra_.size(); }

    std::vector<Entry> swapped; ///< the other version's items, where the two differ

private:
    std::vector<Entry> extra_; ///< what only the longer version has
    bool longerNow_ = false;
};

} // namespace loftsman
