#include "core/envelope/cut_triangle.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/region/triangulation.hpp"

#include <numeric>

namespace loftsman {
namespace {

constexpr std::uint32_t firstTriangle = 1U << 31U;

double planeCross(const Vec2& a, const Vec2& b) {
    return a.x * b.y - a.y * b.x;
}

/// Adds the points at which the edges of one triangle pass through another. Each test is made with its
/// points in rising order, so that all triangles that need it get the same answer.
void addEdgePiercings(const TriangleMesh& mesh, std::uint32_t id, std::uint32_t wall,
                      std::vector<CutTriangle::Node>& found) {
    const Triple& own = mesh.triangles[id];
    const Triple& corners = mesh.triangles[wall];
    const Vec3 facing = mesh.areaOf(wall);
    std::array<double, 3> heights{};
    std::ranges::transform(own, heights.begin(), [&](std::uint32_t v) {
        return std::ranges::count(corners, v) > 0 ? 0 : dot(mesh.points[v] - mesh.points[corners[0]], facing);
    });
    for (unsigned k = 0; k < 3; ++k) {
        const auto [from, to] =
            own[k] < own[(k + 1) % 3] ? std::pair(k, (k + 1) % 3) : std::pair((k + 1) % 3, k);
        if (heights[from] * heights[to] >= 0)
            continue;
        const Vec3& start = mesh.points[own[from]];
        const Vec3& end = mesh.points[own[to]];
        unsigned lefts = 0;
        for (unsigned j = 0; j < 3; ++j) {
            const auto [low, high] = std::minmax(corners[j], corners[(j + 1) % 3]);
            const double volume =
                dot(cross(end - start, mesh.points[high] - mesh.points[low]), mesh.points[low] - start);
            lefts += (volume > 0) == (low == corners[j]) ? 1 : 0;
        }
        if (lefts % 3 == 0)
            found.push_back({{own[from], own[to], firstTriangle + wall},
                             between(start, end, heights[from] / (heights[from] - heights[to]))});
    }
}

} // namespace

/// An edge of the triangle, or where another crosses it.
struct CutTriangle::Line {
    std::uint32_t other = none;
    Vec3 way{0};
    std::vector<std::uint32_t> nodes;
};

CutTriangle::CutTriangle(const TriangleTree& tree, std::uint32_t triangle,
                         std::span<const std::uint8_t> hidden) {
    const TriangleMesh& mesh = tree.mesh();
    const Triple& own = mesh.triangles[triangle];
    const std::array<Vec3, 3> corners = mesh.cornersOf(triangle);
    const Vec3 facing = unitOrZero(mesh.areaOf(triangle));
    axes_[0] = unitOrZero(corners[1] - corners[0]);
    axes_[1] = cross(facing, axes_[0]);
    std::vector<Line> lines(3);
    for (unsigned k = 0; k < 3; ++k) {
        nodes.push_back({{own[k], none, none}, corners[k]});
        lines[k] = {none, corners[(k + 1) % 3] - corners[k], {k, (k + 1) % 3}};
    }
    const Box box = boxAround(corners);
    std::vector<Node> ends;
    const auto visit = [&](std::uint32_t other) {
        const Triple& theirs = mesh.triangles[other];
        ends.clear();
        for (unsigned k = 0; k < 9; ++k) {
            if (own[k / 3] != theirs[k % 3])
                continue;
            ends.push_back(nodes[k / 3]);
            if (own[(k / 3 + 1) % 3] == theirs[(k + 2) % 3])
                lines[k / 3].other = other;
        }
        if (ends.size() > 1 || hidden[other] != 0 || !boxesMeet(box, boxAround(mesh.cornersOf(other))))
            return;
        addEdgePiercings(mesh, other, triangle, ends);
        const std::size_t first = ends.size();
        addEdgePiercings(mesh, triangle, other, ends);
        if (ends.size() != 2)
            return;
        lines.push_back({other, cross(mesh.areaOf(other), facing), {numberOf(ends[0]), numberOf(ends[1])}});
        for (std::size_t k = 3 * first; k < 6; ++k) {
            if (std::minmax(own[k % 3], own[(k + 1) % 3]) ==
                std::minmax(ends[k / 3].name[0], ends[k / 3].name[1]))
                lines[k % 3].nodes.push_back(lines.back().nodes[k / 3]);
        }
    };
    tree.search([&](const Box& other) { return boxesMeet(box, other); }, visit);
    crossLines(lines, triangle);
    for (Line& line : lines)
        addSides(line);
    linkSides();
    findPieces();
}

std::uint32_t CutTriangle::numberOf(const Node& node) {
    const auto number =
        static_cast<std::uint32_t>(std::ranges::find(nodes, node.name, &Node::name) - nodes.begin());
    if (number == nodes.size())
        nodes.push_back(node);
    return number;
}

void CutTriangle::crossLines(std::vector<Line>& lines, std::uint32_t own) {
    std::vector<Vec2> places(nodes.size());
    for (std::uint32_t node = 0; node < places.size(); ++node)
        places[node] = placeOf(node);
    const auto heightsOver = [&](const Line& line, const Line& of) {
        return Vec2(planeCross(flat(line.way), places[of.nodes[0]] - places[line.nodes[0]]),
                    planeCross(flat(line.way), places[of.nodes[1]] - places[line.nodes[0]]));
    };
    for (auto one = lines.begin() + 3; one != lines.end(); ++one) {
        for (auto other = one + 1; other != lines.end(); ++other) {
            const Vec2 first = heightsOver(*other, *one);
            const Vec2 second = first.x * first.y < 0 ? heightsOver(*one, *other) : Vec2(0);
            if (second.x * second.y >= 0 ||
                std::find_first_of(one->nodes.begin(), one->nodes.begin() + 2, other->nodes.begin(),
                                   other->nodes.begin() + 2) != one->nodes.begin() + 2)
                continue;
            PointName name{firstTriangle + own, firstTriangle + one->other, firstTriangle + other->other};
            std::ranges::sort(name);
            one->nodes.push_back(static_cast<std::uint32_t>(nodes.size()));
            other->nodes.push_back(one->nodes.back());
            nodes.push_back({name, between(nodes[one->nodes[0]].point, nodes[one->nodes[1]].point,
                                           first.x / (first.x - first.y))});
        }
    }
}

/// In pairs, so that the reverse of side k is k ^ 1.
void CutTriangle::addSides(Line& line) {
    const Vec3 origin = nodes[line.nodes[0]].point;
    std::ranges::sort(line.nodes, {},
                      [&](std::uint32_t node) { return dot(nodes[node].point - origin, line.way); });
    const Vec2 way = flat(line.way);

    for (std::size_t k = 1; k < line.nodes.size(); ++k) {
        sides.push_back({{line.nodes[k - 1], line.nodes[k]}, line.other, std::atan2(way.y, way.x)});
        sides.push_back({{line.nodes[k], line.nodes[k - 1]}, line.other, std::atan2(-way.y, -way.x)});
    }
}

void CutTriangle::linkSides() {
    std::vector<std::uint32_t>& order = byStart_;
    order.resize(sides.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::uint32_t side) {
        return std::tie(nodes[sides[side].nodes[0]].name, sides[side].angle);
    });
    for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
        while (end < order.size() && sides[order[end]].nodes[0] == sides[order[first]].nodes[0])
            ++end;
        for (std::size_t k = first; k < end; ++k)
            sides[order[k] ^ 1U].next = order[(k == first ? end : k) - 1];
    }
}

