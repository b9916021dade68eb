#pragma once

#include <algorithm>
#include <vector>

namespace loftsman {

/// The values in rising order, each once.
template <class Value>
std::vector<Value> sortedUnique(std::vector<Value> values) {
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
}

template <class Value>
bool containsSorted(const std::vector<Value>& sorted, const Value& value) {
    return std::binary_search(sorted.begin(), sorted.end(), value);
}

} // namespace loftsman
