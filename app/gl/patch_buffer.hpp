#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"
#include "core/surface/glide.hpp"
#include "core/view/edge_marks.hpp"
#include "core/view/rates.hpp"

namespace loftsman {

/// The model as the shaders see it: for each patch 16 vertices, which are also a buffer texture, and a word
/// of state.
class PatchBuffer {
public:
    /// Two for each control point.
    static constexpr std::size_t texelsPerPatch = 32;

    /// As in shaders/record.glsl.
    enum StateBit : std::uint16_t { Hidden = 1, Selected = 2, Hovered = 4, Faulty = 8, Ghost = 256 };

    explicit PatchBuffer(bool slides = false);

    /// Uploads only what changed, and nothing while a glide goes on. The first call must report a change of
    /// structure.
    void update(const Shape& shape, const Changes& changes, const Gliding& gliding = {});
    /// The same for a change of structure, in three parts. The second calls nothing of OpenGL, so another
    /// thread may do it; meanwhile the buffer must be left alone.
    void beginRebuild(const Shape& shape);
    void rebuild(const Shape& shape);
    void endRebuild();
    /// Has the shader colour edges, or with nothing leaves that to strokes. A change must be followed by a
    /// rebuild.
    std::optional<Marking> marking;

    /// As RateTable has it. Returns whether any rate has changed.
    bool allowSliding(const Shape& shape, bool allowed);
    /// Until the next change of structure, the patches have these levels, under an allowance of 1.
    void setLevels(const Shape& shape, std::span<const Vec2> levels);

    /// Sets a bit for these patches, which are in rising order, and clears it for the others.
    void mark(StateBit bit, const std::vector<PatchId>& patches);

    /// Until the next change of structure, hidden patches are tessellated too.
    void showAll() { stateBuffer_.write(0, std::vector<std::uint32_t>(size())); }

    /// Binds the vertex array and the textures, and gives the camera to the program, which must be in use.
    void bind(const Program& program, const Projection& projection) const;
    void bindVertices() const { glBindVertexArray(array_); }

    [[nodiscard]] std::size_t size() const { return states_.size(); }
    /// Positions are relative to this.
    [[nodiscard]] const Vec3& origin() const { return origin_; }
    [[nodiscard]] const RateTable& rates() const { return rates_; }
    [[nodiscard]] std::size_t bytes() const { return records_.size() + stateBuffer_.size(); }
    std::size_t takeUploaded() {
        return records_.takeUploaded() + stateBuffer_.takeUploaded() + glideBuffer_.takeUploaded();
    }

private:
    /// The patches that have changed, those of the last glide, and the steps of the next.
    void upload(const Shape& shape, Changes changes, const Gliding& next);
    void uploadSteps(const Model& model, const Glide& glide);

    Gliding gliding_; ///< that the records are ready for
    std::weak_ptr<const Glide> lastGlide_;
    double coveredScale_ = 0; ///< by the rates
    GLint mostTexels_ = 0;
    Buffer glideBuffer_;
    Texture glideTexture_;
    VertexArray array_;
    Buffer records_;
    Buffer stateBuffer_;
    Buffer markBuffer_;
    Buffer materialBuffer_;
    Texture materialTexture_;
    std::vector<Material> materials_;
    Texture markTexture_;
    void* mapped_ = nullptr;
    EdgeMarks marks_;
    Texture recordTexture_;
    Texture stateTexture_;
    std::vector<std::uint32_t> states_;
    std::map<StateBit, std::vector<PatchId>> marked_;
    RateTable rates_;
    Vec3 origin_{0};
};

} // namespace loftsman
