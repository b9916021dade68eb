#pragma once

#include <glad/gl.h>

#include <string>

namespace loftsman {

/// What the current context can do.
struct Driver {
    std::string renderer;
    std::string version;
    bool tessellation = false;
    bool software = false; ///< the shaders run on the CPU, so timings say nothing about a GPU

    [[nodiscard]] std::string description() const {
        return renderer + (software ? ": software, so its times are not a GPU's" : "");
    }
    /// Throws, saying what is missing, without tessellation shaders.
    void requireTessellation() const;
};

/// Loads the functions of the current context.
Driver loadGl(GLADloadfunc loader);

/// Throws if OpenGL has recorded an error since the last call.
void checkGl(const char* doing);

/// A current OpenGL context that needs no display: 4.1 core, or else 3.3.
class HeadlessContext {
public:
    /// Throws, saying what is missing, where none can be made.
    HeadlessContext();
    ~HeadlessContext();
    HeadlessContext(const HeadlessContext&) = delete;
    HeadlessContext& operator=(const HeadlessContext&) = delete;

    Driver driver;

private:
    bool open(void* display);

    void* display_ = nullptr;
    void* context_ = nullptr;
};

} // namespace loftsman
