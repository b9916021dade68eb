#include "app/gl/surface_programs.hpp"

namespace loftsman {

const Program& SurfacePrograms::forMesh(Shading shading) {
    ProgramRecipe recipe{{"mesh.vert"}, {}, {}};
    if (showsTriangles(shading))
        recipe.files.emplace_back("wire.geom");
    return get(recipe, shading);
}

const Program& SurfacePrograms::forPatches(Shading shading, Spacing spacing) {
    driver_.requireTessellation();
    if (showsTriangles(shading))
        return get({{"captured.vert"}, "#define CAPTURED\n", {}}, shading);
    constexpr std::array names{"equal_spacing", "fractional_odd_spacing", "fractional_even_spacing"};
    return get({{"patch.vert", "patch.tesc", "patch.tese"},
                std::string("#define SPACING ") + names[static_cast<std::size_t>(spacing)] + "\n",
                {"position", "normal", "uv", "patchNumber"}},
               shading);
}

const Program& SurfacePrograms::get(ProgramRecipe recipe, Shading shading) {
    if (shading >= Shading::Zebra && shading != Shading::Sides)
        recipe.defines += "#define ANALYSIS\n";
    if (shading == Shading::Sides)
        recipe.defines += "#define SIDES\n";
    if (ghosts)
        recipe.defines += "#define GHOSTS\n";
    if (showsTriangles(shading))
        recipe.defines += "#define WIRE\n";
    recipe.files.emplace_back("surface.frag");
    return programs_.try_emplace(recipe.defines, sources_, driver_, recipe).first->second;
}

} // namespace loftsman
