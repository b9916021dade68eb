#include "core/view/snap.hpp"

#include "core/build/rim.hpp"
#include "core/build/ruler.hpp"
#include "core/build/shapes.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/walk.hpp"
#include "core/view/picking.hpp"

namespace loftsman {
namespace {

/// What kind of stretch a cubic is of.
struct Bearing {
    bool straight;
    std::optional<Vec3> centre;

    explicit Bearing(const Cubic& cubic) : straight(distanceFromChord(cubic) <= 1e-6 * polygonLength(cubic)) {
        centre = straight ? std::nullopt : circleCentre(cubic[0], pointAt(cubic, 0.5), cubic[3]);
        for (const double t : {0.1, 0.25, 0.75, 0.9}) {
            if (centre && std::abs(distance(pointAt(cubic, t), *centre) - distance(cubic[0], *centre)) >
                              3e-4 * polygonLength(cubic))
                centre.reset();
        }
    }
};

void addSnaps(std::vector<Snap>& snaps, const Profile& profile) {
    const std::size_t count = profile.cubics.size();
    const std::vector<Bearing> bearings(profile.cubics.begin(), profile.cubics.end());
    std::vector<double> ends;
    for (std::size_t k = 0; k < count; ++k) {
        const Bearing& before = bearings[(k + count - 1) % count];
        const Bearing& after = bearings[k];
        const bool otherArc =
            before.centre && after.centre &&
            distance(*before.centre, *after.centre) > 0.02 * distance(*after.centre, profile.cubics[k][0]);
        if ((k == 0 && !profile.closed) || profile.hasCornerAt(k) || before.straight != after.straight ||
            otherArc)
            ends.push_back(static_cast<double>(k));
    }
    const bool whole = ends.empty();
    if (whole)
        ends.push_back(0);
    ends.push_back((profile.closed ? ends[0] : 0) + static_cast<double>(count));
    const Ruler ruler(profile);
    bool round = false;
    for (std::size_t k = 0; k + 1 < ends.size(); ++k) {
        const auto atShare = [&](double share) {
            return ruler.pointAt(
                ruler.parameterAt(between(ruler.lengthAt(ends[k]), ruler.lengthAt(ends[k + 1]), share)));
        };
        round = true;
        for (auto at = static_cast<std::size_t>(ends[k]); at < static_cast<std::size_t>(ends[k + 1]); ++at)
            round = round && bearings[at % count].centre;
        const std::optional<Vec3> centre =
            round ? circleCentre(atShare(0), atShare(0.25), atShare(whole ? 0.5 : 1)) : std::nullopt;
        if (centre)
            snaps.push_back({SnapKind::Centre, *centre, ruler.part(ends[k], ends[k + 1])});
        for (int quarter = 0; quarter < 4; ++quarter) {
            if (whole && round)
                snaps.push_back({SnapKind::Quadrant, atShare(quarter / 4.0), {}});
            else if (quarter % 2 == 0)
                snaps.push_back(
                    {quarter == 0 ? SnapKind::End : SnapKind::Midpoint, atShare(quarter / 4.0), {}});
        }
    }
    if (!profile.closed)
        snaps.push_back({SnapKind::End, profile.end(), {}});
    else if (!(whole && round))
        snaps.push_back({SnapKind::Centre, profile.centre(), {}});
}

} // namespace

std::vector<Snap> snapsOf(std::span<const Curve> curves) {
    std::vector<Snap> snaps;
    for (const Curve& curve : curves) {
        const Profile profile = curve.hidden ? Profile() : Profile::of(toSpline(curve));
        if (profile.hull().diagonal() > 0)
            addSnaps(snaps, profile);
    }
    return snaps;
}

std::vector<Snap> snapsOf(const Model& model, const Topology& topology) {
    std::vector<Snap> snaps;
    std::vector<SideId> sharp;
    for (EdgeId edge = 0; edge < topology.edgeCount(); ++edge) {
        const SideId side = topology.sidesOf(edge).front();
        if (model.faces[patchOfSide(side)].hidden || isWithinFace(model, topology, side))
            continue;
        const Spot near{patchOfSide(side), sideParameter(side % 4, 0.5)};
        const Spot far = topology.across(side) == none ? Spot() : stepAcross(topology, near, side % 4);
        if (far.patch == none ||
            std::abs(dot(normal(model.patch(near.patch), near.uv), normal(model.patch(far.patch), far.uv))) <
                std::cos(toRadians(5)))
            sharp.push_back(side);
    }
    for (const Profile& edge : curvesAlong(model, topology, sharp))
        addSnaps(snaps, edge);
    return snaps;
}

const Snap* snapUnder(std::span<const Snap> snaps, const std::array<bool, 7>& wanted, const Shape& shape,
                      const Projection& projection, Vec2 pixel, double reach) {
    const Snap* best = nullptr;
    double least = 2 * reach;
    const auto offer = [&](const Snap& snap, const Vec3& seen, double pixels, double handicap) {
        if (pixels < reach && pixels + handicap < least && projection.isAhead(seen) &&
            !isOccluded(shape, projection,
                        seen - 2 * projection.pixelSizeAt(seen) * projection.rayThrough(pixel).direction)) {
            least = pixels + handicap;
            best = &snap;
        }
    };
    for (const Snap& snap : snaps) {
        if (!wanted[static_cast<std::size_t>(snap.kind)])
            continue;
        offer(snap, snap.point, distance(projection.toPixel(snap.point), pixel), 0);
        for (const Cubic& cubic : snap.arc) {
            if (distance(projection.toPixel(cubic[1]), pixel) >
                reach + 2 * polygonLength(cubic) / projection.pixelSizeAt(cubic[1]))
                continue;
            for (int k = 0; k < 8; ++k) {
                const NearestOnLine near =
                    nearestOnLine(projection, pixel, pointAt(cubic, k / 8.0), pointAt(cubic, (k + 1) / 8.0));
                offer(snap, pointAt(cubic, (k + near.share) / 8), 2 * near.pixels, reach);
            }
        }
    }
    return best;
}

} // namespace loftsman
