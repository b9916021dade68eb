#pragma once

#include "app/ui/shell/application.hpp"
#include "core/commands/commands.hpp"
#include "tests/support/support.hpp"

/// Keeps recent files and autosaves out of the real home folder.
struct Home : Scratch {
    Home() {
        for (const char* variable : {"XDG_STATE_HOME", "XDG_CONFIG_HOME"})
            setenv(variable, folder.c_str(), 1);
    }
};

/// The real window, driven by real X events.
class User {
public:
    explicit User(const std::string& model = "teapot", double scale = 1) : app({model, {}, scale}) {
        glfwSetWindowSize(app.window.handle(), static_cast<int>(1280 * scale), static_cast<int>(720 * scale));
        glfwSetWindowPos(app.window.handle(), 0, 0);
        does("mousemove 5 100");
        settle();
    }

    /// Until the window has nothing more to do.
    void settle() {
        for (int quiet = 0, frames = 0; quiet < 2 && frames < 2000; ++frames)
            quiet = app.step(0.02) ? 0 : quiet + 1;
    }

    void does(const std::string& xdotool) {
        REQUIRE_EQ(std::system(("xdotool " + xdotool).c_str()), 0);
        settle();
    }

    [[nodiscard]] Vec2 pixelOf(const Vec3& point) const { return w.sight.projection.toPixel(point); }
    [[nodiscard]] std::string to(Vec2 pixel) const {
        return fmt::format(" mousemove {:.0f} {:.0f} ", app.viewport.corner().x + pixel.x,
                           app.viewport.corner().y + pixel.y);
    }
    void clicks(Vec2 pixel) { does(to(pixel) + "click 1"); }
    void drags(Vec2 from, Vec2 by, int button = 1) {
        does(fmt::format("{}mousedown {}{}{}mouseup {}", to(from), button, to(from + by / 2.0), to(from + by),
                         button));
    }
    [[nodiscard]] const Handle& handle(std::size_t k = 0) const {
        return w.session.grip.value().handles.at(k);
    }
    /// Until its number has grown by about as much.
    void dragsHandle(std::size_t k, double by) {
        const Vec3 tip = app.viewport.grip().tip(handle(k), app.viewport.pointer());
        drags(pixelOf(tip), pixelOf(tip + by * handle(k).stride * handle(k).way) - pixelOf(tip));
    }
    /// An action, by the palette.
    void chooses(const std::string& words) {
        does("key ctrl+p");
        types(words);
    }
    void types(const std::string& text) {
        does("type --delay 1 -- '" + text + "'");
        does("key Return");
    }

    [[nodiscard]] const Model& model() const { return w.session.editor.model(); }

    Application app;
    Workspace& w = app.workspace;
};
