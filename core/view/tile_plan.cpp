#include "core/view/tile_plan.hpp"
#include "core/view/grid_levels.hpp"

#include <functional>

namespace loftsman {
namespace {

constexpr double highestUsable = 64;
constexpr unsigned mostTilesPerSide = 4096;
constexpr std::size_t mostBlocks = 20'000;

GridLevel levelFor(const RateTable& rates, const GridRate& rate, double allowed, unsigned tiles) {
    if (!rates.holdsLevels())
        return gridLevel(rate, allowed, tiles);
    const Vec2 levels = Vec2(rate.density) / static_cast<double>(tiles);
    return {levels.x, std::max(levels.x, levels.y) <= highestUsable};
}

class Planner {
public:
    Planner(const Shape& shape, const RateTable& rates, const Allowance& allowance, unsigned blockSide)
        : shape_(shape), rates_(rates), allowance_(allowance), blockSide_(blockSide) {}

    /// What is allowed for any tile with a point within the hull of the points; infinite if none is in view.
    template <class Points>
    [[nodiscard]] double allowedWithin(const Points& points, const Rate& rate, unsigned tiles) const {
        if (allowance_.culls && !allowance_.projection.maySee(points))
            return infinity;
        double nearest = infinity;
        for (const Vec3& point : points)
            nearest = std::min(nearest, allowance_.projection.toView(point).z);
        return allowance_.errorAt(rate, nearest, tiles);
    }

    /// A bound on the level of any tile with a point in the box, that of a branching edge too.
    [[nodiscard]] double levelWithin(const Box& box, unsigned tiles) const {
        Rate rate = rates_.largest();
        const double allowed = allowedWithin(box.corners(), rate, tiles);
        if (rates_.holdsLevels())
            return double{rate.density} / tiles;
        rate.aspect = std::numeric_limits<float>::max();
        return Allowance::inUnits(2 * allowed / branchingFactor).level(rate, 0, tiles);
    }

    [[nodiscard]] bool suffices(unsigned tiles) const {
        bool enough = true;
        shape_.tree.search(
            [&](const Box& box) { return enough && levelWithin(box, tiles) + 1 > highestUsable; },
            [&](PatchId id) { enough = suffices(shape_.model.patch(id), id, rateOf(id), tiles, tiles); });
        return enough;
    }

    /// Returns false if there are too many.
    bool listBlocks(TilePlan& plan, std::size_t most = mostBlocks) const {
        shape_.tree.search(
            [&](const Box& box) {
                return plan.blocks.size() <= most &&
                       (!allowance_.culls || allowance_.projection.maySee(box.corners()));
            },
            [&](PatchId id) {
                listBlocks(shape_.model.patch(id), {id, 0, 0, plan.tiles}, plan);
            });
        return plan.blocks.size() <= most;
    }

private:
    static Patch quarter(const Patch& part, unsigned k) {
        const Vec2 from = Vec2(k % 2, k / 2) / 2.0;
        return subPatch(part, from, from + 0.5);
    }

    [[nodiscard]] Rate rateOf(PatchId id) const {
        Rate rate;
        for (SideId side = 4 * id; side < 4 * id + 4; ++side)
            rate.raiseTo(rates_.ofSide(shape_.topology, side));
        return rate;
    }

    [[nodiscard]] bool suffices(const Patch& part, PatchId id, const Rate& rate, unsigned size,
                                unsigned tiles) const {
        if (levelFor(rates_, rates_.gridAlong(id, 0), allowedWithin(part, rate, tiles), tiles).suffices)
            return true;
        for (unsigned k = 0; k < 4; ++k) {
            if (size == 1 || !suffices(quarter(part, k), id, rate, size / 2, tiles))
                return false;
        }
        return true;
    }

    void listBlocks(const Patch& part, const TileBlock& block, TilePlan& plan) const {
        if (plan.blocks.size() > mostBlocks || (allowance_.culls && !allowance_.projection.maySee(part)))
            return;
        if (block.size <= blockSide_) {
            plan.blocks.push_back(block);
            return;
        }
        const unsigned half = block.size / 2;
        for (unsigned k = 0; k < 4; ++k)
            listBlocks(quarter(part, k), {block.patch, block.x + k % 2 * half, block.y + k / 2 * half, half},
                       plan);
    }

