#pragma once

#include "core/script/call.hpp"
#include "core/solid/unite.hpp"

/// The parts that commands cut, and what takes their place.
namespace loftsman {

/// A PART of a command line.
struct NamedPart {
    std::string label; ///< for messages
    std::vector<PatchId> patches;
    Model model;
};
NamedPart partNamed(const Call& call, const std::string& word);
/// Throws if the part has any of those patches.
void requireApart(const std::vector<PatchId>& taken, const NamedPart& part);

CutFrom cutFrom(const Call& call);
Model underName(Model model, std::string_view name);
/// `within` is as for unitedParts().
Operand closedOperand(const NamedPart& part, Uniting which, Stage stage,
                      const std::optional<Box>& within = {});

/// Adds a solid that the command has made to a part, or takes it away.
void combineWithTool(Call& call, const NamedPart& part, Model tool, Boolean kind, Stage stage);
/// In version 3 they are named NAME.1, NAME.2 and so on. Throws if they are no more than the part had.
void replaceByPieces(Call& call, const NamedPart& part, Model pieces, bool closed, const std::string& knife);

} // namespace loftsman
