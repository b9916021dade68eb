#include "core/build/outline.hpp"

#include "core/base/error.hpp"
#include "core/build/ruler.hpp"
#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

/// Outlines that are nearer than this share of their diagonal touch.
constexpr double relativeContactGap = 1e-6;

int windingOf(const Cubic& cubic, const Vec3& point, int depth) {
    const Box box = boxAround(cubic);
    if (point.y < box.min.y || point.y >= box.max.y || point.x > box.max.x)
        return 0;
    if (point.x < box.min.x || depth == 40)
        return (cubic[3].y > point.y ? 1 : 0) - (cubic[0].y > point.y ? 1 : 0);
    return windingOf(piece(cubic, 0, 0.5), point, depth + 1) +
           windingOf(piece(cubic, 0.5, 1), point, depth + 1);
}

/// A nearly straight piece of one cubic of a profile.
struct Dash {
    std::size_t profile, cubic;
    double from, to;
    Box box;
};

void addDashs(std::vector<Dash>& dashs, const Cubic& whole, Dash dash) {
    const Cubic part = piece(whole, dash.from, dash.to);
    if (dash.to - dash.from > 0.01 && polygonLength(part) > 1.002 * distance(part[0], part[3])) {
        const double middle = (dash.from + dash.to) / 2;
        addDashs(dashs, whole, {dash.profile, dash.cubic, dash.from, middle, {}});
        addDashs(dashs, whole, {dash.profile, dash.cubic, middle, dash.to, {}});
        return;
    }
    dash.box = boxAround(part);
    dashs.push_back(dash);
}

/// Newton's method within two dashs. Curves that run along each other do not cross.
std::optional<Vec2> crossingOf(const Cubic& p, const Dash& a, const Cubic& q, const Dash& b, Vec2 at,
                               double gap) {
    for (int round = 0; round < 30; ++round) {
        const Vec3 miss = pointAt(q, at.y) - pointAt(p, at.x);
        const Vec3 dp = tangentAt(p, at.x);
        const Vec3 dq = tangentAt(q, at.y);
        const double turn = cross(dp, dq).z;
        if (length(miss) <= 1e-4 * gap)
            return std::abs(turn) > 1e-3 * length(dp) * length(dq) ? std::optional(at) : std::nullopt;
        if (turn == 0)
            break;
        const Vec2 next = glm::clamp(at + Vec2(cross(miss, dq).z, cross(miss, dp).z) / turn,
                                     Vec2(a.from, b.from), Vec2(a.to, b.to));
        if (next == at)
            break;
        at = next;
    }
    return std::nullopt;
}

Vec3 pointWithin(const Profile& profile) {
    const auto longest =
        std::max_element(profile.cubics.begin(), profile.cubics.end(),
                         [](const Cubic& a, const Cubic& b) { return polygonLength(a) < polygonLength(b); });
    return pointAt(*longest, 0.4713);
}

/// Sorts loops that are all in one plane.
void addRegions(const std::vector<Profile>& loops, const Plane& plane,
                std::vector<std::vector<Profile>>& regions) {
    std::vector<Profile> flat;
    std::vector<Box> boxes;
    boxes.reserve(loops.size());
    for (const Profile& loop : loops)
        boxes.push_back(flat.emplace_back(plane.flattened(loop)).hull());
    const double gap = relativeContactGap * hullOf(flat).diagonal();
    const std::vector<Contact> contacts = contactsOf(flat, gap);
    const std::vector<std::vector<Profile>> stretches = cutAtContacts(flat, contacts, gap);
    for (const Contact& contact : contacts) {
        const auto [a, b] = contact.profiles;
        const std::string place = placeText(plane.toSpace(contact.point));
        if (a == b)
            throw Error("the outline crosses itself at " + place);
        // Side by side they may touch.
        for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
            std::array<bool, 2> seen{};
            for (const Profile& stretch : stretches[own]) {
                if (distanceTo(flat[other], pointWithin(stretch)) > 4 * gap)
                    seen[windingAround(flat[other], pointWithin(stretch)) != 0 ? 1 : 0] = true;
            }
            if (seen[1] || !seen[0])
                throw Error((seen[0]   ? "two outlines cross at "
                             : seen[1] ? "an outline touches the one around it at "
                                       : "two outlines lie on each other at ") +
                            place);
        }
    }
    std::vector<std::vector<std::size_t>> around(loops.size());
    for (std::size_t k = 0; k < loops.size(); ++k) {
        const Vec3 point = pointWithin(flat[k]);
        for (std::size_t other = 0; other < loops.size(); ++other) {
            if (other != k && boxes[other].distanceTo(point) == 0 && windingAround(flat[other], point) != 0 &&
                distanceTo(flat[other], point) > gap)
                around[k].push_back(other);
        }
    }
    std::vector<std::size_t> regionOf(loops.size());
    for (std::size_t k = 0; k < loops.size(); ++k) {
        regionOf[k] = regions.size();
        if (around[k].size() % 2 == 0)
            regions.push_back({loops[k]});
    }
    for (std::size_t k = 0; k < loops.size(); ++k) {
        for (const std::size_t outer : around[k]) {
            if (around[k].size() % 2 == 1 && around[outer].size() + 1 == around[k].size())
                regions[regionOf[outer]].push_back(loops[k]);
        }
    }
}

} // namespace

