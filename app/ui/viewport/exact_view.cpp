#include "app/ui/viewport/exact_view.hpp"

namespace loftsman {

void ExactView::rest() {
    job_.reset();
    wanted_ = started_ = shown_ = {};
}

void ExactView::follow(const Subject& subject, const Shape& shape, const Projection& projection,
                       Renderer& renderer) {
    if (std::exchange(wanted_, subject) != subject) {
        job_.reset();
        started_ = {};
    } else if (std::exchange(started_, subject) != subject) {
        start(shape, projection, renderer);
    } else if (job_ && job_->endsWithin(0)) {
        std::exchange(job_, nullptr)->take()();
    }
}

void ExactView::start(const Shape& shape, const Projection& projection, Renderer& renderer) {
    Tessellation how = wanted_.tessellation;
    std::array<DisplayMesh, 2> meshes;
    for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
        how.backend = backend;
        meshes[static_cast<std::size_t>(backend)] = renderer.triangles(shape, how, projection);
    }
    job_ = std::make_unique<Job>(
        "Casting rays",
        [this, projection, range = how.pixelError, meshes = std::move(meshes), model = shape.model,
         origin = renderer.patches().origin()](Stage stage) -> Job::Finish {
            const Topology topology(model);
            const PatchTree tree(model);
            const Shape own{model, topology, tree};
            const ExactPicture exact = castPicture(own, projection, stage);
            const auto images = std::make_shared<std::array<ErrorImage, imageCount>>();
            for (std::size_t k = 0; k < meshes.size(); ++k)
                (*images)[k] = errorImage(exact, pixelErrors(own, exact, meshes[k], origin, stage), range);
            images->back().image = shadedImage(model, exact);
            return [this, images] {
                for (std::size_t k = 0; k < imageCount; ++k) {
                    const Image& image = (*images)[k].image;
                    glBindTexture(GL_TEXTURE_2D, textures_[k]);
                    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image.width, image.height, 0, GL_RGBA,
                                 GL_UNSIGNED_BYTE, image.pixels.data());
                    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
                }
                largest_ = {(*images)[0].largest, (*images)[1].largest};
                shown_ = started_;
            };
        });
}

} // namespace loftsman
