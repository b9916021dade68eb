#include "core/body/face_nets.hpp"

#include "core/base/sorted.hpp"
#include "core/geometry/closed_net.hpp"
#include "core/geometry/displaced.hpp"

namespace loftsman {
namespace {

/// Of the face: how far its net goes on beyond it, since the face is known only at samples.
constexpr double netMargin = 0.02;

/// Where a face lies on its surface.
struct Footprint {
    Domain used = Domain::empty();
    Box box;
    std::vector<Vec2> middles; ///< of its patches
    double widestTurn = 0;     ///< of any one patch, in periods

    Footprint(const Model& model, const BodyFace& face, double reach) {
        const Vec2 periods = face.surface->periods();
        const auto nearTo = [&](Vec2 uv, Vec2 place) {
            for (int axis = 0; axis < 2; ++axis)
                uv[axis] += periods[axis] > 0
                                ? periods[axis] * std::round((place[axis] - uv[axis]) / periods[axis])
                                : 0;
            return uv;
        };
        std::optional<Vec2> guess;
        for (std::size_t id = 0; id < face.patches.size(); ++id) {
            const Patch patch = model.patch(face.patches[id]);
            guess = face.surface->nearest(position(patch, Vec2(0.5)), reach, guess).uv;
            middles.push_back(face.places.empty() ? *guess : nearTo(*guess, face.places[id]));
            Domain own = Domain::empty();
            for (int k = 0; k < 9; ++k) {
                // A hair inside, where the u of a pole is known.
                const Foot foot = face.surface->nearest(
                    position(patch, 1e-4 + (1 - 2e-4) * Vec2(k % 3, k / 3) / 2.0), reach, guess);
                own.add(nearTo(foot.uv, middles.back()));
                box.add(foot.on.point);
            }
            used.add(own.min);
            used.add(own.max);
            for (int axis = 0; axis < 2; ++axis)
                widestTurn = std::max(widestTurn, periods[axis] > 0 ? own.size()[axis] / periods[axis] : 0);
        }
    }

    [[nodiscard]] Vec2 withMargin(int axis, double share) const {
        return Vec2(used.min[axis], used.max[axis]) + share * used.size()[axis] * Vec2(-1, 1);
    }
    [[nodiscard]] Vec2 onePeriod(int axis, double period) const {
        return (used.min[axis] + used.max[axis] + period * Vec2(-1, 1)) / 2.0;
    }
};

/// Those that the face is on both sides of.
std::size_t seamEdgeCount(const BodyFace& face) {
    std::vector<std::uint32_t> edges;
    for (const std::vector<Coedge>& loop : face.loops)
        std::ranges::transform(loop, std::back_inserter(edges), &Coedge::edge);
    return edges.size() - sortedUnique(edges).size();
}

bool hasPole(const TrueSurface& surface) {
    const int open = surface.periods().x > 0 ? 1 : 0;
    return surface.periods()[open] == 0 &&
           std::ranges::any_of(std::array{surface.domain().min, surface.domain().max}, [&](Vec2 end) {
               end[1 - open] = surface.closure()[1 - open];
               return surface.at(end).normal == Vec3(0);
           });
}

} // namespace

void fitNet(const Model& model, BodyFace& face, double reach) {
    constexpr double netPrecision = 2e-6; // of the face's size
    constexpr double reachShare = 0.01;   // which a small face needs no better than its part does
    Footprint print(model, face, reach);
    Domain domain;
    for (int axis = 0; axis < 2; ++axis) {
        const double period = face.surface->periods()[axis];
        const Vec2 wide = print.withMargin(axis, netMargin);
        const Vec2 range = period > 0 && wide.y - wide.x >= period ? print.onePeriod(axis, period) : wide;
        domain.min[axis] = range.x;
        domain.max[axis] = range.y;
    }
    domain = {face.surface->domain().clamp(domain.min), face.surface->domain().clamp(domain.max)};
    face.surface = trueSurface(
        netThrough(*face.surface, domain, std::max(netPrecision * print.box.diagonal(), reachShare * reach)));
    // Without pcurves, readers take an edge beside a pole of the net to the wrong side of it.
    face.places = std::move(print.middles);
}

bool openNet(const Model& model, BodyFace& face, double reach) {
    constexpr double overrunNoise = 1e-4;  // of the period
    constexpr double mostPatchTurn = 0.45; // one with a pole inside it or on its side has half a turn
    const Vec2 periods = face.surface->periods();
    const bool isNet = face.surface->as<NurbsNet>() != nullptr;
    if (periods == Vec2(0) || (!isNet && face.surface->as<Revolution>() == nullptr))
        return true;
    const Footprint print(model, face, reach);
    const std::size_t seams = seamEdgeCount(face);
    if (print.widestTurn > mostPatchTurn ||
        (isNet && (face.places.empty() || (seams > 1 && hasPole(*face.surface)))))
        return false;
    const Vec2 closure = face.surface->closure();
    for (int axis = 0; axis < 2 && isNet; ++axis) {
        const Vec2 turns = (print.withMargin(axis, 0) - closure[axis]) / periods[axis];
        if (periods[axis] == 0 || (turns.x > -overrunNoise && turns.y < 1 + overrunNoise))
            continue;
        // Readers go wrong on a net that overlaps itself, or that closes where its face has no seam.
        const double room = 1 - (turns.y - turns.x);
        const bool allRound = seams > 0 && std::abs(room) < 10 * overrunNoise;
        if (!allRound && room < netMargin)
            return false;
        const std::optional<NurbsNet> net =
            netOver(*face.surface->as<NurbsNet>(), axis,
                    allRound ? print.onePeriod(axis, periods[axis])
                             : print.withMargin(axis, std::min(netMargin, room / 3)));
        if (!net)
            return false;
        face.surface = trueSurface(*net);
    }
    return true;
}

} // namespace loftsman
