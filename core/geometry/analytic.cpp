#include "core/geometry/analytic.hpp"

namespace loftsman {

Curvature principalCurvature(const Vec3& first, double alongFirst, const Vec3& second, double alongSecond) {
    Curvature bend{alongFirst * alongSecond, (alongFirst + alongSecond) / 2,
                   std::max(alongFirst, alongSecond), std::min(alongFirst, alongSecond)};
    for (int k = 0; k < 3; ++k)
        bend.shape[static_cast<std::size_t>(k)] =
            alongFirst * first[k] * first + alongSecond * second[k] * second;
    return bend;
}

Foot Analytic::nearest(const Vec3& point) const {
    const Vec3 local = axes.toLocal(point);
    if (kind == SurfaceKind::Plane)
        return {Vec2(local), {point - local.z * axes.z, axes.x, axes.y()}, axes.z};
    // In the half plane through the axis and the point: x is the distance from the axis, and y the height.
    const Vec2 at(length(Vec2(local)), local.z);
    const Vec3 out = at.x > 0 ? (local.x * axes.x + local.y * axes.y()) / at.x : axes.x;
    Vec2 normal(1, 0);
    Vec2 on(radius, at.y);
    double v = at.y;
    double speed = 1;
    if (kind == SurfaceKind::Cone) {
        normal = {std::cos(second), -std::sin(second)};
        on = at - dot(at - Vec2(radius, 0), normal) * normal;
        v = on.y / normal.x;
    } else if (kind != SurfaceKind::Cylinder) {
        const Vec2 centre(kind == SurfaceKind::Torus ? radius : 0, 0);
        speed = kind == SurfaceKind::Torus ? second : radius;
        normal = at != centre ? normalize(at - centre) : normal;
        on = centre + speed * normal;
        v = std::atan2(normal.y, normal.x);
    }
    return {{std::atan2(local.y, local.x), v},
            {axes.origin + on.x * out + on.y * axes.z, on.x * cross(axes.z, out),
             speed * (normal.x * axes.z - normal.y * out)},
            normal.x * out + normal.y * axes.z};
}

Domain Analytic::domain() const {
    if (kind == SurfaceKind::Sphere)
        return {{-infinity, -pi / 2}, {infinity, pi / 2}};
    return {{-infinity, kind == SurfaceKind::Cone ? -radius / std::sin(second) : -infinity}, Vec2(infinity)};
}

Foot Analytic::at(Vec2 uv) const {
    if (kind == SurfaceKind::Plane)
        return {uv, {axes.origin + uv.x * axes.x + uv.y * axes.y(), axes.x, axes.y()}, axes.z};
    uv = domain().clamp(uv);
    const Vec3 out = std::cos(uv.x) * axes.x + std::sin(uv.x) * axes.y();
    const bool straight = kind == SurfaceKind::Cylinder || kind == SurfaceKind::Cone;
    const double tilt = straight ? -second : uv.y;
    const Vec2 normal(std::cos(tilt), std::sin(tilt));
    const Vec2 along(-normal.y, normal.x);
    const double speed = straight ? 1 : (kind == SurfaceKind::Torus ? second : radius);
    const Vec2 on =
        Vec2(kind == SurfaceKind::Sphere ? 0 : radius, 0) + (straight ? uv.y * along : speed * normal);
    return {uv,
            {axes.origin + on.x * out + on.y * axes.z, on.x * cross(axes.z, out),
             speed * (along.x * out + along.y * axes.z)},
            normal.x * out + normal.y * axes.z};
}

std::optional<Curvature> Analytic::curvatureAt(const Foot& foot) const {
    if (kind == SurfaceKind::Plane)
        return Curvature();
    const Vec3 meridian = normalize(foot.on.dv);
    const Vec3 parallel = cross(meridian, foot.normal);
    if (kind == SurfaceKind::Sphere)
        return principalCurvature(parallel, 1 / radius, meridian, 1 / radius);
    const double away = length(foot.on.du);
    if (!(away > 1e-9 * (radius + distance(foot.on.point, axes.origin))))
        return std::nullopt;
    return principalCurvature(parallel, dot(meridian, axes.z) / away, meridian,
                              kind == SurfaceKind::Torus ? 1 / second : 0);
}

std::optional<Analytic> Analytic::transformed(const Affine& map) const {
    constexpr double noise = 1e-11; // of a few turns, one after another
    const glm::dmat3 image = map.linear * axes.placement().linear;
    const Vec3 normal = cross(image[0], image[1]);
    const Vec2 scales(length(image[0]), length(image[2]));
    if (normal == Vec3(0) || (kind != SurfaceKind::Plane && scales.y == 0))
        return std::nullopt;
    if (kind == SurfaceKind::Plane)
        return Analytic{kind, Axes::along(map(axes.origin), normal, image[0])};
    const bool round = std::abs(length(image[1]) - scales.x) + std::abs(dot(image[0], image[1])) / scales.x <=
                           noise * scales.x &&
                       length(cross(normal, image[2])) <= noise * length(normal) * scales.y;
    if (!round || (kind > SurfaceKind::Cone && std::abs(scales.x - scales.y) > noise * scales.x))
        return std::nullopt;
    return Analytic{kind, Axes::along(map(axes.origin), image[2], image[0]), scales.x * radius,
                    kind == SurfaceKind::Cone ? std::atan(std::tan(second) * scales.x / scales.y)
                                              : scales.x * second};
}

std::optional<Analytic> Analytic::offsetBy(double height) const {
    Analytic other = *this;
    if (kind == SurfaceKind::Plane)
        other.axes.origin += height * axes.z;
    else if (kind == SurfaceKind::Cone)
        other.axes.origin -= height / std::sin(second) * axes.z;
    else if (double& size = kind == SurfaceKind::Torus ? other.second : other.radius; size + height > 0)
        size += height;
    else
        return std::nullopt;
    return other;
}

bool Analytic::coincides(const Analytic& other, double reach, double size) const {
    const Vec3 offset = axes.toLocal(other.axes.origin);
    if (kind != other.kind ||
        (kind != SurfaceKind::Sphere && length(cross(axes.z, other.axes.z)) * size > reach))
        return false;
    const double wider = std::abs(radius - other.radius);
    switch (kind) {
    case SurfaceKind::Plane: return std::abs(offset.z) <= reach;
    case SurfaceKind::Cylinder: return length(Vec2(offset)) + wider <= reach;
    case SurfaceKind::Cone:
        return dot(axes.z, other.axes.z) > 0 && std::abs(second - other.second) * size <= reach &&
               length(Vec2(offset)) + std::abs(radius + offset.z * std::tan(second) - other.radius) <= reach;
    default: return length(offset) + wider + std::abs(second - other.second) <= reach;
    }
}

} // namespace loftsman
