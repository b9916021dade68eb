#include "app/ui/panels/fit_form.hpp"

#include "app/ui/widgets/widgets.hpp"
#include "core/base/limits.hpp"

namespace loftsman {

void FitForm::drawFit(Session& session) {
    const Editor& editor = session.editor;
    std::vector<std::uint32_t> meshes = editor.selection.meshes;
    for (std::uint32_t k = 0; k < editor.document().meshes.size() && editor.selection.meshes.empty(); ++k) {
        if (!editor.document().meshes[k].hidden)
            meshes.push_back(k);
    }
    if (meshes.empty())
        return;
    const double size = boxOf(editor.document(), {.meshes = meshes}).diagonal();
    const auto slideShare = [&](const char* label, double& share, double least, double most) {
        double value = share * size;
        if (slider(label, value, least * size, most * size, session.inUnits("%.3g units").c_str(), true))
            share = value / size;
    };
    slideShare("Tolerance", share_, 5e-4, 0.03);
    tooltip(
        fmt::format("How far apart the surface and the mesh may be: {:.2g}% of the diagonal.", 100 * share_));
    slider("Most faces", faces_, fewestFitFaces, static_cast<double>(limits::cageCorners) / 4, "%.0f", true);
    slider("Creases above", degrees_, 5, 180, "%.0f°");
    ImGui::Checkbox("Close holes", &closes_);
    if (closes_)
        slideShare("Up to", holeShare_, 0.01, 1);
    if (!toggleButton("Fit a cage", true, em(7)))
        return;
    session.select({.meshes = meshes});
    session.run(fmt::format("fit --tolerance {:.3g} --faces {:.0f} --angle {:.0f}{}", share_ * size, faces_,
                            degrees_, closes_ ? fmt::format(" --close {:.3g}", holeShare_ * size) : ""));
}

void FitForm::draw(Session& session) {
    Editor& editor = session.editor;
    if (editor.document().meshes.empty())
        return;
    heading("Mesh");
    drawFit(session);
    if (editor.model().faces.empty() || session.job)
        return;
    bool mapped = editor.display().shading == Shading::MeshDistance;
    if (ImGui::Checkbox("Colour by the distance to it", &mapped))
        editor.display().shading = mapped ? Shading::MeshDistance : Shading::Studio;
    bool sticks = editor.document().settings.stick;
    if (ImGui::Checkbox("Cages stick to it", &sticks))
        session.run(sticks ? "stick on" : "stick off");
    tooltip("Each vertex that is moved or made goes to the nearest point of the mesh.");
}

} // namespace loftsman
