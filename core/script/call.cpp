#include "core/script/call.hpp"

#include "core/analysis/soundness.hpp"
#include "core/script/inputs.hpp"

#include <numeric>

namespace loftsman {

PatchId Call::patch(std::string_view what) {
    return patchNumbered(editor, args.number(what), what);
}

std::uint32_t Call::curve() {
    return used.curves.emplace_back(
        curveNamed(editor, used.words.emplace_back(args.word("name of the curve"))));
}

const std::vector<PatchId>& Call::selectedPatches() const {
    if (editor.selection.patches.empty())
        throw Error("select some patches first");
    return editor.selection.patches;
}

const std::vector<SideId>& Call::selectedSides() const {
    if (editor.selection.sides.empty())
        throw Error("select some edges first");
    return editor.selection.sides;
}

std::vector<PatchId> Call::patchesOrAll() const {
    if (!editor.selection.patches.empty())
        return editor.selection.patches;
    if (editor.model().faces.empty())
        throw Error("the document has no patches");
    std::vector<PatchId> all(editor.model().size());
    std::iota(all.begin(), all.end(), 0U);
    return all;
}

void Call::judgeFrom(std::size_t first) {
    for (std::string& fault :
         faultsOfNew(editor.model(), editor.topology(), static_cast<PatchId>(first), stage))
        reply.warnings.push_back(std::move(fault));
}

void Call::selectFrom(std::size_t first) const {
    editor.selection = {};
    for (auto id = static_cast<PatchId>(first); id < editor.model().size(); ++id)
        editor.selection.patches.push_back(id);
}

} // namespace loftsman
