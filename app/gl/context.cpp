#include "app/gl/context.hpp"

#include "core/base/error.hpp"

#include <fmt/core.h>

namespace loftsman {

void Driver::requireTessellation() const {
    if (!tessellation)
        throw Error(fmt::format("the GPU path needs the tessellation shaders of OpenGL 4.1, and {} gives {}: "
                                "use the CPU back end",
                                renderer, version));
}

void Driver::requireTexels(std::size_t texels, std::string_view purpose) const {
    if (texels > bufferTexels)
        throw Error(fmt::format("the model is too large for {} on {}: that takes a texture buffer of {} "
                                "texels, and the most is {}",
                                purpose, renderer, texels, bufferTexels));
}

Driver loadGl(GLADloadfunc loader) {
    if (gladLoadGL(loader) == 0 || GLAD_GL_VERSION_3_3 == 0)
        throw Error("the driver does not give OpenGL 3.3 or newer");
    const auto text = [](GLenum name) {
        return std::string(reinterpret_cast<const char*>(glGetString(name)));
    };
    Driver driver{text(GL_RENDERER), text(GL_VERSION), GLAD_GL_VERSION_4_1 != 0};
    driver.llvmpipe = driver.renderer.find("llvmpipe") != std::string::npos;
    driver.software = driver.llvmpipe || driver.renderer.find("softpipe") != std::string::npos;
    GLint texels = 0;
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &texels);
    driver.bufferTexels = static_cast<std::size_t>(texels);
    return driver;
}

void checkGl(const char* doing) {
    const GLenum error = glGetError();
    if (error == GL_OUT_OF_MEMORY)
        throw Error(fmt::format("the graphics driver ran out of memory while {}", doing));
    if (error != GL_NO_ERROR)
        throw Error(fmt::format("OpenGL error {:#x} while {}", error, doing));
}

} // namespace loftsman
