#pragma once

#include "core/base/progress.hpp"
#include "core/surface/topology.hpp"

#include <optional>

namespace loftsman {

struct ThinnestWall {
    double thickness;
    Vec3 place;
};

/// How far it is through a solid, against the normal, at samples about a sixtieth of the model's diagonal
/// apart.
struct ThicknessMap {
    /// Evenly over (u, v), row by row. It is empty for a patch of a part that has no inside.
    struct Grid {
        std::array<std::uint32_t, 2> counts{};
        std::vector<float> values;
    };
    std::vector<Grid> grids;
    double median = 0; ///< by area
    /// Among the samples whose far side is within 30° of parallel, so that a wedge is no thin wall.
    std::optional<ThinnestWall> thinnest;
};

ThicknessMap measureThickness(const Model& model, Stage stage = {});

/// What a printer needs of a model.
struct Printability {
    std::optional<Vec3> opening;  ///< a place on a part that has no inside
    std::optional<Vec3> crossing; ///< a place at which the model crosses itself
    std::optional<ThinnestWall> thinnest;

    [[nodiscard]] bool printable() const { return !opening && !crossing; }
};

Printability printabilityOf(const Model& model, Stage stage = {});

} // namespace loftsman
