#pragma once

#include "core/surface/patch.hpp"

#include <span>

namespace loftsman {

/// Bounds the distance from flat cells to the patch that their corners lie on.
/// docs/guarantees.md has the proof.
class CellBounder {
public:
    explicit CellBounder(const Patch& patch);

    /// No point of the cell is farther than this from the patch, rounding aside. The cell is the triangle, or
    /// the two triangles (0, 1, 2) and (0, 2, 3), through the surface points at `uv`; `corners` are those
    /// points.
    [[nodiscard]] double bound(std::span<const Vec2> uv, std::span<const Vec3> corners) const;

    /// Whether a quad would lie clearly nearer to the surface if it were cut along its other diagonal.
    [[nodiscard]] bool prefersOtherDiagonal(std::span<const Vec2, 4> uv,
                                            std::span<const Vec3, 4> corners) const;

private:
    /// The power coefficients about the middle of the patch, which keep them well conditioned.
    std::array<Vec3, 16> power_;
};

} // namespace loftsman
