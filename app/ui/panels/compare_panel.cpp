#include "app/ui/panels/panel.hpp"
#include "app/ui/state/figures.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/mesh/method_report.hpp"
#include "core/view/curve_study.hpp"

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

void drawFigures(const Figures& figures) {
    if (!ImGui::BeginTable("figures", 3, ImGuiTableFlags_RowBg))
        return;
    const auto line = [&](const char* label, const auto& figureOf) {
        cells({label, figureOf(figures.stats[0]), figureOf(figures.stats[1])});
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

class ComparePanel : public Panel {
public:
    ComparePanel(Session& session, PanelLayout& layout, const Figures& figures)
        : session_(session), layout_(layout), figures_(figures) {}

    void draw() override;

private:
    void drawMethods();

    Session& session_;
    PanelLayout& layout_;
    const Figures& figures_;
    std::deque<std::array<double, 2>> times_;
    std::uint64_t frame_ = 0;
    std::vector<MethodReport> methods_;
    std::pair<std::uint64_t, int> measuredFor_;
};

void ComparePanel::drawMethods() {
    const Model& model = session_.editor.model();
    const int level = static_cast<int>(std::ceil(session_.editor.display().tessellation.level));
    const std::pair now(session_.editor.revision(), level);
    const bool quick = static_cast<double>(model.size()) * level * level < 2e4 && !ImGui::IsAnyItemActive() &&
                       !session_.previewing();
    if (measuredFor_ != now &&
        (quick || ImGui::Button(fmt::format("Measure the CPU methods at level {}", level).c_str())) &&
        !session_.job) {
        measuredFor_ = now;
        methods_.clear();
        session_.startJob("Measuring", [this, &model, level](Stage stage) -> Job::Finish {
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
               session_.inUnits(fmt::format("{:.1e} units", methods_[k].discrepancy.position))});
    }
    ImGui::EndTable();
}

void ComparePanel::draw() {
    if (!layout_.compare) {
        note(figures_.driver.tessellation ? "Shows the CPU's tessellation beside the GPU's, under one camera."
                                          : "This OpenGL has no tessellation shaders to compare with.");
        if (figures_.driver.tessellation && ImGui::Button("Compare"))
            layout_.compare = true;
        return;
    }
    if (std::exchange(frame_, figures_.framesDrawn) != figures_.framesDrawn) {
        times_.push_back({figures_.stats[0].cpuMilliseconds + figures_.stats[0].gpuMilliseconds,
                          figures_.stats[1].cpuMilliseconds + figures_.stats[1].gpuMilliseconds});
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
        std::size_t shown = static_cast<std::size_t>(layout_.compared);
        if (segmentsOf("shown", shown, comparedNames.words))
            layout_.compared = static_cast<Compared>(shown);
        drawDetailControls(session_, figures_, true);
        const bool castable = session_.editor.model().size() <= mostCastPatches;
        layout_.exact = layout_.exact || layout_.compared == Compared::PixelsOff;
        ImGui::BeginDisabled(!castable || layout_.compared == Compared::PixelsOff);
        ImGui::Checkbox("Exact picture", &layout_.exact);
        ImGui::EndDisabled();
        tooltip(castable
                    ? "Casts a ray at the patches themselves for each pixel. Pixels off are counted from it."
                    : "The model is too large for that here: use loftsman compare --exact.");
        ImGui::SameLine();
        ImGui::Checkbox("Keep measuring", &layout_.measuring);
    });
    column("figures", [&] {
        drawFigures(figures_);
        note(figures_.driver.description());
    });
    column("methods", [&] { drawMethods(); });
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

template std::unique_ptr<Panel> make<Panel, ComparePanel>(Session&, PanelLayout&, const Figures&);

} // namespace loftsman