double CutTriangle::areaWithin(std::uint32_t side) const {
    const Vec3& origin = nodes[sides[side].nodes[0]].point;
    double sum = 0;
    for (std::uint32_t at = sides[side].next; at != side; at = sides[at].next)
        sum += planeCross(flat(nodes[sides[at].nodes[0]].point - origin),
                          flat(nodes[sides[at].nodes[1]].point - origin));
    return sum / 2;
}

bool CutTriangle::encloses(std::uint32_t side, const Vec2& place) const {
    bool inside = false;
    for (std::uint32_t at = side, count = 0; at != side || count == 0; at = sides[at].next, ++count) {
        const Vec2 from = placeOf(sides[at].nodes[0]) - place;
        const Vec2 to = placeOf(sides[at].nodes[1]) - place;
        inside = inside != ((from.y > 0) != (to.y > 0) && (planeCross(from, to) > 0) == (to.y > 0));
    }
    return inside;
}

void CutTriangle::findPieces() {
    DisjointSets islands(nodes.size());
    for (const Side& side : sides)
        islands.unite(side.nodes[0], side.nodes[1]);
    const auto islandOf = [&](std::uint32_t side) { return islands.find(sides[side].nodes[0]); };
    const auto mark = [&](std::uint32_t side, std::size_t piece) {
        for (std::uint32_t at = side; sides[at].piece != piece; at = sides[at].next)
            sides[at].piece = static_cast<std::uint32_t>(piece);
    };
    std::vector<std::pair<double, std::uint32_t>> loops; // the area within each, and a side
    for (std::uint32_t side = 0; side < sides.size(); ++side) {
        if (sides[side].piece == none) {
            mark(side, sides.size());
            loops.emplace_back(areaWithin(side), side);
        }
    }
    std::ranges::sort(loops);
    // The first loop of an island runs round it from outside.
    std::vector<std::uint32_t> shores(nodes.size(), none);
    for (const auto& [area, side] : loops) {
        if (shores[islandOf(side)] == none) {
            shores[islandOf(side)] = side;
            continue;
        }
        mark(side, pieces.size());
        pieces.push_back({side});
    }
    for (std::uint32_t island = 1; island < shores.size(); ++island) {
        const auto around = std::ranges::find_if(pieces, [&](const std::vector<std::uint32_t>& piece) {
            return shores[island] == none ||
                   (islandOf(piece[0]) != island && encloses(piece[0], placeOf(island)));
        });
        if (shores[island] != none && around != pieces.end()) {
            mark(shores[island], around - pieces.begin());
            around->push_back(shores[island]);
        }
    }
}