Plane Plane::facing(const Vec3& origin, const Vec3& normal) {
    const Vec3 level = length(Vec2(normal)) < 1e-9 ? Vec3(1, 0, 0) : cross(Vec3(0, 0, 1), normal);
    const Vec3 y = normalize(cross(normal, level));
    return {origin, normalize(cross(y, normal)), y};
}

Profile Plane::flattened(const Profile& profile) const {
    return profile.mapped([&](const Vec3& point) { return Vec3(Vec2(toLocal(point)), 0); });
}

bool Plane::holds(const Profile& profile) const {
    const Box box = profile.mapped([&](const Vec3& point) { return toLocal(point); }).hull();
    return std::max(-box.min.z, box.max.z) <= 1e-5 * std::max(box.diagonal(), length(box.centre()));
}

std::optional<Plane> planeOf(const Profile& profile) {
    const Vec3 normal = profile.normal();
    return normal == Vec3(0) ? std::nullopt : std::optional(Plane::facing(profile.centre(), normal));
}

int windingAround(const Profile& loop, const Vec3& point) {
    int sum = 0;
    for (const Cubic& cubic : loop.cubics)
        sum += windingOf(cubic, point, 0);
    return sum;
}

double distanceTo(const Profile& profile, const Vec3& point) {
    double least = infinity;
    for (const Cubic& cubic : profile.cubics)
        least = std::min(least, distance(cubic[0], point));
    for (const Cubic& cubic : profile.cubics) {
        if (boxAround(cubic).distanceTo(point) < least)
            least = std::min(least, distance(pointAt(cubic, nearestOnCubic(cubic, point)), point));
    }
    return least;
}

std::vector<Contact> contactsOf(std::span<const Profile> profiles, double gap) {
    std::vector<Dash> dashs;
    std::vector<Ruler> rulers;
    for (std::size_t id = 0; id < profiles.size(); ++id) {
        rulers.emplace_back(profiles[id]);
        for (std::size_t k = 0; k < profiles[id].cubics.size(); ++k)
            addDashs(dashs, profiles[id].cubics[k], {id, k, 0, 1, {}});
    }
    std::stable_sort(dashs.begin(), dashs.end(),
                     [](const Dash& a, const Dash& b) { return a.box.min.x < b.box.min.x; });
    const auto cubicOf = [&](const Dash& dash) -> const Cubic& {
        return profiles[dash.profile].cubics[dash.cubic];
    };
    std::vector<Contact> contacts;
    const auto add = [&](const Dash& a, const Dash& b, Vec2 at) {
        const Vec2 parameters = at + Vec2(a.cubic, b.cubic);
        const Ruler& ruler = rulers[a.profile];
        const double apart = a.profile != b.profile
                                 ? infinity
                                 : std::abs(ruler.lengthAt(parameters.x) - ruler.lengthAt(parameters.y));
        if (apart > 8 * gap &&
            !(a.profile == b.profile && profiles[a.profile].closed && ruler.total() - apart <= 8 * gap))
            contacts.push_back(
                {{a.profile, b.profile}, {parameters.x, parameters.y}, pointAt(cubicOf(a), at.x)});
    };
    const auto addJoints = [&](const Dash& own, const Dash& other) {
        for (const double t : {own.from, own.to}) {
            const Vec3 point = pointAt(cubicOf(own), t);
            if ((t != 0 && t != 1) || other.box.distanceTo(point) > gap)
                continue;
            const double s = between(other.from, other.to,
                                     nearestOnCubic(piece(cubicOf(other), other.from, other.to), point));
            if (distance(pointAt(cubicOf(other), s), point) <= gap)
                add(own, other, {t, s});
        }
    };
    for (auto a = dashs.begin(); a != dashs.end(); ++a) {
        for (auto b = a + 1; b != dashs.end() && b->box.min.x <= a->box.max.x + gap; ++b) {
            if (b->box.min.y > a->box.max.y + gap || a->box.min.y > b->box.max.y + gap)
                continue;
            addJoints(*a, *b);
            addJoints(*b, *a);
            // From near both ends, since dashs that are nearly parallel may cross twice.
            for (const double share : {0.1, 0.9}) {
                const double t = between(a->from, a->to, share);
                const Cubic& q = cubicOf(*b);
                const Vec3 chord = pointAt(q, b->to) - pointAt(q, b->from);
                const double along = dot(pointAt(cubicOf(*a), t) - pointAt(q, b->from), chord) /
                                     (lengthSquared(chord) + 1e-300);
                if (const std::optional<Vec2> at =
                        crossingOf(cubicOf(*a), *a, q, *b,
                                   {t, between(b->from, b->to, std::clamp(along, 0.05, 0.95))}, gap))
                    add(*a, *b, *at);
            }
        }
    }
    return contacts;
}

