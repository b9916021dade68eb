#include "app/gl/gpu_tessellator.hpp"

#include "core/base/stopwatch.hpp"

namespace loftsman {
namespace {

/// Mesa's software driver gives wrong vertices, and no error, where one draw generates more than 65,535.
constexpr double vertexBudget = 60'000;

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

GpuLevels GpuLevels::within(const Allowance& allowance, const Shape& shape, const RateTable& rates) {
    return {Vec2(0), Spacing::Equal, allowance, planTiles(shape, rates, allowance)};
}

void GpuTessellator::drawInBatches(const Program& program, const GpuLevels& levels, bool small,
                                   const std::function<void(const std::function<void()>&)>& around) const {
    const Allowance& allowance = levels.allowance;
    program.set("tiles", static_cast<double>(levels.plan.tiles));
    program.set("uniformLevels", Vec2f(levels.uniform));
    program.set("allowance", Vec3f(allowance.fixed, allowance.perDepth, allowance.projection.near));

    program.set("culls", allowance.culls);
    glPatchParameteri(GL_PATCH_VERTICES, 16);
    const GLint block = program.location("block");
    for (const TileBlock& tiles : levels.plan.blocks) {
        glUniform3i(block, static_cast<GLint>(tiles.x), static_cast<GLint>(tiles.y),
                    static_cast<GLint>(tiles.size));
        around([&] {
            glDrawArraysInstanced(GL_PATCHES, static_cast<GLint>(16 * tiles.patch), 16,
                                  static_cast<GLsizei>(tiles.size * tiles.size));
        });
    }
    if (levels.plan.tiles > 1)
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
    drawInBatches(program, levels, programs_.driver().software,
                  [](const std::function<void()>& drawBatch) { drawBatch(); });
}

const Program& GpuTessellator::bindWithoutPixels(const GpuLevels& levels) {
    const Program& plain = programs_.forPatches(Shading::Studio, levels.spacing);
    plain.use();
    patches_.bind(plain, levels.allowance.culls ? levels.allowance.projection
                                                : Projection(Camera(), Vec2(1), Box()));
    return plain;
}

void GpuTessellator::capture(const GpuLevels& levels,
                             const std::function<void(std::span<const CapturedVertex>)>& visit) {
    const Program& plain = bindWithoutPixels(levels);
    const NoPixels noPixels;
    constexpr std::size_t mostTriangles =
        2 * TileBlock::largest * TileBlock::largest * highestGpuLevel * highestGpuLevel;
    static_assert(mostTriangles >= 2 * vertexBudget);
    Buffer buffer;
    buffer.allocate(3 * mostTriangles * sizeof(CapturedVertex));
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    const Query written;
    std::vector<CapturedVertex> vertices;
    drawInBatches(plain, levels, true, [&](const std::function<void()>& drawBatch) {
        glBeginQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, written);
        glBeginTransformFeedback(GL_TRIANGLES);
        drawBatch();
        glEndTransformFeedback();
        glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
        GLuint triangles = 0;
        glGetQueryObjectuiv(written, GL_QUERY_RESULT, &triangles);
        vertices.resize(3 * std::size_t{triangles});
        glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                           static_cast<GLsizeiptr>(vertices.size() * sizeof(CapturedVertex)),
                           vertices.data());
        checkGl("capturing triangles");
        visit(vertices);
    });
}

double GpuTessellator::milliseconds(const GpuLevels& levels) {
    const Program& plain = bindWithoutPixels(levels);
    const NoPixels noPixels;
    const Query timer;
    const Stopwatch watch;
    glBeginQuery(GL_TIME_ELAPSED, timer);
    draw(plain, levels);
    glEndQuery(GL_TIME_ELAPSED);
    GLuint64 nanoseconds = 0;
    glGetQueryObjectui64v(timer, GL_QUERY_RESULT, &nanoseconds);
    // A software driver tessellates inside the draw call, which its timer leaves out.
    return programs_.driver().software ? watch.milliseconds() : static_cast<double>(nanoseconds) / 1e6;
}

} // namespace loftsman
