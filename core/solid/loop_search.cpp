// One patch is halved until no cell can hold a loop. Every loop then crosses one of the lines between the
// cells, and those are searched as edges are.
//
// The crossing runs along the cross product of the two normals. Where their cones share no direction, there
// is a direction in which it always advances, so it cannot close (Hohmeyer, "A surface intersection algorithm
// based on loop detection", 1991).
#include "core/solid/loop_search.hpp"

#include "core/solid/overlay.hpp"
#include "core/solid/piercing.hpp"

namespace loftsman {
namespace {

/// Surfaces that touch along a slanting line take a few thousand cells. Far more means that the bounds do not
/// close in, and it is better to say so than to go on.
constexpr std::size_t mostLoopCells = 200'000;
/// A subpatch of the other patch is halved until it is at most this many times as wide as the cell.
constexpr double mostWidthRatio = 1.5;
/// In radians. Where nothing turns, this lets the longer side be the one that is halved.
constexpr double leastTurn = 1e-4;

class LoopSearch {
public:
    LoopSearch(const Probe& divided, const Probe& other, double reach, double depth)
        : own_(divided.patch()), others_(other.patch()), flat_(other.isFlat()), reach_(reach), depth_(depth) {
    }

    std::vector<Cubic> dividingLines() {
        search(own_.root(), {&others_.root()});
        return std::move(lines_);
    }

    std::vector<double> crossingsWithOther(const Cubic& line) { return crossingsOf(line, others_, reach_); }

private:
    enum class Verdict : std::uint8_t { Apart, Shallow, Crossed };

    /// What is within the depth of a cell.
    struct Surroundings {
        std::vector<Subpatch*> near;
        Box all;              ///< around the cell and those, in one slab
        bool touches = false; ///< one of them may be within reach
    };

    Verdict search(Subpatch& cell, std::vector<Subpatch*> candidates) {
        const Surroundings found = flat_ ? overPlane(cell) : surroundingsOf(cell, std::move(candidates));
        if (!found.touches)
            return Verdict::Apart;
        if (found.all.max.z - found.all.min.z <= depth_ || cell.box.diagonal() <= depth_)
            return Verdict::Shallow;
        if (areNeverParallel(cell, found.near))
            return Verdict::Crossed;
        if (own_.size() + others_.size() > mostLoopCells)
            throw Tangle("the surfaces are too close to tell whether they cross", cell.box.centre());
        const unsigned axis = sagOf(cell, 0, found.near) >= sagOf(cell, 1, found.near) ? 0 : 1;
        const auto [low, high] = own_.halvesOf(cell, axis);
        const Verdict first = search(*low, found.near);
        const Verdict second = search(*high, found.near);
        if (first == second && first != Verdict::Crossed)
            return first;
        // The line is a side of both halves.
        if (first != Verdict::Apart && second != Verdict::Apart)
            lines_.push_back(sideRow(low->net, axis == 0 ? 1 : 2));
        return Verdict::Crossed;
    }

    /// A plane is its own slab, and need not be halved.
    [[nodiscard]] Surroundings overPlane(const Subpatch& cell) {
        Subpatch& plane = others_.root();
        Surroundings found{{&plane}, plane.slab.around(cell.net)};
        found.touches = overlaps(found.all, plane.bounds, reach_);
        return found;
    }

    [[nodiscard]] Surroundings surroundingsOf(const Subpatch& cell, std::vector<Subpatch*> candidates) {
        Surroundings found{{}, cell.bounds};
        const Vec2 room = mostWidthRatio * Vec2(cell.bounds.max - cell.bounds.min) + depth_;
        while (!candidates.empty()) {
            Subpatch& other = *candidates.back();
            candidates.pop_back();
            if (!overlaps(cell.box, other.box, depth_))
                continue;
            const Box bounds = cell.slab.around(other.net);
            if (!overlaps(cell.bounds, bounds, depth_) ||
                !overlaps(other.bounds, other.slab.around(cell.net), depth_))
                continue;
            const auto excess = [&](unsigned axis) {
                const Vec2 shares = glm::abs(cell.slab.across(other.chords[axis])) / room;
                return std::max({shares.x, shares.y, length(other.chords[axis]) / length(room)});
            };
            if (std::max(excess(0), excess(1)) > 1) {
                for (Subpatch* half : others_.halvesOf(other, excess(0) >= excess(1) ? 0 : 1))
                    candidates.push_back(half);
                continue;
            }
            found.near.push_back(&other);
            found.all.add(bounds.min);
            found.all.add(bounds.max);
            found.touches = found.touches || overlaps(cell.bounds, bounds, reach_);
        }
        return found;
    }

    static bool areNeverParallel(const Subpatch& cell, std::span<Subpatch* const> near) {
        Vec3 sum(0);
        for (const Subpatch* other : near)
            sum += other->cone.axis;
        if (sum == Vec3(0))
            return false;
        double spread = 0;
        for (const Subpatch* other : near)
            spread = std::max(spread, angleBetween(sum, other->cone.axis) + other->cone.radians);
        const double apart = angleBetween(sum, cell.cone.axis);
        return std::min(apart, pi - apart) > spread + cell.cone.radians;
    }

    /// About how far both surfaces bend over the length of a cell. Halving where that is most keeps the cells
    /// long where cylinders touch along a line.
    static double sagOf(const Subpatch& cell, unsigned axis, std::span<Subpatch* const> near) {
        const Vec3& chord = cell.chords[axis];
        double most = 0;
        for (const Subpatch* other : near) {
            const auto shareOf = [&](const Vec3& own) {
                return own == Vec3(0) ? 0 : std::abs(dot(chord, own)) / lengthSquared(own);
            };
            most =
                std::max(most, dot(other->turns, Vec2(shareOf(other->chords[0]), shareOf(other->chords[1]))));
        }
        return length(chord) * (cell.turns[static_cast<int>(axis)] + most + leastTurn);
    }

    SubpatchTree own_;
    SubpatchTree others_;
    bool flat_;
    double reach_;
    double depth_;
    std::vector<Cubic> lines_;
};

} // namespace

std::vector<Vec3> loopSeedsOf(const Probe& first, const Probe& second, double reach, double depth) {
    if (first.isFlat())
        return second.isFlat() ? std::vector<Vec3>() : loopSeedsOf(second, first, reach, depth);
    std::vector<Vec3> seeds;
    LoopSearch search(first, second, reach, depth);
    for (const Cubic& line : search.dividingLines()) {
        for (const double t : search.crossingsWithOther(line))
            seeds.push_back(pointAt(line, t));
    }
    return seeds;
}

} // namespace loftsman
