#include "app/ui/panels.hpp"
#include "app/ui/widgets.hpp"

namespace loftsman {
namespace {

void cells(std::initializer_list<std::string> texts) {
    for (const std::string& each : texts) {
        ImGui::TableNextColumn();
        if (ImGui::TableGetColumnIndex() == 0 || ImGui::TableGetRowIndex() == 0)
            ImGui::TextDisabled("%s", each.c_str());
        else
            text(each);
    }
}

void drawFigures(const Workspace& workspace) {
    if (!ImGui::BeginTable("figures", 3, ImGuiTableFlags_RowBg))
        return;
    const auto line = [&](const char* label, const auto& figureOf) {
        cells({label, figureOf(workspace.stats[0]), figureOf(workspace.stats[1])});
    };
    cells({"", "CPU path", "GPU path"});
    line("Triangles", [](const RenderStats& s) { return withCommas(s.triangles); });
    line("Memory", [](const RenderStats& s) { return asBytes(s.memory); });
    line("Uploaded", [](const RenderStats& s) { return asBytes(s.uploaded); });
    line("CPU time", [](const RenderStats& s) { return fmt::format("{:.3f} ms", s.cpuMilliseconds); });
    line("GPU time", [](const RenderStats& s) { return fmt::format("{:.2f} ms", s.gpuMilliseconds); });
    ImGui::EndTable();
}

} // namespace

void ComparePanel::drawMethods(Workspace& workspace) {
    const Model& model = workspace.editor.model();
    const int level = static_cast<int>(std::ceil(workspace.editor.display().tessellation.level));
    const std::pair now(workspace.editor.revision(), level);
    const bool quick = static_cast<double>(model.size()) * level * level < 2e4 && !ImGui::IsAnyItemActive() &&
                       !workspace.previewing();
    if (measuredFor_ != now &&
        (quick || ImGui::Button(fmt::format("Measure the CPU methods at level {}", level).c_str())) &&
        !workspace.job) {
        measuredFor_ = now;
        methods_.clear();
        workspace.startJob("Measuring", [this, &model, level](Stage stage) -> Job::Finish {
            std::vector<MethodReport> reports;
            for (std::size_t k = 0; k < methodNames.words.size(); ++k) {
                stage.report(static_cast<double>(k), methodNames.words.size());
                reports.push_back(measureMethod(model, static_cast<Method>(k), level));
            }
            return [this, reports] { methods_ = reports; };
        });
    }
    if (measuredFor_ != now ||
        !ImGui::BeginTable("methods", 3, ImGuiTableFlags_RowBg | ImGuiTableFlags_SizingStretchProp))
        return;
    cells({fmt::format("CPU, level {}", level), "Time", "Error"});
    for (std::size_t k = 0; k < methods_.size(); ++k) {
        cells({titled(methodNames.words[k]), fmt::format("{:.3f} ms", methods_[k].milliseconds),
               fmt::format("{:.1e} units", methods_[k].discrepancy.position)});
    }
    ImGui::EndTable();
}

void ComparePanel::draw(Workspace& workspace) {
    if (!workspace.panels.compare) {
        note(workspace.driver.tessellation
                 ? "Shows the CPU's tessellation beside the GPU's, under one camera."
                 : "This OpenGL has no tessellation shaders to compare with.");
        if (workspace.driver.tessellation && ImGui::Button("Compare"))
            workspace.panels.compare = true;
        return;
    }
    if (std::exchange(frame_, workspace.framesDrawn) != workspace.framesDrawn) {
        times_.push_back({workspace.stats[0].cpuMilliseconds + workspace.stats[0].gpuMilliseconds,
                          workspace.stats[1].cpuMilliseconds + workspace.stats[1].gpuMilliseconds});
    }
    if (times_.size() > 120)
        times_.pop_front();
    const float width = (ImGui::GetContentRegionAvail().x - 3 * em(1)) / 4;
    const auto column = [&](const char* id, const std::function<void()>& body) {
        ImGui::BeginChild(id, {std::max(width, 1.0F), 0});
        body();
        ImGui::EndChild();
        ImGui::SameLine(0, em(1));
    };
    column("controls", [&] {
        drawDetailControls(workspace);
        Shading& shading = workspace.editor.display().shading;
        bool heat = shading == Shading::Deviation;
        if (ImGui::Checkbox("Heat map", &heat))
            shading = heat ? Shading::Deviation : Shading::Studio;
        ImGui::SameLine();
        ImGui::Checkbox("Keep measuring", &workspace.panels.measuring);
    });
    column("figures", [&] {
        drawFigures(workspace);
        note(workspace.driver.description());
    });
    column("methods", [&] { drawMethods(workspace); });
    column("plot", [&] {
        std::vector<Series> series{{{}, seriesColours[0]}, {{}, seriesColours[2]}};
        double highest = 0;
        for (std::size_t k = 0; k < 2 * times_.size(); ++k)
            highest = std::max(highest, series[k % 2].points.emplace_back(k / 2, times_[k / 2][k % 2]).y);
        ImGui::TextColored(ImGui::ColorConvertU32ToFloat4(toImGui(seriesColours[0])), "CPU path");
        ImGui::SameLine();
        ImGui::TextColored(ImGui::ColorConvertU32ToFloat4(toImGui(seriesColours[2])), "GPU path");
        ImGui::SameLine();
        ImGui::TextDisabled("0 to %.1f ms a frame", highest);
        plot(series, {0, ImGui::GetContentRegionAvail().y}, std::array{Vec2(0), Vec2(119, 0)});
    });
}

} // namespace loftsman
