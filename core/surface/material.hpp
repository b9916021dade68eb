#pragma once

#include "core/base/names.hpp"

#include <cstdint>

namespace loftsman {

/// What a face is made of, in photographs and in GLB. shaders/photo.frag numbers these alike.
enum class Material : std::uint8_t { None, Plastic, Matte, Metal, Ceramic, Glass };
inline constexpr Names<Material, 6> materialNames{"material",
                                                  {"none", "plastic", "matte", "metal", "ceramic", "glass"}};

/// From 0 for a mirror to 1, as glTF has it.
constexpr double roughnessOf(Material material) {
    return std::array{0.4, 0.3, 0.9, 0.25, 0.08, 0.03}[static_cast<std::size_t>(material)];
}

} // namespace loftsman
