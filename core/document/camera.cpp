#include "core/document/camera.hpp"

namespace loftsman {
namespace {

double halfHeight() {
    return std::tan(toRadians(Camera::fieldOfView) / 2);
}

Vec3 standing(const Vec3& zUp, bool yUp) {
    return yUp ? Vec3(zUp.x, zUp.z, -zUp.y) : zUp;
}

} // namespace

Vec3 Camera::right() const {
    return standing({std::cos(toRadians(yaw)), std::sin(toRadians(yaw)), 0}, yUp);
}

Vec3 Camera::back() const {
    const double level = std::cos(toRadians(pitch));
    return standing(
        {level * std::sin(toRadians(yaw)), -level * std::cos(toRadians(yaw)), std::sin(toRadians(pitch))},
        yUp);
}

void Camera::look(ViewPreset preset) {
    constexpr std::array<std::array<double, 2>, 5> angles{{{30, 22}, {0, 0}, {90, 0}, {0, 90}, {0, -90}}};
    yaw = angles[static_cast<std::size_t>(preset)][0];
    pitch = angles[static_cast<std::size_t>(preset)][1];
}

void Camera::lookFrom(const Vec3& direction) {
    const Vec3 zUp = yUp ? Vec3(direction.x, -direction.z, direction.y) : direction;
    yaw = toDegrees(std::atan2(zUp.x, -zUp.y));
    pitch = toDegrees(std::atan2(zUp.z, std::hypot(zUp.x, zUp.y)));
}

void Camera::frame(std::span<const Vec3> points, double aspect) {
    const Box box = boxAround(points);
    if (box.empty())
        return;
    target = box.centre();
    if (box.diagonal() == 0)
        return;
    distance = box.diagonal() / 2;
    for (const Vec3& point : points) {
        const Vec3 offset = point - target;
        const double reach = std::max(std::abs(dot(offset, right())) / aspect, std::abs(dot(offset, up())));
        distance = std::max(distance, 1.15 * reach / halfHeight() + (orthographic ? 0 : dot(offset, back())));
    }
}

void Camera::zoom(double factor, const Vec3& pivot) {
    const double least = std::max(1e-12, 1e-12 * largestMagnitude(target));
    factor = std::clamp(distance * factor, least, 1e17) / distance;
    target = pivot + factor * (target - pivot);
    distance *= factor;
}

Projection::Projection(const Camera& view, Vec2 pixels, const Box& scene)
    : camera(view), size(glm::max(pixels, Vec2(1))), eye(view.eye()), right(view.right()), up(view.up()),
      back(view.back()), focal(size.y / 2 / halfHeight()) {
    const double middle = scene.empty() ? view.distance : toView(scene.centre()).z;
    const double radius = 0.55 * scene.diagonal() + 0.01 * view.distance;
    near = view.orthographic ? middle - radius : std::max(middle - radius, 0.02 * view.distance);
    far = std::max(middle + radius, near + view.distance);
}

Vec2 Projection::toPixel(const Vec3& point) const {
    const Vec3 view = toView(point);
    return size / 2.0 + Vec2(view.x, -view.y) / pixelSize(view.z);
}

Ray Projection::rayThrough(Vec2 pixel) const {
    const Vec2 slope = (pixel - size / 2.0) / focal;
    const Vec3 across = slope.x * right - slope.y * up;
    if (camera.orthographic)
        return {eye + camera.distance * across - near * back, -back};
    return {eye, normalize(across - back)};
}

unsigned Projection::outside(const Vec3& point) const {
    const Vec3 view = toView(point);
    const Vec2 half = size / (2 * focal) * (camera.orthographic ? camera.distance : view.z);
    return (view.x < -half.x ? 1U : 0U) | (view.x > half.x ? 2U : 0U) | (view.y < -half.y ? 4U : 0U) |
           (view.y > half.y ? 8U : 0U) | (view.z < near ? 16U : 0U);
}

} // namespace loftsman
