#pragma once

#include "app/gl/film.hpp"
#include "app/gl/patch_buffer.hpp"
#include "core/view/cut_faces.hpp"

#include <glm/mat3x3.hpp>

namespace loftsman {

/// The first has no shadows, so that a view that moves is quick.
inline constexpr int photoPasses = 33;

/// The lights, the shadows and the ground of the photo shading.
class PhotoStudio {
public:
    PhotoStudio(const ShaderSources& sources, const Driver& driver, const PatchBuffer& patches);

    void invalidate() { stale_ = true; }
    /// Places the lights of a pass, and draws their shadow maps. It leaves another framebuffer bound.
    void light(const Shape& shape, const Projection& projection, const CutPlane& cut, int pass);
    /// These are for the pass that was lit last.
    void drawGround(const Projection& projection) const;
    /// Also shifts the camera by a part of a pixel. The program must be in use.
    void bind(const Program& program, const Projection& projection) const;

    void expose(const Film& film) const;
    void develop(const Film& film) const;

    /// Whether the model has any, as of the last pass.
    [[nodiscard]] bool hasGlass() const { return glass_; }

private:
    static constexpr std::size_t lightCount = 5;

    void measure(const Shape& shape);
    void makeCasters(const Shape& shape);
    void drawShadowMaps(const CutPlane& cut);
    void setScene(const Program& program) const;

    const PatchBuffer& patches_;
    Program depth_;
    Program ground_;
    Program develop_;
    VertexArray empty_;
    VertexArray casters_;
    Buffer points_;
    Buffer corners_;
    Texture maps_;
    FramebufferObject mapTarget_;
    std::array<std::size_t, 2> casterCounts_{}; ///< without glass, and with it
    std::array<Vec3, lightCount> lights_{};
    glm::dmat3 axes_{1};
    Box box_; ///< around what shows
    double radius_ = 1;
    int pass_ = 0;
    bool stale_ = true;
    bool castersStale_ = true;
    bool glass_ = false;
};

} // namespace loftsman
