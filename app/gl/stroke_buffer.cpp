#include "app/gl/stroke_buffer.hpp"

namespace loftsman {
namespace {

struct Instance {
    Vec3f from, to;
    Colour colour;
    float width;
};

} // namespace

StrokeBuffer::StrokeBuffer() {
    glBindVertexArray(array_);
    buffer_.feed(0, 3, sizeof(Instance), offsetof(Instance, from));
    buffer_.feed(1, 3, sizeof(Instance), offsetof(Instance, to));
    buffer_.feed(2, 4, sizeof(Instance), offsetof(Instance, colour), GL_UNSIGNED_BYTE);
    buffer_.feed(3, 1, sizeof(Instance), offsetof(Instance, width));
    for (GLuint location = 0; location < 4; ++location)
        glVertexAttribDivisor(location, 1);
}

void StrokeBuffer::assign(const Drawing& drawing) {
    Box box;
    for (const Drawing::Stroke& stroke : drawing.strokes)
        box.add(stroke.from);
    origin_ = box.centre();
    std::vector<Instance> instances;
    instances.reserve(drawing.strokes.size());
    for (const Drawing::Stroke& stroke : drawing.strokes)
        instances.push_back({stroke.from - origin_, stroke.to - origin_, stroke.colour, stroke.width});
    buffer_.assign(instances);
}

void StrokeBuffer::draw(const Program& program, const Projection& projection) const {
    if (buffer_.size() == 0)
        return;
    program.setCamera(projection, origin_);
    glBindVertexArray(array_);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, static_cast<GLsizei>(buffer_.size() / sizeof(Instance)));
}

} // namespace loftsman
