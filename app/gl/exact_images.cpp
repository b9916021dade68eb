#include "app/gl/exact_images.hpp"

#include "core/base/parallel.hpp"
#include "core/surface/differential.hpp"

namespace loftsman {
namespace {

Image emptyImageFor(const ExactPicture& exact) {
    return {static_cast<int>(exact.projection.size.x), static_cast<int>(exact.projection.size.y),
            std::vector<Colour>(exact.hits.size(), {37, 40, 47, 255})};
}

} // namespace

Image shadedImage(const Model& model, const ExactPicture& exact) {
    const Projection& view = exact.projection;
    const Vec3 key = normalize(-0.45 * view.right + 0.65 * view.up + 0.6 * view.back);
    Image image = emptyImageFor(exact);
    parallelFor(exact.hits.size(), 4096, [&](std::size_t pixel) {
        const std::optional<SurfaceHit>& hit = exact.hits[pixel];
        if (!hit)
            return;
        const Vec3 toEye = -exact.rayOf(pixel).direction;
        Vec3 unit = normal(model.patch(hit->patch), hit->uv);
        unit *= dot(unit, toEye) < 0 ? -1 : 1;
        const Vec3 lit =
            Vec3(0.5, 0.56, 0.64) * (0.1 + 0.15 * dot(unit, toEye) + 0.75 * std::max(dot(unit, key), 0.0)) +
            0.3 * std::pow(std::max(dot(unit, normalize(key + toEye)), 0.0), 90);
        for (int k = 0; k < 3; ++k)
            image.pixels[pixel][k] =
                static_cast<std::uint8_t>(255 * std::pow(std::min(lit[k], 1.0), 1 / 2.2));
    });
    return image;
}

ErrorImage errorImage(const ExactPicture& exact, std::span<const float> errors, double range) {
    std::array<Colour, 256> map{};
    for (std::size_t k = 0; k < map.size(); ++k)
        map[k] = mapColour(static_cast<double>(k) / 255, false);
    ErrorImage result{emptyImageFor(exact)};
    for (std::size_t pixel = 0; pixel < errors.size(); ++pixel) {
        result.largest = std::max<double>(result.largest, errors[pixel]);
        if (errors[pixel] >= 0)
            result.image.pixels[pixel] =
                map[static_cast<std::size_t>(255 * std::min(errors[pixel] / range, 1.0))];
    }
    return result;
}

} // namespace loftsman
