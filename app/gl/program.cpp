#include "app/gl/program.hpp"

#include "core/file/source.hpp"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/mat3x3.hpp>

namespace loftsman {
namespace {

std::string withIncludes(const ShaderSources& sources, const std::string& file) {
    constexpr std::string_view directive = "#include \"";
    std::string result;
    for (std::string_view text = sources.at(file); !text.empty();) {
        const std::string_view line = takeLine(text);
        if (line.starts_with(directive))
            result += withIncludes(
                sources, std::string(line.substr(directive.size(), line.rfind('"') - directive.size())));
        else
            result.append(line).append("\n");
    }
    return result;
}

GLenum stageOf(std::string_view file) {
    if (file.ends_with(".vert"))
        return GL_VERTEX_SHADER;
    if (file.ends_with(".geom"))
        return GL_GEOMETRY_SHADER;
    if (file.ends_with(".tesc"))
        return GL_TESS_CONTROL_SHADER;
    return file.ends_with(".tese") ? GL_TESS_EVALUATION_SHADER : GL_FRAGMENT_SHADER;
}

} // namespace

ShaderSources builtInShaders() {
    ShaderSources sources;
    for (const EmbeddedFile& file : embeddedShaders())
        sources.emplace(file.name, file.contents);
    return sources;
}

std::string shaderText(const ShaderSources& sources, const std::string& file, const std::string& defines,
                       bool tessellation) {
    // Without tessellation shaders, no seam depends on `precise`.
    return (tessellation ? "#version 410 core\n" : "#version 330 core\n#define precise\n") + defines +
           withIncludes(sources, file);
}

Program::Program(const ShaderSources& sources, const Driver& driver, const ProgramRecipe& recipe)
    : id_(glCreateProgram()) {
    std::array<char, 4096> log{};
    std::string logs;
    for (const std::string& file : recipe.files) {
        const std::string text = shaderText(sources, file, recipe.defines, driver.tessellation);
        const char* start = text.c_str();
        const GLuint shader = glCreateShader(stageOf(file));
        glShaderSource(shader, 1, &start, nullptr);
        glCompileShader(shader);
        glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
        if (log[0] != 0)
            logs += file + ": " + log.data();
        glAttachShader(id_, shader);
        glDeleteShader(shader);
    }
    glTransformFeedbackVaryings(id_, static_cast<GLsizei>(recipe.captured.size()), recipe.captured.data(),
                                GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(id_);
    GLint linked = 0;
    glGetProgramiv(id_, GL_LINK_STATUS, &linked);
    if (linked != 0)
        return;
    glGetProgramInfoLog(id_, log.size(), nullptr, log.data());
    glDeleteProgram(id_);
    throw Error(driver.renderer + " could not build a shader:\n" + logs + log.data());
}

void Program::setCamera(const Projection& projection, const Vec3& origin, Vec2 shift) const {
    const Camera& camera = projection.camera;
    const Vec2 half =
        projection.size / (2 * projection.focal) * (camera.orthographic ? camera.distance : projection.near);
    const Vec2 low = half * (2.0 * shift / projection.size - 1.0);
    const Vec2 high = low + 2.0 * half;
    const glm::mat4 matrix(camera.orthographic
                               ? glm::ortho(low.x, high.x, low.y, high.y, projection.near, projection.far)
                               : glm::frustum(low.x, high.x, low.y, high.y, projection.near, projection.far));
    const glm::mat3 axes(Vec3f(projection.right), Vec3f(projection.up), Vec3f(projection.back));
    glUniformMatrix4fv(location("projection"), 1, GL_FALSE, &matrix[0].x);
    glUniformMatrix3fv(location("viewAxes"), 1, GL_FALSE, &axes[0].x);
    set("target", Vec3f(camera.target - origin));
    set("targetDepth", camera.distance);
}

} // namespace loftsman
