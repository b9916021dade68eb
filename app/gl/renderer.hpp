#pragma once

#include "app/gl/backdrops.hpp"
#include "app/gl/cpu_tessellator.hpp"
#include "app/gl/cut_caps.hpp"
#include "app/gl/framebuffer.hpp"
#include "app/gl/gpu_tessellator.hpp"
#include "app/gl/photo.hpp"
#include "app/gl/reference_meshes.hpp"
#include "app/gl/stroke_buffer.hpp"
#include "app/gl/thickness_buffer.hpp"
#include "app/gl/true_grid_buffer.hpp"

namespace loftsman {

struct Frame {
    Projection projection;
    Display display;
    std::optional<Legend> legend;
    double pixelScale = 1; ///< pixels for each unit of line width
    std::span<const Picture> pictures;
    std::span<const ReferenceMesh> meshes;
    std::span<const std::uint32_t> selectedMeshes;
    /// The one that is added to a photograph. They go in order; after the last, it is only drawn again.
    int pass = 0;
    bool onlyExposes = false; ///< the photograph is not looked at after this pass
    /// As usesOfPoint() gives them: the weight of that point is painted, with the legend's colours.
    std::vector<std::pair<PatchId, unsigned>> influence;
    std::size_t view = 0;   ///< each has its own adaptive mesh on the CPU
    bool besideCpu = false; ///< the CPU's triangles are wanted too, and are kept
};

struct RenderStats {
    Backend backend = Backend::Cpu; ///< the one that drew, which may not be the one asked for
    std::size_t triangles = 0;
    std::size_t memory = 0;     ///< bytes of geometry on the GPU
    std::size_t uploaded = 0;   ///< bytes sent for this frame
    double cpuMilliseconds = 0; ///< the last tessellation on the CPU; on the GPU path, choosing the tiles
    double gpuMilliseconds = 0; ///< drawing the surface, by a timer query
    double errorBound = 0;      ///< of a mesh made to a tolerance
    unsigned tiles = 1;
    bool limited = false; ///< the pixel error could not be kept
};

/// Draws a model into a framebuffer, with or without a window.
class Renderer {
public:
    /// Drawings that stay on the GPU until they are set again, from the bottom up.
    enum Layer : std::uint8_t { Ground, Guides, Handles };

    explicit Renderer(const Driver& driver);

    /// The first call must report a change of structure.
    void update(const Shape& shape, const Changes& changes, const Gliding& gliding = {});
    /// A change of structure in three parts, of which the second may run on another thread. It also
    /// tessellates, unless that depends on the view. Nothing is to be rendered in between.
    void beginRebuild(const Shape& shape, const Tessellation& tessellation);
    void rebuild(const Shape& shape);
    void endRebuild();
    /// Whether drawing a large model like this would begin with a copy of it, which a rebuild makes aside.
    [[nodiscard]] bool needsCopyFor(const Tessellation& tessellation) const {
        return backendFor(tessellation) == Backend::Cpu && cpu_.needsCopyFor(tessellation);
    }
    /// Has the CPU tessellate the next frame afresh, so that it can be timed.
    void retessellate() { cpu_.retessellate(); }
    /// From now on the CPU's mesh to a tolerance is not waited for, nor its adaptive mesh of a large model.
    /// Until the first is made, the GPU stands in for it.
    void neverWait() { cpu_.waits = false; }
    /// Whether a mesh is being made, so that the frame is to be drawn again.
    [[nodiscard]] bool busy() const { return cpu_.busy(); }
    /// These patches are seen through.
    void setGhosts(const std::vector<PatchId>& ghosts) {
        patches_.mark(PatchBuffer::Ghost, ghosts);
        programs_.ghosts = !ghosts.empty();
    }
    void setLayer(Layer layer, const Drawing& drawing) { layers_[layer].assign(drawing); }

    /// A mesh to a tolerance is always the CPU's, since only that one is proved cell by cell.
    [[nodiscard]] Backend backendFor(const Tessellation& tessellation) const;
    void render(const Shape& shape, const Frame& frame, Framebuffer& target);
    /// With all its passes, if it is a photograph.
    void renderWhole(const Shape& shape, Frame frame, Framebuffer& target);
    /// The triangles that it would draw, of one patch or of all, relative to the origin of patches(). Those
    /// of the GPU are captured from it.
    DisplayMesh triangles(const Shape& shape, const Tessellation& tessellation, const Projection& projection,
                          PatchId only = none);
    /// Waits for the GPU to finish the last frame drawn by that back end.
    [[nodiscard]] RenderStats stats(Backend backend) const;

    [[nodiscard]] PatchBuffer& patches() { return patches_; }

private:
    struct Measured {
        RenderStats stats;
        Query triangles;
        Query time;
        unsigned passes = 1; ///< how often the query counts each triangle
        bool drawn = false;
    };

    void forgetModel();

    void drawBackground(const Frame& frame, Framebuffer& target);
    void drawSurface(const Shape& shape, const Frame& frame, Measured& measured);
    /// With their caps. Without levels it draws the CPU's triangles, and without measuring only the glass of
    /// a photograph.
    void drawPatches(const Shape& shape, const Frame& frame, const GpuLevels* levels, Measured* measured);
    void setShading(const Program& program, const Frame& frame) const;
    void drawLayers(const Frame& frame) const;
    /// The clipping plane, as shaders/camera.glsl takes it.
    [[nodiscard]] Vec4f cutInView(const Projection& projection) const;
    void setClipping(bool on) const;

    SurfacePrograms programs_;
    PatchBuffer patches_{true};
    GpuTessellator gpu_;
    CpuTessellator cpu_;
    Program strokes_;
    std::optional<Backdrops> backdrops_;
    std::optional<ReferenceMeshes> meshes_;
    std::optional<PhotoStudio> studio_;
    CutPlane cut_;
    CutCaps caps_;
    Framebuffer nowhere_{0};
    Texture colourMaps_;
    ThicknessBuffer thickness_;
    TrueGridBuffer trueGrids_;
    std::array<StrokeBuffer, 3> layers_;
    std::array<Measured, 2> measured_;
};

} // namespace loftsman
