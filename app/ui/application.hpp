#pragma once

#include "app/ui/launch.hpp"
#include "app/ui/palette.hpp"
#include "app/ui/panels.hpp"
#include "app/ui/viewport.hpp"

namespace loftsman {

/// The window with everything in it.
class Application {
public:
    explicit Application(const WindowOptions& options);
    ~Application() { workspace.job.reset(); }
    Application(const Application&) = delete;
    Application& operator=(const Application&) = delete;

    /// Waits for at most that many seconds, and draws a frame if one is due. Returns whether it drew.
    bool step(double patience);
    [[nodiscard]] bool finished() const { return finished_; }

    Window window;
    Workspace workspace;
    Files files{workspace};
    Viewport viewport{window.driver()};

private:
    template <class Visit>
    void eachSetting(const Visit& visit);
    void drawFrame();
    void takeInput(const Input& input, bool modal);
    void drawPanels();
    void drawInspector();
    void drawBottom();
    void quit();

    std::vector<Action> actions_;
    Palette palette_;
    EditPanel edit_;
    SurfacePanel surface_;
    CheckPanel check_;
    ComparePanel compare_;
    Timeline timeline_;
    Console console_;
    float leftWidth_ = 190; ///< these three at a scale of 1
    float rightWidth_ = 335;
    float bottomHeight_ = 215;
    double frameMilliseconds_ = 0;
    double lastFrameMilliseconds_ = 0;
    int framesOwed_ = 0;

    bool finished_ = false;
};

} // namespace loftsman
