#include "core/region/creases.hpp"

#include "core/base/parallel.hpp"
#include "core/region/geometry.hpp"

#include <utility>

namespace loftsman {
namespace {

struct Crease {
    int axis;
    double value;
    double noise; ///< nearer than this is on it
};

std::vector<Crease> creasesOf(const Region& region, const RegionFace& face, double radians) {
    if (face.surface->knots(0, -infinity, infinity).empty() &&
        face.surface->knots(1, -infinity, infinity).empty())
        return {};
    Domain box = Domain::empty();
    for (const Trim& trim : face.trims) {
        for (int k = 0; k <= 8; ++k)
            box.add(face.surface->domain().clamp(placeAlong(region, trim, k / 8.0)));
    }
    std::vector<Crease> creases;
    for (int axis = 0; axis < 2 && !face.trims.empty(); ++axis) {
        const double margin = 1e-4 * box.size()[axis];
        for (const double knot : face.surface->knots(axis, box.min[axis] + margin, box.max[axis] - margin)) {
            const auto normalAt = [&](int k, double side) {
                Vec2 uv = between(box.min, box.max, (k + 0.5) / 7);
                uv[axis] = knot + side * 1e-6 * margin;
                const SurfacePoint on = face.surface->at(uv);
                return cross(on.du, on.dv);
            };
            bool sharp = false;
            for (int k = 0; k < 7 && !sharp; ++k)
                sharp = angleBetween(normalAt(k, -1), normalAt(k, 1)) > radians;
            if (sharp)
                creases.push_back({axis, knot, margin / 10});
        }
    }
    return creases;
}

/// Adds the parameters at which a trim passes from one side of a crease to the other, or starts or
/// stops running along it.
void addCrossings(const RegionEdge& edge, const Trim& trim, const Crease& crease, std::vector<double>& cuts) {
    const auto height = [&](double t) { return trim.place(t)[crease.axis] - crease.value; };
    const std::vector<double> knots = edge.path->knots(edge.from, edge.to);
    for (std::size_t k = 0; k < knots.size(); ++k) {
        const auto runsAlong = [&](double end) {
            return std::max({std::abs(height(knots[k])), std::abs(height(between(knots[k], end, 0.4))),
                             std::abs(height(end))}) <= crease.noise;
        };
        if (runsAlong(k > 0 ? knots[k - 1] : edge.from) !=
            runsAlong(k + 1 < knots.size() ? knots[k + 1] : edge.to))
            cuts.push_back(knots[k]);
    }
    const int steps = 32 + 4 * static_cast<int>(knots.size());
    std::optional<double> last;
    for (int k = 0; k <= steps; ++k) {
        const double t = between(edge.from, edge.to, 1.0 * k / steps);
        if (std::abs(height(t)) <= crease.noise)
            continue;
        if (last && (height(*last) < 0) != (height(t) < 0)) {
            Vec2 range(*last, t);
            for (int round = 0; round < 50; ++round) {
                const double middle = (range.x + range.y) / 2;
                range[(height(middle) < 0) == (height(t) < 0) ? 1 : 0] = middle;
            }
            cuts.push_back(range.x);
        }
        last = t;
    }
}

void addCrossings(const Region& region, const Sheet& sheet, const Crease& crease,
                  std::vector<std::vector<double>>& cuts) {
    for (const Loop& loop : sheet.loops) {
        for (const Trim& trim : loop)
            addCrossings(region.edges[trim.edge], trim, crease, cuts[trim.edge]);
    }
}

/// No trim of the sheet may cross the crease.
std::vector<Sheet> divide(Region& region, const Sheet& sheet, const Crease& crease) {
    const int along = 1 - crease.axis;
    const auto isAbove = [&](const Trim& trim) {
        double farthest = 0;
        for (int k = 0; k <= 4; ++k) {
            const double height = placeAlong(region, trim, k / 4.0)[crease.axis] - crease.value;
            farthest = std::abs(height) > std::abs(farthest) ? height : farthest;
        }
        // A trim on the crease goes with the part on its left.
        const bool rising = placeAlong(region, trim, 1)[along] > placeAlong(region, trim, 0)[along];
        return std::abs(farthest) > 2 * crease.noise ? farthest > 0 : rising == (crease.axis == 1);
    };
    std::array<std::vector<Trim>, 2> halves;
    std::vector<std::pair<double, std::uint32_t>> crossings;
    for (const Loop& loop : sheet.loops) {
        for (std::size_t k = 0; k < loop.size(); ++k) {
            halves[isAbove(loop[k]) ? 1 : 0].push_back(loop[k]);
            if (isAbove(loop[k]) != isAbove(loop[(k + 1) % loop.size()]))
                crossings.emplace_back(placeAlong(region, loop[k], 1)[along],
                                       vertexOf(region, loop[k], true));
        }
    }
    if (crossings.empty())
        return {sheet};
    std::sort(crossings.begin(), crossings.end());
    for (std::size_t k = 1; k < crossings.size(); k += 2) {
        std::array<Vec3, 2> ends{Vec3(crease.value), Vec3(crease.value)};
        ends[0][along] = crossings[k - 1].first;
        ends[1][along] = crossings[k].first;
        RegionFace scratch{region.faces[sheet.face].surface, {}};
        addTrim(region, scratch, linePath(ends[0], ends[1]), 0, 1);
        region.edges.back().vertices = {crossings[k - 1].second, crossings[k].second};
        for (int half = 0; half < 2; ++half) {
            halves[half].push_back(scratch.trims[0]);
            halves[half].back().reversed = half != crease.axis;
        }
    }
    std::vector<Sheet> sheets;
    for (int half = 0; half < 2; ++half) {
        Domain domain = sheet.domain;
        (half == 0 ? domain.max : domain.min)[crease.axis] =
            crease.value + (half == 0 ? -1e-6 : 1e-6) * crease.noise;
        for (Sheet& part : sheetsOf(region, sheet.face, domain, halves[half]))
            sheets.push_back(std::move(part));
    }
    return sheets;
}

/// Empty unless the trims make one plain ring.
Loop ringOf(const Region& region, const std::vector<Trim>& trims) {
    Loop loop;
    for (auto next = trims.begin(); loop.size() < trims.size();) {
        loop.push_back(*next);
        const auto follows = [&](const Trim& trim) {
            return vertexOf(region, trim, false) == vertexOf(region, loop.back(), true);
        };
        next = std::ranges::find_if(trims, follows);
        if (std::ranges::count_if(trims, follows) != 1 ||
            (next == trims.begin()) != (loop.size() == trims.size()))
            return {};
    }
    return loop;
}

} // namespace

std::vector<Sheet> cutAlongCreases(Region& region, double radians) {
    std::vector<std::vector<Crease>> creases(region.faces.size());
    std::vector<std::vector<Sheet>> ofFace(region.faces.size());
    parallelFor(region.faces.size(), 2, [&](std::size_t id) {
        const RegionFace& face = region.faces[id];
        if (Loop ring = face.bystander ? ringOf(region, face.trims) : Loop(); ring.size() > 2) {
            ofFace[id]
                .emplace_back(Sheet{static_cast<std::uint32_t>(id), {}, {}})
                .loops.push_back(std::move(ring));
            return;
        }
        creases[id] = creasesOf(region, face, radians);
        ofFace[id] = sheetsOf(region, static_cast<std::uint32_t>(id), face.surface->domain(), face.trims);
    });
    std::vector<Sheet> sheets;
    for (std::vector<Sheet>& own : ofFace)
        std::move(own.begin(), own.end(), std::back_inserter(sheets));
    if (std::ranges::all_of(creases, &std::vector<Crease>::empty))
        return sheets;
    // Along u and then along v, so that the edges of the first are cut by the second.
    for (int axis = 0; axis < 2; ++axis) {
        std::vector<std::vector<double>> cuts(region.edges.size());
        for (const Sheet& sheet : sheets) {
            for (const Crease& crease : creases[sheet.face]) {
                if (crease.axis == axis)
                    addCrossings(region, sheet, crease, cuts);
            }
        }
        cutSheets(region, sheets, std::move(cuts));
        for (Sheet& sheet : std::exchange(sheets, {})) {
            const std::vector<Crease>& own = creases[sheet.face];
            std::vector<Sheet> parts{std::move(sheet)};
            for (const Crease& crease : own) {
                for (Sheet& part : crease.axis == axis ? std::exchange(parts, {}) : std::vector<Sheet>()) {
                    const bool reached =
                        part.domain.min[axis] < crease.value && crease.value < part.domain.max[axis];
                    for (Sheet& piece : reached ? divide(region, part, crease) : std::vector{std::move(part)})
                        parts.push_back(std::move(piece));
                }
            }
            std::move(parts.begin(), parts.end(), std::back_inserter(sheets));
        }
    }
    return sheets;
}

void clipFace(Region& region, RegionFace& face, const Domain& keep) {
    const auto id = static_cast<std::uint32_t>(region.faces.size());
    region.faces.push_back(face);
    std::vector<Sheet> sheets = sheetsOf(region, id, {}, face.trims);
    for (int side = 0; side < 4; ++side) {
        const int axis = side / 2;
        const Crease line{axis, (side % 2 == 0 ? keep.min : keep.max)[axis], 1e-5 * keep.size()[axis]};
        std::vector<std::vector<double>> cuts(region.edges.size());
        for (const Sheet& sheet : sheets)
            addCrossings(region, sheet, line, cuts);
        cutSheets(region, sheets, std::move(cuts));
        for (const Sheet& sheet : std::exchange(sheets, {})) {
            for (Sheet& part : divide(region, sheet, line)) {
                double farthest = 0;
                for (const Vec2& uv : polygonOf(region, part.loops[0]))
                    farthest = std::abs(uv[axis] - line.value) > std::abs(farthest) ? uv[axis] - line.value
                                                                                    : farthest;
                if ((farthest > 0) == (side % 2 == 0))
                    sheets.push_back(std::move(part));
            }
        }
    }
    region.faces.pop_back();
    face.trims.clear();
    for (const Sheet& sheet : sheets) {
        for (const Loop& loop : sheet.loops)
            face.trims.insert(face.trims.end(), loop.begin(), loop.end());
    }
}

} // namespace loftsman
