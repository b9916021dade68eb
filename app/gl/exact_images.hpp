#pragma once

#include "app/gl/image.hpp"
#include "core/view/exact_picture.hpp"

namespace loftsman {

/// Lit from the upper left, much as the studio shading is.
Image shadedImage(const Model& model, const ExactPicture& exact);

struct ErrorImage {
    Image image;
    double largest = 0; ///< in pixels
};
/// From the result of pixelErrors(), with `range` pixels at the end of the colour map.
ErrorImage errorImage(const ExactPicture& exact, std::span<const float> errors, double range);

} // namespace loftsman
