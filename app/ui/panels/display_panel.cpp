#include "app/ui/panels/panel.hpp"
#include "app/ui/state/figures.hpp"
#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/view/cut_faces.hpp"

namespace loftsman {
namespace {

void drawLevels(Tessellation& how, bool onGpu) {
    const bool fractional = onGpu && how.spacing != Spacing::Equal;
    if (slider("Level", how.level, 1, highestGpuLevel, fractional ? "%.2f segments" : "%.0f segments") &&
        !fractional)
        how.level = std::round(how.level);
    if (!onGpu)
        return;
    bool apart = how.outerLevel > 0;
    row("");
    if (ImGui::Checkbox("Outer level apart", &apart))
        how.outerLevel = apart ? how.level : 0;
    if (apart &&
        slider("Outer level", how.outerLevel, 1, highestGpuLevel,
               fractional ? "%.2f segments" : "%.0f segments") &&
        !fractional)
        how.outerLevel = std::round(how.outerLevel);
}

void drawShadingOptions(Display& display, std::optional<Unit> unit) {
    combo("Shading", display.shading, shadingNames);
    if (display.shading == Shading::Zebra || display.shading == Shading::Isophotes) {
        slider("Stripes", display.stripes, 1, 100, "%.0f in 180°");
        slider("Direction", display.stripeDegrees, -90, 90, "%.0f°");
    }
    if (display.shading == Shading::Draft) {
        Vec3 direction = display.draftDirection;
        if (dragVector("Pull towards", direction, 0.01) && length(direction) > 1e-6 &&
            length(direction) < 1e6)
            display.draftDirection = direction;
    }
    if (display.shading < Shading::Gaussian || display.shading == Shading::Sides ||
        display.shading == Shading::Photo)
        return;
    bool fitted = display.range == 0;
    row("Range");
    if (ImGui::Checkbox("Automatic", &fitted))
        display.range = fitted ? 0 : 1;
    const char* format = display.shading == Shading::Draft       ? "%.3g°"
                         : display.shading >= Shading::Deviation ? "%.3g units"
                         : display.shading == Shading::Gaussian  ? "%.3g /unit²"
                                                                 : "%.3g /unit";
    if (!fitted)
        slider("Up to", display.range, 1e-6, 1e6, withUnit(format, unit).c_str(), true);
}

void drawClipping(Session& session) {
    Clipping& clipping = session.editor.display().clipping;
    const Box box = session.editor.bounds().empty() ? Box{Vec3(-1), Vec3(1)} : session.editor.bounds();
    heading("Clipping plane");
    int axis = clipping.on ? clipping.axis + 1 : 0;
    if (segments("Across", axis, Names<int, 4>{"", {"off", "x", "y", "z"}}))
        clipping = axis == 0 ? Clipping() : clippingThrough(box, session.editor.camera(), axis - 1);
    if (!clipping.on)
        return;
    slider("At", clipping.level, box.min[clipping.axis], box.max[clipping.axis],
           session.inUnits("%.4g units").c_str());
    segments("Keep", clipping.above, Names<bool, 2>{"", {"below", "above"}});
}

void drawPictureOptions(Session& session, Picture picture) {
    const char* view = viewNames[picture.view];
    ImGui::PushID(view);
    heading(fmt::format("Picture behind the {} view", view).c_str());
    const std::string format = session.inUnits("%.4g units");
    const double speed = picture.width / 400;
    const Picture before = picture;
    for (const auto& [label, value] :
         {std::pair("Right", &picture.x), {"Up", &picture.y}, {"Width", &picture.width}}) {
        row(label);
        dragNumber(label, *value, speed, format.c_str());
    }
    slider("Opacity", picture.opacity, 0, 1, "%.2f");
    if (picture != before) {
        session.adjust([&] {
            return fmt::format("picture {} --at {} {} --width {} --opacity {}", view, picture.x, picture.y,
                               picture.width, picture.opacity);
        });
    }
    if (ImGui::Button("Take it away"))
        session.run(fmt::format("picture {} none", view));
    ImGui::PopID();
}

} // namespace

void drawBackgroundControls(std::string& background) {
    int kind = background.empty() ? 0 : (background == "none" ? 2 : 1);
    if (segments("Background", kind, Names<int, 3>{"", {"usual", "colour", "none"}}))
        background = std::array{"", "ffffff", "none"}[kind];
    if (kind != 1)
        return;
    auto colour = static_cast<std::uint32_t>(std::stoul(background, nullptr, 16));
    row("");
    if (colourField("background", colour))
        background = fmt::format("{:06x}", colour);
}

void drawDetailControls(Session& session, const Figures& figures, bool both) {
    Tessellation& how = session.editor.display().tessellation;
    const bool onGpu = figures.driver.tessellation && (how.backend == Backend::Gpu || both) &&
                       how.detail != Detail::Tolerance;
    if (both)
        segments("Detail", how.detail, Names<Detail, 2>{"", {"adaptive", "uniform"}});
    else
        segments("Detail", how.detail, detailNames);
    if (how.detail == Detail::Adaptive)
        slider("Pixel error", how.pixelError, 0.05, 20, "%.3g px", true);
    if (how.detail == Detail::Uniform)
        drawLevels(how, onGpu);
    if (how.detail == Detail::Tolerance) {
        const double usual =
            relativeMeshTolerance * std::max(session.editor.shape().tree.bounds().diagonal(), 1e-9);
        double tolerance = how.tolerance > 0 ? how.tolerance : usual;
        if (slider("Tolerance", tolerance, usual / 200, usual * 200, session.inUnits("%.3g units").c_str(),
                   true))
            how.tolerance = tolerance;
        if (slider("Angle", how.angleDegrees, 0, 45,
                   how.angleDegrees > 0 ? "%.0f° along an edge" : "no limit"))
            how.angleDegrees = std::round(how.angleDegrees);
    }
    if (onGpu && how.detail == Detail::Uniform)
        combo("GPU spacing", how.spacing, spacingNames);
    if (how.detail == Detail::Uniform && (!onGpu || both))
        combo("CPU method", how.method, methodNames);
}

class DisplayPanel : public Panel {
public:
    DisplayPanel(Session& session, PanelLayout& layout, const Figures& figures)
        : session_(session), layout_(layout), figures_(figures) {}

