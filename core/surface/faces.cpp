#include "core/surface/faces.hpp"

#include "core/base/sorted.hpp"

#include <numeric>

namespace loftsman {

std::vector<std::vector<PatchId>> facesAmong(const Model& model, const Topology& topology,
                                             std::span<const PatchId> patches) {
    std::vector<std::vector<PatchId>> faces;
    std::vector<bool> seen(model.size());
    for (const PatchId first : patches) {
        if (seen[first])
            continue;
        seen[first] = true;
        std::vector<PatchId> face{first};
        for (std::size_t k = 0; k < 4 * face.size(); ++k) {
            for (const SideId other : topology.sidesOf(topology.edgeOf(4 * face[k / 4] + k % 4))) {
                if (seen[patchOfSide(other)] || !sharesFace(model, first, patchOfSide(other)))
                    continue;
                seen[patchOfSide(other)] = true;
                face.push_back(patchOfSide(other));
            }
        }
        faces.push_back(sortedUnique(std::move(face)));
    }
    return faces;
}

std::vector<std::vector<PatchId>> facesOf(const Model& model, const Topology& topology) {
    return facesAmong(model, topology, allPatchesOf(model));
}

std::vector<PatchId> patchesOfFaces(const Model& model, const Topology& topology,
                                    std::span<const PatchId> patches) {
    std::vector<PatchId> all;
    for (const std::vector<PatchId>& face : facesAmong(model, topology, patches))
        all.insert(all.end(), face.begin(), face.end());
    return sortedUnique(std::move(all));
}

std::vector<PatchId> patchesFrom(const Model& model, std::size_t first) {
    std::vector<PatchId> all(model.size() - first);
    std::iota(all.begin(), all.end(), static_cast<PatchId>(first));
    return all;
}

} // namespace loftsman
