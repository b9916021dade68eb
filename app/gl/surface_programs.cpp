#include "app/gl/surface_programs.hpp"

namespace loftsman {

const Program& SurfacePrograms::forPatches(Shading shading, Spacing spacing) {
    driver_.requireTessellation();
    constexpr std::array names{"equal_spacing", "fractional_odd_spacing", "fractional_even_spacing"};
    return get({{"patch.vert", "patch.tesc", "patch.tese"},
                std::string("#define SPACING ") + names[static_cast<std::size_t>(spacing)] + "\n",
                {"position", "normal", "uv", "patchNumber"}},
               shading);
}

const Program& SurfacePrograms::get(ProgramRecipe recipe, Shading shading) {
    if (shading >= Shading::Zebra && shading <= Shading::Deviation)
        recipe.defines += "#define ANALYSIS\n";
    if (shading == Shading::Sides)
        recipe.defines += "#define SIDES\n";
    if (shading == Shading::Wire || shading == Shading::Deviation) {
        recipe.defines += "#define WIRE\n";
        recipe.files.emplace_back("wire.geom");
        recipe.captured.clear();
    }
    recipe.files.emplace_back("surface.frag");
    return programs_.try_emplace(recipe.defines, sources_, driver_, recipe).first->second;
}

} // namespace loftsman
