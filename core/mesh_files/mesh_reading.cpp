#include "core/mesh_files/mesh_reading.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

#include <fmt/core.h>

namespace loftsman {

namespace {

std::string plainMeshName(std::string_view name) {
    std::string plain = asUtf8(trimmed(name));
    std::erase_if(plain, [](char c) { return static_cast<unsigned char>(c) < ' '; });
    return plain;
}

} // namespace

ReferenceMesh MeshReading::make(TriangleMesh mesh, std::string_view name) {
    triangles += mesh.triangles.size();
    requireMeshSize(static_cast<double>(triangles));
    // Scanners write a point that they could not measure as not a number.
    const std::size_t lost = std::erase_if(mesh.triangles, [&](const Triple& triangle) {
        return std::ranges::any_of(triangle, [&](std::uint32_t v) {
            return std::isnan(mesh.points[v].x + mesh.points[v].y + mesh.points[v].z);
        });
    });
    if (lost > 0)
        warnings.push_back("left out " + counted(lost, "triangle") + " with a corner that is not a number");
    ReferenceMesh made{plainMeshName(name)};
    if (!mesh.colours.empty() &&
        std::ranges::count(mesh.colours, mesh.colours[0]) == std::ssize(mesh.colours))
        made.colour = std::exchange(mesh.colours, {})[0];
    weldEqualPoints(mesh);
    std::ranges::for_each(mesh.points, [](const Vec3& point) { requireUsable(point); });
    if (!mesh.triangles.empty())
        made.triangles = std::make_shared<const SharedTriangles>(std::move(mesh));
    return made;
}

void MeshReading::add(ReferenceMesh mesh) {
    if (meshes.size() == limits::meshes)
        throw Error(fmt::format("the file has more than the limit of {} meshes", limits::meshes));
    if (mesh.triangles)
        meshes.push_back(std::move(mesh));
}

void MeshReading::place(const ReferenceMesh& mesh, std::string_view name, const Affine& map) {
    if (!mesh.triangles || glm::determinant(map.linear) == 0)
        return;
    triangles += keepsForm(map) ? 0 : mesh.triangles->mesh.triangles.size();
    requireMeshSize(static_cast<double>(triangles));
    add(movedBy(mesh, map));
    meshes.back().name = name.empty() ? mesh.name : plainMeshName(name);
}

void paintTriangles(TriangleMesh& mesh, const std::vector<std::uint32_t>& colours) {
    if (std::ranges::count(colours, none) == std::ssize(colours))
        return;
    if (std::ranges::count(colours, colours[0]) == std::ssize(colours)) {
        mesh.colours.assign(mesh.points.size(), colours[0]);
        return;
    }
    const std::vector<Vec3> shared = std::exchange(mesh.points, {});
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
        for (std::uint32_t& corner : mesh.triangles[t]) {
            mesh.points.push_back(
                shared[std::exchange(corner, static_cast<std::uint32_t>(mesh.colours.size()))]);
            mesh.colours.push_back(colours[t] == none ? plainMeshColour : colours[t]);
        }
    }
}

void requireMeshSize(double count) {
    if (!(count <= limits::meshTriangles))
        throw Error(fmt::format("the file has more than the limit of {} million triangles or points",
                                limits::meshTriangles / 1'000'000));
}

void addPolygon(TriangleMesh& mesh, std::span<const std::uint32_t> corners) {
    constexpr std::size_t mostForEars = 256; // the search for them is cubic
    requireMeshSize(static_cast<double>(mesh.triangles.size() + corners.size()) - 2);
    std::vector<std::uint32_t> left;
    if (corners.size() > 3 && corners.size() <= mostForEars) {
        const auto areaOf = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
            return cross(mesh.points[b] - mesh.points[a], mesh.points[c] - mesh.points[a]);
        };
        Vec3 up(0);
        for (std::size_t k = 2; k < corners.size(); ++k)
            up += areaOf(corners[0], corners[k - 1], corners[k]);
        left.assign(corners.begin(), corners.end());
        for (std::size_t k = 0; k < left.size() && left.size() > 3; ++k) {
            const Triple ear{left[k], left[(k + 1) % left.size()], left[(k + 2) % left.size()]};
            const auto isInside = [&](std::uint32_t v) {
                return std::ranges::count(ear, v) == 0 && dot(areaOf(ear[0], ear[1], v), up) > 0 &&
                       dot(areaOf(ear[1], ear[2], v), up) > 0 && dot(areaOf(ear[2], ear[0], v), up) >= 0;
            };
            if (dot(areaOf(ear[0], ear[1], ear[2]), up) <= 0 || std::ranges::any_of(left, isInside))
                continue;
            mesh.triangles.push_back(ear);
            left.erase(left.begin() + static_cast<std::ptrdiff_t>((k + 1) % left.size()));
            k = ~std::size_t{0};
        }
        corners = left;
    }
    for (std::size_t k = 2; k < corners.size(); ++k)
        mesh.triangles.push_back({corners[0], corners[k - 1], corners[k]});
}

void addStrip(TriangleMesh& mesh, std::span<const std::uint32_t> corners) {
    requireMeshSize(static_cast<double>(mesh.triangles.size() + corners.size()) - 2);
    for (std::size_t k = 2; k < corners.size(); ++k) {
        if (corners[k] != corners[k - 1] && corners[k] != corners[k - 2] && corners[k - 1] != corners[k - 2])
            mesh.triangles.push_back({corners[k - 2 + k % 2], corners[k - 1 - k % 2], corners[k]});
    }
}

std::uint32_t packedColour(const Vec3& colour) {
    std::uint32_t packed = 0;
    for (int k = 0; k < 3; ++k)
        packed =
            packed << 8U |
            (colour[k] > 0 ? static_cast<std::uint32_t>(std::lround(255 * std::min(colour[k], 1.0))) : 0);
    return packed;
}

std::string_view takeWord(std::string_view& text) {
    const auto start = std::ranges::find_if_not(text, isSpace);
    const std::string_view word(start, std::find_if(start, text.end(), isSpace));
    text = {word.end(), text.end()};
    return word;
}

} // namespace loftsman
