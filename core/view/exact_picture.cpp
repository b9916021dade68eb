#include "core/view/exact_picture.hpp"

#include "core/base/parallel.hpp"
#include "core/fit/triangle_mesh.hpp"
#include "core/surface/walk.hpp"

namespace loftsman {
namespace {

void forEachPixel(const Projection& projection, Stage stage, const std::function<void(std::size_t)>& visit) {
    const auto width = static_cast<std::size_t>(projection.size.x);
    std::atomic<std::size_t> done = 0;
    parallelFor(static_cast<std::size_t>(projection.size.y), 1, [&](std::size_t row) {
        stage.report(static_cast<double>(done++), projection.size.y);
        for (std::size_t pixel = row * width; pixel < (row + 1) * width; ++pixel)
            visit(pixel);
    });
}

/// Away from the middle of a perspective, a step can cover more pixels than it does there.
double pixelsBetween(const Projection& projection, const Vec3& a, const Vec3& b) {
    return std::max(distance(a, b) / projection.pixelSizeAt(a),
                    distance(projection.toPixel(a), projection.toPixel(b)));
}

/// The point of the surface that is nearest to one of a triangle.
Vec3 surfaceUnderTriangle(const Shape& shape, const DisplayMesh& mesh, const TriangleMesh& plain,
                          const TriangleFoot& foot) {
    const std::array<Vec3, 3> corners = plain.cornersOf(foot.triangle);
    Vec3 sum(0);
    for (std::size_t k = 0; k < 3; ++k) {
        const double weight =
            length(cross(corners[(k + 1) % 3] - foot.point, corners[(k + 2) % 3] - foot.point)) + 1e-300;
        sum += weight * Vec3(Vec2(mesh.places[mesh.triangles[foot.triangle][k]]), 1);
    }
    const auto patch = static_cast<PatchId>(mesh.places[mesh.triangles[foot.triangle][0]].z);
    const Spot spot = walkTowards(shape.model, shape.topology, {patch, Vec2(sum) / sum.z}, foot.point);
    Vec3 best = position(shape.model.patch(spot.patch), spot.uv);
    // A search stalls on a side whose points are doubled, where the tangent across it is 0.
    const bool onSide = spot.isOn(0) || spot.isOn(1) || spot.isOn(2) || spot.isOn(3);
    const Patch own = shape.model.patch(patch);
    for (unsigned k = 0; onSide && k < 9; ++k) {
        const Vec3 other = position(own, nearestOnPatch(own, foot.point, 0.1 + 0.4 * Vec2(k % 3, k / 3)));
        best = distance(other, foot.point) < distance(best, foot.point) ? other : best;
    }
    return best;
}

} // namespace

Ray ExactPicture::rayOf(std::size_t pixel) const {
    const auto width = static_cast<std::size_t>(projection.size.x);
    const Ray ray = projection.rayThrough(Vec2(pixel % width, pixel / width) + 0.5);
    const double toNear =
        (projection.near - projection.toView(ray.origin).z) / -dot(ray.direction, projection.back);
    return {ray.origin + toNear * ray.direction, ray.direction};
}

ExactPicture castPicture(const Shape& shape, const Projection& projection, Stage stage) {
    ExactPicture picture{projection, {}};
    picture.hits.resize(static_cast<std::size_t>(projection.size.x) *
                        static_cast<std::size_t>(projection.size.y));
    forEachPixel(projection, stage, [&](std::size_t pixel) {
        const Ray ray = picture.rayOf(pixel);
        picture.hits[pixel] = castRay(shape, ray.origin, ray.direction, false);
    });
    return picture;
}

std::vector<float> pixelErrors(const Shape& shape, const ExactPicture& exact, const DisplayMesh& mesh,
                               const Vec3& origin, Stage stage) {
    TriangleMesh plain{{}, mesh.triangles};
    plain.points.reserve(mesh.positions.size());
    for (const Vec3f& point : mesh.positions)
        plain.points.push_back(origin + Vec3(point));
    const TriangleTree tree(plain);
    std::vector<float> errors(exact.hits.size(), -1);
    forEachPixel(exact.projection, stage, [&](std::size_t pixel) {
        const TriangleFoot seen = tree.cast(exact.rayOf(pixel));
        double error = -1;
        if (seen.triangle != none)
            error =
                pixelsBetween(exact.projection, seen.point, surfaceUnderTriangle(shape, mesh, plain, seen));
        if (const std::optional<SurfaceHit>& hit = exact.hits[pixel]; hit && !plain.triangles.empty())
            error = std::max(error, pixelsBetween(exact.projection, hit->point,
                                                  tree.nearest(hit->point, seen.triangle).point));
        errors[pixel] = static_cast<float>(error);
    });
    return errors;
}

} // namespace loftsman
