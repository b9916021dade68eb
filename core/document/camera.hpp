#pragma once

#include "core/base/names.hpp"
#include "core/base/vec.hpp"

#include <cstdint>
#include <span>

namespace loftsman {

enum class ViewPreset : std::uint8_t { Iso, Front, Side, Top, Bottom };
inline constexpr Names<ViewPreset, 5> viewNames{"view", {"iso", "front", "side", "top", "bottom"}};

/// A camera that orbits a target. Angles are in degrees.
struct Camera {
    static constexpr double fieldOfView = 30; ///< vertical

    Vec3 target{0};
    double distance = 8;
    double yaw = 30;   ///< about the up axis; 0 looks at the front
    double pitch = 22; ///< above the ground
    bool orthographic = false;
    bool yUp = false;

    [[nodiscard]] Vec3 worldUp() const { return yUp ? Vec3(0, 1, 0) : Vec3(0, 0, 1); }
    [[nodiscard]] Vec3 right() const;
    [[nodiscard]] Vec3 back() const;
    [[nodiscard]] Vec3 up() const { return cross(back(), right()); }
    [[nodiscard]] Vec3 eye() const { return target + distance * back(); }

    void look(ViewPreset preset);
    /// Turns until back() is this direction.
    void lookFrom(const Vec3& direction);
    /// Moves so that the points fit, with a margin, a picture whose width is `aspect` times its height.
    void frame(std::span<const Vec3> points, double aspect);
    void frame(const Box& box, double aspect) {
        if (!box.empty())
            frame(box.corners(), aspect);
    }
    /// Scales the distance, keeping `pivot` where it is on the screen.
    void zoom(double factor, const Vec3& pivot);

    bool operator==(const Camera&) const = default;
};

/// A camera with a picture size and a scene: everything needed to go between space and pixels.
/// Pixels count from the top left.
class Projection {
public:
    Projection() = default;
    /// The near and far planes are fitted to `scene`.
    Projection(const Camera& view, Vec2 pixels, const Box& scene);

    /// To the right, up, and the depth ahead of the eye.
    [[nodiscard]] Vec3 toView(const Vec3& point) const {
        const Vec3 offset = point - eye;
        return {dot(offset, right), dot(offset, up), -dot(offset, back)};
    }
    /// The length in space that one pixel covers at a depth.
    [[nodiscard]] double pixelSize(double depth) const {
        return (camera.orthographic ? camera.distance : std::max(depth, near)) / focal;
    }
    [[nodiscard]] double pixelSizeAt(const Vec3& point) const { return pixelSize(toView(point).z); }
    [[nodiscard]] bool isAhead(const Vec3& point) const { return toView(point).z >= near; }
    [[nodiscard]] Vec2 toPixel(const Vec3& point) const;
    [[nodiscard]] Ray rayThrough(Vec2 pixel) const;

    /// Bit k is set where the point is outside the k-th of the planes left, right, bottom, top and near.
    [[nodiscard]] unsigned outside(const Vec3& point) const;
    /// False only if nothing within the hull of the points can be seen.
    template <class Points>
    [[nodiscard]] bool maySee(const Points& points) const {
        unsigned common = ~0U;
        for (const Vec3& point : points)
            common &= outside(point);
        return common == 0;
    }

    Camera camera;
    Vec2 size{1};
    Vec3 eye{0}, right{0}, up{0}, back{0};
    double focal = 1; ///< in pixels
    double near = 0;
    double far = 1;
};

} // namespace loftsman