std::vector<std::vector<Profile>> cutAtContacts(std::span<const Profile> profiles,
                                                std::span<const Contact> contacts, double gap) {
    std::vector<std::vector<double>> cuts(profiles.size());
    for (const Contact& contact : contacts) {
        for (std::size_t k = 0; k < 2; ++k)
            cuts[contact.profiles[k]].push_back(contact.parameters[k]);
    }
    std::vector<std::vector<Profile>> stretches(profiles.size());
    for (std::size_t id = 0; id < profiles.size(); ++id) {
        std::vector<double>& own = cuts[id];
        if (own.empty()) {
            stretches[id] = {profiles[id]};
            continue;
        }
        const auto count = static_cast<double>(profiles[id].cubics.size());
        if (!profiles[id].closed) {
            own.push_back(0);
            own.push_back(count);
        }
        std::sort(own.begin(), own.end());
        if (profiles[id].closed)
            own.push_back(own.front() + count);
        const Ruler ruler(profiles[id]);
        for (std::size_t k = 1; k < own.size(); ++k) {
            Profile stretch{ruler.part(own[k - 1], own[k])};
            std::erase_if(stretch.cubics,
                          [&](const Cubic& cubic) { return polygonLength(cubic) <= 2 * gap; });
            if (!stretch.cubics.empty())
                stretches[id].push_back(std::move(stretch));
        }
    }
    return stretches;
}

void addOnce(std::vector<Profile>& stretches, const Profile& stretch, double gap) {
    const auto isTwin = [&](const Profile& other) {
        return distance(other.start(), stretch.start()) <= gap &&
               distance(other.end(), stretch.end()) <= gap && distanceTo(other, pointWithin(stretch)) <= gap;
    };
    if (std::none_of(stretches.begin(), stretches.end(), isTwin))
        stretches.push_back(stretch);
}

std::vector<Profile> borderOf(std::span<const Profile> loops,
                              const std::function<bool(const Vec3&)>& inside) {
    const double gap = relativeContactGap * hullOf(loops).diagonal();
    std::vector<Profile> kept;
    for (const std::vector<Profile>& stretches : cutAtContacts(loops, contactsOf(loops, gap), gap)) {
        for (const Profile& stretch : stretches) {
            const Vec3 middle = pointWithin(stretch);
            const Cubic& cubic =
                *std::find_if(stretch.cubics.begin(), stretch.cubics.end(),
                              [&](const Cubic& each) { return pointAt(each, 0.4713) == middle; });
            const Vec3 aside = 2 * gap * cross(Vec3(0, 0, 1), directionAt(cubic, 0.4713));
            const bool left = inside(middle + aside);
            if (left == inside(middle - aside))
                continue;
            addOnce(kept, left ? stretch : stretch.reversed(), 8 * gap);
        }
    }
    std::vector<Profile> border = joinEndToEnd(std::move(kept), 20 * gap, true);
    std::erase_if(border, [&](const Profile& each) { return each.hull().diagonal() <= 100 * gap; });
    for (const Profile& each : border) {
        if (!each.closed)
            throw Error("the outlines cannot be told apart at " + placeText(each.end()));
    }
    return border;
}

std::vector<std::vector<Profile>> regionsOf(const std::vector<Profile>& loops) {
    std::vector<std::vector<Profile>> regions;
    std::vector<std::pair<Plane, std::vector<Profile>>> planes;
    for (const Profile& loop : loops) {
        const std::optional<Plane> plane = planeOf(loop);
        if (!plane)
            throw Error("the outline at " + placeText(loop.start()) + " encloses nothing");
        if (!plane->holds(loop)) {
            regions.push_back({loop});
            continue;
        }
        auto shared = std::find_if(planes.begin(), planes.end(),
                                   [&](const auto& each) { return each.first.holds(loop); });
        if (shared == planes.end())
            shared = planes.insert(shared, {*plane, {}});
        shared->second.push_back(loop);
    }
    for (const auto& [plane, some] : planes)
        addRegions(some, plane, regions);
    return regions;
}

} // namespace loftsman
