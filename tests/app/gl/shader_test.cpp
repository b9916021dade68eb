#include "app/gl/renderer.hpp"
#include "core/edit/editor.hpp"
#include "core/io/open.hpp"
#include "tests/support/support.hpp"

#include <set>

TEST_CASE("glslang, the reference compiler, compiles and links every variant of the shaders") {
    std::vector<ProgramRecipe> recipes{
        {{"stroke.vert", "stroke.frag"}},       {{"picture.vert", "picture.frag"}},
        {{"reference.vert", "reference.frag"}}, {{"depth.vert", "depth.frag"}},
        {{"screen.vert", "ground.frag"}},       {{"screen.vert", "develop.frag"}}};
    for (std::size_t k = 0; k < 2 * shadingNames.words.size(); ++k) {
        for (const std::optional<Spacing> spacing :
             std::array<std::optional<Spacing>, 4>{std::nullopt, Spacing{0}, Spacing{1}, Spacing{2}})
            recipes.push_back(surfaceRecipe(static_cast<Shading>(k / 2), spacing, k % 2 == 1));
    }
    const Scratch scratch;
    const ShaderSources sources = builtInShaders();
    std::set<std::string> variants;
    std::set<std::string> files;
    for (const ProgramRecipe& recipe : recipes) {
        if (!variants.insert(recipe.files[0] + recipe.files.back() + recipe.defines).second)
            continue;
        for (const bool tessellation : {true, false}) {
            if (!tessellation && (recipe.files[0] == "patch.vert" || recipe.files[0] == "captured.vert"))
                continue;
            std::string line = "glslangValidator -l";
            for (const std::string& file : recipe.files) {
                line += " " + scratch.write(file, shaderText(sources, file, recipe.defines, tessellation));
                files.insert(file);
            }
            const int status = std::system((line + " > " + scratch / "log").c_str());
            CHECK_MESSAGE(status == 0, recipe.defines, contentsOf(scratch / "log"));
        }
    }
    for (const auto& [file, text] : sources)
        CHECK_MESSAGE((file.ends_with(".glsl") || files.contains(file)), file);
}

TEST_CASE("a model that the driver's texture buffers cannot hold is refused, and not drawn wrongly") {
    const HeadlessContext context;
    CHECK(context.driver.bufferTexels >= 65536);
    Driver small = context.driver;
    small.bufferTexels = 1000;
    const Editor editor(Document{teapot()});
    Renderer renderer(small);
    renderer.update(editor.shape(), {true, {}});
    Framebuffer target;
    Frame frame;
    frame.projection = Projection(Camera(), {64, 64}, editor.bounds());
    renderer.render(editor.shape(), frame, target);
    frame.display.shading = Shading::Zebra;
    CHECK_ERROR(renderer.render(editor.shape(), frame, target), "too large for this shading");
}
