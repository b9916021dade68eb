#include "core/geometry/analytic_fit.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace loftsman {
namespace {

/// Beyond so many times the size of its samples, a radius is that of a flatter kind of surface.
constexpr double flattestRadius = 1e4;
/// A cone that is nearer than this to a cylinder or to a plane is one; in radians.
constexpr double leastConeAngle = 1e-5;
/// The first guess goes by the normals, which are worse than the points. Polishing gains up to this factor.
constexpr double polishingGain = 30;

/// The eigenvector of a symmetric matrix with the least eigenvalue.
Vec3 leastDirection(const glm::dmat3& matrix) {
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver{
        Eigen::Matrix3d(Eigen::Matrix3d::Map(&matrix[0][0]))};
    return {solver.eigenvectors()(0, 0), solver.eigenvectors()(1, 0), solver.eigenvectors()(2, 0)};
}

/// The point that is nearest to all normals; with an axis, the one in the plane through 0 across it.
Vec3 meetingOfNormals(std::span<const SurfaceSample> samples, const Vec3& axis) {
    glm::dmat3 squares = glm::outerProduct(axis, axis);
    Vec3 pull(0);
    for (const SurfaceSample& sample : samples) {
        const glm::dmat3 across =
            glm::dmat3(lengthSquared(sample.normal)) - glm::outerProduct(sample.normal, sample.normal);
        squares += across;
        pull += across * (sample.point - dot(sample.point, axis) * axis);
    }
    return glm::inverse(squares) * pull;
}

Axes axisOfRevolution(std::span<const SurfaceSample> samples) {
    glm::dmat3 normals(0);
    glm::dmat3 mixed(0);
    glm::dmat3 moments(0);
    for (const SurfaceSample& sample : samples) {
        const Vec3 moment = cross(sample.point, sample.normal);
        normals += glm::outerProduct(sample.normal, sample.normal);
        mixed += glm::outerProduct(sample.normal, moment);
        moments += glm::outerProduct(moment, moment);
    }
    const glm::dmat3 toMoment = -glm::inverse(normals) * mixed;
    const Vec3 axis = leastDirection(moments + glm::transpose(mixed) * toMoment);
    return Axes::along(cross(axis, toMoment * axis), axis);
}

/// For samples about the origin, of about unit size.
Analytic firstGuess(SurfaceKind kind, std::span<const SurfaceSample> samples) {
    glm::dmat3 spread(0);
    for (const SurfaceSample& sample : samples) {
        const Vec3& vector = kind == SurfaceKind::Plane ? sample.point : sample.normal;
        spread += glm::outerProduct(vector, vector);
    }
    if (kind == SurfaceKind::Plane)
        return {kind, Axes::along(Vec3(0), leastDirection(spread))};
    if (kind == SurfaceKind::Cylinder || kind == SurfaceKind::Sphere) {
        const Vec3 axis = kind == SurfaceKind::Cylinder ? leastDirection(spread) : Vec3(0);
        Analytic round{kind,
                       Axes::along(meetingOfNormals(samples, axis), axis != Vec3(0) ? axis : Vec3(0, 0, 1))};
        double sum = 0;
        for (const SurfaceSample& sample : samples)
            sum += round.heightOf(sample.point);
        round.radius = sum / static_cast<double>(samples.size());
        return round;
    }
    Axes axes = axisOfRevolution(samples);
    std::vector<Vec2> profile;
    Vec2 mean(0);
    for (const SurfaceSample& sample : samples) {
        const Vec3 local = axes.toLocal(sample.point);
        mean += profile.emplace_back(length(Vec2(local)), local.z) / static_cast<double>(samples.size());
    }
    if (kind == SurfaceKind::Torus) {
        const Vec3 circle = fitCircle(profile);
        axes.origin += circle.y * axes.z;
        return {kind, axes, circle.x, circle.z};
    }
    Vec2 doubled(0); // the direction of the line, with its angle from the axis doubled
    for (const Vec2& point : profile) {
        const Vec2 offset = point - mean;
        doubled += Vec2(offset.y * offset.y - offset.x * offset.x, 2 * offset.x * offset.y);
    }
    const double angle = std::atan2(doubled.y, doubled.x) / 2;
    return {kind, Axes::along(axes.origin + mean.y * axes.z, angle < 0 ? -axes.z : axes.z), mean.x,
            std::abs(angle)};
}

double farthest(const Analytic& surface, std::span<const SurfaceSample> samples) {
    double most = 0;
    for (const SurfaceSample& sample : samples) {
        const double height = std::abs(surface.heightOf(sample.point));
        most = height <= most ? most : (std::isfinite(height) ? height : infinity);
    }
    return most;
}

/// One step of Gauss and Newton, in the origin, the axis and the two sizes.
Analytic polished(const Analytic& surface, std::span<const SurfaceSample> samples) {
    using Change = Eigen::Matrix<double, 7, 1>;
    const auto changed = [&](const Change& by) {
        const Axes& axes = surface.axes;
        return Analytic{surface.kind,
                        Axes::along(axes.origin + Vec3(by[0], by[1], by[2]),
                                    axes.z + by[3] * axes.x + by[4] * axes.y(), axes.x),
                        surface.radius + by[5], surface.second + by[6]};
    };
    constexpr double step = 1e-7;
    std::array<Analytic, 7> nudged;
    for (int k = 0; k < 7; ++k)
        nudged[static_cast<std::size_t>(k)] = changed(step * Change::Unit(k));
    Eigen::Matrix<double, 7, 7> squares = Eigen::Matrix<double, 7, 7>::Zero();
    Change pull = Change::Zero();
    for (const SurfaceSample& sample : samples) {
        const double height = surface.heightOf(sample.point);
        Change slopes;
        for (int k = 0; k < 7; ++k)
            slopes[k] = (nudged[static_cast<std::size_t>(k)].heightOf(sample.point) - height) / step;
        squares += sample.weight * slopes * slopes.transpose();
        pull -= sample.weight * height * slopes;
    }
    // What the samples leave free, such as a slide along the axis, stays as it is.
    squares.diagonal().array() += 1e-11 * squares.trace();
    Analytic better = changed(squares.ldlt().solve(pull));
    better.radius = surface.kind == SurfaceKind::Plane ? 0 : better.radius;
    better.second = surface.second == 0 ? 0 : better.second;
    return better;
}

/// Without what is only rounding, so that an axis along z is exactly that.
Vec3 withoutNoise(Vec3 vector, double size) {
    for (int k = 0; k < 3; ++k)
        vector[k] = std::abs(vector[k]) < 1e-12 * size ? 0 : vector[k];
    return vector;
}

} // namespace

