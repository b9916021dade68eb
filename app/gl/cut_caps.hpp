#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"
#include "app/gl/stroke_buffer.hpp"
#include "core/view/cut_faces.hpp"

namespace loftsman {

/// Closes the solids that the clipping plane opens, each in its own colour.
class CutCaps {
public:
    void invalidate() {
        orientation_.reset();
        plane_ = {};
    }
    /// Positions are relative to the origin.
    void prepare(const Shape& shape, const CutPlane& plane, const Vec3& origin);
    /// A program for the CPU's triangles must be in use, and the framebuffer must have an empty stencil.
    void draw(const Program& program) const;
    /// Of all parts, whether closed or not.
    [[nodiscard]] const StrokeBuffer& outlines() const { return outlines_; }

private:
    std::optional<Orientation> orientation_;
    CutPlane plane_;
    VertexArray array_;
    Buffer vertices_;
    std::vector<GLint> firsts_; ///< of each solid's fan, and the end of the last
    StrokeBuffer outlines_;
};

} // namespace loftsman
