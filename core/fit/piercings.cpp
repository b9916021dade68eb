#include "core/fit/piercings.hpp"

namespace loftsman {

std::uint32_t piercedBy(const TriangleTree& tree, std::size_t triangle) {
    constexpr double alikeCosine = 0.95; // those that lie about in one plane only seem to, by rounding
    constexpr double margin = 1e-4;      // of an edge: its ends may only touch
    const TriangleMesh& mesh = tree.mesh();
    const Triple& numbers = mesh.triangles[triangle];
    const std::array<Vec3, 3> own = mesh.cornersOf(triangle);
    const Box box = boxAround(own);
    const Vec3 facing = unitOrZero(mesh.areaOf(triangle));
    std::uint32_t found = none;
    tree.search([&](const Box& other) { return found == none && boxesMeet(box, other); },
                [&](std::uint32_t other) {
                    if (std::ranges::find_first_of(numbers, mesh.triangles[other]) != numbers.end() ||
                        dot(facing, unitOrZero(mesh.areaOf(other))) > alikeCosine)
                        return;
                    for (unsigned k = 0; k < 3; ++k) {
                        const double share =
                            distanceToTriangle({own[k], own[(k + 1) % 3] - own[k]}, mesh.cornersOf(other))
                                .value_or(0);
                        found = share > margin && share < 1 - margin ? other : found;
                    }
                });
    return found;
}

bool crossesItselfNear(const TriangleTree& tree, const Vec3& place, double reach) {
    constexpr double leastSine = 0.02; // faces that lie on each other only touch
    const Box box{place - reach, place + reach};
    const auto facingOf = [&](std::uint32_t triangle) { return unitOrZero(tree.mesh().areaOf(triangle)); };
    bool found = false;
    tree.search([&](const Box& other) { return !found && boxesMeet(box, other); },
                [&](std::uint32_t triangle) {
                    const std::uint32_t other = found ? none : piercedBy(tree, triangle);
                    found = found ||
                            (other != none && length(cross(facingOf(triangle), facingOf(other))) > leastSine);
                });
    return found;
}

} // namespace loftsman
