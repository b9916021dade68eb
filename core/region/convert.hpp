#pragma once

#include "core/base/progress.hpp"
#include "core/region/region.hpp"

namespace loftsman {

/// The most degrees between the normals of a face and of its patches, where the user names none.
inline constexpr double defaultConversionDegrees = 0.5;

struct RegionOptions {
    double tolerance = 0; ///< in model units; 0 for relativeConversionTolerance of the edges' diagonal
    double degrees = defaultConversionDegrees;
    double size = 0;          ///< the diagonal of the whole model, if that is more than the region
    bool keepCubics = false;  ///< an edge that is a cubic is only cut, and never fitted anew
    bool shunSlivers = false; ///< a bicubic is fitted anew, rather than cut exactly into a sliver
    /// If a sheet needs more nodes than this, that is its face's problem, and the model is left empty.
    std::size_t mostNodes = none;
    std::function<bool(const Patch&)> isCoarse; ///< patches for which this holds are cut further
    /// A face may fold or cross itself, and is then of no use. So a sheet that folds often is soon given up,
    /// and the model is left empty.
    bool mayBeUnsound = false;
};

/// How near some patches are to their faces, as measured at samples.
struct Fidelity {
    double distance = 0; ///< beyond the gap of the edge beside them
    double degrees = 0;  ///< of the patches that are not `strained`
    double gap = 0;      ///< the farthest that an edge or a vertex is from a face that it bounds
    /// Patches whose normals are off by more than was asked, because they close a gap or lie at a singular
    /// point.
    std::size_t strained = 0;

    void add(const Fidelity& other) {
        *this = {std::max(distance, other.distance), std::max(degrees, other.degrees),
                 std::max(gap, other.gap), strained + other.strained};
    }
};

struct FaceOutcome {
    Fidelity fidelity;
    /// Empty if all is well. Otherwise it ends the sentence "The face ...", and the face may have no patches.
    std::string problem;
    Vec3 place{0}; ///< of the problem, or else of the widest gap
};

struct RegionModel {
    /// Patches are in the order of their faces, and each has the number of its own as its `source`. Sharp
    /// edges are marked as creases.
    Model model;
    std::vector<FaceOutcome> faces;
    double tolerance = 0;
    std::size_t cellsTried = 0; ///< a measure of the work that it took
};

/// Turns trimmed faces into whole bicubics that share the control points of their sides wherever the faces
/// share an edge. The result is the same for any number of threads. docs/methods/conversion.md has the
/// method.
RegionModel convertRegion(Region region, const RegionOptions& options = {}, Stage stage = {});

} // namespace loftsman
