#include "app/ui/shell/application.hpp"

#include "app/ui/shell/bars.hpp"

namespace loftsman {
namespace {

/// A bar between two layout. Returns how far it was dragged.
float splitter(const char* id, bool upright, float length) {
    const float thickness = em(0.3F);
    ImGui::InvisibleButton(id, upright ? ImVec2(thickness, length) : ImVec2(length, thickness));
    if (ImGui::IsItemHovered() || ImGui::IsItemActive())
        ImGui::SetMouseCursor(upright ? ImGuiMouseCursor_ResizeEW : ImGuiMouseCursor_ResizeNS);
    return ImGui::IsItemActive() ? (upright ? ImGui::GetIO().MouseDelta.x : ImGui::GetIO().MouseDelta.y) : 0;
}

} // namespace

template <class Visit>
void Application::eachSetting(const Visit& visit) {
    visit("outliner", workspace.layout.outliner);
    visit("outliner_width", leftWidth_);
    visit("inspector", workspace.layout.inspector);
    visit("inspector_width", rightWidth_);
    visit("bottom_height", bottomHeight_);
    visit("net_numbers", workspace.layout.netNumbers);
    visit("blending_plots", workspace.layout.blendingPlots);
    visit("snap_to_grid", workspace.tools.snapToGrid);
    visit("snap_to_points", workspace.tools.snapToPoints);
    visit("snap_to_ends", workspace.tools.snapToEnds);
    visit("snap_to_midpoints", workspace.tools.snapToMidpoints);
    visit("snap_to_centres", workspace.tools.snapToCentres);
    visit("snap_to_surfaces", workspace.tools.snapToSurfaces);
}

Application::Application(const WindowOptions& options)
    : window(options.scale), actions_(makeActions(workspace, toolBox, files, [this] { quit(); })) {
    const Settings stored = loadSettings();
    eachSetting([&]<class Value>(const char* name, Value& value) {
        if (stored.contains(name))
            value = static_cast<Value>(std::clamp(stored.at(name), 0.0, 2000.0));
    });
    files.load(options.model, options.open);
}

void Application::quit() {
    files.guard([this] {
        Settings settings;
        eachSetting([&](const char* name, double value) { settings[name] = value; });
        saveSettings(settings);
        files.discardAutosave();
        finished_ = true;
    });
}

bool Application::step(double patience) {
    const bool waiting = std::exchange(workspace.layout.waiting, false) || workspace.session.job ||
                         workspace.figures.meshing || workspace.figures.casting;
    const bool moving = waiting || workspace.figures.refining || workspace.session.playhead ||
                        (workspace.layout.compare && workspace.layout.measuring) || framesOwed_ > 0 ||
                        fieldAwaitsKeyboard();
    const bool had = workspace.session.status.has_value();
    const double untilAutosave = files.keepAutosave();
    const double pause =
        moving && !window.minimised() ? (waiting ? 0.03 : 0) : std::min(patience, untilAutosave);
    files.autosaveDuring([&] { workspace.layout.stirred = window.wait(pause); });
    const bool due = workspace.layout.stirred || moving || had != workspace.session.status.has_value();
    if (!due || window.minimised())
        return false;
    framesOwed_ = workspace.session.job ? 3 : std::max(framesOwed_ - 1, 0);
    const Stopwatch watch;
    const std::uint64_t pictures = workspace.figures.framesDrawn;
    const double last = lastFrameMilliseconds_;
    drawFrame();
    lastFrameMilliseconds_ = watch.milliseconds();
    // The time shown is that of the last frame that drew the model, which is known to be one a frame later.
    if (workspace.figures.framesDrawn != pictures)
        frameMilliseconds_ = last;
    return true;
}

void Application::takeInput(const Input& input, bool modal) {
    if (input.closeRequested && !files.busy())
        quit();
    if (!input.dropped.empty() && !modal)
        files.guard([this, path = input.dropped.front()] { files.load(path); });
    if (!input.text.empty() && !modal && !files.busy() && !ImGui::GetIO().WantTextInput &&
        viewport.takeText(input.text))
        return;
    for (const KeyPress& press : input.keys) {
        const bool anywhere =
            press.key >= GLFW_KEY_F1 ||
            (press.modifiers == GLFW_MOD_CONTROL && (press.key == GLFW_KEY_S || press.key == GLFW_KEY_Q));
        if (modal || files.busy() || (ImGui::GetIO().WantTextInput && !anywhere) || viewport.takeKey(press))
            continue;
        for (const Action& action : actions_) {
            if (action.shortcut == press)
                action.run();
        }
    }
}

void Application::drawTabs(Place place, const std::string& raised) {
    // Narrow, so that all the inspector's titles fit.
    const auto narrowly = [](const std::function<bool()>& begin) {
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.33F), ImGui::GetStyle().FramePadding.y});
        const bool open = begin();
        ImGui::PopStyleVar();
        return open;
    };
    const auto beginTab = [&](const char* title) {
        return narrowly([&] {
            return ImGui::BeginTabItem(title, nullptr, raised == title ? ImGuiTabItemFlags_SetSelected : 0);
        });
    };
    if (!narrowly([] { return ImGui::BeginTabBar("tabs"); }))
        return;
    for (const PanelEntry& entry : panels) {
        if (entry.place != place || !beginTab(entry.title))
            continue;
        // A preview belongs to the tab that began it.
        if (place == Place::Inspector && std::exchange(workspace.layout.side, entry.title) != entry.title &&
            workspace.session.previewing())
            workspace.session.cancelGesture();
        workspace.session.dropStale();
        ImGui::BeginChild("page");
        entry.panel->draw();
        ImGui::EndChild();
        ImGui::EndTabItem();
    }
    if (place == Place::Bottom && ImGui::TabItemButton("Hide", ImGuiTabItemFlags_Trailing))
        workspace.layout.bottom = false;
    ImGui::EndTabBar();
}

