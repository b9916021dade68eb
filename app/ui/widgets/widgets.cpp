#include "app/ui/widgets/widgets.hpp"

#include "app/ui/widgets/theme.hpp"
#include "core/base/text.hpp"

#include <imgui_stdlib.h>

#include <map>

namespace loftsman {
namespace {

std::string hidden(const char* label) {
    return std::string("##") + label;
}

} // namespace

std::string titled(std::string_view word) {
    static const std::map<std::string_view, const char*> special{{"cpu", "CPU"},
                                                                 {"gpu", "GPU"},
                                                                 {"simd", "SIMD Bernstein"},
                                                                 {"bezier", "Bézier"},
                                                                 {"bezier-spline", "Bézier spline"},
                                                                 {"bspline", "B-spline"},
                                                                 {"catmull-rom", "Catmull-Rom"},
                                                                 {"natural", "Natural C²"},
                                                                 {"de-casteljau", "De Casteljau"},
                                                                 {"matrix", "Matrix form"},
                                                                 {"wire", "Wireframe"},
                                                                 {"gaussian", "Gaussian curvature"},
                                                                 {"mean", "Mean curvature"},
                                                                 {"draft", "Draft angle"},
                                                                 {"deviation", "Distance to surface"},
                                                                 {"sides", "Back faces"},
                                                                 {"mm", "mm"},
                                                                 {"cm", "cm"},
                                                                 {"m", "m"},
                                                                 {"in", "in"}};
    if (special.contains(word))
        return special.at(word);
    std::string result(word);
    std::replace(result.begin(), result.end(), '-', ' ');
    if (!result.empty() && result[0] >= 'a' && result[0] <= 'z')
        result[0] = static_cast<char>(result[0] - 'a' + 'A');
    return result;
}

std::string withCommas(std::size_t count) {
    return count < 1000 ? std::to_string(count)
                        : fmt::format("{},{:03}", withCommas(count / 1000), count % 1000);
}

std::string asBytes(std::size_t count) {
    const auto bytes = static_cast<double>(count);
    return count < 1000 ? fmt::format("{} B", count)
                        : (count < 1'000'000 ? fmt::format("{:.1f} kB", bytes / 1e3)
                                             : fmt::format("{:.1f} MB", bytes / 1e6));
}

void text(const std::string& words) {
    ImGui::TextUnformatted(words.c_str());
}

void note(const std::string& words) {
    ImGui::PushStyleColor(ImGuiCol_Text, ImGui::GetStyleColorVec4(ImGuiCol_TextDisabled));
    ImGui::TextWrapped("%s", words.c_str());
    ImGui::PopStyleColor();
}

bool foldingHeader(const char* words, bool& open) {
    ImGui::SetNextItemOpen(open);
    open = ImGui::CollapsingHeader(words);
    return open;
}

void fixedLines(const char* id, float count, const std::function<void()>& body) {
    ImGui::BeginChild(id,
                      {0, count * ImGui::GetTextLineHeightWithSpacing() - ImGui::GetStyle().ItemSpacing.y});
    body();
    ImGui::EndChild();
}

void heading(const char* words, const std::function<void()>& beside) {
    ImGui::Spacing();
    ImGui::TextColored(ImGui::GetStyleColorVec4(ImGuiCol_CheckMark), "%s", words);
    if (beside) {
        ImGui::SameLine(0, em(0.8F));
        beside();
    }
    ImGui::Separator();
}

void tooltip(const std::string& words) {
    if (words.empty() || !ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) ||
        ImGui::IsAnyItemActive())
        return;
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(em(22));
    text(words);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

void row(const char* label) {
    ImGui::AlignTextToFramePadding();
    ImGui::TextUnformatted(label);
    ImGui::SameLine(em(7));
    ImGui::SetNextItemWidth(-FLT_MIN);
}

void fact(const char* label, const std::string& value) {
    ImGui::TextDisabled("%s", label);
    ImGui::SameLine(em(7));
    ImGui::TextWrapped("%s", value.c_str());
}

bool toggleButton(const char* label, bool on, float width) {
    for (const ImGuiCol part : {ImGuiCol_Button, ImGuiCol_ButtonHovered})
        ImGui::PushStyleColor(part, on ? theme::accent : ImGui::GetStyleColorVec4(part));
    const bool pressed = ImGui::Button(label, {width, 0});
    ImGui::PopStyleColor(2);
    return pressed;
}

void flow(const char* label) {
    ImGui::SameLine();
    if (ImGui::GetContentRegionAvail().x <
        ImGui::CalcTextSize(label, nullptr, true).x + 2 * ImGui::GetStyle().FramePadding.x)
        ImGui::NewLine();
}

bool textField(const char* label, std::string& value, const char* hint) {
    row(label);
    return bareTextField(label, value, hint);
}

bool bareTextField(const char* label, std::string& value, const char* hint) {
    return ImGui::InputTextWithHint(hidden(label).c_str(), hint, &value,
                                    ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
}

bool colourField(const char* id, std::uint32_t& colour) {
    Vec3f rgb = Vec3f(colour >> 16U, colour >> 8U & 255U, colour & 255U) / 255.0F;
    if (!ImGui::ColorEdit3(hidden(id).c_str(), &rgb.x, ImGuiColorEditFlags_NoInputs))
        return false;
    const glm::uvec3 bytes(255.0F * rgb + 0.5F);
    colour = bytes.x << 16U | bytes.y << 8U | bytes.z;
    return true;
}

bool comboOf(const char* id, std::size_t& chosen, std::span<const char* const> words) {
    const std::size_t before = chosen;
    if (!ImGui::BeginCombo(hidden(id).c_str(), titled(words[chosen]).c_str(), ImGuiComboFlags_HeightLarge))
        return false;
    for (std::size_t k = 0; k < words.size(); ++k) {
        if (ImGui::Selectable(titled(words[k]).c_str(), k == before))
            chosen = k;
    }
    ImGui::EndCombo();
    return chosen != before;
}

bool segmentsOf(const char* id, std::size_t& chosen, std::span<const char* const> words) {
    const std::size_t before = chosen;
    const float gap = em(0.15F);
    float spare = ImGui::GetContentRegionAvail().x + gap;
    for (const char* word : words)
        spare -= ImGui::CalcTextSize(titled(word).c_str()).x + gap;
    ImGui::PushID(id);
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, ImGui::GetStyle().FramePadding.y});
    for (std::size_t k = 0; k < words.size(); ++k) {
        if (k > 0)
            ImGui::SameLine(0, gap);
        const std::string label = titled(words[k]);
        if (toggleButton(label.c_str(), k == before,
                         std::max(1.0F, ImGui::CalcTextSize(label.c_str()).x +
                                            spare / static_cast<float>(words.size()))))
            chosen = k;
    }
    ImGui::PopStyleVar();
    ImGui::PopID();
    return chosen != before;
}

