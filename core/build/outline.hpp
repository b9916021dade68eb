#pragma once

#include "core/build/profile.hpp"

#include <functional>

/// Curves as the outlines of flat regions.
namespace loftsman {

/// Curves whose ends are within this share of their diagonal meet.
inline constexpr double relativeMeetingGap = 1e-4;

/// Joins open profiles whose ends are within `gap`, turning them round as needed, unless they are `directed`.
/// A chain that comes back to one of its own joints closes there.
std::vector<Profile> joinEndToEnd(std::vector<Profile> profiles, double gap, bool directed = false);

/// A right-handed frame, whose z is the normal.
struct Plane {
    Vec3 origin{0};
    Vec3 x{1, 0, 0};
    Vec3 y{0, 1, 0};

    /// With x level, or along X if the plane is level itself.
    static Plane facing(const Vec3& origin, const Vec3& normal);

    [[nodiscard]] Vec3 normal() const { return cross(x, y); }
    [[nodiscard]] Vec3 toLocal(const Vec3& point) const {
        return {dot(point - origin, x), dot(point - origin, y), dot(point - origin, normal())};
    }
    [[nodiscard]] Vec3 toSpace(const Vec3& local) const {
        return origin + local.x * x + local.y * y + local.z * normal();
    }
    /// Its shadow, in the plane's own x and y.
    [[nodiscard]] Profile flattened(const Profile& profile) const;
    /// Whether its control points are in the plane, within 1e-5 of their diagonal.
    [[nodiscard]] bool holds(const Profile& profile) const;

    bool operator==(const Plane&) const = default;
};

/// The plane that a profile lies in or near; nothing for a straight one.
std::optional<Plane> planeOf(const Profile& profile);

// What follows takes profiles in the plane z = 0.

/// How many times a closed profile runs anticlockwise around a point.
int windingAround(const Profile& loop, const Vec3& point);
double distanceTo(const Profile& profile, const Vec3& point);

/// A place at which two profiles, or two stretches of one, cross, or one has a joint on the other.
struct Contact {
    std::array<std::size_t, 2> profiles;
    std::array<double, 2> parameters; ///< the number of the cubic, plus its t
    Vec3 point;
};
std::vector<Contact> contactsOf(std::span<const Profile> profiles, double gap);

/// The stretches of each profile between its contacts.
std::vector<std::vector<Profile>> cutAtContacts(std::span<const Profile> profiles,
                                                std::span<const Contact> contacts, double gap);

/// Adds a stretch, unless one that runs just as it does is there.
void addOnce(std::vector<Profile>& stretches, const Profile& stretch, double gap);

/// The border of the region in which `inside` holds, given closed profiles that have that border among them.
/// The region is on the left of each loop. Throws if the pieces do not close.
std::vector<Profile> borderOf(std::span<const Profile> loops, const std::function<bool(const Vec3&)>& inside);

/// Sorts closed profiles anywhere in space into regions: an outline, and then its holes. A loop inside a hole
/// starts a region again. Throws, naming the place, where loops in one plane cross.
std::vector<std::vector<Profile>> regionsOf(const std::vector<Profile>& loops);

} // namespace loftsman
