#pragma once

#include "core/build/profile.hpp"
#include "core/patch_files/readers.hpp"

namespace loftsman {

/// One element of a drawing, where it is on the page: in millimetres, with y upward.
struct SvgShape {
    std::string name;
    std::size_t line = 0;
    std::vector<Profile> paths;
    bool filled = false;
    bool stroked = false;
    bool white = false; ///< its fill
    bool evenOdd = false;
    bool whiteStroke = false;
};

bool looksLikeSvg(std::string_view text);

/// These throw ParseError.
std::vector<SvgShape> readSvgShapes(std::string_view text, std::vector<Warning>& warnings, Stage stage);
/// Joins paths that meet end to end, leaves out repeated ones, and gives filled shapes the outline of what
/// they paint.
std::vector<Curve> outlinesOf(std::vector<SvgShape> shapes, std::vector<Warning>& warnings);

} // namespace loftsman
