#pragma once

#include "core/build/outline.hpp"

namespace loftsman {

/// What the closed ones among some profiles in the plane z = 0 enclose, by the nonzero or the even-odd rule.
class FilledRegion {
public:
    FilledRegion(std::span<const Profile> profiles, bool evenOdd) : evenOdd_(evenOdd) {
        for (const Profile& profile : profiles) {
            if (!profile.closed)
                continue;
            loops_.push_back(profile);
            box_.add(boxes_.emplace_back(profile.hull()));
        }
    }

    [[nodiscard]] std::span<const Profile> loops() const { return loops_; }

    [[nodiscard]] bool holds(const Vec3& point) const {
        if (!isIn(box_, point))
            return false;
        int winding = 0;
        for (std::size_t k = 0; k < loops_.size(); ++k)
            winding += isIn(boxes_[k], point) ? windingAround(loops_[k], point) : 0;
        return evenOdd_ ? winding % 2 != 0 : winding != 0;
    }

private:
    static bool isIn(const Box& box, const Vec3& point) {
        return point.x >= box.min.x && point.x <= box.max.x && point.y >= box.min.y && point.y <= box.max.y;
    }

    std::vector<Profile> loops_;
    std::vector<Box> boxes_;
    Box box_;
    bool evenOdd_;
};

} // namespace loftsman
