#pragma once

#include "app/gl/context.hpp"
#include "app/ui/widgets/imgui_compat.hpp"
#include "app/ui/widgets/key_press.hpp"
#include "core/base/vec.hpp"

#include <deque>
#include <vector>

namespace loftsman {

/// What one frame is told besides what ImGui is.
struct Input {
    std::vector<KeyPress> keys;
    std::string text; ///< what the keys spell on the user's keyboard
    std::vector<std::string> dropped;
    bool closeRequested = false;
};

/// The GLFW window, its context and ImGui's. Events are queued and handed out so that no click or key is
/// lost, however slow the frames are.
class Window {
public:
    /// A scale of 0 takes the display's. Throws, saying what is missing, where there can be no window.
    explicit Window(double scale);
    ~Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;

    /// Waits for an event for at most that many seconds. Returns whether a frame is due because of one.
    bool wait(double seconds);
    [[nodiscard]] bool minimised() const;
    Input beginFrame();
    void endFrame();

    void setTitle(const std::string& title);
    [[nodiscard]] GLFWwindow* handle() const { return window_; }
    [[nodiscard]] const Driver& driver() const { return driver_; }
    [[nodiscard]] float scale() const { return scale_; }

private:
    struct Event {
        enum Kind : std::uint8_t { Move, Button, Scroll, Key, Character, Focus, Other } kind;
        Vec2 vector{0};
        int code = 0;
        int action = 0;
        int modifiers = 0;
        int place = 0; ///< of a key, on a US keyboard
    };

    void listen();
    /// Pixels for each unit of the window's coordinates.
    [[nodiscard]] float density() const;
    /// The scale changes when the window comes onto a display, or moves to another.
    void followScale();
    /// Returns whether the frame may take another event after this one.
    bool deliver(const Event& event, Input& input);

    GLFWwindow* window_ = nullptr;
    Driver driver_;
    float chosenScale_; ///< 0 to follow the display
    float scale_ = 1;
    float density_ = 0;
    std::string title_;
    std::deque<Event> events_;
    Input pending_;
    MouseState mouse_;
    int framesDue_ = 3;
};

} // namespace loftsman
