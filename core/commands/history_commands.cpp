#include "core/commands/history_commands.hpp"

#include "core/base/text.hpp"
#include "core/commands/set_command.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/follow.hpp"
#include "core/recipe/pieces.hpp"
#include "core/recipe/sketches.hpp"
#include "core/recipe/steps.hpp"
#include "core/script/expression.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Recipes notice the change by themselves, once the sketches are drawn again.
void letCommand(Call& call, const Given& given) {
    Editor& editor = call.editor;
    const std::string name = asUtf8(given.word("name"));
    const std::string& expression = given.word("value");
    editor.editRest([&](Document& document) {
        const auto found = std::ranges::find(document.values, name, &NamedValue::name);
        if (expression == "none" && found == document.values.end())
            throw Error("there is no value named " + inQuotes(name));
        if (expression == "none")
            document.values.erase(found);
        else if (found == document.values.end())
            document.values.push_back({name, expression});
        else
            found->expression = expression;
        settleValues(document.values);
    });
    for (std::uint32_t k = 0; k < editor.document().sketches.size(); ++k) {
        if (Sketch sketch = editor.document().sketches[k];
            refreshValues(sketch.values, editor.document().values))
            redrawSketch(editor, k, std::move(sketch));
    }
}

void valuesCommand(Call& call, const Given& /*given*/) {
    for (const NamedValue& value : call.editor.document().values)
        call.reply.notes.push_back(
            toNumber(value.expression)
                ? fmt::format("{} = {}", value.name, value.expression)
                : fmt::format("{} = {} = {:.12g}", value.name, value.expression, value.number));
}

void bakeCommand(Call& call, const Given& given) {
    const std::uint32_t id = recipeNamed(call.editor, given.word("part"));
    followInputs(call.editor, call.reply, call.stage, id);
    rearrange(call.editor, [&](Document& document) { bakeRecipe(document, id); });
}

void sourcesCommand(Call& call, const Given& given) {
    const std::string& word = given.word("part");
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

void recipeCommand(Call& call, const Given& given) {
    const Document& document = call.editor.document();
    for (const std::uint32_t k :
         stepsBehind(document.recipes, recipeNamed(call.editor, given.word("part")))) {
        const Recipe& recipe = document.recipes[k];
        call.reply.notes.push_back(describe(document, recipe) +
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

std::vector<Declaration> historyDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    return {
        {"history",
         "Sets whether new parts remember how they were made.",
         {{"history", std::vector<std::string>{"on", "off"}}},
         [](Call& call, const Given& given) { call.editor.recipeMode.on = given.word("history") == "on"; },
         OutsideHistory | Light},
        {"let",
         "Names a number, or gives it another value, and makes again what uses it.",
         {{"name", Word},
          Parameter("value", Word, "A number or an expression; none takes the name away.").orWords({"none"})},
         letCommand,
         Slow},
        {"values", "Lists the numbers that have names.", {}, valuesCommand, OutsideHistory | Light},
        {"set",
         "Changes an argument of a step of a part's recipe, or a dimension of a curve, and says which.",
         {Parameter("part", Part).shownAs("PART|CURVE"), {"key", Word}, Parameter("value", Word).repeated(1)},
         setCommand,
         Slow},
        {"bake", "Forgets a part's recipe.", {{"part", Part}}, bakeCommand},
        {"sources",
         "Shows the parts that a step was made from as ghosts, which can be edited.",
         {Parameter("part", Part).orWords({"none"})},
         sourcesCommand},
        {"recipe", "Lists the steps that made a part.", {{"part", Part}}, recipeCommand, Light},
        pieceDeclaration(),
    };
}

} // namespace loftsman
