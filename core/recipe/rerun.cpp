#include "core/recipe/rerun.hpp"

#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/edge_inputs.hpp"

#include <fmt/core.h>

namespace loftsman {

Document documentOfInputs(std::span<const std::uint32_t> curveIds, std::span<const std::uint32_t> partIds,
                          const std::vector<Curve>& curves, const std::vector<Recipe>& recipes) {
    Document inputs;
    for (const std::uint32_t id : curveIds) {
        const auto found = std::ranges::find(curves, id, &Curve::id);
        if (found == curves.end())
            throw Error("one of its curves is gone");
        const std::string name = fmt::format("curve{}", inputs.curves.size());
        inputs.curves.emplace_back(*found).name = name;
    }
    for (std::size_t k = 0; k < partIds.size(); ++k) {
        Model part = *recipes[indexOfRecipe(recipes, partIds[k])].shape.model;
        part.names = {fmt::format("operand {}", k + 1)};
        for (Face& face : part.faces) {
            face.name = 0;
            face.hidden = false;
        }
        append(inputs.model, part);
    }
    return inputs;
}

void rerun(Editor& editor, const Declaration& form, const KeptArguments& arguments,
           std::span<const NamedValue> values, Stage stage, std::span<const EdgeInput> chains) {
    std::vector<std::string> curves;
    std::ranges::transform(editor.document().curves, std::back_inserter(curves), &Curve::name);
    for (const EdgeInput& chain : chains)
        curves.insert(curves.begin() + std::min<std::ptrdiff_t>(chain.position, std::ssize(curves)),
                      wordForEdges(editor, chain));
    // The curves of an option are the last.
    std::size_t plain = curves.size();
    for (const Parameter& parameter : form.parameters) {
        const auto found = std::ranges::find(arguments, parameter.key(), &Recipe::Argument::key);
        if (parameter.isOption() && parameter.type == Parameter::Curve && found != arguments.end())
            plain -= std::min(plain, found->words.size());
    }
    for (std::uint32_t k = 0; k < plain && chains.empty(); ++k)
        editor.selection.curves.push_back(k);
    std::size_t named = 0;
    Arguments words(lineOf(form, arguments, [&](const Parameter& parameter) {
        if (parameter.type == Parameter::Curves && chains.empty())
            return std::string("--selected");
        std::string text(parameter.type == Parameter::Name ? standInName : "");
        const bool isCurve = parameter.type == Parameter::Curve || parameter.type == Parameter::Curves;
        for (std::size_t k = 0; k < curves.size() && isCurve; ++k)
            text += (k >= plain) == parameter.isOption() ? " " + curves[k] : "";
        for (std::size_t k = 0;
             parameter.type == Parameter::Part && k < parameter.most && named < editor.model().names.size();
             ++k)
            text += " " + asWord(editor.model().names[named++]);
        return text;
    }));
    Call call{editor, words, stage, {}};
    editor.transact(std::string(form.name()), [&] { form.run(call, Given(form, words, values)); });
}

} // namespace loftsman
