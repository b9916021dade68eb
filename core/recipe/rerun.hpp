#pragma once

#include "core/recipe/steps.hpp"
#include "core/script/call.hpp"

/// Running the command of a recipe or a sketch again, in a document that holds only its inputs.
namespace loftsman {

/// What the command names the curves that it makes.
inline constexpr std::string_view standInName = "sketch";

/// Both are given by their ids. Throws if a curve is gone.
Document documentOfInputs(std::span<const std::uint32_t> curveIds, std::span<const std::uint32_t> partIds,
                          const std::vector<Curve>& curves, const std::vector<Recipe>& recipes);

/// The editor's document is one of those.
void rerun(Editor& editor, const Declaration& form, const KeptArguments& arguments,
           std::span<const NamedValue> values, Stage stage = {}, std::span<const EdgeInput> chains = {});

} // namespace loftsman
