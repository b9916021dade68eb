#include "app/gl/gpu_tessellator.hpp"

#include "core/base/stopwatch.hpp"

namespace loftsman {
namespace {

/// llvmpipe gives wrong vertices, and no error, where one draw generates more than 65,535.
constexpr double vertexBudget = 60'000;
constexpr unsigned hardwareBlockSide = 32;

/// What the feedback buffer holds: a small block of tiles, or a batch within the budget.
constexpr std::size_t mostFedBack =
    2 * TileBlock::largest * TileBlock::largest * highestGpuLevel * highestGpuLevel;
static_assert(mostFedBack >= 2 * vertexBudget);

struct NoPixels {
    NoPixels() { glEnable(GL_RASTERIZER_DISCARD); }
    ~NoPixels() { glDisable(GL_RASTERIZER_DISCARD); }
};

} // namespace

GpuLevels GpuLevels::fixed(double inner, double outer, Spacing spacing) {
    GpuLevels levels{{inner, outer}, spacing};
    levels.plan.highestLevel = std::max(inner, outer);
    return levels;
}

GpuLevels GpuLevels::within(const Allowance& allowance, const Shape& shape, const RateTable& rates,
                            const Driver& driver) {
    TilePlan plan =
        planTiles(shape, rates, allowance, driver.llvmpipe ? TileBlock::largest : hardwareBlockSide);
    // The shaders drop what is out of view too, but in software that takes seconds for a million patches.
    if (driver.software)
        listFewVisible(plan, shape, rates, allowance);
    return {Vec2(0), Spacing::Equal, allowance, std::move(plan)};
}

GpuLevels GpuLevels::of(const Tessellation& tessellation, const Projection& projection, const Shape& shape,
                        const RateTable& rates, const Driver& driver) {
    return tessellation.detail == Detail::Uniform
               ? fixed(tessellation.level, tessellation.outer(), tessellation.spacing)
               : within(Allowance::inPixels(tessellation.pixelError, projection, shape), shape, rates,
                        driver);
}

void GpuTessellator::drawInBatches(const Program& program, const GpuLevels& levels, bool small,
                                   const std::function<void(const std::function<void()>&)>& around) const {
    const Allowance& allowance = levels.allowance;
    program.set("tiles", static_cast<double>(levels.plan.tiles));
    program.set("uniformLevels", Vec2f(levels.uniform));
    program.set("allowance", Vec3f(allowance.fixed, allowance.perDepth, allowance.leastDepth()));

    program.set("culls", allowance.culls);
    program.set("holdsLevels", patches_.rates().holdsLevels());
    glPatchParameteri(GL_PATCH_VERTICES, 16);
    const GLint block = program.location("block");
    for (const TileBlock& tiles : levels.plan.blocks) {
        const unsigned side = small ? std::min(tiles.size, TileBlock::largest) : tiles.size;
        const unsigned across = tiles.size / side;
        for (unsigned k = 0; k < across * across; ++k) {
            glUniform3i(block, static_cast<GLint>(tiles.x + k % across * side),
                        static_cast<GLint>(tiles.y + k / across * side), static_cast<GLint>(side));
            around([&] {
                glDrawArraysInstanced(GL_PATCHES, static_cast<GLint>(16 * tiles.patch), 16,
                                      static_cast<GLsizei>(side * side));
            });
        }
    }
    if (levels.plan.tiles > 1 || !levels.plan.blocks.empty())
        return;
    glUniform3i(block, 0, 0, 1);
    const std::size_t count = patches_.size();
    const std::size_t batch =
        small ? static_cast<std::size_t>(vertexBudget / std::pow(levels.plan.highestLevel + 3, 2)) : count;
    for (std::size_t first = 0; first < count; first += batch) {
        around([&] {
            glDrawArrays(GL_PATCHES, static_cast<GLint>(16 * first),
                         static_cast<GLsizei>(16 * std::min(batch, count - first)));
        });
    }
}

void GpuTessellator::draw(const Program& program, const GpuLevels& levels) const {
    drawInBatches(program, levels, programs_.driver().llvmpipe,
                  [](const std::function<void()>& drawBatch) { drawBatch(); });
}

void GpuTessellator::feedBack(const GpuLevels& levels, const std::function<void()>& afterBatch) {
    const Program& plain = programs_.forPatches(Shading::Studio, levels.spacing);
    plain.use();
    patches_.bind(plain, levels.allowance.culls ? levels.allowance.projection
                                                : Projection(Camera(), Vec2(1), Box()));
    if (!feedback_) {
        feedback_.emplace();
        feedback_->buffer.allocate(3 * mostFedBack * sizeof(CapturedVertex));
    }
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback_->object);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, feedback_->buffer);
    drawInBatches(plain, levels, true, [&](const std::function<void()>& drawBatch) {
        {
            const NoPixels noPixels;
            glBeginQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, feedback_->written);
            glBeginTransformFeedback(GL_TRIANGLES);
            drawBatch();
            glEndTransformFeedback();
            glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
        }
        afterBatch();
    });
}

void GpuTessellator::drawFedBack(const Program& program, const GpuLevels& levels) {
    feedBack(levels, [&] {
        program.use();
        glBindVertexArray(feedback_->array);
        feedback_->buffer.feed(0, 3, sizeof(CapturedVertex), offsetof(CapturedVertex, position));
        feedback_->buffer.feed(1, 3, sizeof(CapturedVertex), offsetof(CapturedVertex, normal));
        feedback_->buffer.feed(2, 3, sizeof(CapturedVertex), offsetof(CapturedVertex, uv));
        glDrawTransformFeedback(GL_TRIANGLES, feedback_->object);
        programs_.forPatches(Shading::Studio, levels.spacing).use();
        patches_.bindVertices();
    });
}

void GpuTessellator::capture(const GpuLevels& levels,
                             const std::function<void(std::span<const CapturedVertex>)>& visit) {
    std::vector<CapturedVertex> vertices;
    feedBack(levels, [&] {
        GLuint triangles = 0;
        glGetQueryObjectuiv(feedback_->written, GL_QUERY_RESULT, &triangles);
        vertices.resize(3 * std::size_t{triangles});
        glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                           static_cast<GLsizeiptr>(vertices.size() * sizeof(CapturedVertex)),
                           vertices.data());
        checkGl("capturing triangles");
        visit(vertices);
    });
}

void GpuTessellator::warmUp(Spacing spacing) {
    GpuLevels onePatch = GpuLevels::fixed(1, 1, spacing);
    onePatch.plan.blocks = {{0, 0, 0, 1}};
    if (patches_.size() > 0)
        capture(onePatch, [](std::span<const CapturedVertex>) {});
}

double GpuTessellator::milliseconds(const GpuLevels& levels) {
    warmUp(levels.spacing);
    const Query timer;
    const Stopwatch watch;
    glBeginQuery(GL_TIME_ELAPSED, timer);
    feedBack(levels, [] {});
    glEndQuery(GL_TIME_ELAPSED);
    GLuint64 nanoseconds = 0;
    glGetQueryObjectui64v(timer, GL_QUERY_RESULT, &nanoseconds);
    // A software driver tessellates inside the draw call, which its timer leaves out.
    return programs_.driver().software ? watch.milliseconds() : static_cast<double>(nanoseconds) / 1e6;
}

} // namespace loftsman
