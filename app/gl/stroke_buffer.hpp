#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"
#include "core/view/drawing.hpp"

namespace loftsman {

/// A Drawing on the GPU.
class StrokeBuffer {
public:
    StrokeBuffer();

    void assign(const Drawing& drawing);
    /// The program of shaders/stroke.vert must be in use.
    void draw(const Program& program, const Projection& projection) const;
    std::size_t takeUploaded() { return buffer_.takeUploaded(); }

private:
    VertexArray array_;
    Buffer buffer_;
    Vec3 origin_{0};
};

} // namespace loftsman