std::uint32_t CutTriangle::sideBetween(const PointName& from, const PointName& to) const {
    const auto nameOfStart = [&](std::uint32_t side) -> const PointName& {
        return nodes[sides[side].nodes[0]].name;
    };
    for (const std::uint32_t side : std::ranges::equal_range(byStart_, from, {}, nameOfStart)) {
        if (nodes[sides[side].nodes[1]].name == to && sides[side].piece < pieces.size())
            return side;
    }
    return none;
}

std::vector<Triple> CutTriangle::trianglesOf(std::uint32_t piece) const {
    std::vector<std::uint32_t> numbers;
    std::vector<std::uint32_t> ends;
    for (const std::uint32_t side : pieces[piece]) {
        numbers.push_back(sides[side].nodes[0]);
        for (std::uint32_t at = sides[side].next; at != side; at = sides[at].next)
            numbers.push_back(sides[at].nodes[0]);
        // A cut that ends in the open, where a hidden triangle would have gone on, may be a loop by itself.
        if (!ends.empty() && numbers.size() < ends.back() + 3)
            numbers.resize(ends.back());
        else
            ends.push_back(static_cast<std::uint32_t>(numbers.size()));
    }
    if (numbers.size() <= 3 || ends[0] < 3)
        return numbers.size() == 3 ? std::vector<Triple>{{numbers[0], numbers[1], numbers[2]}}
                                   : std::vector<Triple>();
    std::vector<Vec2> places(numbers.size());
    std::ranges::transform(numbers, places.begin(), [&](std::uint32_t node) { return placeOf(node); });
    const Triangulation triangulation(places, ends);
    std::vector<Triple> triangles(triangulation.triangles().size());
    std::ranges::transform(
        triangulation.triangles(), triangles.begin(), [&](const Triangulation::Triangle& each) {
            return Triple{numbers[each.corners[0]], numbers[each.corners[1]], numbers[each.corners[2]]};
        });
    return triangles;
}

} // namespace loftsman
