#include "app/ui/widgets/icons.hpp"

#include "app/ui/widgets/widgets.hpp"
#include "core/svg/svg_syntax.hpp"

namespace loftsman {

bool iconButton(const char* id, const char* icon, bool on) {
    ImGui::PushID(id);
    const bool pressed = toggleButton("##icon", on, 1.15F * ImGui::GetFrameHeight());
    ImGui::PopID();
    const Vec2 centre = (fromImGui(ImGui::GetItemRectMin()) + fromImGui(ImGui::GetItemRectMax())) / 2.0;
    const auto place = [&](const Vec3& point) {
        return toImGui(centre + (Vec2(point) - 10.0) * (em(1.25F) / 20.0));
    };
    ImDrawList& list = *ImGui::GetWindowDrawList();
    for (const Profile& path : svgPath(icon)) {
        list.PathLineTo(place(path.start()));
        for (const Cubic& cubic : path.cubics)
            list.PathBezierCubicCurveTo(place(cubic[1]), place(cubic[2]), place(cubic[3]), 6);
        list.PathStroke(ImGui::GetColorU32(ImGuiCol_Text), path.closed ? ImDrawFlags_Closed : 0, em(0.09F));
    }
    return pressed;
}

} // namespace loftsman
