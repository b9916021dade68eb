#pragma once

#include "core/mesh/methods.hpp"

#include <optional>

namespace loftsman {

enum class Backend : std::uint8_t { Cpu, Gpu };
inline constexpr Names<Backend, 2> backendNames{"back end", {"cpu", "gpu"}};

enum class Detail : std::uint8_t { Adaptive, Uniform, Tolerance };
inline constexpr Names<Detail, 3> detailNames{"detail", {"adaptive", "uniform", "tolerance"}};

enum class Spacing : std::uint8_t { Equal, FractionalOdd, FractionalEven };
inline constexpr Names<Spacing, 3> spacingNames{"spacing", {"equal", "fractional-odd", "fractional-even"}};

/// shaders/surface.frag numbers these alike.
enum class Shading : std::uint8_t {
    Studio,
    Wire,
    Normals,
    Zebra,
    Isophotes,
    Reflection,
    Gaussian,
    Mean,
    Largest,
    Smallest,
    Draft,
    Deviation,
    Sides,
    Thickness,
    MeshDistance,
    Photo
};
inline constexpr Names<Shading, 16> shadingNames{
    "shading",
    {"studio", "wire", "normals", "zebra", "isophotes", "reflection", "gaussian", "mean", "max-curvature",
     "min-curvature", "draft", "deviation", "sides", "thickness", "mesh-distance", "photo"}};

/// The highest tessellation level that OpenGL promises.
inline constexpr int highestGpuLevel = 64;

/// How the surface is cut into triangles for display.
struct Tessellation {
    Backend backend = Backend::Gpu;
    Detail detail = Detail::Adaptive;
    double pixelError = 0.5;
    double level = 12;     ///< uniform: segments across a patch
    double outerLevel = 0; ///< uniform: segments along its sides; 0 for the same
    double tolerance = 0;  ///< in model units; 0 for the default
    double angleDegrees =
        0; ///< with a tolerance, on the CPU: the most that the normal turns along an edge; 0 for no limit
    Spacing spacing = Spacing::Equal; ///< uniform, on the GPU
    Method method = Method::Simd;     ///< uniform, on the CPU

    [[nodiscard]] double outer() const { return outerLevel > 0 ? outerLevel : level; }
    bool operator==(const Tessellation&) const = default;
};

/// A plane that hides what is beyond it.
struct Clipping {
    bool on = false;
    int axis = 1;
    double level = 0;
    bool above = false; ///< what is kept is above the level, and not below it

    bool operator==(const Clipping&) const = default;
};

struct Display {
    Tessellation tessellation;
    Shading shading = Shading::Studio;
    double stripes = 12;      ///< zebra and isophotes: how many in half a turn
    double stripeDegrees = 0; ///< their direction on the screen
    double range = 0;         ///< the value at the end of a colour map; 0 to fit it to the model
    Vec3 draftDirection{0, 0, 1};
    bool net = true;
    bool borders = true;
    bool needles = false;
    bool grid = true;
    bool seams = false; ///< colours the edges by their continuity
    int isolines = 0;   ///< on the selected patches, in each direction
    int sections = 0;
    int sectionAxis = 2;
    bool combs = false;
    double combScale = 1;
    bool innerBorders = false; ///< those between the patches of one face, which `borders` leaves out
    bool boxes = false;        ///< the window shows cages as their polygons
    std::string background{};  ///< RRGGBB, or "none" for a transparent one; empty to leave it to the shading
    Clipping clipping{};

    bool operator==(const Display&) const = default;
};

/// 0xRRGGBB; nothing if it is transparent.
std::optional<std::uint32_t> backgroundOf(const Display& display);

/// Throws, naming the setting, where one is out of its range.
void requireValid(const Tessellation& tessellation);
void requireValid(const Display& display);

} // namespace loftsman
