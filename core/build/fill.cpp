#include "core/build/from_curves.hpp"
#include "core/build/pairing.hpp"
#include "core/build/ruler.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/fold.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Orders and turns the sides so that each starts where the one before it ends.
void chain(std::vector<Profile>& sides) {
    Box box;
    for (const Profile& side : sides)
        box.add(side.hull());
    for (std::size_t k = 1; k <= sides.size(); ++k) {
        const Vec3 end = sides[k - 1].cubics.back()[3];
        const auto gap = [&](const Profile& side) { return distance(end, side.cubics.front()[0]); };
        for (std::size_t other = k; other < sides.size(); ++other) {
            if (gap(sides[other].reversed()) < gap(sides[other]))
                sides[other] = sides[other].reversed();
            if (gap(sides[other]) < gap(sides[k]))
                std::swap(sides[k], sides[other]);
        }
        if (gap(sides[k % sides.size()]) > 1e-3 * box.diagonal()) {
            throw Error(
                fmt::format("the curves do not meet: there is a gap of {:.3g} at ({:.4g}, {:.4g}, {:.4g})",
                            gap(sides[k % sides.size()]), end.x, end.y, end.z));
        }
        sides[k % sides.size()].cubics.front()[0] = end;
    }
}

std::vector<Patch> coonsPatches(const std::vector<Profile>& sides) {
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
                ruler.cubics.push_back(straightCubic(Vec3(1.0 * k / count), Vec3((k + 1.0) / count)));
        }
        makeCompatible(rulers);
        return rulers[0].cubics;
    };
    const std::vector<Cubic> us = parameters(sides[0], sides[2]);
    const std::vector<Cubic> vs = parameters(sides[1], sides[3]);
    return trace(rows[0], [&](std::size_t k, unsigned i) {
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
    });
}

/// A Coons surface in each corner, between the middles of the sides there and the centre. They meet at slight
/// angles.
Model starSurface(const std::vector<Profile>& sides, const Profile& loop) {
    std::vector<Profile> halves;
    std::size_t most = 2;
    for (const Profile& side : sides) {
        const Ruler ruler(side);
        double middle = ruler.parameterAt(ruler.total() / 2);
        middle = std::abs(ruler.lengthAt(std::round(middle)) / ruler.total() - 0.5) < 0.1 ? std::round(middle)
                                                                                          : middle;
        for (const Vec2 range : {Vec2(0, middle), Vec2(middle, side.cubics.size())})
            most = std::max(most, halves.emplace_back(Profile{ruler.part(range.x, range.y)}).cubics.size());
    }
    for (Profile& half : halves) {
        while (half.cubics.size() < most) {
            const auto longest =
                std::max_element(half.cubics.begin(), half.cubics.end(), [](const Cubic& a, const Cubic& b) {
                    return polygonLength(a) < polygonLength(b);
                });
            const Cubic rest = piece(*longest, 0.5, 1);
            *longest = piece(*longest, 0, 0.5);
            half.cubics.insert(longest + 1, rest);
        }
    }
    const Vec3 centre = loop.centre();
    const Vec3 normal = loop.normal();
    std::vector<Profile> spokes;
    for (std::size_t k = 0; k < sides.size(); ++k) {
        const Vec3 middle = halves[2 * k].end();
        const Vec3 arm = middle - centre - dot(middle - centre, normal) * normal;
        const Vec3 level = centre + arm / 3.0;
        Profile& spoke = spokes.emplace_back();
        for (std::size_t step = 0; step < most; ++step)
            spoke.cubics.push_back(piece(Cubic{middle, between(middle, level, 0.5), level, centre},
                                         1.0 * step / most, (step + 1.0) / most));
    }
    PatchSet set;
    for (std::size_t k = 0; k < sides.size(); ++k) {
        const std::size_t next = (k + 1) % sides.size();
        for (const Patch& patch :
             coonsPatches({halves[2 * k + 1], halves[2 * next], spokes[next], spokes[k].reversed()}))
            set.patches.push_back(patch);
    }
    set.faces.assign(set.patches.size(), {.source = 0});
    return set.assembled();
}

/// Whether no patch folds or faces against the others.
bool facesOneWay(const Model& model, const Vec3& normal, bool flat) {
    const Vec3 facing = dot(areaVector(model.patch(0), Vec2(0.5)), normal) < 0 ? -normal : normal;
    for (std::size_t id = 0; id < model.size(); ++id) {
        const Patch inner = subPatch(model.patch(id), Vec2(0.01), Vec2(0.99));
        const Vec3 own = areaVector(inner, Vec2(0.5));
        if ((flat && dot(own, facing) <= 0) || !isProvedUnfolded(inner, own))
            return false;
    }
    return true;
}

/// Four sides from any number: some are points, or several are one.
std::vector<Profile> asFour(std::vector<Profile> sides) {
    const auto pointAfter = [&](std::size_t k) {
        sides.insert(sides.begin() + static_cast<std::ptrdiff_t>(k) + 1,
                     Profile{{straightCubic(sides[k].end(), sides[k].end())}});
    };
    if (sides.size() == 2)
        pointAfter(0);
    if (sides.size() == 3)
        pointAfter(sides[1].hull().diagonal() == 0 ? 2 : 1);
    while (sides.size() > 4) {
        const auto turnAfter = [&](std::size_t k) {
            return angleBetween(directionAt(sides[k].cubics.back(), 1),
                                directionAt(sides[k + 1].cubics.front(), 0));
        };
        std::size_t slightest = 0;
        for (std::size_t k = 1; k + 1 < sides.size(); ++k)
            slightest = turnAfter(k) < turnAfter(slightest) ? k : slightest;
        const auto next = sides.begin() + static_cast<std::ptrdiff_t>(slightest) + 1;
        sides[slightest].cubics.insert(sides[slightest].cubics.end(), next->cubics.begin(),
                                       next->cubics.end());
        sides.erase(next);
    }
    return sides;
}

} // namespace

Model fill(std::vector<Profile> sides) {
    if (sides.empty() || (sides.size() == 1 && !sides[0].closed))
        throw Error("a fill needs a closed curve, or two or more that make a loop");
    chain(sides);
    Profile loop{{}, true};
    for (const Profile& side : sides) {
        if (!isPoint(side))
            loop.cubics.insert(loop.cubics.end(), side.cubics.begin(), side.cubics.end());
    }
    const std::optional<Plane> plane = loop.cubics.empty() ? std::nullopt : planeOf(loop);
    if (!plane)
        throw Error("these curves make a surface without area");
    const bool flat = plane->holds(regionsOf({loop})[0][0]);
    if (sides.size() == 4 || (sides.size() > 1 && sides.size() < 4 && !flat)) {
        Model model = assemblePatches(coonsPatches(asFour(sides)));
        if (facesOneWay(model, plane->normal(), flat))
            return model;
    }
    if (const std::vector<Profile> stretches = sidesBetweenCorners(loop);
        !flat && stretches.size() > 2 && isVisibleFromCentre(loop)) {
        Model model = starSurface(stretches, loop);
        if (facesOneWay(model, plane->normal(), true))
            return model;
    }
    PatchSet set;
    try {
        Cap::trimmed({loop}).addTo(set);
    } catch (const Error&) {
        if (flat || sides.size() == 1)
            throw;
        return assemblePatches(coonsPatches(asFour(sides)));
    }
    return set.assembled();
}

} // namespace loftsman
