#pragma once

#include "core/script/curve_source.hpp"

/// How commands put the surfaces that they have made into the document.
namespace loftsman {

/// Levels the seams of the patches from this number on, and those sides of theirs that are to be tangent.
void blendFrom(Call& call, std::size_t first, const std::function<bool(SideId)>& tangent);

/// Gives faces to the patches from this number on. They become one with those that they continue.
void addFaces(Model& model, std::size_t first);

/// Names a surface after its first curve, joins it to the open edges among them, and judges it. With
/// `tangentTo`, its seams are levelled, and those along these curves too.
void addSurface(Call& call, Model made, const std::vector<CurveSource>& sources,
                const std::optional<std::vector<Profile>>& tangentTo = {});

/// The same for one that has its faces already, and is refused if it folds, crosses itself or cannot be
/// joined.
void addSoundSurface(Call& call, Model made, const std::vector<CurveSource>& sources);

} // namespace loftsman
