#include "app/ui/widgets/theme.hpp"

#include "app/system/system.hpp"
#include "core/base/system.hpp"

#include <array>
#include <filesystem>
#include <vector>

namespace loftsman {
namespace {

void loadFont(const std::vector<std::filesystem::path>& candidates, float size) {
    static constexpr std::array<ImWchar, 13> ranges{0x20,   0x24F,  0x370,  0x4FF,  0x2010, 0x2033, 0x2190,
                                                    0x2193, 0x2212, 0x2212, 0x2264, 0x2265, 0};
    ImFontConfig config;
    config.SizePixels = size;
    config.RasterizerMultiply = 1.15F;
    for (const std::filesystem::path& path : candidates) {
        std::error_code ignored;
        if (!std::filesystem::exists(path, ignored))
            continue;
        ImGui::GetIO().Fonts->AddFontFromFileTTF(path.string().c_str(), size, &config, ranges.data());
        return;
    }
    ImGui::GetIO().Fonts->AddFontDefault(&config);
}

} // namespace

ImFont* codeFont() {
    return ImGui::GetIO().Fonts->Fonts.back();
}

void applyTheme(float scale, float density) {
    loadFont(fontFiles(), 15 * scale * density);
    loadFont(codeFontFiles(), 13 * scale * density);
    ImGui::GetIO().FontGlobalScale = 1 / density;
    ImGui::StyleColorsDark();
    ImGuiStyle& style = ImGui::GetStyle();
    style.WindowPadding = {10, 8};
    style.FramePadding = {7, 4};
    style.ItemSpacing = {6, 5};
    style.CellPadding = {4, 2};
    style.ScrollbarSize = 11;
    style.GrabMinSize = 9;
    style.FrameRounding = style.GrabRounding = style.TabRounding = style.PopupRounding = 4;
    style.WindowBorderSize = 0;
    style.ScaleAllSizes(scale);
    const auto paint = [&](std::initializer_list<ImGuiCol> parts, ImVec4 colour) {
        for (const ImGuiCol part : parts)
            style.Colors[part] = colour;
    };
    const auto grey = [](float level) { return ImVec4(level, level * 1.06F, level * 1.2F, 1); };
    paint({ImGuiCol_Text}, {0.88F, 0.9F, 0.93F, 1});
    paint({ImGuiCol_TextDisabled}, grey(0.55F));
    paint({ImGuiCol_WindowBg, ImGuiCol_MenuBarBg}, grey(0.085F));
    paint({ImGuiCol_ChildBg, ImGuiCol_ScrollbarBg, ImGuiCol_Tab}, grey(0.115F));
    paint({ImGuiCol_PopupBg}, grey(0.135F));
    paint({ImGuiCol_FrameBg, ImGuiCol_TableHeaderBg, ImGuiCol_TitleBg}, grey(0.17F));
    paint({ImGuiCol_Button, ImGuiCol_TitleBgActive, ImGuiCol_Separator, ImGuiCol_Border,
           ImGuiCol_FrameBgHovered},
          grey(0.21F));
    paint({ImGuiCol_ButtonHovered, ImGuiCol_TabHovered, ImGuiCol_HeaderHovered, ImGuiCol_FrameBgActive},
          grey(0.28F));
    paint({ImGuiCol_Header, ImGuiCol_TabActive}, {0.19F, 0.28F, 0.42F, 1});
    paint({ImGuiCol_SliderGrab}, {0.23F, 0.39F, 0.62F, 1});
    paint({ImGuiCol_ButtonActive, ImGuiCol_HeaderActive, ImGuiCol_SliderGrabActive, ImGuiCol_PlotHistogram},
          theme::accent);
    paint({ImGuiCol_CheckMark, ImGuiCol_PlotLines}, {0.5F, 0.72F, 1, 1});
    paint({ImGuiCol_ModalWindowDimBg}, {0, 0, 0, 0.4F});
}

} // namespace loftsman
