#pragma once

#include "core/base/error.hpp"
#include "core/base/vec.hpp"

#include <vector>

namespace loftsman {

/// An error whose cause can be shown on the model.
class PlacedError : public Error {
public:
    PlacedError(const std::string& message, std::vector<Vec3> points)
        : Error(message), line(std::move(points)) {}

    std::vector<Vec3> line; ///< one point, or several along an edge
};

} // namespace loftsman
