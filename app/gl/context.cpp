#include "app/gl/context.hpp"

#include "core/base/error.hpp"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <fmt/core.h>

#include <array>

namespace loftsman {

void Driver::requireTessellation() const {
    if (!tessellation)
        throw Error(fmt::format("the GPU path needs the tessellation shaders of OpenGL 4.1, and {} gives {}: "
                                "use the CPU back end",
                                renderer, version));
}

Driver loadGl(GLADloadfunc loader) {
    if (gladLoadGL(loader) == 0 || GLAD_GL_VERSION_3_3 == 0)
        throw Error("the driver does not give OpenGL 3.3 or newer");
    const auto text = [](GLenum name) {
        return std::string(reinterpret_cast<const char*>(glGetString(name)));
    };
    Driver driver{text(GL_RENDERER), text(GL_VERSION), GLAD_GL_VERSION_4_1 != 0};
    driver.software = driver.renderer.find("llvmpipe") != std::string::npos ||
                      driver.renderer.find("softpipe") != std::string::npos;
    return driver;
}

void checkGl(const char* doing) {
    const GLenum error = glGetError();
    if (error == GL_OUT_OF_MEMORY)
        throw Error(fmt::format("the graphics driver ran out of memory while {}", doing));
    if (error != GL_NO_ERROR)
        throw Error(fmt::format("OpenGL error {:#x} while {}", error, doing));
}

HeadlessContext::HeadlessContext() {
    // A GPU's own device comes before Mesa's surfaceless platform, which falls back to software.
    std::array<EGLDeviceEXT, 8> devices{};
    EGLint count = 0;
    if (const auto query =
            reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT")))
        query(devices.size(), devices.data(), &count);
    const bool onDevice =
        count > 1 && open(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[0], nullptr));
    if (!onDevice &&
        !open(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr)) &&
        !open(eglGetDisplay(EGL_DEFAULT_DISPLAY))) {
        throw Error("no OpenGL 3.3 context could be made through EGL: a driver is missing (on Debian, "
                    "install libegl-mesa0 and "
                    "libgl1-mesa-dri). Commands that use only the CPU work without one");
    }
    driver = loadGl(eglGetProcAddress);
}

bool HeadlessContext::open(void* display) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE ||
        eglBindAPI(EGL_OPENGL_API) == EGL_FALSE)
        return false;
    for (const EGLint version : {41, 33}) {
        const std::array<EGLint, 7> wanted{EGL_CONTEXT_MAJOR_VERSION,
                                           version / 10,
                                           EGL_CONTEXT_MINOR_VERSION,
                                           version % 10,
                                           EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                           EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                           EGL_NONE};
        context_ = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted.data());
        if (context_ == EGL_NO_CONTEXT)
            continue;
        display_ = display;
        if (eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) == EGL_TRUE)
            return true;
        eglDestroyContext(display, context_);
    }
    return false;
}

HeadlessContext::~HeadlessContext() {
    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display_, context_);
}

} // namespace loftsman
