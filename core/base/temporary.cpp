#include "core/base/temporary.hpp"

#include "core/base/system.hpp"

#include <algorithm>
#include <array>
#include <atomic>

namespace loftsman {
namespace {

/// A handler may neither lock nor allocate, so the paths are in a table of fixed size.
struct MarkSlot {
    std::atomic<bool> taken;
    std::atomic<bool> ready;
    std::array<char, 4096> path; ///< as long as Linux allows
};

/// One thread writes one file at a time, and only a few threads write any.
std::array<MarkSlot, 16> markSlots;

} // namespace

TemporaryMark::TemporaryMark(const std::filesystem::path& path) : slot_(markSlots.size()) {
    const std::string name = path.string();
    for (std::size_t k = 0; k < markSlots.size() && slot_ == markSlots.size(); ++k) {
        if (name.size() >= markSlots[k].path.size() || markSlots[k].taken.exchange(true))
            continue;
        *std::ranges::copy(name, markSlots[k].path.begin()).out = 0;
        markSlots[k].ready = true;
        slot_ = k;
    }
}

TemporaryMark::~TemporaryMark() {
    if (slot_ == markSlots.size())
        return;
    markSlots[slot_].ready = false;
    markSlots[slot_].taken = false;
}

void removeTemporaryFiles() {
    for (const MarkSlot& slot : markSlots) {
        if (slot.ready)
            unlinkFile(slot.path.data());
    }
}

} // namespace loftsman
