#pragma once

#include "core/cage/cage_surface.hpp"
#include "core/document/document.hpp"
#include "tests/support/random.hpp"

inline Document documentOf(Cage cage) {
    Document document;
    placeCage(document.model, cage, CageSurface(cage), std::array{Face()}, 0);
    document.cages = {cage};
    return document;
}

/// Quads round two poles of this valence, whose other vertices have valences 3 and 4.
inline Cage spindleCage(std::uint32_t valence) {
    Cage cage{{{0, 0, 1}, {0, 0, -1}}};
    const std::uint32_t n = 2 * valence;
    const auto at = [&](std::uint32_t k, std::uint32_t level) { return 2 + level * n + k % n; };
    for (std::uint32_t k = 0; k < 2 * n; ++k)
        cage.vertices.emplace_back(std::cos(2 * pi * k / n), std::sin(2 * pi * k / n), k < n ? 0.5 : -0.5);
    for (std::uint32_t k = 0; k < n; ++k) {
        cage.faces.push_back({at(k, 1), at(k + 1, 1), at(k + 1, 0), at(k, 0)});
        if (k % 2 == 1)
            continue;
        cage.faces.push_back({0, at(k, 0), at(k + 1, 0), at(k + 2, 0)});
        cage.faces.push_back({1, at(k + 2, 1), at(k + 1, 1), at(k, 1)});
    }
    return cage;
}

inline Cage shaken(Cage cage, Random& random, double size) {
    for (Vec3& vertex : cage.vertices)
        vertex += random.vector(size);
    return cage;
}
