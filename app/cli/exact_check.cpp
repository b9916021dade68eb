#include "app/cli/exact_check.hpp"

#include "core/base/stopwatch.hpp"
#include "core/mesh/method_report.hpp"
#include "core/view/framing.hpp"

namespace loftsman {

Projection comparedView(const Document& document, const Shape& shape) {
    const Vec2 size(760, 480);
    Camera camera{.yUp = document.camera.yUp};
    camera.frame(outlineOf({.model = document.model, .display = {.net = false}}), size.x / size.y);
    return {camera, size, shape.tree.bounds()};
}

ExactCheck::ExactCheck(const Document& document, GpuSession& session, const Driver& driver)
    : session_(session), driver_(driver), renderer_(driver),
      picture_(castPicture(session.shape(), comparedView(document, session.shape()))) {
    renderer_.update(session.shape(), {true, {}});
    session.allowSliding(true);
}

ExactCheck::Result ExactCheck::of(const Tessellation& tessellation) {
    const Shape& shape = session_.shape();
    const Stopwatch watch;
    const DisplayMesh mesh = renderer_.triangles(shape, tessellation, picture_.projection);
    double milliseconds = watch.milliseconds();
    if (tessellation.backend == Backend::Gpu)
        milliseconds = session_.tessellator().milliseconds(
            GpuLevels::of(tessellation, picture_.projection, shape, session_.patches().rates(), driver_));
    else if (tessellation.detail == Detail::Uniform)
        milliseconds =
            measureMethod(shape.model, tessellation.method, static_cast<int>(std::ceil(tessellation.level)))
                .milliseconds;
    return {errorImage(picture_, pixelErrors(shape, picture_, mesh, renderer_.patches().origin()),
                       tessellation.pixelError),
            mesh.triangles.size(), milliseconds};
}

} // namespace loftsman
