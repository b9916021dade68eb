#pragma once

#include "core/base/vec.hpp"

#include <freetype/freetype.h>

#include <string_view>
#include <vector>

namespace loftsman {

struct PlacedGlyph {
    FT_UInt glyph;  ///< 0 if the font has none
    Vec2 place;     ///< in the font's own units
    char32_t first; ///< the first of the characters that it stands for
};

/// The glyphs of one line, from left to right: kerned, joined, with their accents in place, and with
/// right-to-left stretches turned round.
std::vector<PlacedGlyph> shapeLine(FT_Face face, std::u32string_view line);

} // namespace loftsman