void clippedRows(std::size_t count, const std::function<void(std::size_t)>& drawRow) {
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(count));
    while (clipper.Step()) {
        for (int k = clipper.DisplayStart; k < clipper.DisplayEnd; ++k) {
            ImGui::PushID(k);
            drawRow(static_cast<std::size_t>(k));
            ImGui::PopID();
        }
    }
}

void plot(const std::vector<Series>& series, ImVec2 size, std::span<const Vec2> include, bool square) {
    const Vec2 corner = fromImGui(ImGui::GetCursorScreenPos());
    const Vec2 extent =
        glm::max(Vec2(size.x > 0 ? size.x : ImGui::GetContentRegionAvail().x, size.y), Vec2(em(1)));
    ImGui::Dummy(toImGui(extent));
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(toImGui(corner), toImGui(corner + extent), ImGui::GetColorU32(ImGuiCol_WindowBg),
                       ImGui::GetStyle().FrameRounding);
    Box box;
    for (const Vec2& point : include)
        box.add(Vec3(point, 0));
    for (const Series& each : series) {
        for (const Vec2& point : each.points)
            box.add(Vec3(point, 0));
    }
    Vec2 scale = (extent - Vec2(em(0.8F))) / glm::max(Vec2(box.max - box.min), Vec2(1e-30));
    if (square)
        scale = Vec2(std::min(scale.x, scale.y));
    for (const Series& each : series) {
        for (const Vec2& point : each.points)
            list.PathLineTo(
                toImGui(corner + extent / 2.0 + Vec2(1, -1) * scale * (point - Vec2(box.centre()))));
        list.PathStroke(toImGui(each.colour), 0, em(0.1F));
    }
}

} // namespace loftsman
