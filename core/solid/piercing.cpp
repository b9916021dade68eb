// The curve and the patch are halved until each pair of pieces is apart, or stays within reach, or the
// curve's tangents all point to one side of the patch. Then it crosses once at most, and its ends tell
// whether it does.
#include "core/solid/piercing.hpp"

#include "core/solid/landing.hpp"
#include "core/solid/probe.hpp"
#include "core/solid/track.hpp"

namespace loftsman {
namespace {

/// In radians. On a subpatch whose normals spread less, Newton's method finds the foot of a point.
constexpr double mostFootSpread = 0.3;
/// Every other step is a bisection at worst, so this many exhaust a double.
constexpr int mostRootSteps = 100;
/// A root is found to this share of the reach.
constexpr double rootPrecision = 1e-4;

class CrossingSearch {
public:
    CrossingSearch(SubpatchTree& patch, double reach) : tree_(patch), reach_(reach) {}

    /// `arc` is the piece of the curve between the two parameters of `range`.
    void search(const Cubic& arc, Vec2 range, Subpatch& cell) {
        if (!overlaps(boxAround(arc), cell.box, reach_))
            return;
        const Box bounds = cell.slab.around(arc);
        if (!overlaps(bounds, cell.bounds, reach_))
            return;
        const double thickness = cell.bounds.max.z - cell.bounds.min.z;
        const bool shallow =
            std::max(bounds.max.z, cell.bounds.max.z) - std::min(bounds.min.z, cell.bounds.min.z) <= reach_;
        const double size = polygonLength(arc);
        const double room = cell.box.diagonal();
        if (shallow || std::max(size, room) <= reach_ || (size <= 2 * room && leadsThrough(arc, cell.cone))) {
            addRoot(arc, range, cell.net);
        } else if (size > room ||
                   (thickness < reach_ / 2 && cell.cone.radians < turningOf(arc) / 4 && size > reach_)) {
            const double middle = (range.x + range.y) / 2;
            search(piece(arc, 0, 0.5), {range.x, middle}, cell);
            search(piece(arc, 0.5, 1), {middle, range.y}, cell);
        } else {
            const unsigned axis = length(cell.chords[0]) >= length(cell.chords[1]) ? 0 : 1;
            for (Subpatch* half : tree_.halvesOf(cell, axis))
                search(arc, range, *half);
        }
    }

    std::vector<double> roots;

private:
    /// The cone counts twice, since beyond its border a subpatch is continued by its tangent planes.
    static bool leadsThrough(const Cubic& arc, const NormalCone& cone) {
        if (cone.radians > mostFootSpread)
            return false;
        const double side = std::copysign(1.0, dot(arc[3] - arc[0], cone.axis));
        const double least = std::sin(2 * cone.radians);
        for (unsigned k = 0; k < 3; ++k) {
            const Vec3 leg = arc[k + 1] - arc[k];
            if (side * dot(leg, cone.axis) < least * length(leg))
                return false;
        }
        return true;
    }

    void addRoot(const Cubic& arc, Vec2 range, const Patch& net) {
        Landing foot = landAt(net, Vec2(0.5));
        const auto heightAt = [&](double t) {
            foot = landOn(net, pointAt(arc, t), foot);
            return foot.heightOf(pointAt(arc, t));
        };
        const Vec2 ends(heightAt(0), heightAt(1));
        // With round numbers a root is just where the curve was halved, and rounding may put it outside both
        // halves.
        const bool atEnd = std::min(std::abs(ends.x), std::abs(ends.y)) <= rootPrecision * reach_ &&
                           std::abs(ends.x - ends.y) > reach_;
        if (((ends.x < 0) == (ends.y < 0) && !atEnd) || std::abs(ends.x - ends.y) < rootPrecision * reach_)
            return;
        Vec2 bracket(0, 1);
        double t = std::clamp(ends.x / (ends.x - ends.y), 0.0, 1.0);
        for (int step = 0; step < mostRootSteps; ++step) {
            const double height = heightAt(t);
            if (std::abs(height) <= rootPrecision * reach_)
                break;
            bracket[(height < 0) == (ends.x < 0) ? 0 : 1] = t;
            const double next = t - height / dot(tangentAt(arc, t), foot.normal);
            t = next > bracket.x && next < bracket.y ? next : (bracket.x + bracket.y) / 2;
        }
        if (distance(pointAt(arc, t), foot.point) <= reach_)
            roots.push_back(between(range.x, range.y, t));
    }

    SubpatchTree& tree_;
    double reach_;
};

} // namespace

std::vector<double> crossingsOf(const Cubic& curve, SubpatchTree& patch, double reach) {
    CrossingSearch search(patch, reach);
    search.search(curve, {0, 1}, patch.root());
    return std::move(search.roots);
}

} // namespace loftsman
