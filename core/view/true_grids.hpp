#pragma once

#include "core/surface/shape.hpp"

namespace loftsman {

/// The normals and curvatures of the true surfaces, sampled over each patch that only stands for one. The
/// shadings that judge a surface show these.
class TrueGrids {
public:
    /// Along u and along v: two cubics through four samples each, evenly spaced.
    static constexpr std::size_t samplesAcross = 7;
    struct Sample {
        Vec3f normal;
        float mean;     ///< times the diagonal of the patch's box
        float gaussian; ///< times its square
    };
    using Grid = std::array<Sample, samplesAcross * samplesAcross>;

    /// Returns whether any grid has changed. A patch that is as it was keeps its grid, whatever its number.
    bool update(const Model& model, const Changes& changes);
    /// Null for a patch that is its own surface.
    [[nodiscard]] const Grid* of(PatchId patch) const { return grids_[patch].get(); }
    [[nodiscard]] std::size_t size() const { return grids_.size(); }

private:
    std::vector<std::shared_ptr<const Grid>> grids_;
    std::vector<std::uint64_t> keys_;
};

} // namespace loftsman
