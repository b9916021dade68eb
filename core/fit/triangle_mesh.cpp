#include "core/fit/triangle_mesh.hpp"

#include <bit>

namespace loftsman {

double TriangleMesh::area() const {
    double sum = 0;
    for (std::size_t k = 0; k < triangles.size(); ++k)
        sum += length(areaOf(k));
    return sum / 2;
}

double TriangleMesh::volume() const {
    double sum = 0;
    for (std::size_t k = 0; k < triangles.size(); ++k)
        sum += dot(areaOf(k), points[triangles[k][0]] - points[0]);
    return sum / 6;
}

void weldEqualPoints(TriangleMesh& mesh) {
    // An open table of the new numbers, which is at most half full.
    std::vector<std::uint32_t> table(std::bit_ceil(2 * mesh.points.size() + 1), none);
    std::vector<std::uint32_t> numbers(mesh.points.size(), none);
    for (const Triple& triangle : mesh.triangles) {
        for (const std::uint32_t corner : triangle)
            numbers[corner] = 0;
    }
    std::uint32_t count = 0;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
        if (numbers[k] == none)
            continue;
        const Vec3 point = mesh.points[k] + 0.0;
        std::uint64_t hash = 0;
        for (int axis = 0; axis < 3; ++axis)
            hash = (std::rotl(hash, 29) ^ std::rotr(std::bit_cast<std::uint64_t>(point[axis]), 29)) *
                   0x9E3779B97F4A7C15U;
        std::size_t slot = (hash ^ hash >> 32U) & (table.size() - 1);
        while (table[slot] != none &&
               (mesh.points[table[slot]] != point ||
                (!mesh.colours.empty() && mesh.colours[table[slot]] != mesh.colours[k])))
            slot = (slot + 1) & (table.size() - 1);
        if (table[slot] == none) {
            mesh.points[count] = point;
            if (!mesh.colours.empty())
                mesh.colours[count] = mesh.colours[k];
            table[slot] = count++;
        }
        numbers[k] = table[slot];
    }
    mesh.points.resize(count);
    mesh.points.shrink_to_fit();
    mesh.colours.resize(mesh.colours.empty() ? 0 : count);
    for (Triple& triangle : mesh.triangles) {
        for (std::uint32_t& corner : triangle)
            corner = numbers[corner];
    }
}

// By the region of the triangle's plane that the point is over; after Ericson, "Real-Time Collision
// Detection", 2005.
Vec3 nearestInTriangle(const std::array<Vec3, 3>& corners, const Vec3& point) {
    const auto& [a, b, c] = corners;
    const Vec3 first = b - a;
    const Vec3 second = c - a;
    const Vec2 atA(dot(first, point - a), dot(second, point - a));
    if (atA.x <= 0 && atA.y <= 0)
        return a;
    const Vec2 atB(dot(first, point - b), dot(second, point - b));
    if (atB.x >= 0 && atB.y <= atB.x)
        return b;
    const double ofC = atA.x * atB.y - atB.x * atA.y;
    if (ofC <= 0 && atA.x >= 0 && atB.x <= 0 && atA.x > atB.x)
        return a + atA.x / (atA.x - atB.x) * first;
    const Vec2 atC(dot(first, point - c), dot(second, point - c));
    if (atC.y >= 0 && atC.x <= atC.y)
        return c;
    const double ofB = atC.x * atA.y - atA.x * atC.y;
    if (ofB <= 0 && atA.y >= 0 && atC.y <= 0 && atA.y > atC.y)
        return a + atA.y / (atA.y - atC.y) * second;
    const double ofA = atB.x * atC.y - atC.x * atB.y;
    const Vec2 beyond(atB.y - atB.x, atC.x - atC.y);
    if (ofA <= 0 && beyond.x >= 0 && beyond.y >= 0 && beyond.x + beyond.y > 0)
        return b + beyond.x / (beyond.x + beyond.y) * (c - b);
    return ofA + ofB + ofC > 0 ? a + (ofB * first + ofC * second) / (ofA + ofB + ofC) : a;
}

