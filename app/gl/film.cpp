#include "app/gl/film.hpp"

namespace loftsman {

void Film::beginPass(glm::ivec2 size) {
    if (size != size_) {
        size_ = glm::ivec2(0);
        const auto attach = [&](GLuint texture, bool depth) {
            glBindTexture(GL_TEXTURE_2D, texture);
            glTexImage2D(GL_TEXTURE_2D, 0, depth ? GL_DEPTH24_STENCIL8 : GL_RGBA16F, size.x, size.y, 0,
                         depth ? GL_DEPTH_STENCIL : GL_RGBA, depth ? GL_UNSIGNED_INT_24_8 : GL_FLOAT,
                         nullptr);
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
            glFramebufferTexture2D(GL_FRAMEBUFFER, depth ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                   GL_TEXTURE_2D, texture, 0);
        };
        glBindFramebuffer(GL_FRAMEBUFFER, meanTarget_);
        attach(mean_, false);
        glBindFramebuffer(GL_FRAMEBUFFER, passTarget_);
        attach(pass_, false);
        attach(depth_, true);
        checkGl("making a photograph of that size");
        size_ = size;
    }
    glBindFramebuffer(GL_FRAMEBUFFER, passTarget_);
    glViewport(0, 0, size.x, size.y);
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

void Film::draw(const Program& develop, GLuint light, bool develops) const {
    develop.use();
    glActiveTexture(GL_TEXTURE10);
    glBindTexture(GL_TEXTURE_2D, depth_);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D, light);
    develop.set("depth", 10);
    develop.set("develops", develops);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_BLEND);
}

void Film::addPass(const Program& develop, int pass) const {
    glBindFramebuffer(GL_FRAMEBUFFER, meanTarget_);
    if (pass > 0)
        glEnable(GL_BLEND);
    glBlendColor(0, 0, 0, 1 / static_cast<float>(pass + 1));
    glBlendFunc(GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA);
    draw(develop, pass_, false);
}

void Film::develop(const Program& develop) const {
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    draw(develop, mean_, true);
}

} // namespace loftsman
