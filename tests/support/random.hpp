#pragma once

#include "core/surface/patch.hpp"

#include <random>
#include <vector>

using namespace loftsman;

/// The same numbers on every platform.
class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * (static_cast<double>(engine_()) / 0x1p32);
    }
    unsigned below(std::size_t count) { return static_cast<unsigned>(engine_() % count); }
    Vec3 vector(double size = 1) { return size * Vec3{between(-1, 1), between(-1, 1), between(-1, 1)}; }
    std::vector<Vec3> points(std::size_t count);
    /// A unit square with every control point pushed about by up to `roughness`.
    Patch patch(double roughness);

private:
    std::mt19937 engine_;
};
