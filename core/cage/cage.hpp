#pragma once

#include "core/base/error.hpp"
#include "core/surface/model.hpp"

namespace loftsman {

/// A crease that is at least this sharp stays so under any subdivision.
inline constexpr double fullSharpness = 10;

struct CageCrease {
    std::array<std::uint32_t, 2> ends{}; ///< the lower first
    double sharpness = fullSharpness;

    bool operator==(const CageCrease&) const = default;
};

/// Polygons whose Catmull-Clark surface is a run of a model's patches. docs/methods/cages.md has the method.
struct Cage {
    std::vector<Vec3> vertices;
    std::vector<std::vector<std::uint32_t>> faces; ///< anticlockwise
    std::vector<CageCrease> creases;
    PointId firstPoint = none; ///< where its patches' points begin, in the model that holds them
    std::uint32_t recipe = 0;  ///< the id of the source that it shows, if it is a ghost

    bool operator==(const Cage&) const = default;
};

/// The first of a cage's patches in a model, and how many there are.
inline std::pair<std::size_t, std::size_t> patchesOfCage(const Model& model, const Cage& cage) {
    std::size_t count = 0;
    for (const std::vector<std::uint32_t>& face : cage.faces)
        count += 4 * face.size();
    const auto first = std::find_if(model.faces.begin(), model.faces.end(),
                                    [&](const Face& face) { return face.points[5] == cage.firstPoint; });
    return {first - model.faces.begin(), count};
}

inline Box boxOfCage(const Cage& cage) {
    Box box;
    for (const std::vector<std::uint32_t>& face : cage.faces) {
        for (const std::uint32_t v : face)
            box.add(cage.vertices[v]);
    }
    return box;
}

/// Each list is in rising order. Edges are numbered as the faces first name them.
struct CageParts {
    std::vector<std::uint32_t> vertices;
    std::vector<std::uint32_t> edges;
    std::vector<std::uint32_t> faces;

    [[nodiscard]] bool empty() const { return vertices.empty() && edges.empty() && faces.empty(); }
};

/// Why some polygons are no cage.
class CageFault : public Error {
public:
    CageFault(std::uint32_t where, const std::string& cause) : Error(cause), face(where) {}
    std::uint32_t face;
};

} // namespace loftsman
