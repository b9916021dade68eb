#include "core/surface/glide.hpp"

namespace loftsman {

Glide::Glide(const Model& model, const Topology& topology, std::vector<PointId> moving,
             std::vector<Vec3> ways)
    : points(std::move(moving)), steps(std::move(ways)), starts(points.size()),
      patches(topology.patchesAt(points)) {
    for (std::size_t k = 0; k < points.size(); ++k) {
        starts[k] = model.points[points[k]];
        longestStep = std::max(longestStep, largestMagnitude(steps[k]));
    }
}

std::array<Patch, 2> Glide::on(const Model& model, PatchId id) const {
    std::array<Patch, 2> both{model.patch(id), {}};
    for (unsigned slot = 0; slot < 16; ++slot) {
        const auto found = std::ranges::lower_bound(points, model.faces[id].points[slot]);
        const auto k = static_cast<std::size_t>(found - points.begin());
        const bool moves = found != points.end() && *found == model.faces[id].points[slot];
        both[0][slot] = moves ? starts[k] : both[0][slot];
        both[1][slot] = moves ? steps[k] : Vec3(0);
    }
    return both;
}

} // namespace loftsman