    void draw() override;

private:
    Session& session_;
    PanelLayout& layout_;
    const Figures& figures_;
};

void DisplayPanel::draw() {
    Display& display = session_.editor.display();
    const RenderStats& stats = figures_.stats[static_cast<std::size_t>(figures_.drawnBy)];
    heading("Tessellation");
    ImGui::BeginDisabled(!figures_.driver.tessellation);
    segments("Runs on", display.tessellation.backend, backendNames);
    ImGui::EndDisabled();
    drawDetailControls(session_, figures_, layout_.compare);
    fact("Triangles", withCommas(stats.triangles));
    if (display.tessellation.detail == Detail::Tolerance)
        fact("Proved within", session_.inUnits(fmt::format("{:.3g} units, on the CPU", stats.errorBound)));
    fact("Times", fmt::format("CPU {:.2f} ms, GPU {:.2f} ms", stats.cpuMilliseconds, stats.gpuMilliseconds));
    fact("Renderer", figures_.driver.description());
    heading("Surface");
    drawShadingOptions(display, session_.editor.document().unit);
    drawBackgroundControls(display.background);
    drawClipping(session_);
    heading("Guides");
    const auto pair = [](const char* left, bool& first, const char* right, bool& second) {
        ImGui::Checkbox(left, &first);
        ImGui::SameLine(em(10));
        ImGui::Checkbox(right, &second);
    };
    pair("Edges of faces", display.borders, "Patch borders", display.innerBorders);
    ImGui::Checkbox("Control net", &display.net);
    pair("Normal needles", display.needles, "Seam colours", display.seams);
    pair("Ground grid", display.grid, "Curvature combs", display.combs);
    slider("Isolines", display.isolines, 0, 12, "%d each way");
    slider("Sections", display.sections, 0, 40, "%d planes");
    if (display.sections > 0)
        segments("Stacked along", display.sectionAxis, axisNames);
    if (display.combs)
        slider("Comb size", display.combScale, 0.01, 100, "%.2g ×", true);
    if (display.combs && display.isolines + display.sections == 0)
        note("Combs stand on isolines and sections: add some.");
    for (const Picture& picture : std::vector(session_.editor.document().pictures))
        drawPictureOptions(session_, picture);
}

template std::unique_ptr<Panel> make<Panel, DisplayPanel>(Session&, PanelLayout&, const Figures&);

} // namespace loftsman
