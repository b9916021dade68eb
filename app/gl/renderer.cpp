#include "app/gl/renderer.hpp"

#include "core/base/limits.hpp"
#include "core/base/stopwatch.hpp"

#include <fmt/core.h>

namespace loftsman {

namespace {

/// The picture stays multiplied by its opacity.
void blendOver() {
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

} // namespace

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

void Renderer::update(const Shape& shape, const Changes& changes, const Gliding& gliding) {
    patches_.update(shape, changes, gliding);
    cpu_.invalidate(changes);
    trueGrids_.invalidate(changes);
    if (!changes.empty())
        forgetModel();
}

void Renderer::forgetModel() {
    caps_.invalidate();
    if (studio_)
        studio_->invalidate();
}

void Renderer::beginRebuild(const Shape& shape, const Tessellation& tessellation) {
    patches_.beginRebuild(shape);
    cpu_.invalidate({true, {}});
    trueGrids_.invalidate({true, {}});
    forgetModel();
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

Vec4f Renderer::cutInView(const Projection& projection) const {
    return {-cut_.normal * glm::dmat3(projection.right, projection.up, projection.back),
            -cut_.heightOf(projection.eye)};
}

void Renderer::setClipping(bool on) const {
    on&& cut_ != CutPlane() ? glEnable(GL_CLIP_DISTANCE0) : glDisable(GL_CLIP_DISTANCE0);
}

void Renderer::drawBackground(const Frame& frame, Framebuffer& target) {
    target.begin(static_cast<int>(frame.projection.size.x), static_cast<int>(frame.projection.size.y));
    const std::optional<std::uint32_t> rgb = backgroundOf(frame.display);
    const Vec4f colour = rgb ? Vec4f(*rgb >> 16U, *rgb >> 8U & 255U, *rgb & 255U, 255) / 255.0F : Vec4f(0);
    glClearColor(colour.r, colour.g, colour.b, colour.a);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    blendOver();
    if (!backdrops_ && !frame.pictures.empty())
        backdrops_.emplace(programs_.sources(), programs_.driver());
    if (backdrops_)
        backdrops_->draw(frame.pictures, frame.projection);
}

void Renderer::render(const Shape& shape, const Frame& frame, Framebuffer& target) {
    glDisable(GL_SCISSOR_TEST);
    glDisable(GL_CULL_FACE);
    glDisable(GL_BLEND);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glDepthMask(GL_TRUE);
    glDisable(GL_CLIP_DISTANCE0);
    cut_ = CutPlane(frame.display.clipping, shape.tree.bounds());
    const Backend backend = backendFor(frame.display.tessellation);
    Measured& measured = measured_[static_cast<std::size_t>(backend)];
    if (frame.display.shading != Shading::Photo) {
        drawBackground(frame, target);
        drawSurface(shape, frame, measured);
    } else {
        PhotoStudio& studio =
            studio_ ? *studio_ : studio_.emplace(programs_.sources(), programs_.driver(), patches_);
        if (frame.pass < photoPasses) {
            setClipping(true);
            studio.light(shape, frame.projection, cut_, frame.pass);
            setClipping(false);
            target.film.beginPass(frame.projection.size);
            studio.drawGround(frame.projection);
            drawSurface(shape, frame, measured);
            studio.expose(target.film);
        }
        if (frame.onlyExposes)
            return;
        drawBackground(frame, target);
        studio.develop(target.film);
    }
    if (!meshes_ && !frame.meshes.empty())
        meshes_.emplace(programs_.sources(), programs_.driver());
    setClipping(true);
    // They would hide half of the map of the distance to them.
    if (meshes_ && (frame.display.shading != Shading::MeshDistance || shape.model.faces.empty()))
        meshes_->draw(frame.meshes, frame.selectedMeshes, frame.projection, cutInView(frame.projection));
    drawLayers(frame);
    target.resolve();
    RenderStats& stats = measured.stats;
    stats.memory = backend == Backend::Cpu ? cpu_.bytes() : patches_.bytes();
    stats.uploaded = patches_.takeUploaded() + cpu_.takeUploaded() + layers_[Guides].takeUploaded();
    checkGl("drawing");
}

void Renderer::renderWhole(const Shape& shape, Frame frame, Framebuffer& target) {
    const int passes = frame.display.shading == Shading::Photo ? photoPasses : 1;
    for (frame.pass = 0; frame.pass < passes; ++frame.pass) {
        frame.onlyExposes = frame.pass + 1 < passes;
        render(shape, frame, target);
    }
}

DisplayMesh Renderer::triangles(const Shape& shape, const Tessellation& tessellation,
                                const Projection& projection, PatchId only) {
    if (tessellation.backend == Backend::Cpu)
        return displayedTriangles(shape, patches_.rates(), tessellation, projection, patches_.origin(), only);
    GpuLevels levels = GpuLevels::of(tessellation, projection, shape, patches_.rates(), programs_.driver());
    requireAffordable(2 * levels.uniform.x * levels.uniform.x *
                          static_cast<double>(only == none ? shape.model.size() : 1),
                      limits::displayTriangles);
    DisplayMesh mesh;
    if (only != none && !levels.plan.keepOnly(only))
        return mesh;
    nowhere_.begin(1, 1);
    gpu_.capture(levels, [&](std::span<const CapturedVertex> vertices) {
        for (const CapturedVertex& vertex : vertices) {
            mesh.positions.push_back(vertex.position);
            mesh.places.emplace_back(vertex.uv, vertex.patch);
            if (const auto count = static_cast<std::uint32_t>(mesh.positions.size()); count % 3 == 0)
                mesh.triangles.push_back({count - 3, count - 2, count - 1});
        }
    });
    return mesh;
}

void Renderer::drawSurface(const Shape& shape, const Frame& frame, Measured& measured) {
    const Tessellation& tessellation = frame.display.tessellation;
    const Shading shading = frame.display.shading;
    programs_.driver().requireTexels(patches_.size() + 1, "drawing");
    if (evaluatesPixels(shading))
        programs_.driver().requireTexels(PatchBuffer::texelsPerPatch * patches_.size(), "this shading");
    patches_.allowSliding(shape, allowsSliding(shading) && frame.influence.empty());
    if (backendFor(tessellation) == Backend::Cpu)
        cpu_.prepare(shape, tessellation, frame.projection, frame.view);
    else if (!frame.besideCpu)
        cpu_.rest();
    const bool onGpu = backendFor(tessellation) == Backend::Gpu ||
                       (cpu_.busy() && cpu_.empty() && programs_.driver().tessellation);
    RenderStats& stats = measured.stats;
    GpuLevels levels;
    if (onGpu) {
        const Stopwatch watch;
        levels = GpuLevels::of(tessellation, frame.projection, shape, patches_.rates(), programs_.driver());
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
    if (cut_ != CutPlane())
        caps_.prepare(shape, cut_, patches_.origin());
    const bool glass = shading == Shading::Photo && studio_ && studio_->hasGlass();
    measured.passes = onGpu && showsTriangles(shading) ? 2 : 1;
    drawPatches(shape, frame, onGpu ? &levels : nullptr, &measured);
    if (glass) {
        glEnable(GL_BLEND);
        glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
        glDepthMask(GL_FALSE);
        drawPatches(shape, frame, onGpu ? &levels : nullptr, nullptr);
        glDepthMask(GL_TRUE);
        glDisable(GL_BLEND);
    }
}

void Renderer::drawPatches(const Shape& shape, const Frame& frame, const GpuLevels* levels,
                           Measured* measured) {
    const Shading shading = frame.display.shading;
    const auto prepare = [&](const Program& program) {
        program.use();
        patches_.bind(program, frame.projection);
        setShading(program, frame);
        program.set("drawsGlass", measured == nullptr);
    };
    const Program& program =
        levels != nullptr ? programs_.forPatches(shading, levels->spacing) : programs_.forMesh(shading);
    prepare(program);
    thickness_.bind(programs_.driver(), program, frame.legend ? frame.legend->thickness : nullptr);
    if (evaluatesPixels(shading))
        trueGrids_.bind(programs_.driver(), program, shape.model);
    setClipping(true);
    // Lines are lifted off the surface. A polygon offset would let back faces through at a silhouette.
    const Stopwatch watch;
    if (measured != nullptr) {
        glBeginQuery(GL_PRIMITIVES_GENERATED, measured->triangles);
        glBeginQuery(GL_TIME_ELAPSED, measured->time);
    }
    if (levels == nullptr)
        cpu_.draw(program);
    else
        showsTriangles(shading) ? gpu_.drawFedBack(program, *levels) : gpu_.draw(program, *levels);
    if (measured != nullptr) {
        glEndQuery(GL_TIME_ELAPSED);
        glEndQuery(GL_PRIMITIVES_GENERATED);
        // A software driver runs every stage before the pixels inside the draw call, which its timer leaves
        // out.
        measured->stats.gpuMilliseconds = programs_.driver().software ? watch.milliseconds() : 0;
        measured->drawn = true;
    }
    setClipping(false);
    if (cut_ == CutPlane())
        return;
    const Program& plain = programs_.forMesh(shading == Shading::Photo ? shading : Shading::Studio);
    prepare(plain);
    plain.set("cut", Vec4f(0));
    caps_.draw(plain);
}

void Renderer::setShading(const Program& program, const Frame& frame) const {
    const Display& display = frame.display;
    glBindTexture(GL_TEXTURE_2D, colourMaps_);
    program.set("shading", static_cast<int>(display.shading));
    program.set("cut", cutInView(frame.projection));
    if (display.shading == Shading::Photo && studio_)
        studio_->bind(program, frame.projection);
    const std::size_t influences = std::min<std::size_t>(frame.influence.size(), 16);
    program.set("influenceCount", static_cast<int>(influences));
    for (std::size_t k = 0; k < influences; ++k)
        glUniform2i(program.location(fmt::format("influences[{}]", k).c_str()),
                    static_cast<GLint>(frame.influence[k].first),
                    static_cast<GLint>(frame.influence[k].second));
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
    blendOver();
    glEnable(GL_BLEND);
    glDepthMask(GL_FALSE);
    strokes_.use();
    strokes_.set("viewport", Vec2f(frame.projection.size));
    strokes_.set("pixelScale", frame.pixelScale);
    // The near and far planes are fitted to the model, and the ground reaches beyond them.
    glEnable(GL_DEPTH_CLAMP);
    for (const Layer layer : {Ground, Guides, Handles}) {
        strokes_.set("lift", layer == Ground ? -1.0 : 2.0);
        setClipping(layer == Guides);
        strokes_.set("cut", layer == Guides ? cutInView(frame.projection) : Vec4f(0));
        if (layer != Ground) {
            glDepthFunc(GL_GREATER);
            strokes_.set("opacity", layer == Guides ? 0.13 : 0.55);
            layers_[layer].draw(strokes_, frame.projection);
        }
        glDepthFunc(GL_LEQUAL);
        strokes_.set("opacity", 1.0);
        layers_[layer].draw(strokes_, frame.projection);
    }
    if (cut_ != CutPlane() && frame.display.shading != Shading::Photo)
        caps_.outlines().draw(strokes_, frame.projection);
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
