#pragma once

#include "app/gl/mesh_buffers.hpp"
#include "app/gl/patch_buffer.hpp"

#include <future>
#include <map>

namespace loftsman {

/// The CPU's adaptive mesh of each view. Those of a large model can be made on another thread, from a copy
/// that follows the edits; the last mesh is drawn meanwhile.
class ViewMeshes {
public:
    explicit ViewMeshes(const PatchBuffer& patches) : patches_(patches) {}

    void invalidate(const Changes& changes);
    void outdate() { ++generation_; }
    /// The other functions then speak of this view. Throws for a mesh too large to draw.
    void prepare(const Shape& shape, double pixelError, const Projection& projection, std::size_t view,
                 bool waits);

    /// Has rebuild(), which calls nothing of OpenGL, make the copy that prepare() would.
    void beginRebuild() { ending_ = std::move(work_); }
    void rebuild(const Shape& shape);
    [[nodiscard]] bool hasCopy() const { return copy_ != nullptr; }
    /// Ends the work, and frees the copy and the meshes.
    void rest();

    /// Whether prepare() is to be called again.
    [[nodiscard]] bool busy() const { return work_.valid(); }
    [[nodiscard]] bool empty() const { return shown_ == nullptr || !shown_->made; }
    void draw(const Program& program) const;

    [[nodiscard]] double milliseconds() const { return empty() ? 0 : shown_->milliseconds; }
    [[nodiscard]] bool limited() const { return !empty() && shown_->limited; }
    [[nodiscard]] std::size_t bytes() const;
    std::size_t takeUploaded();

private:
    /// All that a mesh depends on.
    struct Subject {
        Camera camera;
        Vec2 size{0};
        double pixelError = 0;
        bool slides = false;
        std::uint64_t generation = 0;

        bool operator==(const Subject&) const = default;
    };
    struct View {
        MeshBuffers buffers;
        std::optional<Subject> made;
        double milliseconds = 0;
        bool limited = false;
    };
    struct Result {
        std::size_t view = 0;
        Subject subject;
        DisplayMesh mesh;
        double milliseconds = 0;
        bool limited = false;
    };
    struct Copy {
        Model model;
        Topology topology;
        PatchTree tree;
        RateTable rates;
    };

    static Result meshed(Result result, const Shape& shape, const RateTable& rates,
                         const Projection& projection, const Vec3& origin);
    void copy(const Shape& shape);
    void start(const Shape& shape, const Projection& projection, Result result);
    void take(const Result& result);

    const PatchBuffer& patches_;
    std::map<std::size_t, View> views_;
    const View* shown_ = nullptr;
    std::uint64_t generation_ = 0;
    Changes stale_; ///< in the copy

    std::unique_ptr<Copy> copy_;
    std::future<Result> work_; ///< after the copy, so that it ends before that goes
    std::optional<std::future<Result>>
        ending_; ///< the same, from beginRebuild() until rebuild() has awaited it
};

} // namespace loftsman
