#include "core/script/parts.hpp"

#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/build/restructure.hpp"
#include "core/document/recipes.hpp"
#include "core/script/expression.hpp"
#include "core/script/inputs.hpp"
#include "core/surface/orientation.hpp"

#include <numeric>

namespace loftsman {
namespace {

/// Moves the last points of the next model, which only its last patches have, to where the editor's has
/// unused ones. Otherwise each cut would leave a part's worth behind, for every later edit to copy.
void reuseFreePoints(const Editor& editor, Model& next, PointId firstPoint, std::size_t firstPatch) {
    // These hold numbers of points that need not be in use.
    if (!editor.document().cages.empty() || !editor.document().pinned.empty())
        return;
    std::vector<PointId> free;
    for (PointId point = 0; point < firstPoint && firstPoint + free.size() < next.points.size(); ++point) {
        if (editor.topology().slotsOf(point).empty())
            free.push_back(point);
    }
    const std::size_t kept = next.points.size() - free.size();
    for (std::size_t k = 0; k < free.size(); ++k)
        next.points[free[k]] = next.points[kept + k];
    next.points.resize(kept);
    for (Face& face : std::span(next.faces).subspan(firstPatch)) {
        for (PointId& point : face.points)
            point = point < kept ? point : free[point - kept];
    }
}

} // namespace

std::vector<PatchId> wholeSolids(const Editor& editor, std::span<const PatchId> patches) {
    const Topology& topology = editor.topology();
    const std::vector<std::uint32_t> cavityOf = orient(editor.model(), topology).cavityOf;
    const auto solidOf = [&](PatchId id) {
        const std::uint32_t part = topology.partOf(id);
        return cavityOf[part] == none ? part : cavityOf[part];
    };
    std::vector<bool> chosen(topology.partCount());
    for (const PatchId id : patches)
        chosen[solidOf(id)] = true;
    std::vector<PatchId> all;
    for (PatchId id = 0; id < editor.model().size(); ++id) {
        if (chosen[solidOf(id)])
            all.push_back(id);
    }
    return all;
}

std::vector<PatchId> patchesNamed(const Editor& editor, std::string_view word) {
    const Model& model = editor.model();
    std::vector<PatchId> patches;
    std::vector<std::uint8_t> isWord(model.names.size());
    std::ranges::transform(model.names, isWord.begin(),
                           [&](const std::string& name) { return name == word; });
    for (PatchId id = 0; id < model.size() && !word.empty(); ++id) {
        if (model.faces[id].name != none && isWord[model.faces[id].name] != 0)
            patches.push_back(id);
    }
    // The pieces of a cut, as for the outlines of a text.
    const std::string stem = std::string(word) + ".";
    for (PatchId id = patches.empty() && editor.version > 2 ? 0 : none; id < model.size(); ++id) {
        if (model.nameOf(id).starts_with(stem) &&
            model.nameOf(id).find_first_not_of(".0123456789", stem.size()) == std::string_view::npos)
            patches.push_back(id);
    }
    // A ghost often has the name of what was made from it.
    std::vector<PatchId> real;
    std::ranges::set_difference(patches, ghostsOf(editor.document(), editor.topology()),
                                std::back_inserter(real));
    if (!patches.empty())
        return real.empty() ? patches : real;
    if (model.size() == 0)
        throw Error("the document has no patches");
    double number = 0;
    try {
        number = evaluate(word, editor.document().values);
    } catch (const Error&) {
        throw Error("there is no part named " + inQuotes(word));
    }
    return wholeSolids(editor, std::array{patchNumbered(editor, number)});
}

std::string wordForPart(const Editor& editor, PatchId patch) {
    const std::string_view name = editor.model().nameOf(patch);
    return !name.empty() && patchesNamed(editor, name) == wholeSolids(editor, std::array{patch})
               ? asWord(name)
               : std::to_string(patch);
}

void replaceParts(Call& call, const std::vector<PatchId>& patches, const Model& made) {
    std::vector<PatchId> all(made.size());
    std::iota(all.begin(), all.end(), 0U);
    Model added = extracted(made, all);
    added.names.clear();
    const std::size_t first = call.editor.model().size() - patches.size();
    replaceParts(call, first, [&](Model& model) {
        removePatches(model, patches);
        append(model, added);
        for (PatchId id = 0; id < made.size(); ++id)
            model.faces[first + id].name = model.nameIndex(made.nameOf(id));
    });
}

void replaceParts(Call& call, std::size_t first, const std::function<void(Model&)>& replace) {
    call.editor.selection = {};
    call.editor.editModel([&](Model& model) {
        const auto firstPoint = static_cast<PointId>(model.points.size());
        replace(model);
        if (call.editor.hasTrueFaces())
            reuseFreePoints(call.editor, model, firstPoint, first);
    });
    call.selectFrom(first);
}

} // namespace loftsman
