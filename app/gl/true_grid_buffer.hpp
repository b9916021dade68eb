#pragma once

#include "app/gl/handles.hpp"
#include "app/gl/program.hpp"
#include "core/view/true_grids.hpp"

namespace loftsman {

/// The samples of the true surfaces as the shaders see them. They are taken only while a shading shows them.
class TrueGridBuffer {
public:
    void invalidate(const Changes& changes) { stale_.add(changes); }
    /// For the program that is in use.
    void bind(const Driver& driver, const Program& program, const Model& model);

private:
    TrueGrids grids_;
    Changes stale_{true, {}};
    Buffer texels_;
    Texture texture_;
};

} // namespace loftsman
