#include "app/ui/panels/recipe_tree.hpp"

#include "app/ui/widgets/theme.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/follow.hpp"
#include "core/recipe/sketches.hpp"

namespace loftsman {
namespace {

bool indentedRow(const std::string& label, int depth, bool selected) {
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() + em(0.6F) * static_cast<float>(std::min(depth, 8)));
    const ImVec2 start = ImGui::GetCursorScreenPos();
    const bool clicked = ImGui::Selectable("##row", selected);
    ImGui::GetWindowDrawList()->AddText(start, ImGui::GetColorU32(ImGuiCol_Text), label.c_str());
    return clicked;
}

std::string textOf(const std::vector<std::string>& words) {
    std::string text;
    for (const std::string& word : words)
        text += (text.empty() ? "" : " ") +
                (toNumber(word) ? fmt::format("{:.6g}", parseNumber(word)) : asWord(word));
    return text;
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

void RecipeTree::holdAnchor() {
    const float scroll = ImGui::GetScrollY() + ImGui::GetCursorScreenPos().y - anchorHeight_ - gap_;
    gap_ = std::max(-scroll, 0.0F);
    ImGui::SetScrollY(std::max(scroll, 0.0F));
}

void RecipeTree::leaveRoom() const {
    if (anchored_ != 0 || picked_ != 0)
        ImGui::Dummy(
            {0, std::max(0.0F, ImGui::GetScrollY() + ImGui::GetWindowHeight() - ImGui::GetCursorPosY()) +
                    (anchored_ != 0 ? ImGui::GetWindowHeight() : -em(1))});
}

void RecipeTree::drawStep(std::uint32_t id, int depth) {
    const Recipe& recipe = recipes_[indexOfRecipe(recipes_, id)];
    ImGui::PushID(static_cast<int>(id));
    if (!recipe.failure.empty())
        ImGui::PushStyleColor(ImGuiCol_Text, theme::error);
    // One that is made from nothing is what its name says.
    const std::string label = recipe.parts.empty() && recipe.curves.empty()
                                  ? labelOf(recipe)
                                  : titled(recipe.command) + ": " + labelOf(recipe);
    if (id == anchored_)
        holdAnchor();
    const float height = ImGui::GetCursorScreenPos().y;
    if (indentedRow(label, depth, id == picked_) && !session_.previewing()) {
        anchored_ = id;
        anchorHeight_ = height;
        pick(id);
    }
    if (!recipe.failure.empty()) {
        ImGui::TextWrapped("%s", recipe.failure.c_str());
        ImGui::PopStyleColor();
    }
    if (id == picked_ && !recipe.command.empty()) {
        drawArguments(fmt::format("step:{}", id), declarationOf(recipe), recipe.arguments);
        if (ImGui::Button("Bake"))
            session_.run(fmt::format("bake step:{}", id));
        tooltip("Keeps the shape, and forgets how it was made.");
    }
    for (const std::uint32_t curve : recipe.curves)
        drawCurve(curve, depth + 1);
    ImGui::PopID();
    for (const std::uint32_t part : recipe.parts) {
        if (std::ranges::count(recipe.borrowed, part) == 0)
            drawStep(part, depth + 1);
    }
}

void RecipeTree::drawArguments(const std::string& target, const Declaration& form,
                               const KeptArguments& arguments) {
    if (std::exchange(revision_, session_.editor.revision()) != session_.editor.revision())
        typed_.clear();
    ImGui::PushID(target.c_str());
    for (const Parameter& parameter : form.parameters) {
        if (!parameter.isKept() || form.parameterOf(parameter.key()) != &parameter)
            continue;
        const std::string key(parameter.key());
        const auto given = std::ranges::find(arguments, key, &Recipe::Argument::key);
        const std::string start = fmt::format("set {} {} ", target, key);
        bool on = given != arguments.end();
        if (parameter.type == Parameter::Flag) {
            if (ImGui::Checkbox(titled(key).c_str(), &on))
                session_.run(start + (on ? "on" : "off"));
            tooltip(std::string(parameter.help));
            continue;
        }
        std::string& value = typed_.try_emplace(start, on ? textOf(given->words) : "").first->second;
        ImGui::AlignTextToFramePadding();
        ImGui::TextDisabled("%s", titled(key).c_str());
        ImGui::SameLine(em(4.8F));
        ImGui::SetNextItemWidth(-1);
        if (bareTextField(key.c_str(), value, parameter.usual.empty() ? "none" : parameter.usual.c_str()))
            session_.run(start + (trimmed(value).empty() ? "none" : value));
        tooltip(std::string(parameter.help));
    }
    ImGui::PopID();
}

void RecipeTree::drawDimensions() {
    const Curve* curve = session_.activeCurve();
    const std::uint32_t index = curve != nullptr ? sketchOf(session_.editor.document(), curve->id) : none;
    if (index == none)
        return;
    const Sketch sketch = session_.editor.document().sketches[index];
    heading(("Dimensions of " + curve->name).c_str());
    drawArguments(asWord("curve:" + curve->name), declarationOf(sketch), sketch.arguments);
}

void RecipeTree::draw() {
    recipes_ = session_.editor.document().recipes;
    if (recipes_.empty())
        return;
    const bool inside = ImGui::IsMouseHoveringRect(
        ImGui::GetWindowPos(), toImGui(fromImGui(ImGui::GetWindowPos()) + fromImGui(ImGui::GetWindowSize())));
    if (!session_.job && (!inside || ImGui::GetIO().MouseWheel != 0 || ImGui::IsMouseClicked(0)))
        anchored_ = 0;
    gap_ = inside || session_.job ? gap_ : 0;
    ImGui::SetCursorPosY(ImGui::GetCursorPosY() + gap_);
    heading("Recipes");
    ImGui::PushID("recipes");
    for (const Recipe& recipe : recipes_) {
        if (consumerOf(recipes_, recipe.id) == 0)
            drawStep(recipe.id, 0);
    }
    ImGui::PopID();
}

} // namespace loftsman
