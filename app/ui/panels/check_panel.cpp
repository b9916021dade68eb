#include "app/ui/panels/panel.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/state/session.hpp"
#include "app/ui/state/sight.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/analysis/survey.hpp"
#include "core/base/text.hpp"
#include "core/script/given.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/walk.hpp"
#include "core/view/guides.hpp"

namespace loftsman {
namespace {

void goTo(Session& session, const Selection& selection) {
    session.select(selection);
    session.frame();
}

void goToSeam(Session& session, SideId side) {
    const PatchId id = patchOfSide(side);
    const Vec3 outward = normal(session.editor.model().patch(id), sideParameter(side % 4, 0.5));
    session.editor.camera().lookFrom(session.editor.inward()[id] ? -outward : outward);
    goTo(session, {.sides = {side}});
}

/// A seam that is marked as a crease, or a clear edge between two faces. A slighter one is a failed tangency.
bool isMeantSharp(const Editor& editor, const SeamReport& seam) {
    constexpr double clearDegrees = 2;
    const Model& model = editor.model();
    const auto [a, b] = seam.patches;
    return seam.geometric == Continuity::Position &&
           (isMarkedCrease(model, editor.topology(), seam.edge) ||
            (seam.degrees > clearDegrees && sharesFace(model, a, a) && sharesFace(model, b, b) &&
             !sharesFace(model, a, b)));
}

double sortKey(const SeamReport& seam, int column) {
    const std::array<double, 5> keys{
        static_cast<double>(seam.patches[0]), seam.gap, seam.degrees, seam.curvatureJump,
        3.0 * static_cast<int>(seam.geometric) + static_cast<int>(seam.parametric)};
    return keys[static_cast<std::size_t>(column)];
}

} // namespace

class CheckPanel : public Panel {
public:
    CheckPanel(Session& session, Sight& sight) : session_(session), sight_(sight) {}

    void draw() override;

private:
    void refresh();
    void drawSeams();
    void drawFaults() const;
    void drawIntersections();
    void drawRepair();

