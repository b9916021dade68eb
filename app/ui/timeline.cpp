#include "app/ui/panels.hpp"
#include "app/ui/widgets.hpp"
#include "core/document/camera_path.hpp"

namespace loftsman {
namespace {

void lookAt(Workspace& workspace, double time) {
    const Animation& animation = workspace.editor.document().animation;
    if (!animation.keys.empty() &&
        !workspace.attempt([&] { workspace.editor.camera() = CameraPath(animation).at(time); }))
        workspace.playhead.reset();
}

} // namespace

void Timeline::advance(Workspace& workspace, double seconds) {
    if (!workspace.playhead)
        return;
    const Animation& animation = workspace.editor.document().animation;
    time_ = *workspace.playhead + seconds;
    time_ = animation.loop ? std::fmod(time_, animation.duration) : std::min(time_, animation.duration);
    workspace.playhead =
        animation.keys.empty() || time_ == animation.duration ? std::nullopt : std::optional(time_);
    lookAt(workspace, time_);
}

void Timeline::drawTrack(Workspace& workspace) {
    const Animation& animation = workspace.editor.document().animation;
    const Vec2 corner = fromImGui(ImGui::GetCursorScreenPos());
    const Vec2 size(std::max(ImGui::GetContentRegionAvail().x, em(3)), em(3));
    const double left = corner.x + em(1);
    const double width = size.x - em(2);
    const auto at = [&](double time, double share) {
        return toImGui(Vec2(left + width * time / animation.duration, corner.y + share * size.y));
    };
    ImGui::InvisibleButton("track", toImGui(size));
    if (ImGui::IsItemActive()) {
        time_ = std::round(100 * std::clamp((ImGui::GetIO().MousePos.x - left) / width, 0.0, 1.0) *
                           animation.duration) /
                100;
        for (const CameraKey& key : animation.keys) {
            if (std::abs(at(key.time, 0).x - ImGui::GetIO().MousePos.x) < em(0.4F))
                time_ = key.time;
        }
        workspace.playhead.reset();
        lookAt(workspace, time_);
    }
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(toImGui(corner), toImGui(corner + size), ImGui::GetColorU32(ImGuiCol_WindowBg),
                       em(0.25F));
    const int step = static_cast<int>(std::ceil(animation.duration / 12));
    for (int second = 0; second <= animation.duration; second += step) {
        list.AddLine(at(second, 0.4), at(second, 1), ImGui::GetColorU32(ImGuiCol_Separator));
        list.AddText({at(second, 0).x - em(0.5F), at(second, 0.03).y},
                     ImGui::GetColorU32(ImGuiCol_TextDisabled), fmt::format("{} s", second).c_str());
    }
    for (const CameraKey& key : animation.keys)
        list.AddNgonFilled(at(key.time, 0.7), em(0.45F),
                           toImGui(key.time == time_ ? colours::hover : colours::selected), 4);
    list.AddLine(at(time_, 0.35), at(time_, 1), toImGui(colours::curve), em(0.13F));
}

void Timeline::draw(Workspace& workspace) {
    Animation animation = workspace.editor.document().animation;
    time_ = std::min(time_, animation.duration);
    ImGui::BeginDisabled(animation.keys.empty());
    if (toggleButton(workspace.playhead ? "Pause###play" : "Play###play", workspace.playhead.has_value(),
                     em(4))) {
        workspace.playhead =
            workspace.playhead ? std::nullopt : std::optional(time_ < animation.duration ? time_ : 0);
    }
    ImGui::EndDisabled();
    ImGui::SameLine();
    if (ImGui::Button("Set key"))
        workspace.run(fmt::format("key {}", time_));
    ImGui::SameLine();
    if (ImGui::Button("Delete key"))
        workspace.run(fmt::format("key {} --delete", time_));
    ImGui::SameLine();
    if (ImGui::Button("Turntable") && workspace.run("turntable"))
        workspace.playhead = 0;
    ImGui::SameLine();
    ImGui::SetNextItemWidth(em(8));
    bool changed = combo(nullptr, animation.kind, curveKindNames);
    tooltip("The kind of spline that the camera follows.");
    ImGui::SameLine();
    ImGui::SetNextItemWidth(em(6));
    changed = dragNumber("duration", animation.duration, 0.05, "%.1f s long") || changed;
    ImGui::SameLine();
    changed = ImGui::Checkbox("Loop", &animation.loop) || changed;
    if (changed)
        workspace.adjust([&] {
            return fmt::format("animation {} {}{}", curveKindNames[animation.kind], animation.duration,
                               animation.loop ? " --loop" : "");
        });
    drawTrack(workspace);
    note(fmt::format("At {:.2f} s. Click a time, move the view, and set a key. To write the frames, save, "
                     "then run: loftsman render FILE.loft -o frame.png --frames {:.0f}",
                     time_, 30 * animation.duration));
}

} // namespace loftsman
