#include "core/build/pairing_faults.hpp"

#include "core/build/outline.hpp"
#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

/// As a share of the size. A circle of four cubics is a third of this from round.
constexpr double symmetryTolerance = 1e-3;
/// A pairing that keeps this many of the sections' symmetries is taken to keep the rest.
constexpr int mostSymmetries = 32;

double distanceInSpace(const Profile& profile, const Vec3& point) {
    double least = infinity;
    for (const Cubic& cubic : profile.cubics) {
        if (boxAround(cubic).distanceTo(point) < least)
            least = std::min(least, distance(pointAt(cubic, nearestOnCubic(cubic, point)), point));
    }
    return least;
}

/// A turn about the z of a frame, after a reflection in its xz plane if it is `mirrored`.
struct AxialMotion {
    Plane frame;
    double angle;
    bool mirrored;

    [[nodiscard]] Vec3 operator()(const Vec3& point) const {
        const Vec3 p = frame.toLocal(point) * Vec3(1, mirrored ? -1 : 1, 1);
        const double c = std::cos(angle);
        const double s = std::sin(angle);
        return frame.toSpace({c * p.x - s * p.y, s * p.x + c * p.y, p.z});
    }

    /// How far it takes a profile off itself; it stops looking once that is more than `enough`.
    [[nodiscard]] double missOf(const Profile& profile, double enough) const {
        constexpr int samples = 37;
        double most = 0;
        for (int k = 0; k < samples && most <= enough; ++k)
            most = std::max(most, distanceInSpace(profile, (*this)(profile.at((k + 0.5) / samples))));
        return most;
    }
};

} // namespace

double creaseOfPairing(std::span<const Profile> sections) {
    double most = 0;
    const std::size_t count = sections[0].cubics.size();
    for (std::size_t k = sections[0].closed ? 0 : 1; k < count; ++k) {
        if (std::ranges::any_of(sections,
                                [&](const Profile& each) { return each.turnAt(k) > toRadians(0.05); }))
            continue;
        for (auto a = sections.begin(); a != sections.end(); ++a) {
            for (auto b = sections.begin(); b != a; ++b) {
                const Vec3 ruling = a->cubics[k][0] - b->cubics[k][0];
                const auto normalAt = [&](std::size_t cubic, double t) {
                    return cross(tangentAt(a->cubics[cubic], t) + tangentAt(b->cubics[cubic], t), ruling);
                };
                most = std::max(most, angleBetween(normalAt((k + count - 1) % count, 1), normalAt(k, 0)));
            }
        }
    }
    return most;
}

double asymmetryOfPairing(const Profile& first, const Profile& second) {
    const double size = std::max(first.hull().diagonal(), second.hull().diagonal());
    const double reach = symmetryTolerance * size;
    // A symmetry of both leaves both centres where they are.
    const Vec3 way = second.centre() - first.centre();
    const Vec3 axis = length(way) > reach ? way : first.normal();
    if (axis == Vec3(0))
        return 0;
    const Plane frame = Plane::facing(first.centre(), axis);
    Profile halfway = first;
    for (std::size_t k = 0; k < 4 * first.cubics.size(); ++k)
        halfway.cubics[k / 4][k % 4] = (first.cubics[k / 4][k % 4] + second.cubics[k / 4][k % 4]) / 2.0;
    // It is looked for among the motions that take a section's start to one of its joints.
    double most = 0;
    for (const Profile* section : {&first, &second}) {
        const Vec3 start = frame.toLocal(section->start());
        for (std::size_t k = 0, found = 0; k <= section->cubics.size() && found < mostSymmetries; ++k) {
            const Vec3 joint = frame.toLocal(k == 0 ? section->start() : section->cubics[k - 1][3]);
            if (std::abs(length(Vec2(joint)) - length(Vec2(start))) + std::abs(joint.z - start.z) > reach)
                continue;
            for (const bool mirrored : {false, true}) {
                const AxialMotion motion{
                    frame, std::atan2(joint.y, joint.x) + (mirrored ? 1 : -1) * std::atan2(start.y, start.x),
                    mirrored};
                if (motion.missOf(first, reach) > reach || motion.missOf(second, reach) > reach)
                    continue;
                ++found;
                most = std::max(most, motion.missOf(halfway, infinity));
            }
        }
    }
    return most / size;
}

} // namespace loftsman
