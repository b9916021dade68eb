#pragma once

#include "app/gl/exact_images.hpp"
#include "app/gl/gpu_session.hpp"
#include "app/gl/renderer.hpp"

namespace loftsman {

/// The view of all the pictures of a comparison.
Projection comparedView(const Document& document, const Shape& shape);

/// Judges the triangles of either back end by the exact picture in that view. A context must be current.
class ExactCheck {
public:
    ExactCheck(const Document& document, GpuSession& session, const Driver& driver);

    struct Result {
        ErrorImage errors;
        std::size_t triangles = 0;
        double milliseconds = 0; ///< for tessellating
    };
    Result of(const Tessellation& tessellation);
    [[nodiscard]] const ExactPicture& picture() const { return picture_; }

private:
    GpuSession& session_;
    const Driver& driver_;
    Renderer renderer_;
    ExactPicture picture_;
};

} // namespace loftsman
