#include "core/edit/history_commands.hpp"

#include "core/base/text.hpp"
#include "core/build/restructure.hpp"
#include "core/document/recipe_words.hpp"
#include "core/document/recipes.hpp"
#include "core/edit/follow.hpp"
#include "core/edit/parts.hpp"
#include "core/edit/recorder.hpp"

#include <fmt/core.h>

#include <utility>

namespace loftsman {
namespace {

/// The id of the recipe that a word names: step:ID, a PART of the model, or the name of a source.
std::uint32_t recipeNamed(const Editor& editor, const std::string& word) {
    const std::vector<Recipe>& recipes = editor.document().recipes;
    if (word.starts_with("step:")) {
        const auto id = static_cast<std::uint32_t>(Arguments(word.substr(5)).whole("step", 1, none));
        if (indexOfRecipe(recipes, id) == none)
            throw Error(fmt::format("there is no step {}", id));
        return id;
    }
    const std::vector<std::uint32_t> order = buildOrder(recipes);
    for (auto k = order.rbegin(); k != order.rend(); ++k) {
        if (recipes[*k].shape.model->nameOf(0) == word)
            return recipes[*k].id;
    }
    const PatchId patch = patchesNamed(editor, word).front();
    const std::vector<std::vector<PatchId>> owned = patchesOfRecipes(editor.document());
    for (std::size_t k = 0; k < owned.size(); ++k) {
        if (std::ranges::binary_search(owned[k], patch))
            return recipes[k].id;
    }
    throw Error(inQuotes(word) + " has no recipe; parts get one while history is on");
}

/// The step and those before it, the nearest first.
std::vector<std::uint32_t> stepsBehind(const std::vector<Recipe>& recipes, std::uint32_t id) {
    std::vector<std::uint32_t> steps{indexOfRecipe(recipes, id)};
    for (std::size_t k = 0; k < steps.size(); ++k) {
        for (const std::uint32_t part : recipes[steps[k]].parts)
            steps.push_back(indexOfRecipe(recipes, part));
    }
    return steps;
}

void setArgument(Recipe& recipe, const RecipeKey& key, std::vector<std::string> words) {
    const bool off = words == std::vector<std::string>{"off"} || words == std::vector<std::string>{"none"};
    if (key.words == 0 && !off && words != std::vector<std::string>{"on"})
        throw Error(key.name + " is on or off");
    if (words.empty())
        throw Error("the value of " + key.name + " is missing");
    std::erase_if(recipe.arguments, [&](const Recipe::Argument& each) { return each.key == key.name; });
    if (!off)
        recipe.arguments.push_back(
            {key.name, key.words == 0 ? std::vector<std::string>() : std::move(words)});
}

/// Another curve or part in place of the one at a position.
void setInput(Call& call, std::uint32_t id, bool curve) {
    const std::vector<Recipe>& recipes = call.editor.document().recipes;
    const std::uint32_t index = indexOfRecipe(recipes, id);
    const std::size_t count = curve ? recipes[index].curves.size() : recipes[index].parts.size();
    if (count == 0)
        throw Error(fmt::format("this step has no {}", curve ? "curve" : "part"));
    const std::size_t position = call.args.whole("position", 1, count) - 1;
    const std::uint32_t given = curve ? call.curve() : none;
    const std::vector<PatchId> patches =
        curve ? std::vector<PatchId>() : patchesNamed(call.editor, call.args.word("part"));
    rearrange(call.editor, [&](Document& document) {
        document.recipes[index].stale = true;
        if (curve) {
            std::uint32_t& own = document.curves[given].id;
            own = own > 0 ? own : std::ranges::max(document.curves, {}, &Curve::id).id + 1;
            document.recipes[index].curves[position] = own;
            return;
        }
        const std::uint32_t source = sourceOfPatches(document, call.editor.document(), patches);
        const std::uint32_t old = std::exchange(document.recipes[index].parts[position], source);
        buildOrder(document.recipes);
        std::erase_if(document.cages, [&](const Cage& cage) {
            return patchesOfCage(document.model, cage).first == patches[0];
        });
        hideSources(document, [&](const Recipe& each) { return each.id == source; });
        // The part that it replaces comes back into the model.
        Recipe& freed = document.recipes[indexOfRecipe(document.recipes, old)];
        if (freed.anchors.empty())
            placeShape(document, freed, document.model.size());
        for (Cage& cage : document.cages)
            cage.recipe = cage.recipe == old ? 0 : cage.recipe;
        if (freed.command.empty())
            bakeRecipe(document, old);
    });
}

void setCommand(Call& call) {
    const std::uint32_t id = recipeNamed(call.editor, call.args.word("part"));
    std::string name = call.args.word("key");
    if (name == "curve" || name == "part") {
        setInput(call, id, name == "curve");
        return;
    }
    name = name.starts_with("--") ? name.substr(2) : (name == "angle" ? "degrees" : name);
    std::vector<Recipe> recipes = call.editor.document().recipes;
    std::string known;
    for (const std::uint32_t k : stepsBehind(recipes, id)) {
        const RecipeKind* kind = recipeKindOf(recipes[k].command);
        for (const RecipeKey& key : kind != nullptr ? keysOf(*kind) : std::vector<RecipeKey>()) {
            known += known.find(" " + key.name + ",") == std::string::npos ? " " + key.name + "," : "";
            if (key.name != name)
                continue;
            std::vector<std::string> words;
            while (!call.args.empty())
                words.push_back(call.args.word("value"));
            setArgument(recipes[k], key, std::move(words));
            recipes[k].stale = true;
            call.editor.setRecipes(recipes, call.editor.document().curves);
            return;
        }
    }
    throw Error(fmt::format("the recipe has no {}; its keys are{} curve and part", inQuotes(name), known));
}

void sourcesCommand(Call& call) {
    const std::string word = call.args.word("part");
    const std::vector<Recipe>& recipes = call.editor.document().recipes;
    const std::vector<std::uint32_t> wanted =
        word == "none" ? std::vector<std::uint32_t>()
                       : recipes[indexOfRecipe(recipes, recipeNamed(call.editor, word))].parts;
    rearrange(call.editor, [&](Document& document) {
        hideSources(document, [&](const Recipe& each) { return std::ranges::count(wanted, each.id) == 0; });
        for (const std::uint32_t id : wanted) {
            if (Recipe& source = document.recipes[indexOfRecipe(document.recipes, id)];
                source.anchors.empty())
                placeShape(document, source, document.model.size());
        }
    });
}

void recipeCommand(Call& call) {
    const Document& document = call.editor.document();
    for (const std::uint32_t k :
         stepsBehind(document.recipes, recipeNamed(call.editor, call.args.word("part")))) {
        const Recipe& recipe = document.recipes[k];
        std::string line = fmt::format("step:{} {}: {}", recipe.id, labelOf(recipe),
                                       recipe.command.empty() ? "a shape" : recipe.command);
        for (const std::uint32_t id : recipe.curves)
            line += " " + asWord(std::ranges::find(document.curves, id, &Curve::id)->name);
        for (const std::uint32_t id : recipe.parts)
            line += fmt::format(" step:{}", id);
        for (const std::string& word : recipe.command.empty() ? std::vector<std::string>() : wordsOf(recipe))
            line += " " + word;
        call.reply.notes.push_back(line +
                                   (recipe.failure.empty() ? "" : "; it cannot follow: " + recipe.failure));
    }
}

} // namespace

std::vector<PatchId> showSourceWhere(Editor& editor, const std::function<bool(const Recipe&)>& wanted) {
    const std::vector<Recipe>& recipes = editor.document().recipes;
    for (std::size_t k = recipes.size(); k-- > 0;) {
        if (!wanted(recipes[k]) || consumerOf(recipes, recipes[k].id) == 0)
            continue;
        if (recipes[k].anchors.empty())
            rearrange(editor, [&](Document& document) {
                placeShape(document, document.recipes[k], document.model.size());
            });
        return patchesOfRecipes(editor.document())[k];
    }
    return {};
}

std::vector<Command> historyCommands() {
    return {
        {"history", "on|off", "Sets whether new parts remember how they were made.",
         [](Call& call) {
             const bool on = call.args.choice(Names<bool, 2>{"history", {"off", "on"}});
             call.args.requireEnd();
             call.editor.recipeMode.on = on;
         },
         false},
        {"set", "PART KEY VALUE...",
         "Changes an argument of the nearest step of a part's recipe that has it.", setCommand},
        {"bake", "PART", "Forgets a part's recipe.",
         [](Call& call) {
             const std::uint32_t id = recipeNamed(call.editor, call.args.word("part"));
             rearrange(call.editor, [&](Document& document) { bakeRecipe(document, id); });
         }},
        {"sources", "PART|none", "Shows the parts that a step was made from as ghosts, which can be edited.",
         sourcesCommand},
        {"recipe", "PART", "Lists the steps that made a part.", recipeCommand},
    };
}

} // namespace loftsman
