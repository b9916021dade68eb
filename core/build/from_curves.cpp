#include "core/build/from_curves.hpp"

#include "core/curve/bezier.hpp"
#include "core/curve/matrix_form.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/join.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/room.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

Cubic straight(const Vec3& from, const Vec3& to) {
    return {from, between(from, to, 1.0 / 3), between(from, to, 2.0 / 3), to};
}

std::vector<Cubic> cubicsOf(CurveKind kind, std::vector<Vec3> points, bool closed) {
    std::vector<Cubic> cubics;
    for (const std::vector<Vec3>& segment :
         toSpline({.kind = kind, .points = std::move(points), .closed = closed}).segments) {
        if (segment.size() > 4)
            throw Error(fmt::format("{} points in a row make a {} curve above degree 3: choose a spline",
                                    segment.size(), curveKindNames[kind]));
        cubics.push_back(asCubic(segment));
    }
    return cubics;
}

/// Reverses and restarts a section so that it lies most like the one before it.
Profile alignedWith(const Profile& previous, const Profile& section) {
    const Vec3 shift = section.centre() - previous.centre();
    Profile best = section;
    double least = infinity;
    for (Profile option : {section, section.reversed()}) {
        for (std::size_t start = 0; start < (section.closed ? section.cubics.size() : 1); ++start) {
            double cost = 0;
            for (int k = 0; k <= 48; ++k)
                cost += lengthSquared(option.at(k / 48.0) - previous.at(k / 48.0) - shift);
            if (cost < least * (1 - 1e-9)) {
                least = cost;
                best = option;
            }
            std::rotate(option.cubics.begin(), option.cubics.begin() + 1, option.cubics.end());
        }
    }
    return best;
}

/// Orders and turns the sides so that each starts where the one before it ends.
void chain(std::vector<Profile>& sides) {
    Box box;
    for (const Profile& side : sides)
        box.add(side.hull());
    for (std::size_t k = 1; k <= 4; ++k) {
        const Vec3 end = sides[k - 1].cubics.back()[3];
        const auto gap = [&](const Profile& side) { return distance(end, side.cubics.front()[0]); };
        for (std::size_t other = k; other < 4; ++other) {
            if (gap(sides[other].reversed()) < gap(sides[other]))
                sides[other] = sides[other].reversed();
            if (gap(sides[other]) < gap(sides[k]))
                std::swap(sides[k], sides[other]);
        }
        if (gap(sides[k % 4]) > 1e-3 * box.diagonal()) {
            throw Error(
                fmt::format("the curves do not meet: there is a gap of {:.3g} at ({:.4g}, {:.4g}, {:.4g})",
                            gap(sides[k % 4]), end.x, end.y, end.z));
        }
        sides[k % 4].cubics.front()[0] = end;
    }
}

} // namespace

Model assemblePatches(std::vector<Patch> patches) {
    requireRoom(patches.size());
    Box box;
    for (const Patch& patch : patches) {
        for (const Vec3& point : patch)
            requireUsable(point);
        box.add(boxAround(patch));
    }
    std::erase_if(patches, [&](const Patch& patch) {
        const auto hasArea = [&](Vec2 uv) {
            return length(areaVector(patch, uv)) > 1e-13 * box.diagonal() * box.diagonal();
        };
        return !hasArea({0.3, 0.4}) && !hasArea({0.8, 0.7});
    });
    if (patches.empty())
        throw Error("these curves make a surface without area");
    Model model = joinPatches(patches, 1e-9 * box.diagonal() + 16 * box.roundingError());
    const Orientation orientation = orient(model, Topology(model));
    for (std::size_t id = 0; id < model.size(); ++id) {
        if (orientation.flip[id])
            model.faces[id].points = flipped(model.faces[id].points);
    }
    return model;
}

void addCap(const Profile& profile, std::vector<Patch>& patches) {
    if (!profile.closed)
        throw Error("only a closed curve can be capped");
    const Vec3 centre = profile.centre();
    const Vec3 up = profile.normal();
    for (const Cubic& cubic : profile.cubics) {
        for (int k = 0; k <= 16; ++k) {
            if (dot(up, cross(pointAt(cubic, k / 16.0) - centre, tangentAt(cubic, k / 16.0))) < 0)
                throw Error("a cap would overlap itself: the whole curve must be visible from its centre");
        }
    }
    for (const Patch& patch : trace(profile, [&](std::size_t k, unsigned i) {
             return std::vector{straight(profile.cubics[k][i], centre)};
         }))
        patches.push_back(patch);
}

Model revolve(Profile profile, int axis, double degrees, double roundness) {
    if (!(std::abs(degrees) > 0 && std::abs(degrees) <= 360))
        throw Error("the angle must be from -360 to 360 degrees, and not 0");
    if (!(roundness >= 1e-12))
        throw Error("the tolerance of a revolved surface must be at least 1e-12");
    // An arc of angle a, with handles of (4/3) tan(a/4), is outside its circle by at most this.
    const auto error = [](double a) {
        return 2.0 / 27 * std::pow(std::sin(a / 4), 6) / std::pow(std::cos(a / 4), 2);
    };
    int arcs = static_cast<int>(std::ceil(std::abs(degrees) / 90));
    while (error(toRadians(degrees) / arcs) > roundness)
        ++arcs;
    const double arc = toRadians(degrees) / arcs;
    Vec3 along(0);
    along[axis] = 1;
    const double onAxis = 1e-6 * profile.hull().diagonal();
    std::vector<Patch> patches = trace(profile, [&](std::size_t k, unsigned i) {
        const Vec3 foot = along * profile.cubics[k][i];
        const Vec3 arm =
            distance(profile.cubics[k][i], foot) > onAxis ? profile.cubics[k][i] - foot : Vec3(0);
        const auto turned = [&](int step) {
            // Exact at right angles, so that the surface is exactly symmetric.
            const auto snapped = [](double value) { return std::abs(value) < 1e-15 ? 0 : value; };
            return snapped(std::cos(step * arc)) * arm + snapped(std::sin(step * arc)) * cross(along, arm);
        };
        std::vector<Cubic> path;
        for (int step = 0; step < arcs; ++step) {
            const Vec3 from = turned(step);
            const Vec3 to = turned(step + 1);
            const double handle = 4 * std::tan(arc / 4) / 3;
            path.push_back({foot + from, foot + from + handle * cross(along, from),
                            foot + to - handle * cross(along, to), foot + to});
        }
        return path;
    });
    // With u around the axis, a profile that climbs faces outward.
    for (Patch& patch : patches)
        patch = transposed(patch);
    return assemblePatches(std::move(patches));
}

