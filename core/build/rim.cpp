#include "core/build/rim.hpp"

#include "core/base/error.hpp"
#include "core/base/sorted.hpp"
#include "core/build/outline.hpp"
#include "core/build/restructure.hpp"
#include "core/build/split.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/walk.hpp"

#include <map>

namespace loftsman {
namespace {

/// What is cut from an edge lies on it up to rounding.
double noiseOf(const Box& box) {
    return 1e-7 * box.diagonal() + 16 * box.roundingError();
}

std::optional<double> parameterOn(const Cubic& curve, const Vec3& point, double noise) {
    if (boxAround(curve).distanceTo(point) > noise)
        return std::nullopt;
    const double t = nearestOnCubic(curve, point);
    return distance(pointAt(curve, t), point) <= noise ? std::optional(t) : std::nullopt;
}

std::vector<Profile> asProfiles(const Model& model, std::span<const SideId> sides) {
    std::vector<Profile> profiles;
    for (const SideId side : sides)
        profiles.push_back({{sideCurve(model, side)}});
    return profiles;
}

} // namespace

std::vector<SideId> openSides(const Topology& topology) {
    std::vector<SideId> sides;
    for (EdgeId edge = 0; edge < topology.edgeCount(); ++edge) {
        if (topology.kind(edge) == EdgeKind::Open)
            sides.push_back(topology.sidesOf(edge).front());
    }
    return sortedUnique(std::move(sides));
}

std::vector<Profile> curvesAlong(const Model& model, const Topology& topology,
                                 std::span<const SideId> sides) {
    std::map<std::uint32_t, std::vector<SideId>> ofPart;
    for (const SideId side : sides) {
        const EdgeId edge = topology.edgeOf(side);
        if (topology.kind(edge) != EdgeKind::Collapsed)
            ofPart[topology.partOf(patchOfSide(side))].push_back(topology.sidesOf(edge).front());
    }
    std::vector<Profile> curves;
    for (const auto& [part, some] : ofPart) {
        std::vector<Profile> links = asProfiles(model, sortedUnique(some));
        const double gap = 1e-3 * noiseOf(hullOf(links));
        for (Profile& curve : joinEndToEnd(std::move(links), gap))
            curves.push_back(std::move(curve));
    }
    return curves;
}

std::vector<SideId> openSidesAlong(const Model& model, const Topology& topology,
                                   std::span<const Profile> curves, double share) {
    const Box box = hullOf(curves);
    const double noise = noiseOf(box) + share * box.diagonal();
    std::vector<SideId> sides = openSides(topology);
    std::erase_if(sides, [&](SideId side) {
        const auto isOn = [&](double t) {
            const Vec3 point = pointAt(sideCurve(model, side), t);
            return box.distanceTo(point) <= noise &&
                   std::any_of(curves.begin(), curves.end(),
                               [&](const Profile& curve) { return distanceTo(curve, point) <= noise; });
        };
        return !isOn(0.37) || !isOn(0.71);
    });
    return sides;
}

Profile leanAlong(const Model& model, std::span<const SideId> sides, const Profile& curve) {
    const double noise = noiseOf(curve.hull());
    Profile rows = curve;
    Profile across = curve;
    for (std::size_t k = 0; k < curve.cubics.size(); ++k) {
        const Cubic& cubic = curve.cubics[k];
        const auto side = std::find_if(sides.begin(), sides.end(), [&](SideId each) {
            return parameterOn(sideCurve(model, each), pointAt(cubic, 0.5), noise).has_value();
        });
        if (side == sides.end())
            throw Error("the curve at " + placeText(cubic[0]) +
                        " is not an edge of the model, so there is nothing to be tangent to");
        const Cubic edge = sideCurve(model, *side);
        const Cubic inner = sideCurve(model, *side, 1);
        const Vec2 range(nearestOnCubic(edge, cubic[0]), nearestOnCubic(edge, cubic[3]));
        rows.cubics[k] =
            piece(Cubic{edge[0] - inner[0], edge[1] - inner[1], edge[2] - inner[2], edge[3] - inner[3]},
                  range.x, range.y);
        for (unsigned i = 0; i < 4; ++i) {
            const double t = between(range.x, range.y, i / 3.0);
            const Vec3 left = cross(normal(model.patch(patchOfSide(*side)), sideParameter(*side % 4, t)),
                                    directionAt(edge, t));
            across.cubics[k][i] = runsAnticlockwise(*side % 4) ? -left : left;
        }
    }
    // The patches' own rows continue them exactly, but only those of a grid follow on from each other.
    double sum = 0;
    bool continuous = true;
    for (std::size_t k = 0; k < rows.cubics.size(); ++k) {
        sum += length(pointAt(rows.cubics[k], 0.5));
        continuous = continuous && length(rows.cubics[k][0]) > noise;
        if (k == 0 && !curve.closed)
            continue;
        const std::size_t before = (k == 0 ? rows.cubics.size() : k) - 1;
        continuous = continuous && distance(rows.cubics[before][3], rows.cubics[k][0]) <= noise;
        const Vec3 a = across.cubics[before][3];
        const Vec3 b = across.cubics[k][0];
        across.cubics[before][3] = across.cubics[k][0] = (a + b) / std::max(1 + dot(a, b), 0.5);
    }
    for (Cubic& cubic : across.cubics)
        cubic = cubicThrough(cubic);
    return continuous ? rows.mapped([&](const Vec3& row) {
        return row * (static_cast<double>(rows.cubics.size()) / sum);
    })
                      : across;
}

namespace {

std::vector<Cut> cutsAtJoints(const Model& model, std::span<const SideId> sides,
                              std::span<const Profile> curves, double noise) {
    std::vector<Cut> cuts;
    for (const SideId side : sides) {
        const Cubic edge = sideCurve(model, side);
        std::vector<Vec3> taken{edge[0], edge[3]};
        for (const Profile& curve : curves) {
            for (std::size_t k = 0; k < 2 * curve.cubics.size(); ++k) {
                const Vec3& joint = curve.cubics[k / 2][k % 2 * 3];
                const std::optional<double> t = parameterOn(edge, joint, noise);
                if (t && std::abs(*t - 0.5) < 0.5 - 1e-6 &&
                    std::none_of(taken.begin(), taken.end(),
                                 [&](const Vec3& each) { return distance(each, joint) <= 2 * noise; })) {
                    cuts.push_back({patchOfSide(side), sideAxis(side % 4), *t});
                    taken.push_back(joint);
                }
            }
        }
    }
    return cuts;
}

/// Each cut is made only if those before it have left no joint within `noise` of it.
bool splitInTurn(Model& model, std::span<const Profile> rim, std::span<const Profile> curves, double noise) {
    const std::size_t before = model.size();
    std::size_t most = 1;
    for (std::size_t made = 0; made < most; ++made) {
        const Topology topology(model);
        const std::vector<Cut> cuts =
            cutsAtJoints(model, openSidesAlong(model, topology, rim), curves, noise);
        most = made == 0 ? cuts.size() : most;
        if (cuts.empty())
            break;
        split(model, topology, {cuts[0]});
    }
    return model.size() > before;
}

/// With a `slack` above 0, joints that are as near to each other are one.
Attachment attachWithin(Model& model, const Model& addition, std::span<const Profile> curves, double slack) {
    Model fresh = addition;
    std::array<Model*, 2> both{&model, &fresh};
    for (int round = 0; round < 6; ++round) {
        Model& own = *both[round % 2];
        const Model& other = *both[1 - round % 2];
        const Topology topology(own);
        const std::vector<Profile> joints = asProfiles(other, openSidesAlong(other, Topology(other), curves));
        const bool changed =
            slack > 0 ? splitInTurn(own, curves, joints, slack)
                      : splitAtJoints(own, topology, openSidesAlong(own, topology, curves), joints);
        if (!changed && round > 0)
            break;
    }
    const auto first = static_cast<PatchId>(model.size());
    append(model, fresh);
    const Topology apart(model);
    const std::vector<SideId> sides = openSidesAlong(model, apart, curves);
    std::vector<Cubic> edges(sides.size());
    std::transform(sides.begin(), sides.end(), edges.begin(),
                   [&](SideId side) { return sideCurve(model, side); });
    std::vector<CurveMatch> pairs;
    for (const CurveMatch& match :
         matchCurves(edges, 10 * noiseOf(hullOf(curves)) + 3 * slack, slack > 0 ? 0.4 : 0.1)) {
        if (sides[match.first] < 4 * first && sides[match.second] >= 4 * first)
            pairs.push_back({sides[match.second], sides[match.first], match.reversed, match.gap});
    }
    weld(model, pairs, false);
    const Topology joined(model);
    std::vector<int> votes(apart.partCount());
    for (const CurveMatch& pair : pairs)
        votes[apart.partOf(patchOfSide(pair.first))] +=
            joined.orientedAlike(joined.edgeOf(pair.first)) ? 1 : -1;
    std::vector<Profile> left;
    for (const SideId side : sides) {
        if (side < 4 * first && joined.kind(joined.edgeOf(side)) == EdgeKind::Open)
            left.push_back({{sideCurve(model, side)}});
    }
    const std::vector<SideId> unmatched =
        left.empty() ? std::vector<SideId>() : openSidesAlong(model, joined, left);
    const std::optional<Vec3> gap = !unmatched.empty() && unmatched.back() >= 4 * first
                                        ? std::optional(sideCurve(model, unmatched.back())[0])
                                        : std::nullopt;
    for (PatchId id = first; id < model.size(); ++id) {
        if (votes[apart.partOf(id)] < 0)
            flip(model.faces[id]);
    }
    return {first, gap};
}

} // namespace

bool splitAtJoints(Model& model, const Topology& topology, std::span<const SideId> sides,
                   std::span<const Profile> curves) {
    const std::vector<Cut> cuts = cutsAtJoints(model, sides, curves, noiseOf(hullOf(curves)));
    split(model, topology, cuts);
    return !cuts.empty();
}

Attachment attach(Model& model, const Model& addition, std::span<const Profile> curves) {
    return attachWithin(model, addition, curves, 0);
}

Attachment attachWithoutSlivers(Model& model, const Model& addition, std::span<const Profile> curves) {
    constexpr double sliverShare = 1e-5; // of the shortest curve; ten times what counts as a collapsed side
    double size = infinity;
    for (const Profile& curve : curves)
        size = std::min(size, curve.hull().diagonal());
    return attachWithin(model, addition, curves, sliverShare * size);
}

} // namespace loftsman