Vec3 fitCircle(std::span<const Vec2> points) {
    Vec2 mean(0);
    for (const Vec2& point : points)
        mean += point / static_cast<double>(points.size());
    glm::dmat3 squares(0);
    Vec3 pull(0);
    for (const Vec2& point : points) {
        const Vec3 row(point - mean, 1);
        squares += glm::outerProduct(row, row);
        pull += dot(point - mean, point - mean) * row;
    }
    const Vec3 solved = glm::inverse(squares) * pull;
    const Vec2 centre = Vec2(solved) / 2.0;
    return {mean + centre, std::sqrt(solved.z + dot(centre, centre))};
}

std::optional<Analytic> fitAnalytic(SurfaceKind kind, std::span<const SurfaceSample> samples,
                                    double tolerance) {
    Vec3 centre(0);
    Box box;
    for (const SurfaceSample& sample : samples) {
        centre += sample.point / static_cast<double>(samples.size());
        box.add(sample.point);
    }
    const double size = box.diagonal();
    if (!(size > 0))
        return std::nullopt;
    std::vector<SurfaceSample> local(samples.begin(), samples.end());
    for (SurfaceSample& sample : local)
        sample.point = (sample.point - centre) / size;
    Analytic best = firstGuess(kind, local);
    double error = farthest(best, local);
    if (!(error * size <= polishingGain * tolerance))
        return std::nullopt;
    for (int round = 0; round < 3 && error > 1e-14; ++round) {
        const Analytic next = polished(best, local);
        const double now = farthest(next, local);
        if (!(now < std::max(error, tolerance / size)))
            break;
        best = next;
        error = now;
    }
    const bool proper = kind == SurfaceKind::Cone
                            ? best.second > leastConeAngle && best.second < pi / 2 - leastConeAngle
                            : kind != SurfaceKind::Torus || (best.second > 0 && best.second < flattestRadius);
    if (!(error * size <= tolerance) || !proper || best.radius > flattestRadius ||
        (kind != SurfaceKind::Plane && !(best.radius * size > tolerance)))
        return std::nullopt;
    const Vec3 origin = withoutNoise(centre + size * best.axes.origin, size);
    return Analytic{
        kind,
        Axes::along(origin, withoutNoise(best.axes.z, 1), withoutNoise(samples[0].point - origin, size)),
        size * best.radius, kind == SurfaceKind::Torus ? size * best.second : best.second};
}

} // namespace loftsman
