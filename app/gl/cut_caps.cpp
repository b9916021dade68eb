#include "app/gl/cut_caps.hpp"

namespace loftsman {

void CutCaps::prepare(const Shape& shape, const CutPlane& plane, const Vec3& origin) {
    if (plane == plane_)
        return;
    if (!orientation_)
        orientation_ = orient(shape.model, shape.topology);
    std::vector<std::array<Vec3f, 3>> vertices;
    Drawing outlines;
    firsts_ = {0};
    for (const CutFace& face : cutFaces(shape, *orientation_, plane)) {
        const Vec3 hub = face.segments[0][0];
        for (const auto& [a, b] : face.segments) {
            outlines.line(a, b, colours::ink, 0.6F);
            const bool forwards = dot(cross(a - hub, b - hub), plane.normal) > 0;
            for (std::size_t k = 0; k < 3 && face.solid; ++k)
                vertices.push_back({Vec3f(std::array{hub, forwards ? a : b, forwards ? b : a}[k] - origin),
                                    Vec3f(plane.normal), Vec3f(0.5, 0.5, face.like)});
        }
        firsts_.push_back(static_cast<GLint>(vertices.size()));
    }
    outlines_.assign(outlines);
    glBindVertexArray(array_);
    vertices_.assign(vertices);
    for (GLuint location = 0; location < 3; ++location)
        vertices_.feed(location, 3, sizeof vertices[0], location * sizeof(Vec3f));
    plane_ = plane;
}

// The triangles of a fan cover what is inside an odd number of times.
void CutCaps::draw(const Program& program) const {
    constexpr std::size_t layers = 16;
    glBindVertexArray(array_);
    program.set("gridSide", 0);
    glEnable(GL_STENCIL_TEST);
    glEnable(GL_POLYGON_OFFSET_FILL);
    for (std::size_t k = 0; k + 1 < firsts_.size(); ++k) {
        // Where solids overlap, their caps would flicker.
        const auto layer = static_cast<float>(k % layers);
        glPolygonOffset(-0.05F * layer, -16 * layer);
        program.set("hatching", k % 2 == 0 ? 1.0 : -1.0);
        glStencilFunc(GL_NEVER, 0, 1);
        glStencilOp(GL_INVERT, GL_KEEP, GL_KEEP);
        glDrawArrays(GL_TRIANGLES, firsts_[k], firsts_[k + 1] - firsts_[k]);
        glStencilFunc(GL_NOTEQUAL, 0, 1);
        glStencilOp(GL_KEEP, GL_ZERO, GL_ZERO);
        glDrawArrays(GL_TRIANGLES, firsts_[k], firsts_[k + 1] - firsts_[k]);
    }
    program.set("hatching", 0.0);
    glDisable(GL_POLYGON_OFFSET_FILL);
    glDisable(GL_STENCIL_TEST);
}

} // namespace loftsman
