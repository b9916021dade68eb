#include "app/gl/renderer.hpp"

#include "core/base/stopwatch.hpp"

namespace loftsman {

Renderer::Renderer(const Driver& driver)
    : programs_(driver, builtInShaders()), gpu_(programs_, patches_), cpu_(patches_),
      strokes_(programs_.sources(), driver, {{"stroke.vert", "stroke.frag"}, {}, {}}) {
    constexpr int width = 256;
    std::array<Colour, 2 * width> maps{};
    for (int k = 0; k < 2 * width; ++k)
        maps[k] = mapColour((k % width + 0.5) / width, k >= width);
    glBindTexture(GL_TEXTURE_2D, colourMaps_);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, maps.data());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
}

void Renderer::update(const Shape& shape, const Changes& changes) {
    patches_.update(shape, changes);
    cpu_.invalidate(changes);
    trueGrids_.invalidate(changes);
}

void Renderer::beginRebuild(const Shape& shape, const Tessellation& tessellation) {
    patches_.beginRebuild(shape);
    retessellate();
    trueGrids_.invalidate({true, {}});
    if (backendFor(tessellation) == Backend::Cpu)
        cpu_.beginRebuild(shape, tessellation);
}

void Renderer::rebuild(const Shape& shape) {
    patches_.rebuild(shape);
    cpu_.rebuild(shape);
}

void Renderer::endRebuild() {
    patches_.endRebuild();
    cpu_.endRebuild();
}

Backend Renderer::backendFor(const Tessellation& tessellation) const {
    return programs_.driver().tessellation && tessellation.detail != Detail::Tolerance ? tessellation.backend
                                                                                       : Backend::Cpu;
}

