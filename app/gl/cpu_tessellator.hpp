#pragma once

#include "app/gl/mesh_worker.hpp"
#include "app/gl/patch_buffer.hpp"
#include "core/document/display.hpp"
#include "core/view/display_mesh.hpp"

#include <optional>

namespace loftsman {

/// Keeps the CPU's triangles in buffers, and makes them again only where they are stale.
class CpuTessellator {
public:
    explicit CpuTessellator(const PatchBuffer& patches) : patches_(patches) {}

    void invalidate(const Changes& changes) { stale_.add(changes); }
    /// Throws for a mesh too large to draw.
    void prepare(const Shape& shape, const Tessellation& tessellation, const Projection& projection);

    /// Does after a change of structure what prepare() would, in the three parts of Renderer::beginRebuild().
    /// What would fail is left for prepare() to report.
    void beginRebuild(const Shape& shape, const Tessellation& tessellation);
    void rebuild(const Shape& shape);
    void endRebuild();

    /// Without this, prepare() only sets off the work for a mesh to a tolerance, and takes what is done.
    bool waits = true;
    /// Whether prepare() is to be called again, for a mesh that is still being made.
    [[nodiscard]] bool busy() const { return worker_ && worker_->busy(); }
    /// Whether there is nothing to draw until then.
    [[nodiscard]] bool empty() const { return !drawable_; }
    /// Of a mesh to a tolerance, whose buffers hold some more that have no area.
    [[nodiscard]] std::size_t triangles() const { return triangles_; }
    /// Ends the work, and frees its copy of the model.
    void rest();

    /// The program must be in use.
    void draw(const Program& program) const;

    /// How long the last tessellation took, without its upload.
    [[nodiscard]] double milliseconds() const { return milliseconds_; }
    /// The proved distance from the surface, for a mesh made to a tolerance.
    [[nodiscard]] double errorBound() const { return errorBound_; }
    [[nodiscard]] bool limited() const { return limited_; }
    [[nodiscard]] std::size_t bytes() const {
        return positions_.size() + normals_.size() + places_.size() + indices_.size();
    }
    std::size_t takeUploaded() {
        return positions_.takeUploaded() + normals_.takeUploaded() + places_.takeUploaded() +
               indices_.takeUploaded();
    }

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
    void upload(const DisplayMesh& mesh);
    void followTolerance(const Shape& shape, const Tessellation& tessellation);
    void takeMesh();
    void drawAsOne(std::size_t triangles);

    const PatchBuffer& patches_;
    VertexArray array_;
    Buffer positions_;
    Buffer normals_;
    Buffer places_;
    Buffer indices_;

    std::unique_ptr<MeshWorker> worker_;
    std::optional<Rebuild> rebuild_;
    std::size_t triangles_ = 0;
    Changes stale_;
    std::optional<Tessellation> made_;
    Projection madeFor_;
    std::size_t gridSide_ = 0; ///< above 0, each patch is a square grid, and all share one list of indices
    bool drawable_ = false;
    std::size_t indexCount_ = 0; ///< of the mesh, or of one grid
    std::size_t gridCount_ = 0;
    double milliseconds_ = 0;
    double errorBound_ = 0;
    bool limited_ = false;
};

} // namespace loftsman