void Application::drawPanels() {
    PanelLayout& layout = workspace.layout;
    const ImVec2 origin = ImGui::GetCursorScreenPos();
    const Vec2f room = glm::max(Vec2f(ImGui::GetIO().DisplaySize.x,
                                      ImGui::GetIO().DisplaySize.y - origin.y - ImGui::GetFrameHeight()),
                                Vec2f(1));
    const float gap = em(0.3F);
    const float scale = window.scale();
    const float bottom = layout.bottom ? std::min(scale * std::max(bottomHeight_, 120.0F), 0.6F * room.y) : 0;
    const float left = layout.outliner && !layout.compare
                           ? std::min(scale * std::max(leftWidth_, 120.0F), 0.3F * room.x)
                           : 0;
    const float right = layout.inspector && !layout.compare
                            ? std::min(scale * std::max(rightWidth_, 310.0F), 0.45F * room.x)
                            : 0;
    const auto resize = [&](float& setting, float shown, float dragged) {
        if (dragged != 0)
            setting = (shown + dragged) / scale;
    };
    const float height = std::max(1.0F, room.y - (bottom > 0 ? bottom + gap : 0));
    const auto moveTo = [&](float x, float y) {
        ImGui::SetCursorScreenPos({std::floor(x), std::floor(origin.y + y)});
    };
    const auto panel = [&](const char* id, float x, float y, ImVec2 size, const std::function<void()>& body) {
        moveTo(x, y);
        if (beginPaddedChild(id, size))
            body();
        ImGui::EndChild();
    };
    if (left > 0) {
        panel("outliner", 0, 0, {left, height}, [&] {
            for (const PanelEntry& entry : panels) {
                if (entry.place == Place::Left)
                    entry.panel->draw();
            }
        });
        moveTo(left, 0);
        resize(leftWidth_, left, splitter("left", true, height));
    }
    if (right > 0) {
        panel("inspector", room.x - right, 0, {right, height},
              [&] { drawTabs(Place::Inspector, std::exchange(layout.raiseSide, {})); });
        moveTo(room.x - right - gap, 0);
        resize(rightWidth_, right, -splitter("right", true, height));
    }
    if (bottom > 0) {
        panel("bottom", 0, height + gap, {room.x, bottom},
              [&] { drawTabs(Place::Bottom, std::exchange(layout.raiseBottom, {})); });
        moveTo(0, height);
        resize(bottomHeight_, bottom, -splitter("below", false, room.x));
    }
    // Last, so that whatever the panels changed shows in this very frame.
    const float start = left > 0 ? left + gap : 0;
    moveTo(start, 0);
    ImGui::BeginChild("viewport", {std::max(1.0F, room.x - start - (right > 0 ? right + gap : 0)), height},
                      false, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    workspace.session.dropStale();
    viewport.draw(files.busy());
    ImGui::EndChild();
    moveTo(ImGui::GetStyle().WindowPadding.x, room.y + ImGui::GetStyle().FramePadding.y);
}

void Application::drawFrame() {
    workspace.session.finishJobIfDone();
    workspace.layout.waiting = workspace.session.follow();
    if (!workspace.session.job)
        setFieldValues(workspace.session.editor.document().values,
                       [this](const std::string& text) { workspace.session.say(Message::Failure, text); });
    const Input input = window.beginFrame();
    const int key = input.keys.empty() ? 0 : input.keys.back().key;
    const bool modal = ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
    if (key == GLFW_KEY_ESCAPE && modal && !files.busy())
        closePopups();
    takeInput(input, modal);
    workspace.layout.dialog = files.busy();
    for (const PanelEntry& entry : panels) {
        if (!workspace.session.job)
            entry.panel->advance(std::min(ImGui::GetIO().DeltaTime, 0.25F));
    }
    workspace.layout.compare = workspace.layout.compare && workspace.figures.driver.tessellation;
    if (!workspace.session.job) {
        Tessellation& how = workspace.session.editor.display().tessellation;
        if (workspace.layout.compare && how.detail == Detail::Tolerance)
            how.detail = Detail::Adaptive;
        if (!workspace.figures.driver.tessellation)
            how.backend = Backend::Cpu;
    }

    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize(ImGui::GetIO().DisplaySize);
    ImGui::Begin("Loftsman", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_MenuBar |
                     ImGuiWindowFlags_NoBringToFrontOnFocus | ImGuiWindowFlags_NoScrollWithMouse);
    // A job reads the document on its own thread, so nothing may change it meanwhile.
    ImGui::BeginDisabled(workspace.session.job != nullptr);
    drawMenuBar(actions_, files);
    workspace.sight.faults = {};
    workspace.sight.lesson.reset();
    drawToolBar(actions_, workspace.session, workspace.figures);
    drawPanels();
    drawContextMenu(actions_, files, workspace.session, workspace.layout);
    drawStatusBar(workspace.session, workspace.figures, viewport.hint(), frameMilliseconds_);
    ImGui::EndDisabled();
    if (const std::optional<std::string> line = palette_.draw(actions_, workspace.layout, input)) {
        workspace.layout.consoleLine = line;
        workspace.layout.showBottom("Console");
        workspace.layout.focusConsole = true;
    }
    drawShortcuts(actions_, workspace.layout);
    files.drawDialogs(key);
    ImGui::End();
    if (!ImGui::IsAnyItemActive() && !viewport.dragging())
        workspace.session.letGo();
    window.setTitle(fmt::format("{}{} – Loftsman", workspace.session.editor.modified() ? "*" : "",
                                workspace.session.title));
    window.endFrame();
}

void runWindow(const WindowOptions& options) {
    Application application(options);
    while (!application.finished())
        application.step(3600);
}

} // namespace loftsman
