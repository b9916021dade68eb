// A context without a window on the screen: through EGL where there is one, and otherwise of a hidden window.
#include "app/gl/context.hpp"
#include "core/base/error.hpp"

#ifdef LOFTSMAN_EGL
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#endif
#include <GLFW/glfw3.h>

#include <array>

namespace loftsman {

GLFWwindow* createGlWindow(int width, int height, bool visible) {
    glfwWindowHint(GLFW_VISIBLE, visible ? GLFW_TRUE : GLFW_FALSE);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "loftsman");
#ifdef GLFW_WAYLAND_APP_ID // from GLFW 3.4
    glfwWindowHintString(GLFW_WAYLAND_APP_ID, "loftsman");
#endif
    for (const int version : {41, 33}) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, version / 10);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, version % 10);
        if (GLFWwindow* window = glfwCreateWindow(width, height, "Loftsman", nullptr, nullptr)) {
            glfwMakeContextCurrent(window);
            return window;
        }
    }
    return nullptr;
}

#ifdef LOFTSMAN_EGL

bool HeadlessContext::openEgl() {
    const auto open = [this](EGLDisplay display) {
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
            EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted.data());
            if (context == EGL_NO_CONTEXT)
                continue;
            owner_ = {context, [display](EGLContext own) {
                          eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
                          eglDestroyContext(display, own);
                      }};
            if (eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_TRUE) {
                driver = loadGl(eglGetProcAddress);
                return true;
            }
            owner_.reset();
        }
        return false;
    };
    // A GPU's own device comes before Mesa's surfaceless platform, which falls back to software.
    std::array<EGLDeviceEXT, 8> devices{};
    EGLint count = 0;
    if (const auto query =
            reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT")))
        query(devices.size(), devices.data(), &count);
    return (count > 1 && open(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[0], nullptr))) ||
           open(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr)) ||
           open(eglGetDisplay(EGL_DEFAULT_DISPLAY));
}

#else

bool HeadlessContext::openEgl() {
    return false;
}

#endif

bool HeadlessContext::openHiddenWindow() {
    if (glfwInit() == 0)
        return false;
    owner_ = {createGlWindow(16, 16, false), [](GLFWwindow*) { glfwTerminate(); }};
    if (owner_ != nullptr)
        driver = loadGl(glfwGetProcAddress);
    return owner_ != nullptr;
}

HeadlessContext::HeadlessContext(bool tryEgl) {
    if (!(tryEgl && openEgl()) && !openHiddenWindow()) {
        throw Error("no OpenGL 3.3 context could be made: a driver is missing (on Debian, install "
                    "libegl-mesa0 and libgl1-mesa-dri), or there is neither EGL nor a display for a hidden "
                    "window. Commands that use only the CPU work without one");
    }
}

} // namespace loftsman
