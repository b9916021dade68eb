#pragma once

#include "app/gl/exact_images.hpp"
#include "app/gl/renderer.hpp"
#include "app/ui/state/job.hpp"

namespace loftsman {

/// The exact picture of the Compare view, and the errors of both back ends, cast on other threads.
class ExactView {
public:
    struct Subject {
        std::uint64_t revision = 0;
        Camera camera;
        Vec2 size{0};
        Tessellation tessellation;

        bool operator==(const Subject&) const = default;
    };
    /// The CPU's errors, the GPU's, and the picture itself.
    static constexpr std::size_t imageCount = 3;

    /// Starts once the subject has been the same for two calls. The renderer must hold the shape.
    void follow(const Subject& subject, const Shape& shape, const Projection& projection, Renderer& renderer);
    void rest();

    [[nodiscard]] bool current() const { return shown_ == wanted_; }
    [[nodiscard]] bool busy() const { return wanted_ != Subject() && (job_ || started_ != wanted_); }
    /// Until it is current, these are of an earlier subject.
    [[nodiscard]] bool hasImages() const { return shown_ != Subject(); }
    [[nodiscard]] GLuint texture(std::size_t image) const { return textures_[image]; }
    [[nodiscard]] const std::array<double, 2>& largestErrors() const { return largest_; }

private:
    void start(const Shape& shape, const Projection& projection, Renderer& renderer);

    Subject wanted_;
    Subject started_;
    Subject shown_;
    std::array<Texture, imageCount> textures_;
    std::array<double, 2> largest_{};
    std::unique_ptr<Job> job_;
};

} // namespace loftsman
