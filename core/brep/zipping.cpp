#include "core/brep/zipping.hpp"

#include "core/base/roots.hpp"
#include "core/base/sorted.hpp"

namespace loftsman {
namespace {

/// In reaches. Each of two edges may be one from where they were meant to be.
constexpr double zipReaches = 2;

/// In reaches. Curves that leave a vertex in one direction stay within reach of each other for so long.
constexpr double touchEndReaches = 100;

void markChanged(Brep& brep, BrepEdge& edge) {
    edge.sides.clear();
    for (const std::uint32_t face : edge.faces) {
        if (face != none)
            brep.faces[face].changed = true;
    }
}

/// Cuts an edge at a vertex, if that is on it and not at an end.
void cutEdgeAt(Brep& brep, std::uint32_t id, std::uint32_t vertex) {
    BrepEdge& edge = brep.edges[id];
    const Vec3& point = brep.vertices[vertex].point;
    const double reach = zipReaches * brep.reach();
    if (std::ranges::count(edge.vertices, vertex) > 0 || edge.path.box().distanceTo(point) > reach)
        return;
    const CurveFoot foot = edge.path.nearest(point);
    if (foot.distance > reach || foot.t <= edge.path.from() || foot.t >= edge.path.to())
        return;
    markChanged(brep, edge);
    BrepEdge rest = edge;
    rest.path = EdgePath(edge.path.path(), foot.t, edge.path.to());
    edge.path = EdgePath(edge.path.path(), edge.path.from(), foot.t);
    rest.vertices[0] = edge.vertices[1] = vertex;
    brep.edges.push_back(std::move(rest));
}

/// A place, away from their ends, at which two edges touch without running together.
std::optional<Vec3> touchOf(const Brep& brep, const BrepEdge& a, const BrepEdge& b) {
    const double reach = zipReaches * brep.reach();
    if (!boxesMeet(grownBy(a.path.box(), reach), b.path.box()))
        return std::nullopt;
    const auto parting = [&](double t) {
        const CurveFoot on = a.path.at(t);
        return dot(on.point - b.path.nearest(on.point).point, on.tangent);
    };
    const std::vector<double> ts = a.path.samples();
    Vec2 last(ts[0], parting(ts[0]));
    for (const double t : std::span(ts).subspan(1)) {
        const Vec2 next(t, parting(t));
        if (const double noise = 1e-3 * brep.precision; last.y < -noise && next.y >= -noise) {
            const CurveFoot foot = b.path.nearest(a.path.pointAt(rootBetween(parting, last, next, noise)));
            const bool atEnd = std::ranges::any_of(
                std::array{a.vertices[0], a.vertices[1], b.vertices[0], b.vertices[1]},
                [&](std::uint32_t vertex) {
                    return distance(brep.vertices[vertex].point, foot.point) < touchEndReaches * brep.reach();
                });
            if (foot.distance <= reach && !atEnd)
                return foot.point;
        }
        last = next;
    }
    return std::nullopt;
}

/// Where a face is pinched to no width, its two sides get one vertex.
void cutAtTouches(Brep& brep) {
    for (const std::vector<std::uint32_t>& edges : brep.edgesByFace()) {
        for (const std::uint32_t fresh : edges) {
            for (const std::uint32_t other :
                 brep.edges[fresh].sides.empty() ? std::span(edges) : std::span<const std::uint32_t>()) {
                const std::optional<Vec3> point =
                    other != fresh ? touchOf(brep, brep.edges[fresh], brep.edges[other]) : std::nullopt;
                if (!point)
                    continue;
                const std::uint32_t vertex = brep.addVertex(*point);
                cutEdgeAt(brep, fresh, vertex);
                cutEdgeAt(brep, other, vertex);
            }
        }
    }
}

/// Where a face has no width, its two sides must be divided alike.
void cutAtVertices(Brep& brep) {
    for (std::size_t count = 0; count != brep.edges.size();) {
        count = brep.edges.size();
        for (const std::vector<std::uint32_t>& edges : brep.edgesByFace()) {
            std::vector<std::uint32_t> all;
            std::vector<std::uint32_t> fresh;
            for (const std::uint32_t id : edges) {
                std::ranges::copy(brep.edges[id].vertices, std::back_inserter(all));
                if (brep.edges[id].sides.empty())
                    std::ranges::copy(brep.edges[id].vertices, std::back_inserter(fresh));
            }
            all = sortedUnique(std::move(all));
            for (const std::uint32_t id : edges) {
                for (const std::uint32_t vertex : brep.edges[id].sides.empty() ? all : fresh)
                    cutEdgeAt(brep, id, vertex);
            }
        }
    }
}

/// The vertex at which an edge starts, or ends, with the face on its left.
std::uint32_t endOn(const BrepEdge& edge, std::uint32_t face, bool last) {
    return edge.vertices[(edge.faces[0] == face) == last ? 1 : 0];
}

bool runTogether(const Brep& brep, std::uint32_t face, const BrepEdge& a, const BrepEdge& b) {
    return endOn(a, face, false) == endOn(b, face, true) && endOn(a, face, true) == endOn(b, face, false) &&
           std::ranges::all_of(std::array{0.5, 0.2, 0.8}, [&](double share) {
               return b.path.nearest(a.path.atShare(share).point).distance <= zipReaches * brep.reach();
           });
}

/// Returns whether any pair was found.
bool zipPairs(Brep& brep) {
    const std::vector<std::vector<std::uint32_t>> edgesOf = brep.edgesByFace();
    std::vector<bool> taken(brep.edges.size());
    for (std::uint32_t face = 0; face < brep.faces.size(); ++face) {
        for (const std::uint32_t lost : edgesOf[face]) {
            for (const std::uint32_t kept : brep.edges[lost].sides.empty()
                                                ? std::span(edgesOf[face])
                                                : std::span<const std::uint32_t>()) {
                BrepEdge& a = brep.edges[kept];
                BrepEdge& b = brep.edges[lost];
                if (kept == lost || taken[kept] || taken[lost] || !runTogether(brep, face, a, b))
                    continue;
                taken[kept] = taken[lost] = true;
                a.faces[a.faces[0] == face ? 0 : 1] = b.across(face);
                a.smoothDegrees = std::max(0.0, b.smoothDegrees);
                markChanged(brep, a);
                b.faces = {none, none};
            }
        }
    }
    return std::erase_if(brep.edges, [](const BrepEdge& edge) { return edge.faces[0] == edge.faces[1]; }) > 0;
}

} // namespace

void zipUp(Brep& brep) {
    const std::vector<std::vector<std::uint32_t>> before = brep.edgesByFace();
    std::erase_if(brep.edges, [&](const BrepEdge& edge) {
        return edge.sides.empty() && edge.vertices[0] == edge.vertices[1] &&
               edge.path.length() <= 4 * zipReaches * brep.reach();
    });
    cutAtTouches(brep);
    cutAtVertices(brep);
    while (zipPairs(brep)) {
    }
    const std::vector<std::vector<std::uint32_t>> after = brep.edgesByFace();
    for (std::uint32_t face = 0; face < brep.faces.size(); ++face)
        brep.faces[face].gone = brep.faces[face].gone || (after[face].empty() && !before[face].empty());
}

} // namespace loftsman
