#include "core/build/primitives.hpp"

#include "core/base/limits.hpp"
#include "core/build/from_curves.hpp"
#include "core/build/shapes.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

Profile polygon(std::vector<Vec3> corners) {
    return Profile::of(toSpline({.kind = CurveKind::BSpline, .points = std::move(corners), .degree = 1}));
}

} // namespace

Model sheet(std::size_t columns, std::size_t rows) {
    if (columns < 1 || rows < 1 || columns > limits::patches / rows)
        throw Error(fmt::format("a sheet has from 1 to {} patches", limits::patches));
    Model model;
    for (std::size_t j = 0; j <= 3 * rows; ++j) {
        for (std::size_t i = 0; i <= 3 * columns; ++i)
            model.points.emplace_back(
                (2.0 * Vec2(i, j) - 3.0 * Vec2(columns, rows)) / (3.0 * Vec2(columns, rows)), 0);
    }
    model.faces.resize(columns * rows);
    for (std::size_t id = 0; id < model.size(); ++id) {
        for (std::size_t k = 0; k < 16; ++k)
            model.faces[id].points[k] = static_cast<PointId>((id / columns * 3 + k / 4) * (3 * columns + 1) +
                                                             id % columns * 3 + k % 4);
    }
    return model;
}

Model sphere() {
    const double h = std::sqrt(0.5);
    const std::array<Vec3, 5> joints{{{0, 0, -1}, {h, 0, -h}, {1, 0, 0}, {h, 0, h}, {0, 0, 1}}};
    const auto handle = [](const Vec3& p) { return 4 * std::tan(pi / 16) / 3 * Vec3(-p.z, 0, p.x); };
    Profile meridian;
    for (unsigned k = 0; k < 4; ++k)
        meridian.cubics.push_back(
            {joints[k], joints[k] + handle(joints[k]), joints[k + 1] - handle(joints[k + 1]), joints[k + 1]});
    return revolve(meridian, 2);
}

Model torus() {
    constexpr int around = 8;
    // A uniform B-spline runs inside the circle of its points, on average by this factor.
    const double shrink = std::pow(std::sin(pi / around) / (pi / around), 4);
    const auto circle = [&](int k) {
        return Vec2(std::cos(2 * pi * k / around), std::sin(2 * pi * k / around)) / shrink;
    };
    std::vector<Vec3> points;
    for (int j = 0; j < around; ++j) {
        for (int i = 0; i < around; ++i)
            points.emplace_back((1 + 0.4 * circle(j).x) * circle(i), 0.4 * circle(j).y);
    }
    return gridSurface(CurveKind::BSpline, around, points, {true, true});
}

Model cylinder() {
    return revolve(polygon({{0, 0, -1}, {1, 0, -1}, {1, 0, 1}, {0, 0, 1}}), 2);
}

Model cone() {
    return revolve(polygon({{0, 0, -1}, {1, 0, -1}, {0, 0, 1}}), 2);
}

Model torusOf(double radius, double tube) {
    if (!(tube < radius))
        throw Error(fmt::format(
            "the tube of a torus must be thinner than its radius of {:g}, or it would cross the axis",
            radius));
    return revolve(circle({{radius, 0, 0}, {1, 0, 0}, {0, 0, 1}}, tube), 2);
}

Model box() {
    const Patch square = sheet(1, 1).patch(0);
    std::vector<Patch> faces(6);
    for (int face = 0; face < 6; ++face) {
        for (unsigned k = 0; k < 16; ++k) {
            Vec3& point = faces[face][k];
            point[face / 2] = face % 2 == 0 ? -1 : 1;
            point[(face / 2 + 1) % 3] = square[k].x;
            point[(face / 2 + 2) % 3] = square[k].y;
        }
    }
    return assemblePatches(std::move(faces));
}

} // namespace loftsman
