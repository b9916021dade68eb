#pragma once

#include "core/base/progress.hpp"
#include "core/build/profile.hpp"
#include "core/surface/model.hpp"

/// Curves laid on a part, and the surfaces with which a curve cuts one.
namespace loftsman {

/// Where the curves meet the part first, or with `through` wherever they do, as they move in a direction. If
/// they miss it, they are moved the other way.
std::vector<Profile> projected(const std::vector<Profile>& curves, const Model& part, const Vec3& direction,
                               bool through, Stage stage = {});

/// The curves in which two parts cross, joined where they meet.
std::vector<Profile> intersected(const Model& first, const Model& second, Stage stage = {});

struct Knife {
    Model surface;
    bool shallow = false; ///< it is only a ribbon that stands on the part
};
/// A flat curve is drawn through the part along its normal or a direction, and an open one goes on straight
/// at both ends. One that lies on the part cuts just there; but on a flat face it goes through, if it is open
/// or the pieces are to be `closed`.
Knife knifeOf(std::vector<Profile> curves, const Model& part, const std::optional<Vec3>& direction,
              bool closed);

} // namespace loftsman
