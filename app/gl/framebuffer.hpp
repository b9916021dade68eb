#pragma once

#include "app/gl/film.hpp"
#include "app/gl/handles.hpp"
#include "app/gl/image.hpp"

namespace loftsman {

/// A multisampled picture, and the texture that it resolves into.
class Framebuffer {
public:
    explicit Framebuffer(int samples = 4) : samples_(samples) {}

    /// Makes this what is drawn into. Throws for a size beyond the driver's limit.
    void begin(int width, int height);
    void resolve() const;

    /// These hold what was drawn up to the last resolve().
    [[nodiscard]] GLuint texture() const { return texture_; }
    [[nodiscard]] Image read() const;

    /// What the passes of a photograph have come to.
    Film film;

private:
    FramebufferObject multisampled_;
    FramebufferObject resolved_;
    Renderbuffer colour_;
    Renderbuffer depth_;
    Texture texture_;
    int samples_;
    int width_ = 0;
    int height_ = 0;
};

} // namespace loftsman
