#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>

/// All that the library needs of the operating system beyond standard C++.
namespace loftsman {

std::uint64_t processId();

/// Opens a file that does not yet exist, for writing bytes. Gives null, with errno set, if that fails.
std::FILE* createNewFile(const std::filesystem::path& path);

/// These return false with errno set. The first waits until what was written is on the disk.
bool syncToDisk(std::FILE* file);
bool mayWrite(const std::filesystem::path& path);

} // namespace loftsman