void Renderer::render(const Shape& shape, const Frame& frame, Framebuffer& target) {
    target.begin(static_cast<int>(frame.projection.size.x), static_cast<int>(frame.projection.size.y));
    glDisable(GL_SCISSOR_TEST);
    glDisable(GL_CULL_FACE);
    glDisable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glDepthMask(GL_TRUE);
    glClearColor(0.145F, 0.157F, 0.184F, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (!backdrops_ && !frame.pictures.empty())
        backdrops_.emplace(programs_.sources(), programs_.driver());
    if (backdrops_)
        backdrops_->draw(frame.pictures, frame.projection);
    if (!meshes_ && !frame.meshes.empty())
        meshes_.emplace(programs_.sources(), programs_.driver());
    // They would hide half of the map of the distance to them.
    if (meshes_ && (frame.display.shading != Shading::MeshDistance || shape.model.faces.empty()))
        meshes_->draw(frame.meshes, frame.selectedMeshes, frame.projection);
    const Backend backend = backendFor(frame.display.tessellation);
    Measured& measured = measured_[static_cast<std::size_t>(backend)];
    drawSurface(shape, frame, measured);
    drawLayers(frame);
    target.resolve();
    RenderStats& stats = measured.stats;
    stats.memory = backend == Backend::Cpu ? cpu_.bytes() : patches_.bytes();
    stats.uploaded = patches_.takeUploaded() + cpu_.takeUploaded() + layers_[Guides].takeUploaded();
    checkGl("drawing");
}

void Renderer::drawSurface(const Shape& shape, const Frame& frame, Measured& measured) {
    const Tessellation& tessellation = frame.display.tessellation;
    const Shading shading = frame.display.shading;
    programs_.driver().requireTexels(patches_.size() + 1, "drawing");
    if (evaluatesPixels(shading))
        programs_.driver().requireTexels(PatchBuffer::texelsPerPatch * patches_.size(), "this shading");
    if (backendFor(tessellation) == Backend::Cpu)
        cpu_.prepare(shape, tessellation, frame.projection);
    else
        cpu_.rest();
    const bool onGpu = backendFor(tessellation) == Backend::Gpu ||
                       (cpu_.busy() && cpu_.empty() && programs_.driver().tessellation);
    RenderStats& stats = measured.stats;
    GpuLevels levels = GpuLevels::fixed(tessellation.level, tessellation.outer(), tessellation.spacing);
    if (onGpu) {
        const Stopwatch watch;
        const Allowance allowance = Allowance::inPixels(tessellation.pixelError, frame.projection);
        if (tessellation.detail != Detail::Uniform)
            levels = GpuLevels::within(allowance, shape, patches_.rates(), programs_.driver());
        stats = {.backend = Backend::Gpu,
                 .cpuMilliseconds = watch.milliseconds(),
                 .tiles = levels.plan.tiles,
                 .limited = levels.plan.limited};
    } else {
        stats = {.triangles = cpu_.triangles(),
                 .cpuMilliseconds = cpu_.milliseconds(),
                 .errorBound = cpu_.errorBound(),
                 .limited = cpu_.limited()};
    }
    const Program& program =
        onGpu ? programs_.forPatches(shading, levels.spacing) : programs_.forMesh(shading);
    program.use();
    patches_.bind(program, frame.projection);
    setShading(program, frame);
    thickness_.bind(programs_.driver(), program, frame.legend ? frame.legend->thickness : nullptr);
    if (evaluatesPixels(shading))
        trueGrids_.bind(programs_.driver(), program, shape.model);
    // Lines are lifted off the surface. A polygon offset would let back faces through at a silhouette.
    const Stopwatch watch;
    glBeginQuery(GL_PRIMITIVES_GENERATED, measured.triangles);
    glBeginQuery(GL_TIME_ELAPSED, measured.time);
    measured.passes = onGpu && showsTriangles(shading) ? 2 : 1;
    if (measured.passes == 2)
        gpu_.drawFedBack(program, levels);
    else
        onGpu ? gpu_.draw(program, levels) : cpu_.draw(program);
    glEndQuery(GL_TIME_ELAPSED);
    glEndQuery(GL_PRIMITIVES_GENERATED);
    // A software driver runs every stage before the pixels inside the draw call, which its timer leaves out.
    if (programs_.driver().software)
        stats.gpuMilliseconds = watch.milliseconds();
    measured.drawn = true;
}

void Renderer::setShading(const Program& program, const Frame& frame) const {
    const Display& display = frame.display;
    glBindTexture(GL_TEXTURE_2D, colourMaps_);
    program.set("shading", static_cast<int>(display.shading));
    program.set("pixelScale", frame.pixelScale);
    program.set("orthographic", frame.projection.camera.orthographic);
    program.set("borderWidth", display.borders ? 0.5 * frame.pixelScale : 0.0);
    program.set("innerWidth", display.innerBorders ? 0.5 * frame.pixelScale : 0.0);
    program.set("range", frame.legend ? frame.legend->range : 1.0);
    program.set("stripeCount", display.stripes);
    program.set("stripeAxis", Vec3f(std::sin(toRadians(display.stripeDegrees)),
                                    std::cos(toRadians(display.stripeDegrees)), 0));
    program.set("draftDirection", Vec3f(normalize(display.draftDirection)));
}

void Renderer::drawLayers(const Frame& frame) const {
    glEnable(GL_BLEND);
    glDepthMask(GL_FALSE);
    strokes_.use();
    strokes_.set("viewport", Vec2f(frame.projection.size));
    strokes_.set("pixelScale", frame.pixelScale);
    // The near and far planes are fitted to the model, and the ground reaches beyond them.
    glEnable(GL_DEPTH_CLAMP);
    for (const Layer layer : {Ground, Guides, Handles}) {
        strokes_.set("lift", layer == Ground ? -1.0 : 2.0);
        if (layer != Ground) {
            glDepthFunc(GL_GREATER);
            strokes_.set("opacity", layer == Guides ? 0.13 : 0.55);
            layers_[layer].draw(strokes_, frame.projection);
        }
        glDepthFunc(GL_LEQUAL);
        strokes_.set("opacity", 1.0);
        layers_[layer].draw(strokes_, frame.projection);
    }
    glDisable(GL_DEPTH_CLAMP);
}

RenderStats Renderer::stats(Backend backend) const {
    const Measured& measured = measured_[static_cast<std::size_t>(backend)];
    RenderStats result = measured.stats;
    if (!measured.drawn)
        return result;
    GLuint64 value = 0;
    glGetQueryObjectui64v(measured.triangles, GL_QUERY_RESULT, &value);
    result.triangles = result.triangles > 0 ? result.triangles : value / measured.passes;
    glGetQueryObjectui64v(measured.time, GL_QUERY_RESULT, &value);
    result.gpuMilliseconds += static_cast<double>(value) / 1e6;
    return result;
}

} // namespace loftsman
