#include "app/ui/shell/window.hpp"

#include "app/ui/widgets/theme.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

#include <backends/imgui_impl_opengl3.h>
#include <imgui_internal.h>

#include <utility>

namespace loftsman {
namespace {

std::string lastGlfwError() {
    const char* description = nullptr;
    glfwGetError(&description);
    return description == nullptr ? "no reason given" : description;
}

int modifierOf(int key) {
    if (key == GLFW_KEY_LEFT_SHIFT || key == GLFW_KEY_RIGHT_SHIFT)
        return GLFW_MOD_SHIFT;
    if (key == GLFW_KEY_LEFT_CONTROL || key == GLFW_KEY_RIGHT_CONTROL)
        return GLFW_MOD_CONTROL;
    return key == GLFW_KEY_LEFT_ALT || key == GLFW_KEY_RIGHT_ALT ? GLFW_MOD_ALT : 0;
}

/// GLFW names keys by their places on a US keyboard.
int onUsersKeyboard(int key) {
    const char* name = key > 0 && key < GLFW_KEY_ESCAPE ? glfwGetKeyName(key, 0) : nullptr;
    if (key == GLFW_KEY_KP_ENTER)
        return GLFW_KEY_ENTER;
    return name != nullptr && isLetter(name[0]) ? GLFW_KEY_A + (lowercase(name)[0] - 'a') : key;
}

} // namespace

void closePopups() {
    ImGui::ClosePopupToLevel(0, true);
}

Window::Window(double scale) : chosenScale_(static_cast<float>(scale)) {
    if (glfwInit() == 0)
        throw Error("the window needs a display (" + lastGlfwError() +
                    "); the subcommands in --help work without one");
    float displayScale = 1;
    glm::ivec2 room(1 << 14);
    if (GLFWmonitor* monitor = glfwGetPrimaryMonitor()) {
        glfwGetMonitorContentScale(monitor, &displayScale, nullptr);
        glfwGetMonitorWorkarea(monitor, nullptr, nullptr, &room.x, &room.y);
    }
    // GLFW scales the window on systems that do not scale its coordinates themselves.
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, scale > 0 ? GLFW_FALSE : GLFW_TRUE);
    const Vec2f usual = Vec2f(1440, 860) * (scale > 0 ? chosenScale_ : 1);
    const glm::ivec2 size(
        glm::min(usual, glm::max(Vec2f(room) / (scale > 0 ? 1 : std::max(displayScale, 1.0F)), 320.0F)));
    window_ = createGlWindow(size.x, size.y, true);
    if (window_ == nullptr) {
        const std::string reason = lastGlfwError();
        glfwTerminate();
        throw Error("the window needs OpenGL 3.3, and no such context could be made (" + reason +
                    "): a graphics driver is missing");
    }
    glfwSwapInterval(1);
    driver_ = loadGl(glfwGetProcAddress);
    // Where pixels are denser than points from the start, as on a Mac, the room was given in points.
    if (density() > 1)
        glfwSetWindowSize(window_, std::min(static_cast<int>(usual.x), room.x),
                          std::min(static_cast<int>(usual.y), room.y));
    listen();
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    takeInputAtOnce();
    ImGui_ImplGlfw_InitForOpenGL(window_, false);
    ImGui_ImplOpenGL3_Init("#version 330 core");
    followScale();
}

float Window::density() const {
    glm::ivec2 pixels(0);
    glm::ivec2 points(0);
    glfwGetFramebufferSize(window_, &pixels.x, &pixels.y);
    glfwGetWindowSize(window_, &points.x, &points.y);
    // Wayland's scales are in 120ths, and the sizes are rounded.
    constexpr float steps = 120;
    return points.x > 0
               ? std::max(1.0F,
                          std::round(steps * static_cast<float>(pixels.x) / static_cast<float>(points.x)) /
                              steps)
               : 1;
}

void Window::followScale() {
    const float now = density();
    float display = 1;
    glfwGetWindowContentScale(window_, &display, nullptr);
    // Where the system already scales window coordinates, the display's scale is not to be applied twice.
    const float scale = chosenScale_ > 0 ? chosenScale_ : std::clamp(display / now, 1.0F, 4.0F);
    if (scale == scale_ && now == density_)
        return;
    scale_ = scale;
    density_ = now;
    ImGui::GetIO().Fonts->Clear();
    ImGui::GetStyle() = ImGuiStyle();
    applyTheme(scale_, density_);
    // The next frame makes them again, with the new font.
    ImGui_ImplOpenGL3_DestroyDeviceObjects();
}

Window::~Window() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
    glfwTerminate();
}

