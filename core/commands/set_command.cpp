#include "core/commands/set_command.hpp"

#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/follow.hpp"
#include "core/recipe/recorder.hpp"
#include "core/recipe/sketches.hpp"
#include "core/recipe/steps.hpp"
#include "core/script/expression.hpp"

#include <fmt/core.h>

#include <utility>

namespace loftsman {
namespace {

constexpr std::string_view stepPrefix = "step:";
constexpr std::string_view curvePrefix = "curve:";

/// Another curve or part in place of the one at a position.
void setInput(Call& call, std::uint32_t id, bool curve, const std::vector<std::string>& words) {
    const std::vector<Recipe>& recipes = call.editor.document().recipes;
    const std::uint32_t index = indexOfRecipe(recipes, id);
    const std::size_t count = curve ? recipes[index].curves.size() : recipes[index].parts.size();
    if (count == 0)
        throw Error(fmt::format("this step has no {}", curve ? "curve" : "part"));
    if (words.size() != 2)
        throw Error(fmt::format("give the position of the {0}, and then the {0} that takes its place",
                                curve ? "curve" : "part"));
    const std::size_t position =
        wholeWithin(evaluate(words[0], call.editor.document().values), "position", 1, count) - 1;
    if (!curve && std::ranges::count(recipes[index].borrowed, recipes[index].parts[position]) > 0)
        throw Error("that part is only followed by this step, and cannot be replaced");
    const std::uint32_t given = curve ? curveNamed(call.editor, words[1]) : none;
    const std::vector<PatchId> patches = curve ? std::vector<PatchId>() : patchesNamed(call.editor, words[1]);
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

/// A step or a sketch that `set` might mean.
struct Candidate {
    std::uint32_t index;
    bool isSketch;
    const Declaration* form;
    bool isSet;   ///< the key has a value there already
    bool isNamed; ///< by the very word that was given

    /// The least is taken, and of equals the nearest. A script of version 2 means the nearest step.
    [[nodiscard]] int rankIn(int version) const {
        if (version < 3)
            return isSketch ? (isNamed ? 1 : 2) : 0;
        if (isSketch)
            return isNamed ? 1 : 3;
        return isSet ? (isNamed ? 0 : 2) : 4;
    }
};

/// That of the curve of this name, or of the text whose outlines have it.
std::uint32_t sketchNamed(const Document& document, std::string_view name) {
    const std::string firstOutline = std::string(name) + ".1";
    for (const std::string_view wanted : {name, std::string_view(firstOutline)}) {
        if (const auto found = std::ranges::find(document.curves, wanted, &Curve::name);
            found != document.curves.end())
            return sketchOf(document, found->id);
    }
    return none;
}

/// The nearest first.
std::vector<Candidate> candidatesFor(const Editor& editor, const std::string& word, std::string_view key) {
    const Document& document = editor.document();
    const bool onlyCurve = word.starts_with(curvePrefix);
    const std::string name = word.substr(onlyCurve ? curvePrefix.size() : 0);
    const std::uint32_t own = sketchNamed(document, name);
    const bool isPart = std::ranges::any_of(
        document.recipes, [&](const Recipe& each) { return each.shape.model->nameOf(0) == word; });
    const bool isCurve = std::ranges::any_of(
        document.curves, [&](const Curve& each) { return each.name == name || each.name == name + ".1"; });
    std::vector<Candidate> found;
    const auto addSketch = [&](std::uint32_t index) {
        if (index != none)
            found.push_back({index, true, &declarationOf(document.sketches[index]), true, index == own});
    };
    addSketch(own);
    const auto addCopies = [&](std::uint32_t curve, bool named) {
        for (std::uint32_t k = 0; k < document.sketches.size(); ++k) {
            if (std::ranges::count(document.sketches[k].inputs, curve) > 0)
                found.push_back({k, true, &declarationOf(document.sketches[k]), true, named});
        }
    };
    if (const auto first = std::ranges::find(document.curves, name + ".1", &Curve::name);
        first != document.curves.end())
        addCopies(first->id, true);
    if (onlyCurve || (isCurve && !isPart)) {
        if (found.empty())
            throw Error(inQuotes(name) + (isCurve ? " has no dimensions: a curve keeps them while history is "
                                                    "on, until a point of it is moved"
                                                  : " is no curve"));
        return found;
    }
    const std::uint32_t id = recipeNamed(editor, word);
    for (const std::uint32_t k : stepsBehind(document.recipes, id)) {
        const Recipe& step = document.recipes[k];
        const bool chosen = step.id == id && word.starts_with(stepPrefix);
        if (!step.command.empty())
            found.push_back({k, false, &declarationOf(step), chosen || hasArgument(step.arguments, key),
                             chosen || step.shape.model->nameOf(0) == word});
        for (const std::uint32_t curve : step.curves)
            addSketch(sketchOf(document, curve));
    }
    return found;
}

/// Checks the new arguments, and notes the values that they name.
template <class Step>
void change(Step& step, const Parameter& parameter, const Given& given, const Document& document) {
    const Declaration& form = declarationOf(step);
    setArgument(step.arguments, parameter, given.words("value"));
    step.values = givenOf(form, step.arguments, document.values).values();
}

std::string nameOfCurve(const Document& document, std::uint32_t id) {
    return asWord(std::ranges::find(document.curves, id, &Curve::id)->name);
}

} // namespace

std::uint32_t recipeNamed(const Editor& editor, const std::string& word) {
    const std::vector<Recipe>& recipes = editor.document().recipes;
    if (word.starts_with(stepPrefix)) {
        const auto id =
            static_cast<std::uint32_t>(Arguments(word.substr(stepPrefix.size())).whole("step", 1, none));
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

std::string describe(const Document& document, const Recipe& recipe) {
    std::string line = fmt::format("{}{} {}: {}", stepPrefix, recipe.id, labelOf(recipe),
                                   recipe.command.empty() ? "a shape" : recipe.command);
    for (const std::uint32_t id : recipe.curves)
        line += " " + nameOfCurve(document, id);
    for (const std::uint32_t id : recipe.parts)
        line += fmt::format(" {}{}", stepPrefix, id);
    if (!recipe.arguments.empty())
        line += " " + lineOf(declarationOf(recipe), recipe.arguments, [](const Parameter&) { return ""; });
    return line;
}

std::string describe(const Document& document, const Sketch& sketch) {
    return fmt::format("{}{}: {} {}", curvePrefix, nameOfCurve(document, sketch.curves[0]), sketch.command,
                       lineOf(declarationOf(sketch), sketch.arguments, [](const Parameter&) { return ""; }));
}

void setCommand(Call& call, const Given& given) {
    Editor& editor = call.editor;
    const Document& document = editor.document();
    std::string key = given.word("key");
    if (key == "curve" || key == "part") {
        const std::uint32_t id = recipeNamed(editor, given.word("part"));
        setInput(call, id, key == "curve", given.words("value"));
        call.reply.notes.push_back("changed " +
                                   describe(document, document.recipes[indexOfRecipe(document.recipes, id)]));
        return;
    }
    key = key.starts_with("--") ? key.substr(2) : (key == "angle" ? "degrees" : key);
    std::vector<Candidate> candidates = candidatesFor(editor, given.word("part"), key);
    std::string known;
    for (const Candidate& candidate : candidates) {
        for (const Parameter& parameter : candidate.form->parameters) {
            const std::string listed = fmt::format(" {},", parameter.key());
            known += parameter.isKept() && known.find(listed) == std::string::npos ? listed : "";
        }
    }
    std::erase_if(candidates, [&](const Candidate& each) { return each.form->parameterOf(key) == nullptr; });
    if (candidates.empty())
        throw Error(fmt::format("the recipe has no {}; its keys are{} curve and part", inQuotes(key), known));
    const Candidate chosen =
        std::ranges::min(candidates, {}, [&](const Candidate& each) { return each.rankIn(editor.version); });
    if (chosen.isSketch) {
        Sketch sketch = document.sketches[chosen.index];
        change(sketch, *chosen.form->parameterOf(key), given, document);
        redrawSketch(editor, chosen.index, std::move(sketch));
        call.reply.notes.push_back("changed " + describe(document, document.sketches[chosen.index]));
        return;
    }
    std::vector<Recipe> recipes = document.recipes;
    change(recipes[chosen.index], *chosen.form->parameterOf(key), given, document);
    recipes[chosen.index].stale = true;
    editor.setRecipes(recipes, document.curves);
    call.reply.notes.push_back("changed " + describe(document, recipes[chosen.index]));
}

} // namespace loftsman
