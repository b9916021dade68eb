#include "core/svg/svg.hpp"

#include "core/base/text.hpp"
#include "core/build/filled_region.hpp"
#include "core/build/shapes.hpp"
#include "core/document/document.hpp"

#include <fmt/core.h>
#include <set>

namespace loftsman {
namespace {

/// Leaves out segments that rounding has left over, and closes the path if it should be.
void tidyPath(Profile& path, double gap, bool close) {
    std::vector<Cubic> kept;
    for (const Cubic& cubic : path.cubics) {
        const Vec3 from = kept.empty() ? path.start() : kept.back()[3];
        if (std::max({distance(from, cubic[1]), distance(from, cubic[2]), distance(from, cubic[3])}) >
            gap / 10)
            kept.push_back({from, cubic[1] + (from - cubic[0]), cubic[2], cubic[3]});
    }
    close = close || path.closed;
    path = kept.empty() ? Profile() : joinEndToEnd({{std::move(kept)}}, gap)[0];
    if (close && !path.cubics.empty() && !path.closed && path.normal() != Vec3(0)) {
        path.cubics.push_back(straightCubic(path.end(), path.start()));
        path.closed = true;
    }
}

/// Where the filled shapes leave paint. White takes it away, unless nothing else is drawn.
class Painting {
public:
    explicit Painting(const std::vector<SvgShape>& shapes) {
        const bool allWhite = std::ranges::none_of(shapes, [](const SvgShape& shape) {
            return shape.filled ? !shape.white : shape.stroked && !shape.whiteStroke;
        });
        for (const SvgShape& shape : shapes) {
            if (shape.filled)
                layers_.emplace_back(FilledRegion(shape.paths, shape.evenOdd), allWhite || !shape.white);
        }
    }

