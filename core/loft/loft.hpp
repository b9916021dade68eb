#pragma once

#include "core/document/document.hpp"
#include "core/file/output_file.hpp"

/// The native document: JSON with one point, patch or curve on each line. docs/formats.md describes it.
namespace loftsman {

inline constexpr int loftFormatVersion = 3;

Document readLoft(std::string_view text, Stage stage = {});
void writeLoft(OutputFile& out, const Document& document);

} // namespace loftsman
