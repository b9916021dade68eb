#pragma once

#include "core/document/document.hpp"

#include <filesystem>

namespace loftsman {

/// Whether the file is there. Throws if it is, and is no PNG or JPEG.
bool checkPictureFile(const std::filesystem::path& path);

/// Looks in a folder for each picture that is not where it was, and returns a warning for each that is
/// missing.
std::vector<std::string> findPictures(std::vector<Picture>& pictures, const std::filesystem::path& folder);

} // namespace loftsman
