#include "app/gl/view_meshes.hpp"

#include "app/gl/large_model.hpp"
#include "core/base/stopwatch.hpp"

#include <utility>

namespace loftsman {

void ViewMeshes::invalidate(const Changes& changes) {
    if (changes.empty())
        return;
    outdate();
    if (copy_)
        stale_.add(changes);
    if (!changes.structure)
        return;
    // Their triangles name patches that may be gone.
    for (auto& [number, view] : views_)
        view.made.reset();
}

ViewMeshes::Result ViewMeshes::meshed(Result result, const Shape& shape, const RateTable& rates,
                                      const Projection& projection, const Vec3& origin) {
    const Stopwatch watch;
    const Allowance allowance = Allowance::inPixels(result.subject.pixelError, projection, shape);
    const TilePlan plan = planTiles(shape, rates, allowance);
    result.mesh = adaptiveMesh(shape, rates, allowance, plan, origin);
    result.milliseconds = watch.milliseconds();
    result.limited = plan.limited;
    return result;
}

void ViewMeshes::prepare(const Shape& shape, double pixelError, const Projection& projection,
                         std::size_t view, bool waits) {
    shown_ = &views_[view];
    const Subject subject{projection.camera, projection.size, pixelError, patches_.rates().slides(),
                          generation_};
    if (waits || shape.model.size() <= largeModel) {
        work_ = {};
        if (stale_.structure)
            copy_.reset();
        if (shown_->made != subject)
            take(meshed({view, subject}, shape, patches_.rates(), projection, patches_.origin()));
        return;
    }
    if (!copy_ || stale_.structure) {
        work_ = {};
        copy(shape);
    }
    if (busy() && work_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
        take(work_.get());
    if (!busy() && shown_->made != subject)
        start(shape, projection, {view, subject});
}

void ViewMeshes::copy(const Shape& shape) {
    copy_.reset();
    copy_ = std::make_unique<Copy>(Copy{shape.model, shape.topology, shape.tree, patches_.rates()});
    stale_ = {};
}

void ViewMeshes::rebuild(const Shape& shape) {
    if (!ending_)
        return;
    ending_.reset();
    copy(shape);
}

void ViewMeshes::start(const Shape& shape, const Projection& projection, Result result) {
    Changes changes = std::exchange(stale_, {});
    Model& model = copy_->model;
    for (const PatchId id : changes.patches) {
        for (const PointId point : model.faces[id].points)
            model.points[point] = shape.model.points[point];
    }
    work_ =
        std::async(std::launch::async, [&own = *copy_, changes = std::move(changes), projection,
                                        result = std::move(result), origin = patches_.origin()]() mutable {
            own.tree.update(own.model, changes.patches);
            changes.add({false, own.rates.allowSliding(result.subject.slides)});
            const Shape copied{own.model, own.topology, own.tree};
            own.rates.update(copied, changes);
            return meshed(std::move(result), copied, own.rates, projection, origin);
        });
}

void ViewMeshes::take(const Result& result) {
    View& view = views_[result.view];
    view.buffers.assign(result.mesh);
    view.made = result.subject;
    view.milliseconds = result.milliseconds;
    view.limited = result.limited;
}

void ViewMeshes::rest() {
    work_ = {};
    copy_.reset();
    shown_ = nullptr;
    views_.clear();
}

void ViewMeshes::draw(const Program& program) const {
    if (!empty() && shown_->buffers.indices.size() > 0)
        shown_->buffers.draw(program, shown_->buffers.indices.size() / sizeof(Triangle));
}

std::size_t ViewMeshes::bytes() const {
    std::size_t sum = 0;
    for (const auto& [number, view] : views_)
        sum += view.buffers.bytes();
    return sum;
}

std::size_t ViewMeshes::takeUploaded() {
    std::size_t sum = 0;
    for (auto& [number, view] : views_)
        sum += view.buffers.takeUploaded();
    return sum;
}

} // namespace loftsman
