#include "app/ui/panels/panel.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/document/camera_path.hpp"

namespace loftsman {
namespace {

void lookAt(Session& session, double time) {
    const Animation& animation = session.editor.document().animation;
    if (!animation.keys.empty() &&
        !session.attempt([&] { session.editor.camera() = CameraPath(animation).at(time); }))
        session.playhead.reset();
}

} // namespace

class Timeline : public Panel {
public:
    explicit Timeline(Session& session) : session_(session) {}

    void draw() override;
    void advance(double seconds) override;

private:
    void drawTrack();

    Session& session_;
    double time_ = 0;
};

void Timeline::advance(double seconds) {
    if (!session_.playhead)
        return;
    const Animation& animation = session_.editor.document().animation;
    time_ = *session_.playhead + seconds;
    time_ = animation.loop ? std::fmod(time_, animation.duration) : std::min(time_, animation.duration);
    session_.playhead =
        animation.keys.empty() || time_ == animation.duration ? std::nullopt : std::optional(time_);
    lookAt(session_, time_);
}

void Timeline::drawTrack() {
    const Animation& animation = session_.editor.document().animation;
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
        session_.playhead.reset();
        lookAt(session_, time_);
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

void Timeline::draw() {
    Animation animation = session_.editor.document().animation;
    time_ = std::min(time_, animation.duration);
    ImGui::BeginDisabled(animation.keys.empty());
    if (toggleButton(session_.playhead ? "Pause###play" : "Play###play", session_.playhead.has_value(),
                     em(4))) {
        session_.playhead =
            session_.playhead ? std::nullopt : std::optional(time_ < animation.duration ? time_ : 0);
    }
    ImGui::EndDisabled();
    ImGui::SameLine();
    if (ImGui::Button("Set key"))
        session_.run(fmt::format("key {}", time_));
    ImGui::SameLine();
    if (ImGui::Button("Delete key"))
        session_.run(fmt::format("key {} --delete", time_));
    ImGui::SameLine();
    if (ImGui::Button("Turntable") && session_.run("turntable"))
        session_.playhead = 0;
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
        session_.adjust([&] {
            return fmt::format("animation {} {}{}", curveKindNames[animation.kind], animation.duration,
                               animation.loop ? " --loop" : "");
        });
    drawTrack();
    note(fmt::format("At {:.2f} s. Click a time, move the view, and set a key. To write the frames, save, "
                     "then run: loftsman render FILE.loft -o frame.png --frames {:.0f}",
                     time_, 30 * animation.duration));
}

template std::unique_ptr<Panel> make<Panel, Timeline>(Session&);

} // namespace loftsman