void Window::listen() {
    static constexpr auto self = [](GLFWwindow* window) {
        return static_cast<Window*>(glfwGetWindowUserPointer(window));
    };
    static constexpr auto push = [](GLFWwindow* window, const Event& event) {
        self(window)->events_.push_back(event);
    };
    glfwSetWindowUserPointer(window_, this);
    glfwSetCursorPosCallback(window_, [](GLFWwindow* w, double x, double y) {
        push(w, {Event::Move, {x, y}});
    });
    glfwSetMouseButtonCallback(window_, [](GLFWwindow* w, int button, int action, int modifiers) {
        push(w, {Event::Button, {}, button, action, modifiers});
    });
    glfwSetScrollCallback(window_, [](GLFWwindow* w, double x, double y) {
        push(w, {Event::Scroll, {x, y}});
    });
    glfwSetKeyCallback(window_, [](GLFWwindow* w, int key, int, int action, int modifiers) {
        push(w, {Event::Key, {}, onUsersKeyboard(key), action, modifiers, key});
    });
    glfwSetCharCallback(window_, [](GLFWwindow* w, unsigned code) {
        push(w, {Event::Character, {}, static_cast<int>(code)});
    });
    glfwSetWindowFocusCallback(window_, [](GLFWwindow* w, int focused) {
        push(w, {Event::Focus, {}, focused});
    });
    glfwSetWindowRefreshCallback(window_, [](GLFWwindow* w) { push(w, {Event::Other}); });
    glfwSetFramebufferSizeCallback(window_, [](GLFWwindow* w, int, int) { push(w, {Event::Other}); });
    glfwSetWindowContentScaleCallback(window_, [](GLFWwindow* w, float, float) { push(w, {Event::Other}); });
    glfwSetWindowCloseCallback(window_, [](GLFWwindow* w) {
        glfwSetWindowShouldClose(w, GLFW_FALSE);
        glfwRestoreWindow(w);
        self(w)->pending_.closeRequested = true;
        push(w, {Event::Other});
    });
    glfwSetDropCallback(window_, [](GLFWwindow* w, int count, const char** paths) {
        self(w)->pending_.dropped.assign(paths, paths + count);
        push(w, {Event::Other});
    });
}

bool Window::minimised() const {
    glm::ivec2 size(0);
    glfwGetFramebufferSize(window_, &size.x, &size.y);
    return size.x == 0 || size.y == 0 || glfwGetWindowAttrib(window_, GLFW_ICONIFIED) != 0;
}

bool Window::wait(double seconds) {
    const bool due = !minimised() && (framesDue_ > 0 || !events_.empty());
    if (due || seconds <= 0)
        glfwPollEvents();
    else
        glfwWaitEventsTimeout(seconds);
    return framesDue_ > 0 || !events_.empty();
}

bool Window::deliver(const Event& event, Input& input) {
    switch (event.kind) {
    case Event::Move:
        mouse_.position = {static_cast<float>(event.vector.x), static_cast<float>(event.vector.y)};
        // What is under the cursor must be known before a button acts on it.
        return events_.empty() || events_.front().kind == Event::Move;
    case Event::Button:
        if (event.code < 3)
            mouse_.down[event.code] = event.action == GLFW_PRESS;
        mouse_.modifiers = event.modifiers;
        return false;
    case Event::Scroll: ImGui_ImplGlfw_ScrollCallback(window_, event.vector.x, event.vector.y); return true;
    case Event::Character:
        ImGui_ImplGlfw_CharCallback(window_, static_cast<unsigned>(event.code));
        appendUtf8(input.text, static_cast<char32_t>(event.code));
        return true;
    case Event::Focus: mouse_.modifiers = 0; return true;
    case Event::Other: return true;
    case Event::Key: break;
    }
    if (event.code < 0)
        return true;
    const int own = modifierOf(event.code);
    mouse_.modifiers = (event.action == GLFW_RELEASE ? event.modifiers & ~own : event.modifiers | own) &
                       (GLFW_MOD_SHIFT | GLFW_MOD_CONTROL | GLFW_MOD_ALT);
    feedKey(window_, event.code, event.place, event.action, event.modifiers);
    if (event.action != GLFW_RELEASE && own == 0)
        input.keys.push_back({event.code, mouse_.modifiers});
    const bool typing =
        (event.code < GLFW_KEY_ESCAPE || own == GLFW_MOD_SHIFT) && (mouse_.modifiers & GLFW_MOD_CONTROL) == 0;
    // A letter's character follows its key, and belongs to the same frame.
    return (typing && ImGui::GetIO().WantTextInput) ||
           (!events_.empty() && events_.front().kind == Event::Character);
}

Input Window::beginFrame() {
    // Pop-ups and focus settle over a few frames.
    framesDue_ = events_.empty() ? std::max(framesDue_ - 1, 0) : 3;
    Input input = std::exchange(pending_, {});
    for (bool more = true; more && !events_.empty();) {
        const Event event = events_.front();
        const bool editsText =
            event.kind == Event::Key && event.code >= GLFW_KEY_ESCAPE && modifierOf(event.code) == 0;
        if (editsText && !input.keys.empty())
            break;
        events_.pop_front();
        more = deliver(event, input);
    }
    followScale();
    ImGui_ImplOpenGL3_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    feedMouse(mouse_);
    // After an idle spell, ImGui would take the first key for one that has long been held.
    ImGui::GetIO().KeyRepeatDelay = std::max(0.35F, 4 * ImGui::GetIO().DeltaTime);
    ImGui::NewFrame();
    return input;
}

void Window::endFrame() {
    ImGui::Render();
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    glfwSwapBuffers(window_);
}

void Window::setTitle(const std::string& title) {
    if (title != title_)
        glfwSetWindowTitle(window_, (title_ = title).c_str());
}

} // namespace loftsman
