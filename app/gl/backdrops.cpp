#include "app/gl/backdrops.hpp"

#include <stb_image.h>

namespace loftsman {

bool isSeenSquarely(const Picture& picture, const Camera& camera) {
    Camera square = camera;
    square.look(picture.view);
    return distance(square.back(), camera.back()) + distance(square.right(), camera.right()) <= 1e-6;
}

Backdrops::Backdrops(const ShaderSources& sources, const Driver& driver)
    : program_(sources, driver, {{"picture.vert", "picture.frag"}, {}, {}}) {}

const Backdrops::Loaded& Backdrops::load(const std::string& file) {
    const auto [found, fresh] = loaded_.try_emplace(file);
    glBindTexture(GL_TEXTURE_2D, found->second.texture);
    if (!fresh)
        return found->second;
    GLint largest = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
    glm::ivec2 size(0);
    const bool fits =
        stbi_info(file.c_str(), &size.x, &size.y, nullptr) != 0 && std::max(size.x, size.y) <= largest;
    const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
        fits ? stbi_load(file.c_str(), &size.x, &size.y, nullptr, 4) : nullptr, stbi_image_free);
    constexpr std::array<stbi_uc, 4> grey{128, 128, 128, 90};
    size = pixels ? size : glm::ivec2(1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size.x, size.y, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 pixels ? pixels.get() : grey.data());
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    found->second.aspect = 1.0 * size.y / size.x;
    return found->second;
}

void Backdrops::draw(std::span<const Picture> pictures, const Projection& projection) {
    std::erase_if(loaded_, [&](const auto& entry) {
        return std::ranges::count(pictures, entry.first, &Picture::file) == 0;
    });
    for (const Picture& picture : pictures) {
        if (!isSeenSquarely(picture, projection.camera))
            continue;
        const Vec2 half = picture.width / 2 * Vec2(1, load(picture.file).aspect);
        const auto onScreen = [&](Vec2 place) {
            const Vec2 pixel = projection.toPixel(place.x * projection.right + place.y * projection.up);
            return Vec2f(Vec2(2, -2) * pixel / projection.size + Vec2(-1, 1));
        };
        program_.use();
        program_.set("topLeft", onScreen(Vec2(picture.x - half.x, picture.y + half.y)));
        program_.set("bottomRight", onScreen(Vec2(picture.x + half.x, picture.y - half.y)));
        program_.set("opacity", picture.opacity);
        glBindVertexArray(empty_);
        glDisable(GL_DEPTH_TEST);
        glEnable(GL_BLEND);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        glDisable(GL_BLEND);
        glEnable(GL_DEPTH_TEST);
    }
}

} // namespace loftsman
