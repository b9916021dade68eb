#pragma once

#include "core/base/progress.hpp"

#include <string>

/// What a file's first bytes say, before it is read as text. These throw ParseError.
namespace loftsman {

/// The contents of gzip, as in .svgz, or of a zip that holds just a STEP file, as in some .stpZ. Anything
/// else is given back.
std::string unpacked(std::string bytes, Stage stage = {});

std::string gzipped(std::string_view bytes);

/// Names a well-known format that is not read, and what to export instead. Some are known only by the
/// extension, which is in lower case.
void refuseForeign(std::string_view bytes, std::string_view extension);

} // namespace loftsman
