#pragma once

#include "core/body/true_face.hpp"
#include "core/geometry/numbers.hpp"

#include <map>

/// Supports as plain lists that refer to each other by number, for files. What is shared is there once.
namespace loftsman {

struct StoredEdge {
    StoredGeometry curve;
    double tolerance = 0;
    Vec3 start{0}, end{0};
    bool operator==(const StoredEdge&) const = default;
};

struct StoredFace {
    std::vector<std::uint32_t> names; ///< a step and a role for each
    std::vector<std::uint32_t> edges;
    std::vector<Occurrence> assemblies;
    std::vector<std::vector<std::uint32_t>>
        loops; ///< twice the place in `edges`, and one more for a coedge that is reversed
    double accuracy = 0;
    bool operator==(const StoredFace&) const = default;
};

/// Each list has one number or none.
struct StoredSupport {
    std::vector<std::uint32_t> face, surface, parent;
    double tolerance = 0;
    bool operator==(const StoredSupport&) const = default;
};

struct StoredFaces {
    std::vector<StoredGeometry> surfaces;
    std::vector<StoredEdge> edges;
    std::vector<StoredFace> faces;
    std::vector<StoredSupport> supports;
    bool operator==(const StoredFaces&) const = default;
};

/// Gathers the supports of any number of models.
class FaceStore {
public:
    /// For each patch, the number of its support in the lists, or `none`.
    std::vector<std::uint32_t> add(const Model& model);

    StoredFaces lists;

private:
    std::vector<std::uint32_t> numberOf(const std::shared_ptr<const TrueSurface>& surface);
    std::vector<std::uint32_t> numberOf(const std::shared_ptr<const TrueFace>& face);

    std::map<std::shared_ptr<const void>, std::uint32_t> numbers_;
    std::map<std::tuple<const void*, const void*, const void*, double>, std::uint32_t> supports_;
};

/// Throws, naming the cause, if the lists do not fit each other.
std::vector<Support> restoredSupports(const StoredFaces& lists);
/// Gives a model whose patches have numbers into `all` those supports as its own. Throws for one that is not
/// there.
void takeSupports(Model& model, std::span<const Support> all);

} // namespace loftsman
