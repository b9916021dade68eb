#pragma once

#include "core/solid/landing.hpp"

#include <optional>

namespace loftsman {

/// A nearly flat piece of a patch, in a box that is turned to fit it.
struct Leaf {
    Patch net{};
    Vec2 from{0};
    Vec2 to{1};
    Landing middle;
    double spread = 0; ///< about the largest angle between the middle's normal and any other
    Box box;
    std::array<Vec3, 3> axes{}; ///< the last is the normal
    Box turned;                 ///< along those axes

    [[nodiscard]] Vec3 inFrame(const Vec3& point) const {
        return {dot(point, axes[0]), dot(point, axes[1]), dot(point, axes[2])};
    }
    [[nodiscard]] Box boxInFrame(std::span<const Vec3> points) const;
    [[nodiscard]] bool mayTouch(const Leaf& other, double reach) const;
};

/// A patch that is ready to be searched.
class Probe {
public:
    explicit Probe(const Patch& patch);

    [[nodiscard]] const Patch& patch() const { return patch_; }
    [[nodiscard]] const Box& box() const { return box_; }
    [[nodiscard]] std::span<const Leaf> leaves() const { return leaves_; }
    [[nodiscard]] bool isFlat() const { return flat_; }

    /// The nearest point, if that is within reach.
    [[nodiscard]] std::optional<Landing> find(const Vec3& point, double reach) const;
    /// The nearest point, however far.
    [[nodiscard]] Landing nearest(const Vec3& point) const;

private:
    void divide(const Patch& net, Vec2 from, Vec2 to, int depth);

    Patch patch_;
    Box box_;
    std::vector<Leaf> leaves_;
    bool flat_ = false;
};

/// The normal of a patch that lies in a plane, to rounding.
std::optional<Vec3> planeOf(const Patch& patch);

/// About the angle by which a cubic turns.
double turningOf(const Cubic& curve);

} // namespace loftsman
