#include "app/gl/image.hpp"

#include "core/file/output_file.hpp"

#include <stb_easy_font.h>
#include <stb_image_write.h>

namespace loftsman {
namespace {

void fill(Image& image, glm::ivec2 from, glm::ivec2 to, Colour colour) {
    for (int y = std::max(from.y, 0); y < std::min(to.y, image.height); ++y) {
        for (int x = std::max(from.x, 0); x < std::min(to.x, image.width); ++x)
            image.at(x, y) = colour;
    }
}

/// `align` is 0 for text that starts at `at`, and 1 for text that ends there.
void paintText(Image& image, std::string text, glm::ivec2 at, double align, int scale) {
    using Quad = std::array<Vec4f, 4>;
    std::vector<Quad> quads(16 * text.size());
    quads.resize(stb_easy_font_print(0, 0, text.data(), nullptr, quads.data(),
                                     static_cast<int>(quads.size() * sizeof(Quad))));
    at.x -= static_cast<int>(align * scale * stb_easy_font_width(text.data()));
    for (const Quad& quad : quads)
        fill(image, at + scale * glm::ivec2(quad[0]), at + scale * glm::ivec2(quad[2]), colours::point);
}

} // namespace

std::string encodePng(const Image& image) {
    std::string bytes;
    const auto append = [](void* to, void* data, int size) {
        static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
    };
    if (stbi_write_png_to_func(append, &bytes, image.width, image.height, 4, image.pixels.data(), 0) == 0)
        throw Error("the picture is too large for memory");
    return bytes;
}

void savePng(const std::filesystem::path& path, const Image& image) {
    OutputFile out(path);
    out.write(encodePng(image));
    out.commit();
}

void paintLegend(Image& image, const Legend& legend) {
    const int scale = std::max(1, image.height / 480);
    const int width = 170 * scale;
    if (image.width < 2 * width || image.height < 240)
        return;
    const glm::ivec2 bar(12 * scale, image.height - 28 * scale);
    for (int x = 0; x < width; ++x)
        fill(image, bar + glm::ivec2(x, 0), bar + glm::ivec2(x + 1, 8 * scale),
             mapColour(x / (width - 1.0), legend.diverging));
    paintText(image, legend.title + ", " + legend.unit, bar - glm::ivec2(0, 12 * scale), 0, scale);
    for (const double t : {0.0, 0.5, 1.0}) {
        const std::string value = fmt::format("{:.3g}", legend.range * (legend.diverging ? 2 * t - 1 : t));
        paintText(image, value, bar + glm::ivec2(t * width, 12 * scale), t, scale);
    }
}

} // namespace loftsman
