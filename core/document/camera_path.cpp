#include "core/document/camera_path.hpp"

namespace loftsman {
namespace {

constexpr std::size_t yawChannel = 3;

/// The distance goes by its logarithm, so that a zoom is even and never passes through zero.
std::array<double, 6> channelsOf(const Camera& camera) {
    return {camera.target.x, camera.target.y, camera.target.z,
            camera.yaw,      camera.pitch,    std::log(camera.distance)};
}

} // namespace

CameraPath::CameraPath(const Animation& animation) {
    if (animation.keys.empty())
        throw Error("the document has no camera keys: add some, or use a turntable");
    first_ = animation.keys.front().camera;
    for (std::size_t channel = 0; channel < 6; ++channel) {
        std::vector<Vec2> keys;
        keys.reserve(animation.keys.size());
        for (const CameraKey& key : animation.keys)
            keys.emplace_back(key.time, channelsOf(key.camera)[channel]);
        // A loop comes back to its first direction by the shorter way.
        const double turns = channel == yawChannel ? std::round((keys.back().y - keys.front().y) / 360) : 0;
        channels_.emplace_back(keys, animation.kind,
                               animation.loop ? std::optional(Vec2(animation.duration, 360 * turns))
                                              : std::nullopt);
    }
}

Camera CameraPath::at(double time) const {
    Camera camera = first_;
    camera.target = {channels_[0].at(time), channels_[1].at(time), channels_[2].at(time)};
    camera.yaw = channels_[yawChannel].at(time);
    camera.pitch = channels_[4].at(time);
    camera.distance = std::exp(channels_[5].at(time));
    return camera;
}

Animation turntable(const Camera& camera, double duration) {
    Animation animation{{}, CurveKind::CatmullRom, true, duration};
    for (int quarter = 0; quarter < 4; ++quarter) {
        animation.keys.push_back({duration * quarter / 4, camera});
        animation.keys.back().camera.yaw += 90 * quarter;
    }
    return animation;
}

} // namespace loftsman
