#pragma once

#include "core/curve/animation_curve.hpp"
#include "core/document/document.hpp"

namespace loftsman {

/// The camera as a function of time.
class CameraPath {
public:
    /// Throws for an animation without keys.
    explicit CameraPath(const Animation& animation);

    [[nodiscard]] Camera at(double time) const;

private:
    Camera first_;
    std::vector<AnimationCurve> channels_;
};

/// One even turn about the target, as a loop.
Animation turntable(const Camera& camera, double duration);

} // namespace loftsman
