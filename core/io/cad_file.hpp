#pragma once

#include "core/io/open.hpp"

namespace loftsman {

/// Reads STEP or IGES through the program loftsman-cad, which alone loads Open CASCADE. So that library costs
/// nothing until it is needed, and can neither crash this process nor keep it from being cancelled.
///
/// The program is the one that LOFTSMAN_CAD_READER names, or else is found beside the running one, in
/// ../libexec/loftsman from there, or where the library was installed.
Opened readCad(std::string_view text, Format format, const OpenOptions& options, Stage stage);

} // namespace loftsman
