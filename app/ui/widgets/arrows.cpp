#include "app/ui/widgets/arrows.hpp"

namespace loftsman {

void drawHandleArrow(ImDrawList& list, Vec2 foot, Vec2 tip, bool lit) {
    const Vec2 along = static_cast<double>(em(0.48F)) * (tip != foot ? normalize(tip - foot) : Vec2(0, -1));
    const Vec2 across(-along.y, along.x);
    const ImU32 colour = toImGui(lit ? colours::hover : colours::selected);
    list.AddLine(toImGui(foot), toImGui(tip), colour, em(0.17F));
    list.AddCircleFilled(toImGui(foot), em(0.24F), colour);
    list.AddTriangleFilled(toImGui(tip + 1.6 * along), toImGui(tip - along + across),
                           toImGui(tip - along - across), colour);
}

void floating(const std::string& id, Vec2 place, Vec2 anchor, const std::function<void()>& body) {
    ImGui::SetNextWindowPos(toImGui(glm::floor(place)), ImGuiCond_Always, toImGui(anchor));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {em(0.25F), em(0.2F)});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, em(0.3F));
    const bool shown = ImGui::Begin(
        id.c_str(), nullptr,
        ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_AlwaysAutoResize |
            ImGuiWindowFlags_NoFocusOnAppearing | ImGuiWindowFlags_NoSavedSettings);
    ImGui::PopStyleVar(3);
    if (shown)
        body();
    ImGui::End();
}

std::optional<std::string> handleField(const std::string& id, Vec2 foot, Vec2 tip, double value,
                                       const std::string& unit) {

    const Vec2 size(em(5.2F) + ImGui::CalcTextSize(unit.c_str()).x, em(2));
    const Vec2 low = fromImGui(ImGui::GetWindowPos());
    const Vec2 high = glm::max(low, low + fromImGui(ImGui::GetWindowSize()) - size);
    const bool left =
        tip.x + em(1.2F) > high.x || (tip.x < foot.x - em(1) && tip.x - em(1.2F) - size.x >= low.x);
    std::optional<std::string> typed;
    floating(id, glm::clamp(tip + Vec2(left ? -em(1.2F) - size.x : em(1.2F), -size.y / 2), low, high),
             Vec2(0), [&] {
                 ImGui::SetNextItemWidth(em(4.2F));
                 typed = typedExpression("size", value);
                 ImGui::SameLine(0, em(0.25F));
                 ImGui::TextDisabled("%s", unit.c_str());
             });
    return typed;
}

} // namespace loftsman
