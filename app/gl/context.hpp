#pragma once

#include <glad/gl.h>

#include <memory>
#include <string>

struct GLFWwindow;

namespace loftsman {

/// What the current context can do.
struct Driver {
    std::string renderer;
    std::string version;
    bool tessellation = false;
    bool software = false;            ///< the shaders run on the CPU, so timings say nothing about a GPU
    bool llvmpipe = false;            ///< Mesa's software driver, whose draws must be kept small
    std::size_t bufferTexels = 65536; ///< the most in one texture buffer; OpenGL promises this many

    [[nodiscard]] std::string description() const {
        return renderer + (software ? ": software, so its times are not a GPU's" : "");
    }
    /// Throws, saying what is missing, without tessellation shaders.
    void requireTessellation() const;
    /// Throws if a texture buffer cannot hold that many. Beyond its end a shader would read nonsense.
    void requireTexels(std::size_t texels, std::string_view purpose) const;
};

/// Loads the functions of the current context.
Driver loadGl(GLADloadfunc loader);

/// Throws if OpenGL has recorded an error since the last call.
void checkGl(const char* doing);

/// A window whose context, 4.1 core or else 3.3, is current; or null. GLFW must have been started.
GLFWwindow* createGlWindow(int width, int height, bool visible);

/// Such a context with nothing on the screen. With EGL it needs no display; a hidden window does.
class HeadlessContext {
public:
    /// Throws, saying what is missing, where none can be made.
    explicit HeadlessContext(bool tryEgl = true);
    HeadlessContext(const HeadlessContext&) = delete;
    HeadlessContext& operator=(const HeadlessContext&) = delete;

    Driver driver;

private:
    bool openEgl();
    bool openHiddenWindow();

    std::shared_ptr<void> owner_;
};

} // namespace loftsman
