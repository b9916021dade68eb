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
/// The same without its model.
NamedPart patchesOfPart(const Call& call, const std::string& word);
/// Throws if the part has any of those patches.
void requireApart(const std::vector<PatchId>& taken, const NamedPart& part);

CutFrom cutFrom(const Call& call);
Model underName(Model model, std::string_view name);
/// `within` is as for unitedParts().
Operand closedOperand(const NamedPart& part, Uniting which, Stage stage,
                      const std::optional<Box>& within = {});

/// Replaces a closed part by what `work` makes of it, and takes out the patches of `others`. With `locally`,
/// it is a union or a difference with the tools, and may be given a vicinity.
void reworkPart(Call& call, const NamedPart& part, std::span<const Operand> tools,
                std::span<const PatchId> others, bool locally,
                const std::function<Model(const Operand&)>& work);
/// Of the selected patches, which are whole solids.
std::size_t solidsSelected(const Editor& editor);

/// Adds a solid that the command has made to a part, or takes it away.
void combineWithTool(Call& call, const NamedPart& part, Model tool, Boolean kind, Stage stage);
/// In version 3 they are named NAME.1, NAME.2 and so on. Throws if they are no more than the part had.
void replaceByPieces(Call& call, const NamedPart& part, Model pieces, bool closed, const std::string& knife);

} // namespace loftsman
