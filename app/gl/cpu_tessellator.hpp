#pragma once

#include "app/gl/mesh_worker.hpp"
#include "app/gl/patch_buffer.hpp"
#include "app/gl/view_meshes.hpp"
#include "core/document/display.hpp"
#include "core/view/display_mesh.hpp"

#include <optional>

namespace loftsman {

/// Keeps the CPU's triangles in buffers, and makes them again only where they are stale.
class CpuTessellator {
public:
    explicit CpuTessellator(const PatchBuffer& patches) : patches_(patches), views_(patches) {}

    void invalidate(const Changes& changes) {
        stale_.add(changes);
        views_.invalidate(changes);
    }
    /// Has the next prepare() do all its work again, so that it can be timed.
    void retessellate() {
        stale_.add({true, {}});
        views_.outdate();
    }
    /// Throws for a mesh too large to draw.
    void prepare(const Shape& shape, const Tessellation& tessellation, const Projection& projection,
                 std::size_t view);

    /// Does after a change of structure what prepare() would, in the three parts of Renderer::beginRebuild().
    /// What would fail is left for prepare() to report.
    void beginRebuild(const Shape& shape, const Tessellation& tessellation);
    void rebuild(const Shape& shape);
    void endRebuild();

    [[nodiscard]] bool needsCopyFor(const Tessellation& tessellation) const {
        return tessellation.detail == Detail::Adaptive
                   ? !views_.hasCopy()
                   : tessellation.detail == Detail::Tolerance && made_ != tessellation;
    }

    /// Without this, prepare() only sets off the work for a mesh to a tolerance, or for the adaptive mesh of
    /// a large model, and takes what is done.
    bool waits = true;
    /// Whether prepare() is to be called again, for a mesh that is still being made.
    [[nodiscard]] bool busy() const { return adaptive_ ? views_.busy() : worker_ && worker_->busy(); }
    /// Whether there is nothing to draw until then.
    [[nodiscard]] bool empty() const { return adaptive_ ? views_.empty() : !drawable_; }
    /// Of a mesh to a tolerance, whose buffers hold some more that have no area.
    [[nodiscard]] std::size_t triangles() const { return triangles_; }
    /// Ends the work, and frees its copy of the model.
    void rest();

    /// The program must be in use.
    void draw(const Program& program) const;

    /// How long the last tessellation took, without its upload.
    [[nodiscard]] double milliseconds() const { return adaptive_ ? views_.milliseconds() : milliseconds_; }
    /// The proved distance from the surface, for a mesh made to a tolerance.
    [[nodiscard]] double errorBound() const { return errorBound_; }
    [[nodiscard]] bool limited() const { return adaptive_ && views_.limited(); }
    [[nodiscard]] std::size_t bytes() const { return adaptive_ ? views_.bytes() : buffers_.bytes(); }
    std::size_t takeUploaded() { return buffers_.takeUploaded() + views_.takeUploaded(); }

private:
    /// What another thread works on, and this one leaves alone meanwhile.
    struct Rebuild {
        Tessellation tessellation;
        std::unique_ptr<MeshWorker> worker;
        Vec3f* positions = nullptr;
        Vec3f* normals = nullptr;
        std::optional<double> milliseconds; ///< set once it is done
    };

    [[nodiscard]] std::unique_ptr<MeshWorker> workerFor(const Shape& shape,
                                                        const Tessellation& tessellation) const;
    void allocateGrids(std::size_t count, std::size_t level);
    void fillGrids(const Model& model, std::span<const PatchId> patches, Method method);
    void dropWorker();
    void followTolerance(const Shape& shape, const Tessellation& tessellation);
    void takeMesh();

    const PatchBuffer& patches_;
    MeshBuffers buffers_;
    ViewMeshes views_;
    bool adaptive_ = false; ///< the last mesh prepared is one of those

    std::unique_ptr<MeshWorker> worker_;
    std::optional<Rebuild> rebuild_;
    std::size_t triangles_ = 0;
    Changes stale_;
    std::optional<Tessellation> made_;

    std::size_t gridSide_ = 0; ///< above 0, each patch is a square grid, and all share one list of indices
    bool drawable_ = false;
    std::size_t indexCount_ = 0; ///< of the mesh, or of one grid
    std::size_t gridCount_ = 0;
    double milliseconds_ = 0;
    double errorBound_ = 0;
};

} // namespace loftsman
