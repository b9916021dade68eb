#pragma once

#include "core/base/names.hpp"
#include "core/patch_files/readers.hpp"

#include <optional>

namespace loftsman {

enum class Format : std::uint8_t {
    Loft,
    Newell,
    Bpt,
    Points,
    BezierView,
    Geomview,
    Obj,
    Rib,
    Step,
    Iges,
    Svg,
    Stl,
    Ply,
    Glb,
    ThreeMf
};
inline constexpr Names<Format, 15> formatNames{"format",
                                               {"loft", "newell", "bpt", "bez", "bv", "geomview", "obj",
                                                "rib", "step", "iges", "svg", "stl", "ply", "glb", "3mf"}};

/// The format, for those that have keywords. Throws for text that is recognisably something else.
std::optional<Format> detectByKeywords(std::string_view text);

struct Detected {
    Format format;
    Reading reading;
};

/// Reads a file of bare numbers by the one grammar that fits them; only by those of `forced`, if that is
/// given. The extension decides only between grammars that both fit. Where none does, the error is that of
/// the grammar that came farthest.
Detected readNumbers(const NumberFile& file, std::optional<Format> forced, std::string_view extension);

} // namespace loftsman
