#include "app/ui/shell/needs.hpp"

#include "core/edit/cage_selection.hpp"

namespace loftsman {

std::string whyUnmet(Need need, const Session& session) {
    const Editor& editor = session.editor;
    const Document& document = editor.document();
    const Selection& selection = editor.selection;
    const auto unless = [](bool met, const char* why) { return std::string(met ? "" : why); };
    const auto openEdges = [&] {
        return std::ranges::count_if(selection.sides,
                                     [&](SideId side) { return editor.topology().across(side) == none; });
    };
    const bool objects = !selection.patches.empty() || !selection.curves.empty() || !selection.meshes.empty();
    switch (need) {
    case Need::Nothing: break;
    case Need::Done: return unless(editor.done() > 0, "Nothing has been done yet.");
    case Need::Undone: return unless(editor.done() < editor.history().size(), "Nothing has been undone.");
    case Need::Model: return unless(!document.model.faces.empty(), "There is no part yet.");
    case Need::Cage: return unless(!document.cages.empty(), "There is no cage yet.");
    case Need::Hidden:
        return unless(std::ranges::any_of(document.model.faces, &Face::hidden) ||
                          std::ranges::any_of(document.curves, &Curve::hidden) ||
                          std::ranges::any_of(document.meshes, &ReferenceMesh::hidden),
                      "Nothing is hidden.");
    case Need::Focus: return unless(session.focus != none, "Click a patch first.");
    case Need::Anything: return unless(!selection.empty(), "Select something first.");
    case Need::Objects: return unless(objects, "Select faces, parts, curves or meshes first.");
    case Need::Removable:
        return unless(objects || !selection.handles.empty(),
                      "Select faces, parts, curves or points of curves first.");
    case Need::Patches: return unless(!selection.patches.empty(), "Select faces or parts first.");
    case Need::EdgesOrPatches:
        return unless(!selection.sides.empty() || !selection.patches.empty(), "Select edges or faces first.");
    case Need::Points:
        return unless(!selection.points.empty() || !selection.sides.empty() || !selection.patches.empty(),
                      "Select points, edges or faces first.");
    case Need::OpenEdges: return unless(openEdges() > 0, "Select an open edge first.");
    case Need::TwoOpenEdges: return unless(openEdges() >= 2, "Select two open edges first.");
    case Need::OnCage:
        return unless(!cagePicksOf(editor, selection).empty(),
                      "Select vertices, edges or faces of a cage first.");
    }
    return "";
}

} // namespace loftsman
