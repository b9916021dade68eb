#pragma once

#include "core/build/profile.hpp"

#include <glm/mat3x3.hpp>

/// The small languages inside SVG's attributes. Each throws Error for what it cannot read.
namespace loftsman {

/// It acts on (x, y, 1).
using SvgMatrix = glm::dmat3;

SvgMatrix svgPlacement(Vec2 offset, Vec2 scale = Vec2(1));
SvgMatrix svgTransform(std::string_view text);
/// The same in a viewport, of which a style sheet can give shares.
SvgMatrix svgTransform(std::string_view text, Vec2 viewport);
/// The point that a transform-origin names.
Vec2 svgOrigin(std::string_view text, Vec2 size);
std::vector<double> svgNumbers(std::string_view text);
/// In px, of which 96 are an inch; `whole` is what 100% means.
double svgLength(std::string_view text, double whole);

/// One profile for each subpath. One that ends with z is marked as closed, but may not yet be back at its
/// start.
std::vector<Profile> svgPath(std::string_view data);
/// The same, into `paths`, which keeps what came before an error.
void readSvgPath(std::string_view data, std::vector<Profile>& paths);

} // namespace loftsman
