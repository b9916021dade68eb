#pragma once

#include "app/gl/context.hpp"
#include "core/base/embedded.hpp"
#include "core/document/camera.hpp"

#include <map>
#include <vector>

namespace loftsman {

std::span<const EmbeddedFile> embeddedShaders();

/// The text of shaders/, by file name.
using ShaderSources = std::map<std::string, std::string, std::less<>>;
ShaderSources builtInShaders();

struct ProgramRecipe {
    std::vector<std::string> files; ///< one for each stage, which its extension names
    std::string defines;
    std::vector<const char*> captured; ///< the outputs that transform feedback records
};

/// One stage as the compiler gets it: for OpenGL 4.1, or without `tessellation` for 3.3.
std::string shaderText(const ShaderSources& sources, const std::string& file, const std::string& defines,
                       bool tessellation);

class Program {
public:
    /// Throws with the compiler's log.
    Program(const ShaderSources& sources, const Driver& driver, const ProgramRecipe& recipe);
    ~Program() { glDeleteProgram(id_); }
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    void use() const { glUseProgram(id_); }
    [[nodiscard]] GLint location(const char* name) const { return glGetUniformLocation(id_, name); }

    /// The program must be in use.
    void set(const char* name, int value) const { glUniform1i(location(name), value); }
    void set(const char* name, double value) const { glUniform1f(location(name), static_cast<float>(value)); }
    void set(const char* name, const Vec2f& value) const { glUniform2fv(location(name), 1, &value.x); }
    void set(const char* name, const Vec3f& value) const { glUniform3fv(location(name), 1, &value.x); }
    void set(const char* name, const Vec4f& value) const { glUniform4fv(location(name), 1, &value.x); }
    /// Sets what shaders/camera.glsl declares, for positions relative to `origin`, but for the cut. The shift
    /// is in pixels.
    void setCamera(const Projection& projection, const Vec3& origin, Vec2 shift = Vec2(0)) const;

private:
    GLuint id_;
};

} // namespace loftsman
