#pragma once

#include "core/view/live_mesh.hpp"

#include <future>

namespace loftsman {

/// Keeps a LiveMesh following the model on another thread.
class MeshWorker {
public:
    struct Result {
        LiveMesh::Update update;
        double milliseconds = 0;
    };

    MeshWorker(const Shape& shape, const MeshTolerance& tolerance, const Vec3& origin);
    ~MeshWorker() { progress_.cancelled = true; }
    MeshWorker(const MeshWorker&) = delete;
    MeshWorker& operator=(const MeshWorker&) = delete;

    [[nodiscard]] bool busy() const { return result_.valid(); }
    /// It must not be busy.
    void follow(const Model& model, std::span<const PatchId> moved);
    /// Nothing until the work is done, unless it `waits`. Throws what the work threw.
    std::optional<Result> take(bool waits);

private:
    LiveMesh mesh_;
    Progress progress_;
    std::future<Result> result_;
};

} // namespace loftsman
