#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"

namespace loftsman {

/// The passes of a photograph, summed in linear light.
class Film {
public:
    /// Makes an empty pass what is drawn into.
    void beginPass(glm::ivec2 size);
    /// The program is that of shaders/develop.frag, and a vertex array must be bound. Pass 0 starts afresh.
    void addPass(const Program& develop, int pass) const;
    /// Draws the mean of the passes over what is in the bound framebuffer, with the depth of the last.
    void develop(const Program& develop) const;

private:
    void draw(const Program& develop, GLuint light, bool develops) const;

    FramebufferObject passTarget_;
    FramebufferObject meanTarget_;
    Texture pass_;
    Texture depth_;
    Texture mean_;
    glm::ivec2 size_{0};
};

} // namespace loftsman
