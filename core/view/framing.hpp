#pragma once

#include "core/document/document.hpp"

namespace loftsman {

/// Points that outline what shows of a document, for Camera::frame().
std::vector<Vec3> outlineOf(const Document& document);

} // namespace loftsman
