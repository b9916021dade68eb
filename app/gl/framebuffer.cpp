#include "app/gl/framebuffer.hpp"

#include "app/gl/context.hpp"

#include <fmt/core.h>

namespace loftsman {

void Framebuffer::begin(int width, int height) {
    if (width != width_ || height != height_) {
        GLint largest = 0;
        GLint mostSamples = 0;
        glGetIntegerv(GL_MAX_RENDERBUFFER_SIZE, &largest);
        glGetIntegerv(GL_MAX_SAMPLES, &mostSamples);
        if (std::min(width, height) < 1 || std::max(width, height) > largest)
            throw Error(fmt::format("each side of a picture must be from 1 to {} pixels", largest));
        width_ = 0;
        glBindTexture(GL_TEXTURE_2D, texture_);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, resolved_);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture_, 0);
        glBindFramebuffer(GL_FRAMEBUFFER, multisampled_);
        const auto attach = [&](GLuint buffer, GLenum format, GLenum attachment) {
            glBindRenderbuffer(GL_RENDERBUFFER, buffer);
            glRenderbufferStorageMultisample(GL_RENDERBUFFER, std::min(samples_, mostSamples), format, width,
                                             height);
            glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
        };
        attach(colour_, GL_RGBA8, GL_COLOR_ATTACHMENT0);
        attach(depth_, GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL_ATTACHMENT);
        checkGl("making a picture of that size");
        if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
            throw Error(fmt::format("the driver cannot draw {} × {} pixels", width, height));
        width_ = width;
        height_ = height;
    }
    glBindFramebuffer(GL_FRAMEBUFFER, multisampled_);
    glViewport(0, 0, width, height);
}

void Framebuffer::resolve() const {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, multisampled_);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved_);
    glBlitFramebuffer(0, 0, width_, height_, 0, 0, width_, height_, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

Image Framebuffer::read() const {
    Image image{width_, height_, std::vector<Colour>(static_cast<std::size_t>(width_) * height_)};
    glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved_);
    glReadPixels(0, 0, width_, height_, GL_RGBA, GL_UNSIGNED_BYTE, image.pixels.data());
    for (int y = 0; y < height_ / 2; ++y)
        std::swap_ranges(&image.at(0, y), &image.at(0, y) + width_, &image.at(0, height_ - 1 - y));
    // What is drawn is multiplied by its opacity, and a PNG file is not.
    for (Colour& pixel : image.pixels) {
        for (std::size_t k = 0; k < 3 && pixel[3] > 0 && pixel[3] < 255; ++k)
            pixel[k] = static_cast<std::uint8_t>(std::min(255, 255 * pixel[k] / pixel[3]));
    }
    return image;
}

} // namespace loftsman
