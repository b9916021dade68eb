#pragma once

#include "core/solid/boolean.hpp"
#include "core/solid/operand.hpp"

/// The operands of a boolean, made ready once for a chain of them.
namespace loftsman {

/// Which of the solids in one operand become one.
enum class Uniting : std::uint8_t { Overlapping, AlsoTouching };

/// The model with those of its closed parts united that meet. If none do, it is as it was. Throws if a closed
/// part crosses itself; `role` begins the message. With a box, only crossings that reach into it are looked
/// for.
Model unitedParts(const Model& model, std::string_view role, Uniting which, Stage stage = {},
                  const std::optional<Box>& within = {});

struct Combined {
    Model model;
    bool changed = true;      ///< false if it is all of the first operand, and has nothing of the second
    std::vector<bool> kept{}; ///< for each patch of the second, whether any of it is in the result
};
/// As combine(), for closed operands whose parts are apart.
Combined combineOperands(const Operand& first, const Operand& second, Boolean kind, double fillet = 0,
                         Stage stage = {}, CutFrom from = CutFrom::Patches);

} // namespace loftsman
