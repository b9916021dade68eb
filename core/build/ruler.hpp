#pragma once

#include "core/build/profile.hpp"

namespace loftsman {

/// Lengths along a profile. A parameter is the number of a cubic plus its own t. On a closed profile both
/// wrap around; on an open one they stop at the ends.
class Ruler {
public:
    explicit Ruler(Profile profile);

    [[nodiscard]] const Profile& profile() const { return profile_; }
    [[nodiscard]] double total() const { return lengths_.back(); }
    [[nodiscard]] double lengthAt(double parameter) const;
    /// A length that is within rounding of a joint gives the joint.
    [[nodiscard]] double parameterAt(double along) const;

    [[nodiscard]] Vec3 pointAt(double parameter) const;
    /// The unit tangent; at a joint that of the cubic after it, or with `before` of the one before it.
    [[nodiscard]] Vec3 directionAt(double parameter, bool before = false) const;
    /// The cubics between two parameters, in rising order.
    [[nodiscard]] std::vector<Cubic> part(double from, double to) const;

private:
    static constexpr std::size_t steps = 8;
    [[nodiscard]] std::pair<std::size_t, double> locate(double parameter, bool before) const;

    Profile profile_;
    std::vector<double> lengths_; ///< at every step of every cubic
};

} // namespace loftsman