std::optional<double> distanceToTriangle(const Ray& ray, const std::array<Vec3, 3>& corners) {
    const Vec3 a = corners[0] - ray.origin;
    const Vec3 b = corners[1] - ray.origin;
    const Vec3 c = corners[2] - ray.origin;
    const Vec3 weights(dot(ray.direction, cross(b, c)), dot(ray.direction, cross(c, a)),
                       dot(ray.direction, cross(a, b)));
    const double sum = weights.x + weights.y + weights.z;
    if (sum == 0 || weights.x * sum < 0 || weights.y * sum < 0 || weights.z * sum < 0)
        return std::nullopt;
    const double along = dot(a, cross(b, c)) / sum;
    return along >= 0 ? std::optional(along) : std::nullopt;
}

TriangleTree::TriangleTree(const TriangleMesh& mesh) : mesh_(&mesh), order_(mesh.triangles.size()) {
    std::vector<std::pair<Vec3f, std::uint32_t>> items(order_.size());
    for (std::uint32_t k = 0; k < items.size(); ++k) {
        const auto [a, b, c] = mesh.cornersOf(k);
        items[k] = {(a + b + c) / 3.0 - mesh.points[0], k};
    }
    if (!items.empty())
        build(items, 0);
    std::ranges::transform(items, order_.begin(), &std::pair<Vec3f, std::uint32_t>::second);
    refit();
}

void TriangleTree::build(std::span<std::pair<Vec3f, std::uint32_t>> items, std::uint32_t first) {
    constexpr std::size_t perLeaf = 4;
    const std::size_t own = nodes_.size();
    nodes_.push_back({{}, first, items.size() <= perLeaf ? static_cast<std::uint32_t>(items.size()) : 0});
    if (items.size() <= perLeaf)
        return;
    Box box;
    for (std::size_t k = 0; k < items.size(); k += 1 + items.size() / 64)
        box.add(Vec3(items[k].first));
    const Vec3 size = box.max - box.min;
    const int axis = size.z == largestMagnitude(size) ? 2 : (size.y > size.x ? 1 : 0);
    const auto half = static_cast<std::uint32_t>(items.size() / 2);
    std::nth_element(items.begin(), items.begin() + half, items.end(),
                     [axis](const auto& a, const auto& b) { return a.first[axis] < b.first[axis]; });
    build(items.first(half), first);
    nodes_[own].first = static_cast<std::uint32_t>(nodes_.size());
    build(items.subspan(half), first + half);
}

void TriangleTree::refit() {
    for (std::size_t at = nodes_.size(); at-- > 0;) {
        Node& node = nodes_[at];
        node.box = node.count > 0 ? Box() : nodes_[at + 1].box;
        if (node.count == 0)
            node.box.add(nodes_[node.first].box);
        for (std::uint32_t k = node.first; k < node.first + node.count; ++k)
            node.box.add(boxAround(mesh_->cornersOf(order_[k])));
    }
}

void TriangleTree::follow(std::uint32_t triangle) {
    if (places_.empty()) {
        places_.resize(order_.size());
        for (std::uint32_t k = 0; k < order_.size(); ++k)
            places_[order_[k]] = k;
    }
    const Box box = boxAround(mesh_->cornersOf(triangle));
    for (std::size_t at = 0, place = places_[triangle], size = order_.size();;) {
        nodes_[at].box.add(box);
        if (nodes_[at].count > 0)
            return;
        const std::size_t half = size / 2;
        at = place < half ? at + 1 : nodes_[at].first;
        size = place < half ? half : size - half;
        place -= place < half ? 0 : half;
    }
}

TriangleFoot TriangleTree::cast(const Ray& ray) const {
    TriangleFoot best;
    search(
        [&](const Box& box) {
            Vec2 range(0, best.distance);
            for (int axis = 0; axis < 3; ++axis) {
                const Vec2 ends = Vec2(box.min[axis], box.max[axis]) - ray.origin[axis];
                if (ray.direction[axis] == 0 && (ends.x > 0 || ends.y < 0))
                    return false;
                if (const Vec2 at = ends / ray.direction[axis]; ray.direction[axis] != 0)
                    range = {std::max(range.x, std::min(at.x, at.y)),
                             std::min(range.y, std::max(at.x, at.y))};
            }
            return range.x <= range.y * (1 + 4 * epsilon);
        },
        [&](std::uint32_t triangle) {
            if (const std::optional<double> along = distanceToTriangle(ray, mesh_->cornersOf(triangle));
                along && *along < best.distance)
                best = {triangle, ray.at(*along), *along};
        });
    return best;
}

} // namespace loftsman
