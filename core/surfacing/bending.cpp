#include "core/surfacing/bending.hpp"
#include <glm/mat3x3.hpp>
#include <utility>

namespace loftsman {
namespace {

/// The share of a range over which each end is eased.
constexpr double easedShare = 0.1;

/// The four uniform cubic B-splines that are not 0 at t, from 0 to count − 1, folded onto the points that
/// exist. A point beyond an end continues the last two in a line, and so does the spline.
std::array<std::pair<std::size_t, double>, 4> latticeWeights(double t, std::size_t count) {
    const auto last = static_cast<double>(count - 1);
    const double span = std::clamp(std::floor(t), 0.0, last - 1);
    const double x = t - span;
    const double y = 1 - x;
    std::array<double, 4> w{y * y * y / 6, (4 - 3 * x * x * (1 + y)) / 6, (4 - 3 * y * y * (1 + x)) / 6,
                            x * x * x / 6};
    if (t < 0 || t > last)
        w = {0, y, x, 0};
    const auto k = static_cast<std::size_t>(span);
    if (k == 0)
        w = {0, w[1] + 2 * w[0], w[2] - w[0], w[3]};
    if (k + 2 == count)
        w = {w[0], w[1] - w[3], w[2] + 2 * w[3], 0};
    return {{{k > 0 ? k - 1 : 0, w[0]}, {k, w[1]}, {k + 1, w[2]}, {std::min(k + 2, count - 1), w[3]}}};
}

} // namespace

double MapRange::shareAt(double height) const {
    const double middle = box.centre()[axis];
    const double t = (height - (from - middle)) / (to - from);
    const double noise = 1e-6 * box.diagonal(); // the box is found to 1e-8
    const auto isWithin = [&](double end) {
        return end > box.min[axis] + noise && end < box.max[axis] - noise;
    };
    // It starts level, and has caught up with the straight line where it ends.
    const auto eased = [](double x) {
        const double s = std::max(x, 0.0) / easedShare;
        return easedShare * s * s * s * (6 - 8 * s + 3 * s * s);
    };
    if (t < easedShare && isWithin(from))
        return eased(t);
    if (t > 1 - easedShare && isWithin(to))
        return 1 - eased(1 - t);
    return t;
}

SpaceMap twistMap(const MapRange& range, double radians) {
    return {range.box.centre(), [=](const Vec3& point) {
                const double angle = radians * range.shareAt(point[range.axis]);
                const Vec3 axis = glm::dmat3(1)[range.axis];
                const Vec3 sideways = cross(axis, point);
                return std::sin(angle) * sideways + (1 - std::cos(angle)) * cross(axis, sideways);
            }};
}

SpaceMap taperMap(const MapRange& range, double factor) {
    return {range.box.centre(), [=](Vec3 point) {
                const double share = range.shareAt(std::exchange(point[range.axis], 0));
                return (factor - 1) * share * point;
            }};
}

SpaceMap bendMap(const MapRange& range, double radians) {
    return {range.box.centre(), [=](const Vec3& point) {
                const int next = (range.axis + 1) % 3;
                const double span = range.to - range.from;
                const double start = range.from - range.box.centre()[range.axis];
                const double t = (point[range.axis] - start) / span;
                const double share = range.shareAt(point[range.axis]);
                // The middle line is not eased: it is an arc, and straight where the share stands still.
                const double onArc = share == 0 || share == 1 ? share : t;
                const double turn = radians * onArc;
                const auto sinc = [](double x) { return x == 0 ? 1 : std::sin(x) / x; };
                const Vec2 middle = onArc * Vec2(sinc(turn), sinc(turn / 2) * std::sin(turn / 2)) +
                                    (t - onArc) * Vec2(std::cos(turn), std::sin(turn));
                Vec3 motion(0);
                motion[range.axis] = span * (middle.x - t) -
                                     std::copysign(1.0, span) * point[next] * std::sin(radians * share);
                motion[next] = std::abs(span) * middle.y + point[next] * (std::cos(radians * share) - 1);
                return motion;
            }};
}

Vec3 BendingLattice::restOf(std::size_t point) const {
    const Vec3 place(point % counts[0], point / counts[0] % counts[1], point / (counts[0] * counts[1]));
    return box.min + (box.max - box.min) * place / Vec3(counts[0] - 1, counts[1] - 1, counts[2] - 1);
}

SpaceMap latticeMap(const BendingLattice& lattice, std::vector<Vec3> points) {
    for (std::size_t k = 0; k < points.size(); ++k)
        points[k] -= lattice.restOf(k);
    return {lattice.box.min, [lattice, motions = std::move(points)](const Vec3& point) {
                const auto& [nx, ny, nz] = lattice.counts;
                const Vec3 place = point / (lattice.box.max - lattice.box.min) * Vec3(nx - 1, ny - 1, nz - 1);
                const std::array weights{latticeWeights(place.x, nx), latticeWeights(place.y, ny),
                                         latticeWeights(place.z, nz)};
                Vec3 sum(0);
                for (const auto& [k, z] : weights[2]) {
                    for (const auto& [j, y] : weights[1]) {
                        for (const auto& [i, x] : weights[0])
                            sum += x * y * z * motions[(k * ny + j) * nx + i];
                    }
                }
                return sum;
            }};
}

} // namespace loftsman
