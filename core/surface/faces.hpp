#pragma once

#include "core/surface/topology.hpp"

/// Faces as users know them: patches that hang together and have one TrueFace, or else one `source`.
namespace loftsman {

/// Whether two patches are of one face, if they hang together. It is false for a patch and itself where the
/// patch is a face alone.
inline bool sharesFace(const Model& model, PatchId a, PatchId b) {
    if (model.trueFaceOf(a) != nullptr || model.trueFaceOf(b) != nullptr)
        return model.trueFaceOf(a) == model.trueFaceOf(b);
    return model.faces[a].source != none && model.faces[a].source == model.faces[b].source;
}

/// The patches of each face that has any of these, in rising order. The cost is that of those faces.
std::vector<std::vector<PatchId>> facesAmong(const Model& model, const Topology& topology,
                                             std::span<const PatchId> patches);
std::vector<std::vector<PatchId>> facesOf(const Model& model, const Topology& topology);
/// The same as one list, in rising order.
std::vector<PatchId> patchesOfFaces(const Model& model, const Topology& topology,
                                    std::span<const PatchId> patches);

/// The numbers of the patches from one on.
std::vector<PatchId> patchesFrom(const Model& model, std::size_t first);
inline std::vector<PatchId> allPatchesOf(const Model& model) {
    return patchesFrom(model, 0);
}

} // namespace loftsman
