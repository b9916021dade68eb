#include "app/ui/panels/recipe_tree.hpp"

#include "app/ui/widgets/theme.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/document/recipe_words.hpp"
#include "core/document/recipes.hpp"
#include "core/edit/follow.hpp"

namespace loftsman {
namespace {

bool indentedRow(const std::string& label, int depth, bool selected) {
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() + em(0.6F) * static_cast<float>(std::min(depth, 8)));
    const ImVec2 start = ImGui::GetCursorScreenPos();
    const bool clicked = ImGui::Selectable("##row", selected);
    ImGui::GetWindowDrawList()->AddText(start, ImGui::GetColorU32(ImGuiCol_Text), label.c_str());
    return clicked;
}

} // namespace

void RecipeTree::pick(std::uint32_t id) {
    picked_ = id == picked_ ? 0 : id;
    const Recipe& recipe = recipes_[indexOfRecipe(recipes_, id)];
    const std::uint32_t consumer = consumerOf(recipes_, id);
    // A step without parts of its own is seen among the sources of what was made from it.
    const bool itself = recipe.parts.empty() && consumer != 0;
    if (picked_ == 0 || (recipe.parts.empty() && !itself))
        session_.run("sources none");
    else
        session_.run(fmt::format("sources step:{}", itself ? consumer : id));
    const Document& document = session_.editor.document();
    const std::uint32_t index = indexOfRecipe(document.recipes, id);
    Selection selection{.patches = picked_ != 0 && itself && index != none
                                       ? patchesOfRecipe(session_.editor.topology(), document.recipes[index])
                                       : std::vector<PatchId>()};
    session_.select(selection);
}

void RecipeTree::drawCurve(std::uint32_t id, int depth) {
    const std::vector<Curve>& curves = session_.editor.document().curves;
    const auto found = std::ranges::find(curves, id, &Curve::id);
    if (found == curves.end())
        return;
    const auto index = static_cast<std::uint32_t>(found - curves.begin());
    const bool hidden = found->hidden;
    ImGui::PushID(static_cast<int>(id));
    if (indentedRow(found->name, depth, session_.activeCurve() == &*found) && !session_.previewing()) {
        session_.select({.curves = {index}});
        if (hidden)
            session_.run("show --selected");
    }
    ImGui::PopID();
}

void RecipeTree::drawStep(std::uint32_t id, int depth) {
    const Recipe& recipe = recipes_[indexOfRecipe(recipes_, id)];
    ImGui::PushID(static_cast<int>(id));
    if (!recipe.failure.empty())
        ImGui::PushStyleColor(ImGuiCol_Text, theme::error);
    const std::string label = recipe.command.empty() || recipe.command == "add"
                                  ? labelOf(recipe)
                                  : titled(recipe.command) + ": " + labelOf(recipe);
    if (indentedRow(label, depth, id == picked_) && !session_.previewing())
        pick(id);
    if (!recipe.failure.empty()) {
        ImGui::TextWrapped("%s", recipe.failure.c_str());
        ImGui::PopStyleColor();
    }
    if (id == picked_ && !recipe.command.empty())
        drawArguments(recipe);
    for (const std::uint32_t curve : recipe.curves)
        drawCurve(curve, depth + 1);
    ImGui::PopID();
    for (const std::uint32_t part : recipe.parts)
        drawStep(part, depth + 1);
}

void RecipeTree::drawArguments(const Recipe& recipe) {
    const bool fresh = std::exchange(read_, {session_.editor.revision(), recipe.id}) !=
                       std::pair(session_.editor.revision(), recipe.id);
    for (const RecipeKey& key : keysOf(*recipeKindOf(recipe.command))) {
        const auto given = std::ranges::find(recipe.arguments, key.name, &Recipe::Argument::key);
        const std::string start = fmt::format("set step:{} {} ", recipe.id, key.name);
        bool on = given != recipe.arguments.end();
        std::string& value = typed_[key.name];
        if (fresh) {
            value.clear();
            for (const std::string& word : on ? given->words : std::vector<std::string>())
                value += (value.empty() ? "" : " ") +
                         (toNumber(word) ? fmt::format("{:.6g}", parseNumber(word)) : word);
        }
        if (key.words == 0) {
            if (ImGui::Checkbox(titled(key.name).c_str(), &on))
                session_.run(start + (on ? "on" : "off"));
            continue;
        }
        ImGui::AlignTextToFramePadding();
        ImGui::TextDisabled("%s", titled(key.name).c_str());
        ImGui::SameLine(em(4.8F));
        ImGui::SetNextItemWidth(-1);
        if (bareTextField(key.name.c_str(), value, "none"))
            session_.run(start + (trimmed(value).empty() ? "none" : value));
    }
    if (ImGui::Button("Bake"))
        session_.run(fmt::format("bake step:{}", recipe.id));
    tooltip("Keeps the shape, and forgets how it was made.");
}

void RecipeTree::draw() {
    recipes_ = session_.editor.document().recipes;
    if (recipes_.empty())
        return;
    heading("Recipes");
    ImGui::PushID("recipes");
    for (const Recipe& recipe : recipes_) {
        if (consumerOf(recipes_, recipe.id) == 0)
            drawStep(recipe.id, 0);
    }
    ImGui::PopID();
}

} // namespace loftsman
