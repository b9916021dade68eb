#pragma once

#include "core/build/outline.hpp"

#include <filesystem>

namespace loftsman {

/// The outlines of UTF-8 text in the plane, from its origin on the baseline, with capitals of that height.
/// Where the font's strokes overlap, they are merged. Without a font, it is the first of fontFiles() that
/// exists and has all the letters.
std::vector<Profile> lettering(const Plane& plane, std::string_view words, double height,
                               const std::filesystem::path& font = {});

} // namespace loftsman
