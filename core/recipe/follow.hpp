#pragma once

#include "core/script/call.hpp"

/// Making parts again from their recipes.
namespace loftsman {

/// The recipes with new shapes for those that are stale, and for what is made of them. One that fails keeps
/// its shape and gets the cause. This touches no editor, and so can run on any thread.
std::vector<Recipe> remade(std::vector<Recipe> recipes, const std::vector<Curve>& curves, Stage stage = {});

/// Gives the document's recipes the shapes and the failures of these, and the model their patches. The
/// selection stays on what it was on. For use inside Editor::transact().
void takeShapes(Editor& editor, const std::vector<Recipe>& results);

/// A sentence for each of the results that has more parts than its recipe's shape, or fewer.
std::vector<std::string> warningsOfPartCounts(const std::vector<Recipe>& recipes,
                                              const std::vector<Recipe>& results);

/// remade() and takeShapes(), if anything is stale. A failure is a warning if the editor is lenient, and
/// otherwise throws. With the id of a recipe, only that and the steps behind it follow.
void followInputs(Editor& editor, Reply& reply, Stage stage = {}, std::uint32_t upTo = 0);

/// The numbers of a recipe and of the steps that it was made from, the nearest first.
std::vector<std::uint32_t> stepsBehind(const std::vector<Recipe>& recipes, std::uint32_t id);

/// Changes a document through `change`, which may move patches about but keeps their points, and keeps the
/// selection on the patches that are left.
void rearrange(Editor& editor, const std::function<void(Document&)>& change);

/// The name of its shape, or else its command.
std::string labelOf(const Recipe& recipe);

} // namespace loftsman
