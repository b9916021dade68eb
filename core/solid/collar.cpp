#include "core/solid/collar.hpp"

#include "core/surface/differential.hpp"
#include "core/surface/topology.hpp"

#include <map>

namespace loftsman {
namespace {

/// An open side, taken anticlockwise.
struct Hem {
    SideId side;
    std::array<PointId, 4> ids;
    Cubic curve;
    std::size_t next = none;
    std::size_t previous = none;
    Vec3 spoke{0}; ///< the way out from its start, which gets one unit away from the border

    [[nodiscard]] Vec3 alongAt(double t) const {
        return unitOrZero(tangentAt(curve, std::clamp(t, 1e-6, 1 - 1e-6)));
    }
    [[nodiscard]] Vec3 outwardAt(const Model& model, double t) const {
        return cross(alongAt(t), normal(model.patch(patchOfSide(side)),
                                        sideParameter(side % 4, runsAnticlockwise(side % 4) ? t : 1 - t)));
    }
};

std::vector<Hem> hemsOf(const Model& sheet) {
    const Topology topology(sheet);
    std::vector<Hem> hems;
    std::map<PointId, std::size_t> starting;
    for (SideId side = 0; side < 4 * sheet.size(); ++side) {
        if (topology.kind(topology.edgeOf(side)) != EdgeKind::Open)
            continue;
        Hem& hem = hems.emplace_back(Hem{side, sidePoints(sheet, side), sideCurve(sheet, side)});
        if (!runsAnticlockwise(side % 4)) {
            std::ranges::reverse(hem.ids);
            hem.curve = reversed(hem.curve);
        }
        starting[hem.ids[0]] = hems.size() - 1;
    }
    for (std::size_t k = 0; k < hems.size(); ++k)
        hems[hems[k].next = starting.at(hems[k].ids[3])].previous = k;
    return hems;
}

/// The spokes near a corner lean as its own does, or they would cross it.
void findSpokes(const Model& sheet, std::vector<Hem>& hems, double width) {
    std::vector<bool> corners;
    corners.reserve(hems.size());
    for (Hem& hem : hems) {
        const Vec3 before = hems[hem.previous].outwardAt(sheet, 1);
        const Vec3 after = hem.outwardAt(sheet, 0);
        hem.spoke = (before + after) / std::max(1 + dot(before, after), 0.05);
        corners.push_back(dot(before, after) < 0.99);
    }
    for (std::size_t corner = 0; corner < hems.size(); ++corner) {
        const double lean = corners[corner] ? dot(hems[corner].spoke, hems[corner].alongAt(0)) : 0;
        const double reach = 2.5 * width * lean;
        for (const bool ahead : {true, false}) {
            double gone = 0;
            for (std::size_t at = corner; gone < reach;) {
                const std::size_t passed = ahead ? at : hems[at].previous;
                at = ahead ? hems[at].next : passed;
                gone += polygonLength(hems[passed].curve);
                if (corners[at])
                    break;
                hems[at].spoke +=
                    (ahead ? lean : -lean) * std::max(0.0, 1 - gone / reach) * hems[at].alongAt(0);
            }
        }
    }
}

} // namespace

void addCollar(Model& sheet, double width) {
    std::vector<Hem> hems = hemsOf(sheet);
    if (std::ranges::any_of(hems, [](const Hem& hem) { return hem.previous == none; }))
        return;
    findSpokes(sheet, hems, width);
    std::map<PointId, std::array<PointId, 4>> lines;
    const auto lineFrom = [&](PointId from, const Vec3& way) {
        const auto [found, fresh] = lines.try_emplace(from, std::array{from, from, from, from});
        for (unsigned k = 1; k < 4 && fresh; ++k)
            found->second[k] = sheet.addPoint(sheet.points[from] + way * (width * k / 3));
        return found->second;
    };
    for (const Hem& hem : hems) {
        Cubic ways{hem.spoke, {}, {}, hems[hem.next].spoke};
        const Vec2 leans(dot(ways[0], hem.alongAt(0)), dot(ways[3], hem.alongAt(1)));
        for (const int k : {1, 2})
            ways[k] =
                hem.outwardAt(sheet, k / 3.0) + between(leans.x, leans.y, k / 3.0) * hem.alongAt(k / 3.0);
        ways = cubicThrough(ways);
        Face face = sheet.faces[patchOfSide(hem.side)];
        face.creases = 0;
        for (unsigned k = 0; k < 16; ++k)
            face.points[k ^ 3U] = lineFrom(hem.ids[k % 4], ways[k % 4])[k / 4];
        sheet.faces.push_back(face);
    }
}

} // namespace loftsman
