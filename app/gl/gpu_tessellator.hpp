#pragma once

#include "app/gl/patch_buffer.hpp"
#include "app/gl/surface_programs.hpp"
#include "core/view/tile_plan.hpp"

#include <functional>
#include <optional>

namespace loftsman {

/// What the control shader is to do.
struct GpuLevels {
    Vec2 uniform{0}; ///< inner and outer; 0 to follow the allowance
    Spacing spacing = Spacing::Equal;
    Allowance allowance = Allowance::inUnits(1);
    TilePlan plan;

    static GpuLevels fixed(double inner, double outer, Spacing spacing);
    static GpuLevels within(const Allowance& allowance, const Shape& shape, const RateTable& rates,
                            const Driver& driver);
    /// Either of those, as the settings ask.
    static GpuLevels of(const Tessellation& tessellation, const Projection& projection, const Shape& shape,
                        const RateTable& rates, const Driver& driver);
};

/// One corner of a triangle that the GPU made.
struct CapturedVertex {
    Vec3f position; ///< relative to the patch buffer's origin
    Vec3f normal;
    Vec2f uv;
    float patch;
};

/// Runs the tessellation shaders over a patch buffer.
class GpuTessellator {
public:
    GpuTessellator(SurfacePrograms& programs, const PatchBuffer& patches)
        : programs_(programs), patches_(patches) {}
    /// The program must be in use, with the patch buffer bound.
    void draw(const Program& program, const GpuLevels& levels) const;

    /// The same for a program that starts with shaders/captured.vert. Each triangle is generated twice.
    void drawFedBack(const Program& program, const GpuLevels& levels);

    /// Has the driver compile the shaders, which some put off until the first draw.
    void warmUp(Spacing spacing);

    /// Hands over the GPU's real triangles, three vertices each, a batch at a time and in the order of the
    /// patches.
    void capture(const GpuLevels& levels, const std::function<void(std::span<const CapturedVertex>)>& visit);
    /// The time for tessellating into a buffer, so that the driver can drop none of the shaders' outputs. A
    /// framebuffer must be bound, here and for capture().
    double milliseconds(const GpuLevels& levels);

private:
    struct Feedback {
        GlObject<&glGenTransformFeedbacks, &glDeleteTransformFeedbacks> object;
        Buffer buffer;
        VertexArray array;
        Query written;
    };

    void feedBack(const GpuLevels& levels, const std::function<void()>& afterBatch);
    void drawInBatches(const Program& program, const GpuLevels& levels, bool small,
                       const std::function<void(const std::function<void()>&)>& around) const;

    SurfacePrograms& programs_;
    const PatchBuffer& patches_;
    std::optional<Feedback> feedback_;
};

} // namespace loftsman
