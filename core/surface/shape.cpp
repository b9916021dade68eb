#include "core/surface/shape.hpp"

#include <iterator>

namespace loftsman {

void Changes::add(const Changes& other) {
    structure = structure || other.structure;
    std::vector<PatchId> both;
    if (!structure) {
        std::set_union(patches.begin(), patches.end(), other.patches.begin(), other.patches.end(),
                       std::back_inserter(both));
    }
    patches = std::move(both);
}

} // namespace loftsman
