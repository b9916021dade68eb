#pragma once

#include "app/ui/shell/contents.hpp"
#include "app/ui/shell/launch.hpp"
#include "app/ui/shell/palette.hpp"
#include "app/ui/viewport/viewport.hpp"

namespace loftsman {

/// The window with everything in it.
class Application {
public:
    explicit Application(const WindowOptions& options);
    ~Application() { workspace.session.job.reset(); }
    Application(const Application&) = delete;
    Application& operator=(const Application&) = delete;

    /// Waits for at most that many seconds, and draws a frame if one is due. Returns whether it drew.
    bool step(double patience);
    [[nodiscard]] bool finished() const { return finished_; }

    Window window;
    Workspace workspace{.figures = {window.driver()}};
    Files files{workspace};
    ToolBox toolBox = makeTools(workspace);
    std::vector<PanelEntry> panels = makePanels(workspace, toolBox);
    Viewport viewport{workspace.session, workspace.sight,   workspace.tools,
                      workspace.layout,  workspace.figures, toolBox};

private:
    template <class Visit>
    void eachSetting(const Visit& visit);
    void drawFrame();
    void takeInput(const Input& input, bool modal);
    void drawPanels();
    void drawTabs(Place place, const std::string& raised);
    void quit();

    std::vector<Action> actions_;
    Palette palette_;
    float leftWidth_ = 190; ///< these three at a scale of 1
    float rightWidth_ = 335;
    float bottomHeight_ = 235;
    double frameMilliseconds_ = 0;
    double lastFrameMilliseconds_ = 0;
    int framesOwed_ = 0;

    bool finished_ = false;
};

} // namespace loftsman