    [[nodiscard]] bool covers(const Vec3& point) const {
        const auto top = std::find_if(layers_.rbegin(), layers_.rend(),
                                      [&](const auto& layer) { return layer.first.holds(point); });
        return top != layers_.rend() && top->second;
    }

private:
    std::vector<std::pair<FilledRegion, bool>> layers_;
};

/// Of loops that do not cross, those that have paint on one side only.
std::vector<bool> bordersOfPaint(const std::vector<Profile>& loops, const Painting& painting) {
    constexpr double relativeInset = 1e-6; // outlines that are nearer than this touch
    const double inset = relativeInset * hullOf(loops).diagonal() / 2;
    std::vector<Box> boxes;
    std::vector<Vec3> within;
    std::vector<bool> painted;
    for (const Profile& loop : loops) {
        const Cubic& cubic = *std::ranges::max_element(loop.cubics, {}, polygonLength);
        const Vec3 aside = inset * cross(Vec3(0, 0, 1), directionAt(cubic, 0.5));
        const Vec3 left = pointAt(cubic, 0.5) + aside;
        boxes.push_back(loop.hull());
        painted.push_back(
            painting.covers(within.emplace_back(windingAround(loop, left) != 0 ? left : left - 2.0 * aside)));
    }
    std::vector<std::vector<std::size_t>> around(loops.size());
    for (std::size_t k = 0; k < loops.size(); ++k) {
        for (std::size_t other = 0; other < loops.size(); ++other) {
            if (other != k && boxes[other].distanceTo(within[k]) == 0 &&
                windingAround(loops[other], within[k]) != 0)
                around[k].push_back(other);
        }
    }
    std::vector<bool> borders;
    for (std::size_t k = 0; k < loops.size(); ++k) {
        const auto nearest =
            std::ranges::max_element(around[k], {}, [&](std::size_t other) { return around[other].size(); });
        borders.push_back(painted[k] != (nearest != around[k].end() && painted[*nearest]));
    }
    return borders;
}

/// A closed path of a filled shape.
struct Fill {
    Profile loop;
    std::string name;
    bool drawn; ///< its shape is white with a stroke that shows, and so is an outline whatever is painted
};

std::vector<Curve> outlinesOfPaint(const std::vector<Fill>& fills, const Painting& painting,
                                   std::vector<Warning>& warnings) {
    std::vector<Profile> loops;
    loops.reserve(fills.size());
    for (const Fill& fill : fills)
        loops.push_back(fill.loop);
    std::string crossing;
    try {
        regionsOf(loops);
    } catch (const Error& error) {
        crossing = error.what();
    }
    std::vector<Curve> curves;
    try {
        if (!crossing.empty()) {
            for (const Profile& loop :
                 borderOf(loops, [&](const Vec3& point) { return painting.covers(point); }))
                curves.push_back(curveOf(loop, "outline"));
            warnings.push_back(
                {0, "the filled shapes are merged into the outline of what they paint, since " + crossing});
            return curves;
        }
    } catch (const Error&) {
        warnings.push_back({0, crossing});
    }
    const std::vector<bool> borders =
        crossing.empty() ? bordersOfPaint(loops, painting) : std::vector(loops.size(), true);
    for (std::size_t k = 0; k < fills.size(); ++k) {
        if (borders[k] || fills[k].drawn)
            curves.push_back(curveOf(loops[k], fills[k].name));
    }
    if (curves.size() < fills.size())
        warnings.push_back({0, fmt::format("left out {}: painted over, or white on the page",
                                           counted(fills.size() - curves.size(), "outline"))});
    return curves;
}

} // namespace

std::vector<Curve> outlinesOf(std::vector<SvgShape> shapes, std::vector<Warning>& warnings) {
    // Icons mark their page with a rectangle that is neither filled nor stroked.
    const auto isUnseen = [](const SvgShape& shape) { return !shape.filled && !shape.stroked; };
    if (!std::all_of(shapes.begin(), shapes.end(), isUnseen))
        std::erase_if(shapes, isUnseen);
    Box box;
    for (const SvgShape& shape : shapes)
        box.add(hullOf(shape.paths));
    const double gap = relativeMeetingGap * box.diagonal();
    std::set<std::array<double, 7>> seen;
    const auto isNew = [&](const Profile& path) {
        const Box hull = path.hull();
        const auto rounded = [&](double value) { return std::round(value / gap * 100); };
        return seen
            .insert({rounded(hull.min.x), rounded(hull.min.y), rounded(hull.max.x), rounded(hull.max.y),
                     rounded(path.centre().x), rounded(path.centre().y),
                     path.closed ? static_cast<double>(path.cubics.size())
                                 : rounded(std::abs(dot(path.end() - path.start(), Vec3(1, 0.7, 0))))})
            .second;
    };
    std::vector<Curve> curves;
    std::vector<Fill> fills;
    std::vector<Profile> open;
    std::vector<Profile> painted;
    for (SvgShape& shape : shapes) {
        for (Profile& path : shape.paths)
            tidyPath(path, gap, false);
        std::erase_if(shape.paths, [](const Profile& path) {
            return path.cubics.empty() || (path.closed && path.normal() == Vec3(0));
        });
        for (const Profile& path : shape.paths) {
            if (!isNew(path))
                continue;
            if (!path.closed)
                open.push_back(path);
            else if (shape.filled)
                fills.push_back({path, shape.name, shape.white && shape.stroked && !shape.whiteStroke});
            else
                curves.push_back(curveOf(path, shape.name));
            if (shape.filled && !path.closed)
                painted.push_back(path);
        }
    }
    for (Profile& chain : joinEndToEnd(std::move(open), gap)) {
        // A fill closes a path that nothing else does.
        const bool fill = std::find(painted.begin(), painted.end(), chain) != painted.end();
        for (SvgShape& shape : shapes) {
            const auto own =
                fill ? std::find(shape.paths.begin(), shape.paths.end(), chain) : shape.paths.end();
            if (own != shape.paths.end()) {
                tidyPath(*own, gap, true);
                chain = *own;
            }
        }
        if (fill && chain.closed)
            fills.push_back({chain, "path", false});
        else
            curves.push_back(curveOf(chain, "path"));
    }
    std::vector<Curve> named;
    addCurves(named, outlinesOfPaint(fills, Painting(shapes), warnings));
    addCurves(named, std::move(curves));
    return named;
}

} // namespace loftsman
