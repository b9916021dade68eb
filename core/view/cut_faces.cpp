#include "core/view/cut_faces.hpp"

#include "core/base/parallel.hpp"

#include <map>

namespace loftsman {
namespace {

/// Of the diagonal: well above the rounding of floats, and far below a pixel.
constexpr double cutHairShare = 1.37e-5;
/// So many are quickly enough evaluated for the plane to be dragged.
constexpr double mostCutCells = 100'000;

/// All patches have the same grid, so the ends of the segments meet across their seams.
std::vector<std::array<Vec3, 2>> segmentsAcross(const Patch& patch, const CutPlane& plane, int side) {
    const auto place = [&](int k) {
        return Vec2(k % (side + 1), k / (side + 1)) / static_cast<double>(side);
    };
    std::vector<double> heights(static_cast<std::size_t>(side + 1) * (side + 1));
    for (int k = 0; k < std::ssize(heights); ++k)
        heights[k] = plane.heightOf(position(patch, place(k)));
    const auto crossing = [&](int a, int b) {
        std::array<Vec2, 2> ends{place(a), place(b)};
        std::array<double, 2> at{heights[a], heights[b]};
        Vec3 point(0);
        for (int round = 0; round < 3; ++round) {
            const Vec2 uv = between(ends[0], ends[1], at[0] / (at[0] - at[1]));
            point = position(patch, uv);
            const std::size_t end = (plane.heightOf(point) > 0) == (at[0] > 0) ? 0 : 1;
            ends[end] = uv;
            at[end] = plane.heightOf(point);
        }
        return point - plane.heightOf(point) * plane.normal;
    };
    std::vector<std::array<Vec3, 2>> segments;
    for (int k = 0; k < 2 * side * side; ++k) {
        const int corner = k / 2 / side * (side + 1) + k / 2 % side;
        const std::array triangle{corner, corner + (k % 2 == 0 ? 1 : side + 1), corner + side + 2};
        for (std::size_t tip = 0; tip < 3; ++tip) {
            const int a = triangle[tip];
            const int b = triangle[(tip + 1) % 3];
            const int c = triangle[(tip + 2) % 3];
            if ((heights[a] > 0) != (heights[b] > 0) && (heights[a] > 0) != (heights[c] > 0))
                segments.push_back({crossing(a, b), crossing(a, c)});
        }
    }
    return segments;
}

} // namespace

CutPlane::CutPlane(const Clipping& clipping, const Box& scene) {
    if (!clipping.on)
        return;
    normal[clipping.axis] = clipping.above ? -1 : 1;
    level = normal[clipping.axis] * clipping.level - cutHairShare * scene.diagonal();
}

Clipping clippingThrough(const Box& box, const Camera& camera, std::optional<int> axis) {
    const int across =
        axis.value_or(std::ranges::max({0, 1, 2}, {}, [&](int k) { return std::abs(camera.back()[k]); }));
    const double step =
        box.empty() || box.diagonal() == 0 ? 1 : std::pow(10, std::floor(std::log10(box.diagonal())) - 3);
    return {true, across, box.empty() ? 0 : step * std::round(box.centre()[across] / step) + 0.0,
            camera.back()[across] < 0};
}

Ray CutPlane::entered(const Ray& ray) const {
    const double height = heightOf(ray.origin);
    const double descent = -dot(ray.direction, normal);
    return height > 0 && descent > 0 ? Ray{ray.origin + height / descent * ray.direction, ray.direction}
                                     : ray;
}

std::vector<CutFace> cutFaces(const Shape& shape, const Orientation& orientation, const CutPlane& plane) {
    std::vector<PatchId> patches;
    shape.tree.search(
        [&](const Box& box) { return (plane.heightOf(box.min) > 0) != (plane.heightOf(box.max) > 0); },
        [&](PatchId id) { patches.push_back(id); });
    const auto side = static_cast<int>(
        std::clamp(std::sqrt(mostCutCells / static_cast<double>(patches.size() + 1)), 2.0, 64.0));
    std::vector<std::vector<std::array<Vec3, 2>>> segments(patches.size());
    parallelFor(patches.size(), 4, [&](std::size_t k) {
        segments[k] = segmentsAcross(shape.model.patch(patches[k]), plane, side);
    });
    std::map<std::uint32_t, CutFace> byPart;
    for (std::size_t k = 0; k < patches.size(); ++k) {
        const std::uint32_t own = shape.topology.partOf(patches[k]);
        const std::uint32_t part = orientation.cavityOf[own] != none ? orientation.cavityOf[own] : own;
        if (segments[k].empty())
            continue;
        CutFace& face = byPart.try_emplace(part, CutFace{patches[k], orientation.solid[part]}).first->second;
        if (shape.model.faces[patches[k]].hidden)
            face.solid = false;
        else
            std::ranges::copy(segments[k], std::back_inserter(face.segments));
    }
    std::vector<CutFace> faces;
    for (auto& [part, face] : byPart) {
        if (!face.segments.empty())
            faces.push_back(std::move(face));
    }
    return faces;
}

} // namespace loftsman
