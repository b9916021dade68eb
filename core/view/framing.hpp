#pragma once

#include "core/document/document.hpp"

namespace loftsman {

/// Points that outline what shows of a document, for Camera::frame().
std::vector<Vec3> outlineOf(const Document& document);

/// Whether a model whose file does not tell seems to have been made with Y up: it rests on the plane y = 0,
/// or on a flat face that looks down Y, and does neither for Z.
bool probablyStandsOnY(const Document& document);

} // namespace loftsman
