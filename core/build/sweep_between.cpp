// A sweep along two rails.
#include "core/build/from_curves.hpp"

#include "core/base/error.hpp"
#include "core/build/pairing.hpp"
#include "core/build/ruler.hpp"
#include "core/surface/walk.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

namespace loftsman {
namespace {

/// From one rail to the other, and two more axes as long; the last is as near to `way` as it can be.
glm::dmat3 rungAxes(const Vec3& across, const Vec3& way) {
    const Vec3 up = unitOrZero(cross(way, across));
    return {across, length(across) * up, cross(across, up)};
}

Vec3 nearestPointOf(const Profile& profile, const Vec3& point) {
    Vec3 best = profile.start();
    for (const Cubic& cubic : profile.cubics) {
        const Vec3 own = pointAt(cubic, nearestOnCubic(cubic, point));
        best = distance(own, point) < distance(best, point) ? own : best;
    }
    return best;
}

/// Cuts both rails alike until the rung between them turns little within a piece.
void refineRails(std::vector<Profile>& rails) {
    std::array<std::vector<Cubic>, 2> pieces;
    const auto add = [&](const auto& self, const Cubic& a, const Cubic& b, int depth) -> void {
        double turn = 0;
        for (const double t : {0.0, 0.5}) {
            turn += std::max(
                {angleBetween(directionAt(a, t), directionAt(a, t + 0.5)),
                 angleBetween(directionAt(b, t), directionAt(b, t + 0.5)),
                 angleBetween(pointAt(b, t) - pointAt(a, t), pointAt(b, t + 0.5) - pointAt(a, t + 0.5))});
        }
        if (turn > toRadians(12) && depth < 5) {
            self(self, piece(a, 0, 0.5), piece(b, 0, 0.5), depth + 1);
            self(self, piece(a, 0.5, 1), piece(b, 0.5, 1), depth + 1);
            return;
        }
        pieces[0].push_back(a);
        pieces[1].push_back(b);
    };
    for (std::size_t k = 0; k < rails[0].cubics.size(); ++k)
        add(add, rails[0].cubics[k], rails[1].cubics[k], 0);
    rails[0].cubics = pieces[0];
    rails[1].cubics = pieces[1];
}

/// The rung's axes for every control point of the rails. The first is exact. The others are at the joints,
/// and change there at one rate by length, so that the surface is as smooth as the rails.
std::vector<std::array<glm::dmat3, 4>> rungsOf(const std::vector<Profile>& rails) {
    const Ruler one(rails[0]);
    const Ruler other(rails[1]);
    const auto axesAt = [&](double at) {
        return rungAxes(other.pointAt(at) - one.pointAt(at), one.directionAt(at) + one.directionAt(at, true) +
                                                                 other.directionAt(at) +
                                                                 other.directionAt(at, true));
    };
    const auto lengthAt = [&](double at) { return one.lengthAt(at) + other.lengthAt(at); };
    const std::size_t count = rails[0].cubics.size();
    std::vector<std::array<glm::dmat3, 4>> rungs(count);
    for (std::size_t k = 0; k < count; ++k) {
        for (const unsigned end : {0U, 3U}) {
            const std::size_t joint = k + end / 3;
            const auto at = static_cast<double>(joint);
            const bool corner = (joint < count || rails[0].closed) &&
                                (rails[0].hasCornerAt(joint % count) || rails[1].hasCornerAt(joint % count));
            const Vec2 around = corner ? Vec2(k, k + 1) : at + Vec2(-1e-3, 1e-3);
            const glm::dmat3 rate =
                (axesAt(around.y) - axesAt(around.x)) / (lengthAt(around.y) - lengthAt(around.x));
            const unsigned handle = end == 0 ? 1 : 2;
            const double reach = distance(rails[0].cubics[k][end], rails[0].cubics[k][handle]) +
                                 distance(rails[1].cubics[k][end], rails[1].cubics[k][handle]);
            rungs[k][end] = axesAt(at);
            rungs[k][handle] = rungs[k][end] + (end == 0 ? reach : -reach) * rate;
        }
        for (unsigned j = 0; j < 4; ++j)
            rungs[k][j][0] = rails[1].cubics[k][j] - rails[0].cubics[k][j];
    }
    return rungs;
}

} // namespace

Model sweepBetween(const Profile& profile, std::vector<Profile> rails, bool cap,
                   const std::vector<bool>& exact) {
    if (rails.size() != 2 || isPoint(rails[0]) || isPoint(rails[1]))
        throw Error("a rail has no length");
    if (rails[0].closed != rails[1].closed)
        throw Error("the rails must be both open or both closed");
    if (distanceTo(profile, rails[0].end()) < 0.5 * distanceTo(profile, rails[0].start()))
        rails[0] = rails[0].reversed();
    pairSections(rails, exact);
    refineRails(rails);
    const std::vector<std::array<glm::dmat3, 4>> rungs = rungsOf(rails);

    std::array<Vec3, 2> feet{profile.start(), profile.end()};
    if (profile.closed)
        feet = {nearestPointOf(profile, rails[0].start()), nearestPointOf(profile, rails[1].start())};
    const auto missOf = [&] {
        return distance(feet[0], rails[0].start()) + distance(feet[1], rails[1].start());
    };
    const double miss = missOf();
    std::swap(feet[0], feet[1]);
    if (!(missOf() < miss))
        std::swap(feet[0], feet[1]);
    const Vec3 across = feet[1] - feet[0];
    if (length(across) <= 1e-6 * profile.hull().diagonal())
        throw Error("the profile must reach from one rail to the other, but meets both at " +
                    placeText(feet[0]));
    // A profile that is drawn elsewhere is stood across the rails.
    const Vec3 way = rungs[0][0][2];
    const Vec3 normal = dot(profile.normal(), way) < 0 ? -profile.normal() : profile.normal();
    const bool inPlace = missOf() < 0.1 * length(across) && way != Vec3(0);
    const glm::dmat3 axes =
        rungAxes(across, inPlace ? way : (normal == Vec3(0) ? perpendicularTo(across) : normal));
    Profile local =
        profile.mapped([&](const Vec3& point) { return (point - feet[0]) * axes / lengthSquared(across); });

    std::optional<Cap> end;
    if (cap && !rails[0].closed) {
        end = Cap::of({profile.closed ? local : profile});
        local = end->loops()[0];
    }
    PatchSet set;
    set.patches = trace(local, [&](std::size_t k, unsigned i) {
        std::vector<Cubic> path = rails[0].cubics;
        for (std::size_t at = 0; at < 4 * path.size(); ++at)
            path[at / 4][at % 4] += rungs[at / 4][at % 4] * local.cubics[k][i];
        return path;
    });
    if (end) {
        end->addTo(set, [&](const Vec3& point) { return rails[0].start() + rungs.front()[0] * point; });
        end->addTo(set, [&](const Vec3& point) { return rails[0].end() + rungs.back()[3] * point; });
    }
    return set.assembled();
}

} // namespace loftsman
