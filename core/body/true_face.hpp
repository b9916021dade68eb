#pragma once

#include "core/analysis/true_point.hpp"
#include "core/geometry/true_surface.hpp"
#include "core/surface/face_names.hpp"
#include "core/surface/faces.hpp"

/// What a model remembers of its faces. docs/methods/faces.md has the method.
namespace loftsman {

/// A role that depends on both numbers. Like any number in a file, it is below 2³⁰.
constexpr std::uint32_t mixedRole(std::uint32_t role, std::uint32_t more) {
    const std::uint64_t bits = (std::uint64_t{role} << 32U | more) * 0x9E3779B97F4A7C15U + 1;
    return static_cast<std::uint32_t>((bits ^ bits >> 29U) * 0xBF58476D1CE4E5B9U >> 34U);
}

/// The curve that a file gave for an edge.
struct TrueEdge {
    TrueCurve curve;
    double tolerance; ///< the sides of the patches along it are no farther from it
    std::array<Vec3, 2>
        vertices; ///< at its start and its end; edges that share one have the very same numbers
};

/// One use of an edge by a face. The seam of a cylinder has two.
struct Coedge {
    std::uint32_t edge;
    bool reversed;
    bool operator==(const Coedge&) const = default;
};

/// One use of an assembly.
struct Occurrence {
    std::string name;
    std::uint32_t number = 0; ///< tells it from others in the same file
    auto operator<=>(const Occurrence&) const = default;
};

struct Instance;

struct TrueFace {
    /// Its own first, and then those of the faces that have become one with it. A patch of a file of patches
    /// has none.
    std::vector<FaceName> names;
    std::vector<std::shared_ptr<const TrueEdge>> edges;
    std::vector<Occurrence> assemblies; ///< those that its part is in, from the outermost
    /// As a file gave them for a closed shell, with the outer one first; numbers into `edges`. They hold
    /// until any face of the shell is changed.
    std::vector<std::vector<Coedge>> loops;
    double accuracy = 0;                        ///< within which the file took points to be one
    std::shared_ptr<const Instance> instance{}; ///< of a part that an assembly has several of
};

inline std::shared_ptr<const TrueFace> faceInRole(std::uint32_t role) {
    return std::make_shared<const TrueFace>(TrueFace{{{0, role}}});
}

/// Sets the tolerances of the supports from this one on to what their patches need. They are within about
/// `reach`.
void measureSupports(Model& model, std::size_t firstSupport, double reach);
/// The supports of patches that are about to be moved by a map, as they must then be.
std::vector<std::pair<std::uint32_t, Support>>
transformedSupports(const Model& model, std::span<const PatchId> patches, const Affine& map);
/// Gives such patches those supports as their own. Their points are moved afterwards.
void transformSupports(Model& model, std::span<const PatchId> patches, const Affine& map);

/// Makes the faces of copies new ones, whose roles are their originals' names, and their number if a step
/// makes several.
void nameAsCopies(Model& model, std::span<const PatchId> patches, std::uint32_t copy = 0);
/// Gives a step to the names that lack one, in the supports from this one on.
void numberFaces(Model& model, std::size_t firstSupport, std::uint32_t step);
std::uint32_t lastStepIn(const Model& model);

/// Makes one face of those that lie on one plane, cylinder, cone, sphere or torus, and meet at a side for
/// which `mayMerge` holds.
void mergeFaces(Model& model, const std::function<bool(PatchId, PatchId)>& mayMerge);

} // namespace loftsman
