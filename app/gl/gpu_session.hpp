#pragma once

#include "app/gl/framebuffer.hpp"
#include "app/gl/gpu_tessellator.hpp"
#include "core/mesh/mesh.hpp"

namespace loftsman {

/// A model on the GPU, for taking its triangles rather than drawing them. The shape must outlive it.
class GpuSession {
public:
    GpuSession(const Shape& shape, Driver driver, ShaderSources sources = builtInShaders());

    [[nodiscard]] const Shape& shape() const { return shape_; }
    [[nodiscard]] const PatchBuffer& patches() const { return patches_; }
    void allowSliding(bool allowed) { patches_.allowSliding(shape_, allowed); }
    /// Also binds a framebuffer, without which OpenGL draws nothing.
    GpuTessellator& tessellator();

    /// The GPU's triangles. Vertices are merged only where they lie on the same edge and have the same bits,
    /// so a closed result shows that the GPU left no crack.
    Mesh mesh(const GpuLevels& levels);
    /// Raises the levels until the captured triangles are proved to be within the tolerance.
    BoundedMesh meshWithin(double tolerance);

private:
    Shape shape_;
    SurfacePrograms programs_;
    PatchBuffer patches_;
    GpuTessellator tessellator_;
    Framebuffer target_{0};
};

} // namespace loftsman
