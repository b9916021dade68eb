#pragma once

#include "app/gl/program.hpp"
#include "core/document/display.hpp"

namespace loftsman {

constexpr bool showsTriangles(Shading shading) {
    return shading == Shading::Wire || shading == Shading::Deviation;
}

/// Whether each pixel is worked out from the control points.
constexpr bool evaluatesPixels(Shading shading) {
    return shading >= Shading::Zebra && shading != Shading::Sides && shading != Shading::Photo;
}

/// Whether a triangle may slide along the surface, since no pixel is worked out from its (u, v).
constexpr bool allowsSliding(Shading shading) {
    return shading == Shading::Studio || shading == Shading::Sides || showsTriangles(shading);
}

/// For the CPU's triangles, or with a spacing for the GPU's.
ProgramRecipe surfaceRecipe(Shading shading, std::optional<Spacing> spacing, bool ghosts);

/// The programs that end in shaders/surface.frag, each built when it is first needed.
class SurfacePrograms {
public:
    SurfacePrograms(Driver driver, ShaderSources sources)
        : driver_(std::move(driver)), sources_(std::move(sources)) {}

    const Program& forMesh(Shading shading);
    /// The one for the studio shading also serves transform feedback. Those that show triangles draw what it
    /// has fed back.
    const Program& forPatches(Shading shading, Spacing spacing);

    /// Programs that can draw ghosts are slower, since they may discard a pixel.
    bool ghosts = false;

    [[nodiscard]] const Driver& driver() const { return driver_; }
    [[nodiscard]] const ShaderSources& sources() const { return sources_; }

private:
    const Program& get(const ProgramRecipe& recipe);

    Driver driver_;
    ShaderSources sources_;
    std::map<std::string, Program> programs_;
};

} // namespace loftsman