Model extrude(const Profile& profile, const Vec3& offset, bool cap) {
    Profile moved = profile;
    for (Cubic& cubic : moved.cubics) {
        for (Vec3& point : cubic)
            point += offset;
    }
    std::vector<Patch> patches = trace(profile, [&](std::size_t k, unsigned i) {
        return std::vector{straight(profile.cubics[k][i], moved.cubics[k][i])};
    });
    if (offset == Vec3(0))
        throw Error("the direction of an extrusion cannot be zero");
    if (cap) {
        addCap(profile, patches);
        addCap(moved, patches);
    }
    return assemblePatches(std::move(patches));
}

Model loft(std::vector<Profile> sections, bool loop, bool cap) {
    if (sections.size() < (loop ? 3U : 2U))
        throw Error(loop ? "a loft that returns to its start needs at least 3 curves"
                         : "a loft needs at least 2 curves");
    const auto isPoint = [](const Profile& section) { return section.hull().diagonal() == 0; };
    for (std::size_t k = 1; k < sections.size(); ++k) {
        if (isPoint(sections[k - 1]) || isPoint(sections[k]))
            continue;
        if (sections[k].closed != sections[k - 1].closed)
            throw Error("the curves of a loft must be all open or all closed");
        sections[k] = alignedWith(sections[k - 1], sections[k]);
    }
    makeCompatible(sections);
    std::vector<Patch> patches = trace(sections[0], [&](std::size_t k, unsigned i) {
        std::vector<Vec3> through(sections.size());
        for (std::size_t s = 0; s < sections.size(); ++s)
            through[s] = sections[s].cubics[k][i];
        return cubicsOf(CurveKind::Natural, std::move(through), loop);
    });
    for (const Profile& end : {sections.front(), sections.back()}) {
        if (cap && !loop && !isPoint(end))
            addCap(end, patches);
    }
    return assemblePatches(std::move(patches));
}

Model fill(std::vector<Profile> sides) {
    if (sides.size() != 4)
        throw Error("a fill needs four curves");
    chain(sides);
    std::vector<Profile> rows{sides[0], sides[2].reversed()};
    std::vector<Profile> columns{sides[3].reversed(), sides[1]};
    makeCompatible(rows);
    makeCompatible(columns);
    // The blends are linear, so the Coons formula holds for the control points at their own parameters.
    const auto parameters = [](const Profile& a, const Profile& b) {
        std::vector<Profile> rulers;
        for (const std::size_t count : {a.cubics.size(), b.cubics.size()}) {
            Profile& ruler = rulers.emplace_back();
            for (std::size_t k = 0; k < count; ++k)
                ruler.cubics.push_back(straight(Vec3(1.0 * k / count), Vec3((k + 1.0) / count)));
        }
        makeCompatible(rulers);
        return rulers[0].cubics;
    };
    const std::vector<Cubic> us = parameters(sides[0], sides[2]);
    const std::vector<Cubic> vs = parameters(sides[1], sides[3]);
    return assemblePatches(trace(rows[0], [&](std::size_t k, unsigned i) {
        const double u = us[k][i].x;
        const auto excess = [&](const Profile& row) {
            return row.cubics[k][i] - between(row.cubics.front()[0], row.cubics.back()[3], u);
        };
        std::vector<Cubic> path(vs.size());
        for (std::size_t at = 0; at < 4 * vs.size(); ++at) {
            const std::size_t step = at / 4;
            const std::size_t j = at % 4;
            path[step][j] = between(columns[0].cubics[step][j], columns[1].cubics[step][j], u) +
                            between(excess(rows[0]), excess(rows[1]), vs[step][j].x);
        }
        return path;
    }));
}

Model gridSurface(CurveKind kind, std::size_t columns, const std::vector<Vec3>& points,
                  std::array<bool, 2> closed) {
    if (columns == 0 || points.size() % columns != 0)
        throw Error(fmt::format("{} points do not make rows of {}", points.size(), columns));
    std::vector<Profile> rows;
    for (auto row = points.begin(); row != points.end(); row += static_cast<std::ptrdiff_t>(columns)) {
        rows.push_back({cubicsOf(kind, {row, row + static_cast<std::ptrdiff_t>(columns)}, closed[0])});
    }
    if (rows.size() < 2)
        throw Error("a surface needs at least 2 rows of points");
    return assemblePatches(trace(rows[0], [&](std::size_t k, unsigned i) {
        std::vector<Vec3> column(rows.size());
        for (std::size_t row = 0; row < rows.size(); ++row)
            column[row] = rows[row].cubics[k][i];
        return cubicsOf(kind, std::move(column), closed[1]);
    }));
}

} // namespace loftsman
