#include "app/ui/viewport/panes.hpp"

namespace loftsman {
namespace {

struct PaneKind {
    const char* title;
    ViewPreset preset;
    Vec2 place;
};
const std::array<PaneKind, 4> paneKinds{{{"Perspective", ViewPreset::Iso, {1, 0}},
                                         {"Top", ViewPreset::Top, {0, 0}},
                                         {"Front", ViewPreset::Front, {0, 1}},
                                         {"Side", ViewPreset::Side, {1, 1}}}};

} // namespace

void Panes::arrange(Camera& camera, const Canvas& whole, bool four, std::optional<Vec2> cursor) {
    cameras_[active_] = camera;
    if (four && !four_) {
        cameras_.fill(camera);
        if (std::exchange(cameras_[0].orthographic, false))
            cameras_[0].look(ViewPreset::Iso);
    }
    four_ = four;
    for (std::size_t pane = 0; pane < 4; ++pane) {
        const Canvas own = canvasOf(pane, whole);
        if (four ? cursor && *cursor == glm::clamp(*cursor, own.corner, own.corner + own.size) : pane == 0)
            active_ = pane;
        cameras_[pane].yUp = camera.yUp;
        if (pane > 0) {
            cameras_[pane].look(paneKinds[pane].preset);
            cameras_[pane].orthographic = true;
        }
    }
    camera = cameras_[active_];
}

void Panes::frame(Camera& camera, std::span<const Vec3> points, double aspect) {
    for (std::size_t pane = 0; pane < count(); ++pane)
        (pane == active_ ? camera : cameras_[pane]).frame(points, aspect);
}

Canvas Panes::canvasOf(std::size_t pane, const Canvas& whole) const {
    const Vec2 size = glm::max(glm::floor(whole.size / 2.0) - 1.0, 1.0);
    return four_ ? Canvas{whole.list, whole.corner + paneKinds[pane].place * (whole.size - size), size}
                 : whole;
}

void Panes::drawTitle(std::size_t pane, const Canvas& canvas) const {
    if (four_)
        canvas.label(paneKinds[pane].title, Vec2(em(0.3F)), Vec2(0),
                     pane == active_ ? toImGui(colours::hover) : ImGui::GetColorU32(ImGuiCol_TextDisabled));
}

} // namespace loftsman
