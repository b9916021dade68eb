#include "app/gl/cpu_tessellator.hpp"

#include "core/base/parallel.hpp"
#include "core/base/stopwatch.hpp"
#include "core/mesh/tolerance_mesh.hpp"

#include <numeric>

namespace loftsman {
namespace {

std::size_t gridLevel(const Tessellation& tessellation) {
    return static_cast<std::size_t>(std::ceil(tessellation.level));
}

/// How many grids share one draw, and so one list of indices. A base vertex would allow any number, but some
/// Macs leave it out of gl_VertexID.
std::size_t gridsPerDraw(std::size_t side) {
    constexpr std::size_t verticesPerDraw = 1U << 16U;
    return verticesPerDraw / (side * side) + 1;
}

double gridTriangles(std::size_t patches, std::size_t level) {
    return 2.0 * static_cast<double>(level * level) * static_cast<double>(std::max<std::size_t>(patches, 1));
}

/// The grids of `count` patches from `first` on. Returns the milliseconds.
double evaluateGrids(const Model& model, std::size_t first, std::size_t count, const Vec3& origin,
                     Method method, const BasisTable<float>& table, std::size_t each, Vec3f* positions,
                     Vec3f* normals) {
    const Stopwatch watch;
    parallelFor(count, 8192 / each + 1, [&](std::size_t k) {
        evaluateUniform(method, model.patch(first + k), origin, table,
                        {std::span(positions + k * each, each), std::span(normals + k * each, each)});
    });
    return watch.milliseconds();
}

} // namespace

void CpuTessellator::prepare(const Shape& shape, const Tessellation& tessellation,
                             const Projection& projection, std::size_t view) {
    adaptive_ = tessellation.detail == Detail::Adaptive;
    if (!adaptive_)
        views_.rest();
    if (tessellation.detail == Detail::Tolerance) {
        followTolerance(shape, tessellation);
        return;
    }
    dropWorker();
    errorBound_ = 0;
    if (adaptive_) {
        made_.reset();
        stale_ = {};
        views_.prepare(shape, tessellation.pixelError, projection, view, waits);
        return;
    }
    if (std::exchange(made_, std::nullopt) != tessellation || stale_.structure) {
        allocateGrids(shape.model.size(), gridLevel(tessellation));
        stale_ = {false, std::vector<PatchId>(shape.model.size())};
        std::iota(stale_.patches.begin(), stale_.patches.end(), 0U);
    }
    if (!stale_.empty())
        fillGrids(shape.model, std::exchange(stale_, {}).patches, tessellation.method);
    made_ = tessellation;
}

void CpuTessellator::beginRebuild(const Shape& shape, const Tessellation& tessellation) {
    if (tessellation.detail == Detail::Adaptive && !waits)
        views_.beginRebuild();
    const bool grids = tessellation.detail == Detail::Uniform &&
                       gridTriangles(shape.model.size(), gridLevel(tessellation)) <= limits::displayTriangles;
    if (!grids && tessellation.detail != Detail::Tolerance)
        return;
    Rebuild& work = rebuild_.emplace(Rebuild{tessellation, std::move(worker_)});
    made_.reset();
    triangles_ = 0;
    drawable_ = false;
    if (!grids)
        return;
    allocateGrids(shape.model.size(), gridLevel(tessellation));
    work.positions = static_cast<Vec3f*>(buffers_.positions.allocateMapped(buffers_.positions.size()));
    work.normals = static_cast<Vec3f*>(buffers_.normals.allocateMapped(buffers_.normals.size()));
}

void CpuTessellator::rebuild(const Shape& shape) {
    views_.rebuild(shape);
    if (!rebuild_)
        return;
    Rebuild& work = *rebuild_;
    work.worker.reset();
    if (work.tessellation.detail == Detail::Tolerance) {
        work.worker = workerFor(shape, work.tessellation);
        work.milliseconds = 0;
    } else if (work.positions != nullptr && work.normals != nullptr) {
        work.milliseconds =
            evaluateGrids(shape.model, 0, shape.model.size(), patches_.origin(), work.tessellation.method,
                          BasisTable<float>(uniformKnots(gridSide_ - 1)), gridSide_ * gridSide_,
                          work.positions, work.normals);
    }
}

void CpuTessellator::endRebuild() {
    std::optional<Rebuild> work = std::exchange(rebuild_, std::nullopt);
    if (work && work->positions != nullptr)
        buffers_.positions.unmap();
    if (work && work->normals != nullptr)
        buffers_.normals.unmap();
    if (!work || !work->milliseconds)
        return;
    worker_ = std::move(work->worker);
    made_ = work->tessellation;
    milliseconds_ = *work->milliseconds;
    stale_ = {};
    errorBound_ = 0;
}

std::unique_ptr<MeshWorker> CpuTessellator::workerFor(const Shape& shape,
                                                      const Tessellation& tessellation) const {
    const double distance =
        tessellation.tolerance > 0 ? tessellation.tolerance : defaultTolerance(shape.model);
    return std::make_unique<MeshWorker>(
        shape, MeshTolerance{distance, tessellation.angleDegrees, limits::displayTriangles},
        patches_.origin());
}

void CpuTessellator::rest() {
    views_.rest();
    dropWorker();
}

void CpuTessellator::dropWorker() {
    if (worker_)
        made_.reset();
    worker_.reset();
    triangles_ = 0;
}

void CpuTessellator::followTolerance(const Shape& shape, const Tessellation& tessellation) try {
    if (made_ != tessellation || stale_.structure) {
        rest();
        drawable_ = false;
        worker_ = workerFor(shape, tessellation);
        stale_ = {};
        made_ = tessellation;
    }
    takeMesh();
    if (!busy() && !stale_.empty()) {
        worker_->follow(shape.model, std::exchange(stale_, {}).patches);
        takeMesh();
    }
} catch (...) {
    rest();
    throw;
}

void CpuTessellator::takeMesh() {
    const std::optional<MeshWorker::Result> result = worker_->take(waits);
    if (!result)
        return;
    const LiveMesh::Update& update = result->update;
    if (update.pointRoom > 0) {
        for (Buffer* buffer : {&buffers_.positions, &buffers_.normals, &buffers_.places})
            buffer->allocate(update.pointRoom * sizeof(Vec3f));
        buffers_.indices.allocate(update.triangleRoom * sizeof(Triangle));
    }
    for (const LiveMesh::Update::Run& run : update.runs) {
        buffers_.positions.write(run.firstPoint, run.contents.positions);
        buffers_.normals.write(run.firstPoint, run.contents.normals);
        buffers_.places.write(run.firstPoint, run.contents.places);
        buffers_.indices.write(run.firstTriangle, run.contents.triangles);
    }
    gridSide_ = 0;
    drawable_ = true;
    indexCount_ = 3 * update.end;
    triangles_ = update.triangles;
    errorBound_ = update.errorBound;
    milliseconds_ = result->milliseconds;
}

void CpuTessellator::allocateGrids(std::size_t count, std::size_t level) {
    requireAffordable(gridTriangles(count, level), limits::displayTriangles);
    gridSide_ = level + 1;
    const auto side = static_cast<std::uint32_t>(gridSide_);
    std::vector<Triangle> triangles;
    for (std::uint32_t at = 0; at < std::min(count, gridsPerDraw(side)) * side * side; ++at) {
        if (at % side != level && at / side % side != level)
            triangles.insert(triangles.end(), {{at, at + 1, at + side + 1}, {at, at + side + 1, at + side}});
    }
    buffers_.indices.assign(triangles);
    buffers_.positions.allocate(count * side * side * sizeof(Vec3f));
    buffers_.normals.allocate(buffers_.positions.size());
    buffers_.places.allocate(0);
    drawable_ = count > 0;
    indexCount_ = 6 * level * level;
    gridCount_ = count;
}

void CpuTessellator::fillGrids(const Model& model, std::span<const PatchId> patches, Method method) {
    const BasisTable<float> table(uniformKnots(gridSide_ - 1));
    const std::size_t each = gridSide_ * gridSide_;
    const std::size_t atOnce = std::min(patches.size(), 200'000 / each + 1);
    std::vector<Vec3f> positions(atOnce * each);
    std::vector<Vec3f> normals(positions.size());
    milliseconds_ = 0;
    while (!patches.empty()) {
        std::size_t run = 1;
        while (run < std::min(atOnce, patches.size()) && patches[run] == patches[0] + run)
            ++run;
        milliseconds_ += evaluateGrids(model, patches[0], run, patches_.origin(), method, table, each,
                                       positions.data(), normals.data());
        buffers_.positions.write(patches[0] * each, std::span(positions).first(run * each));
        buffers_.normals.write(patches[0] * each, std::span(normals).first(run * each));
        patches = patches.subspan(run);
    }
}

void CpuTessellator::draw(const Program& program) const {
    if (adaptive_) {
        views_.draw(program);
        return;
    }
    if (buffers_.positions.size() == 0 || empty())
        return;
    if (gridSide_ == 0) {
        buffers_.draw(program, indexCount_ / 3);
        return;
    }
    glBindVertexArray(buffers_.array);
    glDisableVertexAttribArray(2);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers_.indices);
    program.set("gridSide", static_cast<int>(gridSide_));
    const std::size_t atOnce = gridsPerDraw(gridSide_);
    for (std::size_t first = 0; first < gridCount_; first += atOnce) {
        const std::size_t offset = first * gridSide_ * gridSide_ * sizeof(Vec3f);
        buffers_.positions.feed(0, 3, sizeof(Vec3f), offset);
        buffers_.normals.feed(1, 3, sizeof(Vec3f), offset);
        program.set("firstPatch", static_cast<int>(first));
        glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(indexCount_ * std::min(atOnce, gridCount_ - first)),
                       GL_UNSIGNED_INT, nullptr);
    }
}

} // namespace loftsman
