#pragma once

#include <span>
#include <string_view>

namespace loftsman {

/// A file that the build compiles into the program (core/base/embed.cmake).
struct EmbeddedFile {
    std::string_view name;
    std::string_view contents;
};

/// The files of assets/ that the library carries, by their file names.
std::span<const EmbeddedFile> embeddedAssets();

} // namespace loftsman
