#pragma once

#include "core/base/names.hpp"
#include "core/base/progress.hpp"
#include "core/surface/model.hpp"

#include <optional>
#include <vector>

namespace loftsman {

/// What Open CASCADE is asked to do to a solid.
struct CadWork {
    enum Kind : std::uint8_t { Fillet, Chamfer, Heal };
    static constexpr Names<Kind, 3> kindNames{"work", {"fillet", "chamfer", "heal"}};

    Kind kind = Fillet;
    double size = 0;
    std::vector<Vec3> places; ///< on each of the edges, or of the faces
};

/// Has loftsman-cad do it. Nothing if that fails or stalls, or is not installed.
std::optional<Model> reworkByCad(const Model& solid, const CadWork& work, Stage stage);

} // namespace loftsman
