#include "core/cage/cage_shapes.hpp"

#include <map>

namespace loftsman {

Cage boxCage(std::array<std::uint32_t, 3> counts) {
    using Place = std::array<std::uint32_t, 3>;
    const auto forFaces = [&](const auto& visit) {
        for (unsigned side = 0; side < 6; ++side) {
            const unsigned u = (side / 2 + 2 - side % 2) % 3;
            const unsigned v = 3 - side / 2 - u;
            for (std::uint32_t k = 0; k < counts[u] * counts[v]; ++k) {
                std::array<Place, 4> corners{};
                for (unsigned c = 0; c < 4; ++c) {
                    corners[c][side / 2] = side % 2 * counts[side / 2];
                    corners[c][u] = k % counts[u] + (c + 1) / 2 % 2;
                    corners[c][v] = k / counts[u] + c / 2;
                    std::swap(corners[c][0], corners[c][2]);
                }
                visit(corners);
            }
        }
    };
    // By z, then y, then x.
    std::map<Place, std::uint32_t> numbers;
    forFaces([&](const std::array<Place, 4>& corners) {
        for (const Place& corner : corners)
            numbers[corner] = 0;
    });
    Cage cage;
    for (auto& [place, number] : numbers) {
        number = static_cast<std::uint32_t>(cage.vertices.size());
        cage.vertices.push_back(
            (2.0 * Vec3(place[2], place[1], place[0]) - Vec3(counts[0], counts[1], counts[2])) /
            Vec3(counts[0], counts[1], counts[2]));
    }
    forFaces([&](const std::array<Place, 4>& corners) {
        cage.faces.push_back(
            {numbers[corners[0]], numbers[corners[1]], numbers[corners[2]], numbers[corners[3]]});
    });
    return cage;
}

Cage planeCage(std::uint32_t columns, std::uint32_t rows) {
    Cage cage;
    for (std::uint32_t k = 0; k < (columns + 1) * (rows + 1); ++k) {
        const std::uint32_t i = k % (columns + 1);
        const std::uint32_t j = k / (columns + 1);
        cage.vertices.emplace_back((2.0 * i - columns) / columns, (2.0 * j - rows) / rows, 0);
        if (i < columns && j < rows)
            cage.faces.push_back({k, k + 1, k + columns + 2, k + columns + 1});
    }
    return cage;
}

Cage cylinderCage(std::uint32_t around, std::uint32_t rows) {
    Cage cage;
    std::array<std::vector<std::uint32_t>, 2> ends;
    for (std::uint32_t k = 0; k < around * (rows + 1); ++k) {
        const std::uint32_t j = k / around;
        const std::uint32_t next = j * around + (k + 1) % around;
        const double angle = 2 * pi * (k % around) / around;
        cage.vertices.emplace_back(std::cos(angle), std::sin(angle), (2.0 * j - rows) / rows);
        if (j < rows)
            cage.faces.push_back({k, next, next + around, k + around});
        if (j == 0 || j == rows)
            ends[j / rows].push_back(k);
    }
    std::ranges::reverse(ends[0]);
    cage.faces.insert(cage.faces.end(), ends.begin(), ends.end());
    return cage;
}

Cage sphereCage(std::uint32_t count) {
    Cage cage = boxCage({count, count, count});
    // At equal angles, so that the faces are of nearly one size.
    for (Vec3& vertex : cage.vertices)
        vertex = normalize(
            Vec3(std::tan(pi / 4 * vertex.x), std::tan(pi / 4 * vertex.y), std::tan(pi / 4 * vertex.z)));
    return cage;
}

} // namespace loftsman
