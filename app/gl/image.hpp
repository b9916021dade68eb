#pragma once

#include "core/view/colour_map.hpp"

#include <filesystem>

namespace loftsman {

/// Rows from the top.
struct Image {
    int width = 0;
    int height = 0;
    std::vector<Colour> pixels;

    [[nodiscard]] Colour& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * width + x]; }
};

std::string encodePng(const Image& image);
void savePng(const std::filesystem::path& path, const Image& image);

/// Paints a colour bar with its title and values in the lower left corner, if there is room.
void paintLegend(Image& image, const Legend& legend);

} // namespace loftsman