    const Shape& shape_;
    const RateTable& rates_;
    const Allowance& allowance_;
    unsigned blockSide_;
};

/// A little less than the least depth of what may be seen.
double nearestDepthOf(const Shape& shape, const Projection& projection) {
    // Of the depth. A level changes by half as much.
    constexpr double slack = 0.02;
    double least = infinity;
    const auto depthOf = [&](const auto& points) {
        double depth = infinity;
        for (const Vec3& point : points)
            depth = std::min(depth, projection.toView(point).z);
        return projection.maySee(points) ? std::max(depth, projection.near) : infinity;
    };
    const auto mayBeNearer = [&](const auto& points) { return depthOf(points) < (1 - slack) * least; };
    const std::function<void(const Patch&, int)> descend = [&](const Patch& part, int cuts) {
        for (unsigned k = 0; k < 4 && cuts > 0 && mayBeNearer(part); ++k)
            descend(subPatch(part, Vec2(k % 2, k / 2) / 2.0, Vec2(k % 2 + 1, k / 2 + 1) / 2.0), cuts - 1);
        least = std::min(least, cuts == 0 ? depthOf(part) : infinity);
    };
    shape.tree.search([&](const Box& box) { return mayBeNearer(box.corners()); },
                      [&](PatchId id) { descend(shape.model.patch(id), 3); });
    return least < infinity ? (1 - slack) * least : projection.near;
}

} // namespace

Allowance Allowance::inPixels(double pixels, const Projection& projection, const Shape& shape) {
    Allowance allowance = inPixels(pixels, projection);
    // The search would take longer than it saves, since small patches know their own depth well.
    constexpr std::size_t mostSearched = 20'000;
    if (projection.camera.orthographic || shape.model.faces.empty() || shape.model.size() > mostSearched)
        return allowance;
    allowance.nearest = nearestDepthOf(shape, projection);
    double farthest = 0;
    const auto offCentre = [&](const auto& points) {
        double most = 0;
        for (const Vec3& point : points)
            most = std::max(most, projection.isAhead(point)
                                      ? distance(projection.toPixel(point), projection.size / 2.0)
                                      : infinity);
        return most;
    };
    shape.tree.search([&](const Box& box) { return offCentre(box.corners()) > farthest; },
                      [&](PatchId id) { farthest = std::max(farthest, offCentre(shape.model.patch(id))); });
    allowance.perDepth =
        pixels / std::hypot(projection.focal, std::min(farthest, length(projection.size) / 2));
    return allowance;
}

Allowance Allowance::inPixels(double pixels, const Projection& projection) {
    if (projection.camera.orthographic)
        return {pixels * projection.pixelSize(0), 0, true, projection};
    // Towards the corners of the picture, a step in space covers more pixels than in its middle.
    return {0, pixels / std::hypot(projection.focal, length(projection.size) / 2), true, projection};
}

TilePlan planTiles(const Shape& shape, const RateTable& rates, const Allowance& allowance,
                   unsigned blockSide) {
    TilePlan plan;
    if (shape.model.faces.empty())
        return plan;
    const Planner planner(shape, rates, allowance, blockSide);
    while (plan.tiles < mostTilesPerSide && !planner.suffices(plan.tiles))
        plan.tiles *= 2;
    for (; plan.tiles > 1 && !planner.listBlocks(plan); plan.tiles /= 2) {
        plan.blocks.clear();
        plan.limited = true;
    }
    plan.limited = plan.limited || (plan.tiles == mostTilesPerSide && !planner.suffices(plan.tiles));
    plan.highestLevel =
        std::clamp(planner.levelWithin(shape.tree.bounds(), plan.tiles) + 1, 1.0, highestUsable);
    return plan;
}

void listFewVisible(TilePlan& plan, const Shape& shape, const RateTable& rates, const Allowance& allowance) {
    if (plan.tiles > 1 || !allowance.culls || shape.model.size() < 1000)
        return;
    if (!Planner(shape, rates, allowance, 1).listBlocks(plan, std::min(mostBlocks, shape.model.size() / 8)))
        plan.blocks.clear();
    else if (plan.blocks.empty())
        plan.blocks.push_back({0, 0, 0, 1}); // an empty list would stand for all
}

std::array<double, 6> tileLevels(const Shape& shape, const RateTable& rates, const Allowance& allowance,
                                 const TileBlock& tile, unsigned tiles) {
    const Patch patch = shape.model.patch(tile.patch);
    const std::array<bool, 4> onBorder{tile.y == 0, tile.x + 1 == tiles, tile.y + 1 == tiles, tile.x == 0};
    std::array<double, 6> levels{};
    double most = 0;
    for (unsigned side = 0; side < 4; ++side) {
        const SideId id = 4 * tile.patch + side;
        Rate rate = rates.ofSide(shape.topology, id);
        if (!onBorder[side])
            rate.raiseTo(rates.ofSide(shape.topology, id ^ 2U));
        const Vec2 middle = (Vec2(tile.x, tile.y) + sideParameter(side, 0.5)) / static_cast<double>(tiles);
        const double allowed =
            allowance.errorAt(rate, allowance.projection.toView(position(patch, middle)).z, tiles);
        levels[side] = levelFor(rates, rates.gridAlong(tile.patch, sideAxis(side)), allowed, tiles).level;
        if (onBorder[side])
            levels[side] = std::max(
                levels[side], levelFor(rates, rates.gridBeyond(shape.topology, id), allowed, tiles).level);
        // What any side allows holds for the whole tile; the inside takes the best.
        most = std::max(most, allowed);
    }
    for (unsigned axis = 0; axis < 2; ++axis)
        levels[4 + axis] = levelFor(rates, rates.gridAlong(tile.patch, axis), most, tiles).level;
    return levels;
}

} // namespace loftsman
