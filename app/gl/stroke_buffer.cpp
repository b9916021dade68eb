#include "app/gl/stroke_buffer.hpp"

namespace loftsman {
namespace {

struct PackedStroke {
    Vec3f from, to;
    Colour colour;
    float width;
};

} // namespace

StrokeBuffer::StrokeBuffer() {
    glBindVertexArray(array_);
    buffer_.feed(0, 3, sizeof(PackedStroke), offsetof(PackedStroke, from));
    buffer_.feed(1, 3, sizeof(PackedStroke), offsetof(PackedStroke, to));
    buffer_.feed(2, 4, sizeof(PackedStroke), offsetof(PackedStroke, colour), GL_UNSIGNED_BYTE);
    buffer_.feed(3, 1, sizeof(PackedStroke), offsetof(PackedStroke, width));
    for (GLuint location = 0; location < 4; ++location)
        glVertexAttribDivisor(location, 1);
}

void StrokeBuffer::assign(const Drawing& drawing) {
    Box box;
    for (const Drawing::Stroke& stroke : drawing.strokes)
        box.add(stroke.from);
    origin_ = box.centre();
    std::vector<PackedStroke> instances;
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
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4,
                          static_cast<GLsizei>(buffer_.size() / sizeof(PackedStroke)));
}

} // namespace loftsman
