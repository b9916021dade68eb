#pragma once

#include "core/script/curve_source.hpp"

/// Edges of the model that a recipe takes in the place of a curve.
namespace loftsman {

/// `parts` are the inputs of the step, and the source's sides are theirs. Nothing if one of its edges is
/// neither open nor sharp, since such an edge has no name.
std::optional<EdgeInput> edgeInputOf(const Model& parts, const CurveSource& source, std::uint32_t position);

/// The word for curvesNamed() that gives those edges in the editor's model. Throws if they are gone.
std::string wordForEdges(const Editor& editor, const EdgeInput& input);

} // namespace loftsman
