#include "core/fit/remesher.hpp"

#include "core/base/sorted.hpp"

#include <queue>
#include <utility>

namespace loftsman {
namespace {

/// The least cosine between a new triangle and the surface that it stands for.
constexpr double leastFacingCosine = 0.35;

Triple withVertex(Triple triangle, std::uint32_t old, std::uint32_t fresh) {
    std::ranges::replace(triangle, old, fresh);
    return triangle;
}

bool hasVertex(const Triple& triangle, std::uint32_t v) {
    return triangle[0] == v || triangle[1] == v || triangle[2] == v;
}

} // namespace

Remesher::Remesher(const FitTarget& target)
    : vertices(target.mesh.points.size()), triangles(target.mesh.triangles) {
    for (std::size_t v = 0; v < vertices.size(); ++v) {
        vertices[v] = {.point = target.mesh.points[v], .corner = target.corners[v]};
        vertices[v].triangles.reserve(8);
    }
    for (std::uint32_t t = 0; t < triangles.size(); ++t) {
        for (const std::uint32_t v : triangles[t]) {
            vertices[v].triangles.push_back(t);
            vertices[v].normal += target.normals[t] * length(target.mesh.areaOf(t));
        }
    }
    for (Vertex& vertex : vertices)
        vertex.normal = unitOrZero(vertex.normal);
    for (std::size_t k = 0; k < target.lineOf.size(); ++k) {
        const Triple& ends = target.segments.triangles[k];
        vertices[ends[0]].lines.emplace_back(ends[1], target.lineOf[k]);
        vertices[ends[1]].lines.emplace_back(ends[0], target.lineOf[k]);
    }
}

void Remesher::findNormals() {
    for (Vertex& vertex : vertices) {
        Vec3 sum(0);
        for (const std::uint32_t t : vertex.triangles)
            sum += areaOf(triangles[t]);
        vertex.normal = sum == Vec3(0) ? Vec3(0, 0, 1) : normalize(sum);
    }
}

std::vector<std::uint32_t> Remesher::neighboursOf(std::uint32_t v) const {
    std::vector<std::uint32_t> all;
    all.reserve(2 * vertices[v].triangles.size());
    for (const std::uint32_t t : vertices[v].triangles)
        std::ranges::remove_copy(triangles[t], std::back_inserter(all), v);
    return sortedUnique(std::move(all));
}

std::pair<std::uint32_t, std::uint32_t> Remesher::leftOf(std::uint32_t a, std::uint32_t b) const {
    for (const std::uint32_t t :
         vertices[vertices[a].triangles.size() < vertices[b].triangles.size() ? a : b].triangles) {
        for (unsigned k = 0; k < 3; ++k) {
            if (triangles[t][k] == a && triangles[t][(k + 1) % 3] == b)
                return {t, triangles[t][(k + 2) % 3]};
        }
    }
    return {none, none};
}

std::uint32_t Remesher::lineBetween(std::uint32_t a, std::uint32_t b) const {
    const auto found =
        std::ranges::find(vertices[a].lines, b, &std::pair<std::uint32_t, std::uint32_t>::first);
    return found == vertices[a].lines.end() ? none : found->second;
}

/// A vertex on a line has no one normal, so a triangle with only such is compared with the one that it
/// replaces.
double Remesher::facingOf(const Triple& triangle, const Vec3& otherwise) const {
    const Vec3 own = unitOrZero(areaOf(triangle));
    double least = infinity;
    for (const std::uint32_t v : triangle)
        least = vertices[v].isFree() ? std::min(least, dot(own, vertices[v].normal)) : least;
    return least < infinity ? least : 2 * dot(own, unitOrZero(otherwise)) - 1;
}

bool Remesher::keepsTopology(std::uint32_t v, std::uint32_t into) const {
    if (vertices[v].corner || (!vertices[v].isFree() && lineBetween(v, into) == none))
        return false;
    const std::array tips{leftOf(v, into).second, leftOf(into, v).second};
    const std::vector<std::uint32_t> theirs = neighboursOf(into);
    for (const std::uint32_t other : neighboursOf(v)) {
        if (!containsSorted(theirs, other))
            continue;
        // A tip must keep three edges, or on a border two.
        const Vertex& tip = vertices[other];
        if (std::ranges::count(tips, other) == 0 ||
            (lineBetween(v, other) != none && lineBetween(into, other) != none) ||
            (tip.triangles.size() <= 3 && neighboursOf(other).size() == tip.triangles.size()))
            return false;
    }
    return true;
}

bool Remesher::keepsShape(std::uint32_t v, std::uint32_t into, double longest) const {
    double before = leastFacingCosine;
    double after = 1;
    for (const std::uint32_t t : vertices[v].triangles) {
        const Vec3 old = areaOf(triangles[t]);
        before = std::min(before, facingOf(triangles[t], old));
        if (hasVertex(triangles[t], into))
            continue;
        for (const std::uint32_t other : triangles[t]) {
            if (other != v && shareOf(other, into) > longest)
                return false;
        }
        after = std::min(after, facingOf(withVertex(triangles[t], v, into), old));
    }
    return after >= before;
}

void Remesher::collapse(std::uint32_t v, std::uint32_t into) {
    for (const std::uint32_t t : std::exchange(vertices[v].triangles, {})) {
        if (!hasVertex(triangles[t], into)) {
            triangles[t] = withVertex(triangles[t], v, into);
            vertices[into].triangles.push_back(t);
            continue;
        }
        for (const std::uint32_t other : triangles[t])
            std::erase(vertices[other].triangles, t);
        triangles[t][0] = none;
    }
    for (const auto& [other, line] : std::exchange(vertices[v].lines, {})) {
        std::erase(vertices[other].lines, std::pair(v, line));
        if (other == into)
            continue;
        vertices[other].lines.emplace_back(into, line);
        vertices[into].lines.emplace_back(other, line);
    }
}

std::uint32_t Remesher::split(std::uint32_t a, std::uint32_t b) {
    const auto fresh = static_cast<std::uint32_t>(vertices.size());
    Vertex middle{(at(a) + at(b)) / 2.0, Vec3(0), (vertices[a].size + vertices[b].size) / 2};
    for (const auto& [t, tip] : {leftOf(a, b), leftOf(b, a)}) {
        if (t == none)
            continue;
        const auto added = static_cast<std::uint32_t>(triangles.size());
        middle.normal += unitOrZero(areaOf(triangles[t]));
        triangles.push_back(withVertex(triangles[t], a, fresh));
        triangles[t] = withVertex(triangles[t], b, fresh);
        std::ranges::replace(vertices[b].triangles, t, added);
        vertices[tip].triangles.push_back(added);
        middle.triangles.insert(middle.triangles.end(), {t, added});
    }
    middle.normal = unitOrZero(middle.normal);
    if (const std::uint32_t line = lineBetween(a, b); line != none) {
        std::ranges::replace(vertices[a].lines, std::pair(b, line), std::pair(fresh, line));
        std::ranges::replace(vertices[b].lines, std::pair(a, line), std::pair(fresh, line));
        middle.lines = {{a, line}, {b, line}};
    }
    vertices.push_back(std::move(middle));
    return fresh;
}

bool Remesher::flip(std::uint32_t a, std::uint32_t b) {
    constexpr double margin = 1e-3; // in radians, so that the diagonal of a square stays as it is
    const auto [left, c] = leftOf(a, b);
    const auto [right, d] = leftOf(b, a);
    if (left == none || right == none || c == d)
        return false;
    // The sine of the sum of the two angles that face the edge is below 0 once that is more than half a turn.
    const std::array olds{areaOf(triangles[left]), areaOf(triangles[right])};
    const Vec2 one(dot(at(a) - at(c), at(b) - at(c)), length(olds[0]));
    const Vec2 other(dot(at(a) - at(d), at(b) - at(d)), length(olds[1]));
    if ((one.x * other.y + one.y * other.x > -margin * length(one) * length(other) &&
         (one.x >= 0 || other.x >= 0)) ||
        lineBetween(a, b) != none || leftOf(c, d).first != none || leftOf(d, c).first != none)
        return false;
    const Triple first{a, d, c};
    const Triple second{b, c, d};
    const Vec3 up = olds[0] + olds[1];
    constexpr double mostLoss = 0.15; // of the cosine, so that a flip does not cut through a ridge
    const double before = std::min(facingOf(triangles[left], up), facingOf(triangles[right], up));
    if (std::min(facingOf(first, up), facingOf(second, up)) <
        std::max(before - mostLoss, std::min(before, leastFacingCosine)))
        return false;
    triangles[left] = first;
    triangles[right] = second;
    std::erase(vertices[a].triangles, right);
    std::erase(vertices[b].triangles, left);
    vertices[c].triangles.push_back(right);
    vertices[d].triangles.push_back(left);
    return true;
}

void Remesher::flipAround(std::uint32_t v) {
    for (const std::uint32_t other : neighboursOf(v))
        flip(v, other);
}

void Remesher::flipAll() {
    constexpr int mostPasses = 6; // on a curved surface, flips may go round in a circle
    bool changed = true;
    for (int pass = 0; pass < mostPasses && std::exchange(changed, false); ++pass) {
        for (const Triple& triangle : triangles) {
            for (unsigned k = 0; k < 3 && triangle[0] != none; ++k)
                changed = (triangle[k] < triangle[(k + 1) % 3] && flip(triangle[k], triangle[(k + 1) % 3])) ||
                          changed;
        }
    }
}

void Remesher::moveIfSafe(std::uint32_t v, const Vec3& place) {
    const auto leastFacing = [&, olds = vertices[v].triangles](const std::vector<Vec3>& ups) {
        double least = 1;
        for (std::size_t k = 0; k < olds.size(); ++k)
            least = std::min(least, facingOf(triangles[olds[k]], ups[k]));
        return least;
    };
    std::vector<Vec3> ups;
    std::ranges::transform(vertices[v].triangles, std::back_inserter(ups),
                           [&](std::uint32_t t) { return areaOf(triangles[t]); });
    const double before = std::min(leastFacing(ups), leastFacingCosine);
    const Vec3 old = std::exchange(vertices[v].point, place);
    if (leastFacing(ups) < before)
        vertices[v].point = old;
}

void Remesher::melt(std::uint32_t v, double reach) {
    const auto release = [&](std::uint32_t own) {
        for (const auto& [other, line] : std::vector(vertices[own].lines)) {
            if (leftOf(own, other).first == none || leftOf(other, own).first == none)
                continue;
            std::erase(vertices[own].lines, std::pair(other, line));
            std::erase(vertices[other].lines, std::pair(own, line));
            vertices[other].corner = vertices[other].corner && vertices[other].lines.size() > 1;
        }
        vertices[own].corner = vertices[own].corner && !vertices[own].isFree();
    };
    release(v);
    for (const std::uint32_t other : neighboursOf(v)) {
        if (vertices[other].triangles.empty() || distance(at(other), at(v)) > reach)
            continue;
        release(other);
        if (keepsTopology(other, v))
            collapse(other, v);
    }
}

void Remesher::remove(std::uint32_t v) {
    std::vector<std::uint32_t> near = neighboursOf(v);
    std::ranges::stable_sort(near, {}, [&](std::uint32_t other) { return distance(at(v), at(other)); });
    const auto into =
        std::ranges::find_if(near, [&](std::uint32_t other) { return keepsTopology(v, other); });
    if (into != near.end())
        collapse(v, *into);
}

// The longest first, which keeps the slivers of an STL file from breeding.
void Remesher::splitLongEdges(double longest) {
    std::priority_queue<std::tuple<double, std::uint32_t, std::uint32_t>> waiting;
    const auto consider = [&](std::uint32_t a, std::uint32_t b) {
        if (shareOf(a, b) > longest)
            waiting.emplace(distance(at(a), at(b)), a, b);
    };
    for (const Triple& triangle : triangles) {
        for (unsigned k = 0; k < 3 && triangle[0] != none; ++k)
            consider(triangle[k], triangle[(k + 1) % 3]);
    }
    while (!waiting.empty()) {
        const auto [size, a, b] = waiting.top();
        waiting.pop();
        if (leftOf(a, b).first == none && leftOf(b, a).first == none)
            continue;
        const std::uint32_t fresh = split(a, b);
        for (const std::uint32_t other : neighboursOf(fresh))
            consider(fresh, other);
    }
}

void Remesher::collapseShortEdges(double shortest, double longest) {
    std::vector<std::pair<double, std::uint32_t>> near;
    for (std::uint32_t v = 0; v < vertices.size(); ++v) {
        near.clear();
        for (const std::uint32_t other : neighboursOf(v)) {
            if (const double share = shareOf(v, other); share < shortest)
                near.emplace_back(share, other);
        }
        std::ranges::sort(near);
        const auto into = std::ranges::find_if(near, [&](const auto& each) {
            return keepsShape(v, each.second, longest) && keepsTopology(v, each.second);
        });
        if (into != near.end())
            collapse(v, into->second);
    }
}

void Remesher::even(double share, Stage stage) {
    splitLongEdges(1.5 * share);
    // The shortest first, so that the triangles stay about even on the way.
    constexpr std::array steps{0.1, 0.2, 0.35, 0.55, 0.7, 0.7};
    for (std::size_t k = 0; k < steps.size(); ++k) {
        stage.report(static_cast<double>(k), steps.size());
        collapseShortEdges(steps[k] * share, 1.8 * share);
        if (k >= 3)
            flipAll();
        if (k + 1 == steps.size())
            splitLongEdges(1.6 * share);
    }
}

void Remesher::keepOnly(const std::vector<bool>& stays) {
    for (const double longest : {0.7, 1.0, 1.3, 1.7, 2.2, 3.0, 3.0}) {
        for (std::uint32_t v = 0; v < stays.size(); ++v) {
            std::vector<std::uint32_t> near = stays[v] ? std::vector<std::uint32_t>() : neighboursOf(v);
            std::ranges::stable_sort(near, {}, [&](std::uint32_t other) { return shareOf(v, other); });
            const auto into = std::ranges::find_if(near, [&](std::uint32_t other) {
                return keepsShape(v, other, longest) && keepsTopology(v, other);
            });
            if (into == near.end())
                continue;
            collapse(v, *into);
            flipAround(*into);
        }
        flipAll();
    }
}

std::vector<std::uint32_t> Remesher::compact() {
    std::vector<std::uint32_t> numbers(vertices.size());
    std::vector<std::uint32_t> olds;
    for (std::uint32_t v = 0; v < vertices.size(); ++v) {
        numbers[v] = static_cast<std::uint32_t>(olds.size());
        if (!vertices[v].triangles.empty())
            olds.push_back(v);
    }
    std::erase_if(vertices, [](const Vertex& vertex) { return vertex.triangles.empty(); });
    std::erase_if(triangles, [](const Triple& triangle) { return triangle[0] == none; });
    for (Vertex& vertex : vertices) {
        vertex.triangles.clear();
        for (auto& [other, line] : vertex.lines)
            other = numbers[other];
    }
    for (std::uint32_t t = 0; t < triangles.size(); ++t) {
        for (std::uint32_t& v : triangles[t])
            vertices[v = numbers[v]].triangles.push_back(t);
    }
    return olds;
}

} // namespace loftsman
