#pragma once

#include <string>

/// The outer form of STEP and IGES files, as people save them, made into what Open CASCADE expects.
namespace loftsman {

bool looksLikeStep(std::string_view text);
bool looksLikeIges(std::string_view text);

/// These take decoded text, and throw ParseError for a file that is cut short or has lost lines.
std::string tidyStep(std::string_view text);
std::string tidyIges(std::string_view text);

} // namespace loftsman
