#include "core/recipe/pieces.hpp"

#include "core/base/sorted.hpp"
#include "core/build/restructure.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/recording.hpp"
#include "core/solid/shells.hpp"

namespace loftsman {
namespace {

/// Leaves the solids of these numbers, or the others.
void keepPieces(Call& call, const Given& given) {
    const std::vector<std::vector<PatchId>> solids = solidsOf(call.editor.model(), call.editor.topology());
    if (std::ranges::max(given.numbers("numbers")) >= static_cast<double>(solids.size()))
        throw Error("what it was a piece of has fewer parts now");
    std::vector<PatchId> gone;
    for (std::size_t k = 0; k < solids.size(); ++k) {
        if ((std::ranges::count(given.numbers("numbers"), static_cast<double>(k)) > 0) ==
            given.has("--others"))
            gone.insert(gone.end(), solids[k].begin(), solids[k].end());
    }
    call.editor.selection = {};
    call.editor.editModel([&](Model& model) { removePatches(model, sortedUnique(std::move(gone))); });
}

} // namespace

void separatePieces(Editor& editor, const std::vector<PatchId>& patches) {
    std::vector<Recipe> recipes = editor.document().recipes;
    const auto isTaken = [&](PatchId id) { return containsSorted(patches, id); };
    for (const Recipe& whole : editor.document().recipes) {
        if (whole.command.empty() || whole.anchors.empty() || patches.empty())
            continue;
        const std::vector<PatchId> owned = patchesOfRecipe(editor.topology(), whole);
        if (std::ranges::none_of(owned, isTaken) || std::ranges::all_of(owned, isTaken) ||
            consumerOf(recipes, whole.id) != 0)
            continue;
        std::vector<std::string> numbers;
        bool neat = true;
        for (std::size_t k = 0;
             const std::vector<PatchId>& solid : solidsOf(*whole.shape.model, Topology(*whole.shape.model))) {
            const bool taken = isTaken(owned[solid[0]]);
            neat =
                neat && std::ranges::all_of(solid, [&](PatchId id) { return isTaken(owned[id]) == taken; });
            if (taken)
                numbers.push_back(std::to_string(k));
            ++k;
        }
        for (const bool others : neat ? std::vector{true, false} : std::vector<bool>()) {
            Recipe piece{freeIdIn(recipes),
                         std::string(pieceDeclaration().name()),
                         {{"numbers", numbers}},
                         {},
                         {whole.id}};
            if (others)
                piece.arguments.push_back({"others", {}});
            else
                piece.borrowed = piece.parts;
            std::vector<PatchId> own = owned;
            std::erase_if(own, [&](PatchId id) { return isTaken(id) == others; });
            adoptPatches(editor.model(), piece, own);
            recipes[indexOfRecipe(recipes, whole.id)].anchors.clear();
            recipes.push_back(std::move(piece));
        }
    }
    if (recipes.size() > editor.document().recipes.size())
        editor.setRecipes(recipes, editor.document().curves);
}

Declaration pieceDeclaration() {
    return {"piece",
            "Keeps some of the solids that a step made.",
            {Parameter("numbers", Parameter::Count, "Counted from 0.").repeated(1),
             {"--others", Parameter::Flag, "All but those."}},
            keepPieces,
            Declaration::HasRecipe | Declaration::OnlyInRecipes,
            Declaration::Parts};
}

} // namespace loftsman
