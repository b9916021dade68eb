#pragma once

#include "core/geometry/affine.hpp"

#include <vector>

namespace loftsman {

/// A smooth displacement of finite reach. At d from its centre it moves a point by
/// (1 − d²/reach²)⁴ (offset + slope d + (d · bend d) up), so it ends without a jump in curvature.
struct Bump {
    Vec3 centre{0};
    double reach = 0;
    Vec3 offset{0};
    glm::dmat3 slope{0};
    glm::dmat3 bend{0};
    Vec3 up{0};
    int mirrorAxis = -1; ///< if it is not negative, the mirror image of the bump acts too

    struct Value {
        Vec3 motion{0};
        glm::dmat3 gradient{0};
    };
    [[nodiscard]] Value at(const Vec3& point) const;
    [[nodiscard]] double weightAt(const Vec3& point) const;
    /// Its centre, and that of its image.
    [[nodiscard]] std::vector<Vec3> centres() const;
    /// No point moves farther.
    [[nodiscard]] double height() const;
    /// The points that it takes to this one. Only a tall bump has more than one.
    [[nodiscard]] std::vector<Vec3> preimagesOf(const Vec3& point) const;
};

} // namespace loftsman
