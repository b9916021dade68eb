#pragma once

#include "core/commands/face_commands.hpp"
#include "core/script/inputs.hpp"

/// What the files of commands share.
namespace loftsman {

/// The parts of declarations(), one for each file.
std::vector<Declaration> documentDeclarations();
std::vector<Declaration> selectionDeclarations();
std::vector<Declaration> sculptDeclarations();
std::vector<Declaration> buildDeclarations();
std::vector<Declaration> repairDeclarations();
std::vector<Declaration> curveDeclarations();
std::vector<Declaration> sketchDeclarations();
std::vector<Declaration> surfaceDeclarations();
std::vector<Declaration> networkDeclarations();
std::vector<Declaration> solidDeclarations();
std::vector<Declaration> projectionDeclarations();
std::vector<Declaration> bendingDeclarations();
std::vector<Declaration> arrayDeclarations();
std::vector<Declaration> blendDeclarations();
std::vector<Declaration> offsetDeclarations();
std::vector<Declaration> cageDeclarations();
std::vector<Declaration> meshDeclarations();
std::vector<Declaration> dimensionDeclarations();
std::vector<Declaration> historyDeclarations();
/// Among the forms of `select`.
Declaration selectMeshDeclaration();
/// It must stand before the other form of `add`.
Declaration addCageDeclaration();
/// And this before the other form of `sweep`.
Declaration sweepThroughDeclaration();

/// Adds curves and selects them. Several are named NAME.1, NAME.2 and so on.
void addProfiles(Call& call, const std::string& name, const std::vector<Profile>& profiles);

inline constexpr Names<int, 3> axisWords{"axis", {"x", "y", "z"}};
inline constexpr Names<unsigned, 2> directionWords{"direction", {"u", "v"}};

} // namespace loftsman
