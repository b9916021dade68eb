#include "app/gl/mesh_worker.hpp"

#include "core/base/stopwatch.hpp"

namespace loftsman {

MeshWorker::MeshWorker(const Shape& shape, const MeshTolerance& tolerance, const Vec3& origin)
    : mesh_(shape, tolerance, origin) {
    follow(shape.model, {});
}

void MeshWorker::follow(const Model& model, std::span<const PatchId> moved) {
    LiveMesh::Moved patches;
    patches.reserve(moved.size());
    for (const PatchId id : moved)
        patches.emplace_back(id, model.patch(id));
    result_ = std::async(std::launch::async, [this, patches = std::move(patches)] {
        const Stopwatch watch;
        Result result{mesh_.follow(patches, Stage(progress_))};
        result.milliseconds = watch.milliseconds();
        return result;
    });
}

std::optional<MeshWorker::Result> MeshWorker::take(bool waits) {
    if (!busy() || (!waits && result_.wait_for(std::chrono::seconds(0)) != std::future_status::ready))
        return std::nullopt;
    return result_.get();
}

} // namespace loftsman
