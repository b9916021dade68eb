#include "app/gl/surface_programs.hpp"

namespace loftsman {

ProgramRecipe surfaceRecipe(Shading shading, std::optional<Spacing> spacing, bool ghosts) {
    constexpr std::array names{"equal_spacing", "fractional_odd_spacing", "fractional_even_spacing"};
    ProgramRecipe recipe{{"mesh.vert"}, {}, {}};
    if (spacing && showsTriangles(shading))
        recipe = {{"captured.vert"}, "#define CAPTURED\n", {}};
    else if (spacing)
        recipe = {{"patch.vert", "patch.tesc", "patch.tese"},
                  std::string("#define SPACING ") + names[static_cast<std::size_t>(*spacing)] + "\n",
                  {"position", "normal", "uv", "patchNumber"}};
    else if (showsTriangles(shading))
        recipe.files.emplace_back("wire.geom");
    if (shading == Shading::Photo) {
        recipe.defines += "#define PHOTO\n";
        recipe.files.emplace_back("photo.frag");
        return recipe;
    }
    if (evaluatesPixels(shading))
        recipe.defines += "#define ANALYSIS\n";
    if (shading == Shading::Sides)
        recipe.defines += "#define SIDES\n";
    if (ghosts)
        recipe.defines += "#define GHOSTS\n";
    if (showsTriangles(shading))
        recipe.defines += "#define WIRE\n";
    recipe.files.emplace_back("surface.frag");
    return recipe;
}

const Program& SurfacePrograms::forMesh(Shading shading) {
    return get(surfaceRecipe(shading, std::nullopt, ghosts));
}

const Program& SurfacePrograms::forPatches(Shading shading, Spacing spacing) {
    driver_.requireTessellation();
    return get(surfaceRecipe(shading, spacing, ghosts));
}

const Program& SurfacePrograms::get(const ProgramRecipe& recipe) {
    return programs_.try_emplace(recipe.defines, sources_, driver_, recipe).first->second;
}

} // namespace loftsman