    Session& session_;
    Sight& sight_;
    std::size_t shownCrossing_ = 0;
    Survey survey_;
    std::uint64_t revision_ = 0;
    bool sorted_ = false;
    std::vector<SeamReport> listed_;
    std::size_t meantSharp_ = 0;
    bool listsSharp_ = false;
    Continuity wanted_ = Continuity::Tangent;
    int moving_ = 0; ///< the first patch, the second, or both
};

void CheckPanel::refresh() {
    const Editor& editor = session_.editor;
    const auto measure = [&editor](Stage stage) {
        return survey(editor.model(), editor.topology(), editor.document().settings.smooth, stage);
    };
    const auto keep = [this, &editor](Survey found) {
        survey_ = std::move(found);
        revision_ = editor.revision();
        sorted_ = false;
    };
    if (editor.model().size() <= mostGuidedPatches)
        keep(measure({}));
    else if (ImGui::Button("Measure the model")) {
        session_.startJob("Measuring", [=](Stage stage) -> Job::Finish {
            return [keep, found = std::make_shared<Survey>(measure(stage))] { keep(std::move(*found)); };
        });
    }
}

void CheckPanel::drawSeams() {
    const ImGuiTableFlags flags = ImGuiTableFlags_Sortable | ImGuiTableFlags_RowBg | ImGuiTableFlags_ScrollY |
                                  ImGuiTableFlags_SizingStretchProp;
    if (!sorted_) {
        listed_ = survey_.seams;
        meantSharp_ = std::erase_if(
            listed_, [&](const SeamReport& seam) { return isMeantSharp(session_.editor, seam); });
        if (listsSharp_)
            listed_ = survey_.seams;
    }
    if (meantSharp_ > 0 &&
        ImGui::Checkbox(fmt::format("Also the {} on sharp edges", withCommas(meantSharp_)).c_str(),
                        &listsSharp_)) {
        sorted_ = false;
        return;
    }
    if (survey_.seams.empty() || !ImGui::BeginTable("seams", 5, flags, {0, em(9.5F)}))
        return;
    const ImGuiTableColumnFlags worstFirst = ImGuiTableColumnFlags_PreferSortDescending;
    ImGui::TableSetupScrollFreeze(0, 1);
    ImGui::TableSetupColumn("Patches", 0, 1.3F);
    ImGui::TableSetupColumn("Gap", worstFirst, 0.85F);
    ImGui::TableSetupColumn("Angle", worstFirst | ImGuiTableColumnFlags_DefaultSort, 1.1F);
    ImGui::TableSetupColumn("Jump", worstFirst, 1);
    ImGui::TableSetupColumn("Class", 0, 0.9F);
    ImGui::TableHeadersRow();
    ImGuiTableSortSpecs* order = ImGui::TableGetSortSpecs();
    if (order != nullptr && order->SpecsCount > 0 && (order->SpecsDirty || !sorted_)) {
        const double sign = order->Specs[0].SortDirection == ImGuiSortDirection_Ascending ? 1 : -1;
        const int column = order->Specs[0].ColumnIndex;
        std::stable_sort(listed_.begin(), listed_.end(), [&](const SeamReport& a, const SeamReport& b) {
            return sign * sortKey(a, column) < sign * sortKey(b, column);
        });
        order->SpecsDirty = false;
        sorted_ = true;
    }
    clippedRows(listed_.size(), [&](std::size_t k) {
        const SeamReport& seam = listed_[k];
        const Selection edge{.sides = {session_.editor.topology().sidesOf(seam.edge).front()}};
        ImGui::TableNextColumn();
        if (ImGui::Selectable(fmt::format("{}, {}", seam.patches[0], seam.patches[1]).c_str(),
                              session_.editor.selection == edge, ImGuiSelectableFlags_SpanAllColumns))
            goToSeam(session_, edge.sides[0]);
        for (const std::string& cell : {fmt::format("{:.2g}", seam.gap), fmt::format("{:.3f}°", seam.degrees),
                                        fmt::format("{:.3f}", seam.curvatureJump)}) {
            ImGui::TableNextColumn();
            text(cell);
        }
        ImGui::TableNextColumn();
        ImGui::TextColored(ImGui::ColorConvertU32ToFloat4(
                               toImGui(colours::continuity[static_cast<std::size_t>(seam.geometric)])),
                           "%s %s", geometricNames[seam.geometric], parametricNames[seam.parametric]);
    });
    ImGui::EndTable();
    note(session_.inUnits("Gap in units; jump of curvature in 1/unit. Click a row to zoom to it."));
}

void CheckPanel::drawFaults() const {
    const Topology& topology = session_.editor.topology();
    const auto list = [&](const char* label, const auto& items, const auto& addTo) {
        if (items.empty())
            ImGui::TextDisabled("%s: none", label);
        if (items.empty() ||
            !ImGui::Selectable(fmt::format("{}: {}", label, withCommas(items.size())).c_str()))
            return;
        Selection found;
        Selection sorted;
        for (const auto& item : items)
            addTo(found, item);
        sorted.add(found);
        goTo(session_, sorted);
    };
    const auto edge = [&](Selection& to, EdgeId id) { to.sides.push_back(topology.sidesOf(id).front()); };
    list("Open edges", survey_.openEdges, [](Selection& to, SideId side) { to.sides.push_back(side); });
    list("Edges that nearly meet", survey_.nearMisses, [](Selection& to, const CurveMatch& pair) {
        to.sides.insert(to.sides.end(), {pair.first, pair.second});
    });
    list("Edges of more than two patches", survey_.branching, edge);
    list("Flipped neighbours", survey_.flipped, edge);
    list("Folded patches", survey_.folded, [](Selection& to, PatchId id) { to.patches.push_back(id); });
    double volume = 0;
    std::size_t solids = 0;
    for (const std::optional<double>& each : survey_.volumes) {
        volume += each.value_or(0);
        solids += each > 0.0 ? 1 : 0;
    }
    fact("Area", session_.inUnits(fmt::format("{:.6g} units²", survey_.area)));
    fact("Volume", solids == 0 ? "no part is closed"
                               : session_.inUnits(fmt::format("{:.6g} units³ in {}", volume,
                                                              counted(solids, "closed part"))));
}

void CheckPanel::drawIntersections() {
    const std::vector<Intersection>& all = survey_.intersections;
    if (all.empty()) {
        ImGui::TextDisabled("Intersections: none");
        return;
    }
    for (const Intersection& each : all) {
        sight_.faults.polyline(each.curve, colours::pinned, 4);
        if (each.curve.size() < 2)
            sight_.faults.dot(each.point, colours::pinned, 8);
    }
    ImGui::PushStyleColor(ImGuiCol_Text, toImGui(colours::pinned));
    const bool clicked = ImGui::Selectable(fmt::format("Intersections: {}", withCommas(all.size())).c_str());
    ImGui::PopStyleColor();
    tooltip("Each click zooms to the next. The volume counts twice what overlaps.");
    if (!clicked)
        return;
    const Intersection& shown = all[shownCrossing_++ % all.size()];
    const Model& model = session_.editor.model();
    const double size =
        std::max(boxAround(shown.curve).diagonal(), boxAround(model.patch(shown.patches[0])).diagonal() / 4);
    // From the one of the four gaps between the two surfaces that is outside both.
    Vec3 outward(0);
    for (const PatchId id : shown.patches)
        outward += (session_.editor.inward()[id] ? -1.0 : 1.0) *
                   normal(model.patch(id), nearestOnPatch(model.patch(id), shown.point, Vec2(0.5)));
    if (length(outward) > 0.1)
        session_.editor.camera().lookFrom(normalize(outward));
    const std::array<Vec3, 8> corners = Box{shown.point - size, shown.point + size}.corners();
    session_.toFrame.assign(corners.begin(), corners.end());
    session_.say(Message::Note, fmt::format("Patches {} and {} cross at {}", shown.patches[0],
                                            shown.patches[1], placeText(shown.point)));
}

void CheckPanel::drawRepair() {
    const Editor& editor = session_.editor;
    std::vector<SideId> sides = editor.selection.sides;
    if (sides.size() == 1 && editor.topology().across(sides[0]) != none)
        sides.push_back(editor.topology().across(sides[0]));
    std::vector<PatchId> patches = sides.size() == 2
                                       ? std::vector{patchOfSide(sides[0]), patchOfSide(sides[1])}
                                       : editor.selection.patches;
    heading("Repair");
    const bool paired = patches.size() == 2;
    ImGui::BeginDisabled(!paired);
    segments("Match to", wanted_, continuityWords);
    const std::array<std::string, 2> names{paired ? fmt::format("patch {}", patches[0]) : "first",
                                           paired ? fmt::format("patch {}", patches[1]) : "second"};
    segments("Move", moving_, Names<int, 3>{"", {names[0].c_str(), names[1].c_str(), "both"}});
    if (ImGui::Button("Match")) {
        const std::size_t first = moving_ == 1 ? 1 : 0;
        session_.run(fmt::format(
            "match {} {} {}{}{}", patches[first], patches[1 - first], continuityWords[wanted_],
            moving_ == 2 ? " --both" : "",
            sides.size() == 2 ? fmt::format(" --sides {} {}", sides[first] % 4, sides[1 - first] % 4) : ""));
    }
    ImGui::EndDisabled();
    tooltip(paired ? "" : "Select a seam, two edges or two patches first.");
    ImGui::SameLine();
    for (const char* command : {"smooth", "fair", "join", "orient"}) {
        if (ImGui::Button(titled(command).c_str()))
            session_.run(command);
        tooltip(std::string(formOfLine(command)->help));
        ImGui::SameLine();
    }
    ImGui::NewLine();
}

void CheckPanel::draw() {
    heading("Seams");
    SeamTolerances tolerances = session_.editor.document().settings.smooth;
    double percent = 100 * tolerances.curvatureShare;
    const bool angle = slider("G1 within", tolerances.degrees, 0.001, 10, "%.3g°", true);
    if (slider("G2 within", percent, 0.01, 100, "%.3g%%", true) || angle)
        session_.adjust([&] { return fmt::format("tolerances {} {}", tolerances.degrees, percent / 100); });
    if (revision_ != session_.editor.revision())
        refresh();
    if (revision_ == session_.editor.revision()) {
        drawSeams();
        drawIntersections();
        drawFaults();
    }
    drawRepair();
}

template std::unique_ptr<Panel> make<Panel, CheckPanel>(Session&, Sight&);

} // namespace loftsman
