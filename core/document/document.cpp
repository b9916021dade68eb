#include "core/document/document.hpp"

#include "core/base/limits.hpp"
#include "core/body/true_face.hpp"
#include "core/curve/spline.hpp"
#include "core/document/meshes.hpp"
#include <map>
#include <set>

namespace loftsman {

Box controlBox(const Document& document) {
    Box box = controlBox(document.model);
    for (const Curve& curve : document.curves)
        box.add(toSpline(curve).hull());
    for (const Cage& cage : document.cages)
        box.add(boxOfCage(cage));
    for (const ReferenceMesh& mesh : document.meshes)
        box.add(boxOfMesh(mesh));
    return box;
}

void addCurves(std::vector<Curve>& to, std::vector<Curve> curves) {
    std::set<std::string> taken;
    for (const Curve& curve : to)
        taken.insert(curve.name);
    std::map<std::string, int> numbers;
    for (Curve& curve : curves) {
        const auto isUsable = [](const Vec3& point) { return length(point) <= limits::coordinate; };
        if (!std::all_of(curve.points.begin(), curve.points.end(), isUsable))
            continue;
        for (const std::string wanted = curve.name; !taken.insert(curve.name).second;)
            curve.name = wanted + std::to_string(++numbers[wanted] + 1);
        to.push_back(std::move(curve));
    }
}

void rescale(Document& document, double factor) {
    if (factor == 1)
        return;
    transformSupports(document.model, allPatchesOf(document.model), Affine::scaling(Vec3(factor)));
    dropUnusedSupports(document.model);
    for (Vec3& point : document.model.points)
        point *= factor;
    for (Cage& cage : document.cages) {
        for (Vec3& vertex : cage.vertices)
            vertex *= factor;
    }
    for (ReferenceMesh& mesh : document.meshes)
        mesh = movedBy(mesh, Affine::scaling(Vec3(factor)));
    for (Dimension& dimension : document.dimensions) {
        for (Vec3& point : dimension.points)
            point *= factor;
    }
    for (Picture& picture : document.pictures)
        picture = {picture.file,       picture.view,           factor * picture.x,
                   factor * picture.y, factor * picture.width, picture.opacity};
    for (Curve& curve : document.curves) {
        for (Vec3& point : curve.points)
            point *= factor;
    }
}

void requireValid(const Dimension& dimension) {
    const std::vector<Vec3>& points = dimension.points;
    if (points.empty() || points.size() > 3)
        throw Error("a dimension has from one to three points");
    std::ranges::for_each(points, requireUsable);
}

void requireValid(const EditSettings& settings) {
    if (!(settings.softRadius >= 0))
        throw Error("the soft radius cannot be negative");
    if (!(settings.smooth.degrees > 0 && settings.smooth.degrees <= 45))
        throw Error("the G1 tolerance must be above 0 and at most 45 degrees");
    if (!(settings.smooth.curvatureShare > 0 && settings.smooth.curvatureShare <= 1))
        throw Error("the G2 tolerance must be above 0 and at most 1");
}

void requireValid(const Picture& picture) {
    if (picture.view == ViewPreset::Iso)
        throw Error("a picture goes behind the front, side, top or bottom view");
    requireUsable({picture.x, picture.y, 0});
    requirePositive("width", picture.width);
    if (!(picture.opacity >= 0 && picture.opacity <= 1))
        throw Error("the opacity must be from 0 to 1");
}

void requireValid(const Camera& camera) {
    constexpr double farthest = 1e20;
    if (!(camera.distance > 0 && camera.distance < farthest && length(camera.target) < farthest &&
          std::abs(camera.yaw) + std::abs(camera.pitch) < 1e6)) {
        throw Error("the camera is out of range");
    }
}

void requireValid(const Animation& animation) {
    if (!(animation.duration > 0 && animation.duration <= 3600))
        throw Error("the duration must be above 0 and at most 3600 seconds");
    double last = -1;
    for (const CameraKey& key : animation.keys) {
        if (!(key.time > last && key.time >= 0 && key.time <= animation.duration))
            throw Error("the times of the keys must rise, from 0 to the duration");
        requireValid(key.camera);
        last = key.time;
    }
}

} // namespace loftsman
