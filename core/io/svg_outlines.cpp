#include "core/io/svg.hpp"

#include "core/build/shapes.hpp"
#include "core/io/converted.hpp"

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

bool paints(const SvgShape& shape, const Vec3& point) {
    int winding = 0;
    for (const Profile& path : shape.paths)
        winding += path.closed ? windingAround(path, point) : 0;
    return shape.filled && (shape.evenOdd ? winding % 2 != 0 : winding != 0);
}

/// The outline of what the filled shapes paint, if theirs cross. White on another colour takes it away.
std::optional<std::vector<Profile>> mergedFills(const std::vector<SvgShape>& shapes,
                                                const std::vector<Profile>& loops,
                                                std::vector<Warning>& warnings) {
    std::string cause;
    try {
        regionsOf(loops);
        return std::nullopt;
    } catch (const Error& error) {
        cause = error.what();
    }
    const bool allWhite = std::all_of(shapes.begin(), shapes.end(),
                                      [](const SvgShape& shape) { return !shape.filled || shape.white; });
    try {
        std::vector<Profile> border = borderOf(loops, [&](const Vec3& point) {
            const auto top = std::find_if(shapes.rbegin(), shapes.rend(),
                                          [&](const SvgShape& shape) { return paints(shape, point); });
            return top != shapes.rend() && (allWhite || !top->white);
        });
        warnings.push_back(
            {0, "the filled shapes are merged into the outline of what they paint, since " + cause});
        return border;
    } catch (const Error&) {
        warnings.push_back({0, cause});
        return std::nullopt;
    }
}

void warnOfPaintedHoles(const SvgShape& shape, std::vector<Warning>& warnings) {
    for (const Profile& path : shape.paths) {
        if (!shape.filled || shape.evenOdd || !path.closed || shape.paths.size() > 1000)
            continue;
        const Vec3 point = pointAt(path.cubics[0], 0.5);
        int around = 0;
        for (const Profile& other : shape.paths)
            around += &other != &path && other.closed ? windingAround(other, point) : 0;
        if (around * path.normal().z > 0) {
            warnings.push_back({shape.line, "the outline at " + placeText(point) +
                                                " is painted over, since it runs the same way as the one "
                                                "around it; it will count as a hole"});
            return;
        }
    }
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
    std::vector<Curve> filled;
    std::vector<Profile> fills;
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
            else
                (shape.filled ? filled : curves).push_back(curveOf(path, shape.name));
            if (shape.filled)
                (path.closed ? fills : painted).push_back(path);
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
        (fill && chain.closed ? filled : curves).push_back(curveOf(chain, "path"));
        if (fill && chain.closed)
            fills.push_back(chain);
    }
    if (const std::optional<std::vector<Profile>> merged = mergedFills(shapes, fills, warnings)) {
        filled.clear();
        for (const Profile& loop : *merged)
            filled.push_back(curveOf(loop, "outline"));
    } else {
        for (const SvgShape& shape : shapes)
            warnOfPaintedHoles(shape, warnings);
    }
    std::vector<Curve> named;
    addCurves(named, std::move(filled));
    addCurves(named, std::move(curves));
    return named;
}

} // namespace loftsman
