#include "tests/fuzz/reading.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (!readsSoundlyOrFails({reinterpret_cast<const char*>(data), size}))
        std::abort();
    return 0;
}
