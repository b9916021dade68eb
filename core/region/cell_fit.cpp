#include "core/region/cell_fit.hpp"

#include "core/surface/differential.hpp"
#include "core/surface/fold.hpp"

#include <utility>

namespace loftsman {
namespace {

/// The errors are measured at samples, so a cell must leave this much of the tolerance for what lies between.
constexpr double measuredShare = 0.92;

/// The inner points of the bilinearly blended Coons patch.
template <class Point>
void blendInside(std::array<Point, 16>& net) {
    for (const unsigned k : {5, 6, 9, 10}) {
        const unsigned i = k % 4;
        const unsigned j = k / 4;
        const Point corners =
            between(between(net[0], net[3], i / 3.0), between(net[12], net[15], i / 3.0), j / 3.0);
        net[k] =
            between(net[i], net[12 + i], j / 3.0) + (between(net[4 * j], net[4 * j + 3], i / 3.0) - corners);
    }
}

/// A least-squares problem for the offsets of the four inner points.
class InnerPoints {
public:
    /// Asks that Σ weights[k] · (direction · offset[k]) be `value`.
    void add(const std::array<double, 4>& weights, const Vec3& direction, double value) {
        std::array<double, 12> row{};
        for (unsigned k = 0; k < 12; ++k)
            row[k] = weights[k / 3] * direction[static_cast<int>(k % 3)];
        for (unsigned i = 0; i < 12; ++i) {
            for (unsigned j = 0; j <= i && row[i] != 0; ++j)
                matrix_[i][j] += row[i] * row[j];
            right_[i] += row[i] * value;
        }
    }

    /// By Cholesky's method. Leaves the patch alone if there is no solution.
    void moveInside(Patch& patch) {
        for (unsigned i = 0; i < 12; ++i) {
            for (unsigned j = 0; j <= i; ++j) {
                double sum = matrix_[i][j] * (i == j ? 1 + 1e-13 : 1);
                for (unsigned k = 0; k < j; ++k)
                    sum -= matrix_[i][k] * matrix_[j][k];
                if (i == j && !(sum > 0 && sum < infinity))
                    return;
                matrix_[i][j] = i == j ? std::sqrt(sum) : sum / matrix_[j][j];
            }
            for (unsigned k = 0; k < i; ++k)
                right_[i] -= matrix_[i][k] * right_[k];
            right_[i] /= matrix_[i][i];
        }
        for (unsigned i = 12; i-- > 0;) {
            for (unsigned k = i + 1; k < 12; ++k)
                right_[i] -= matrix_[k][i] * right_[k];
            right_[i] /= matrix_[i][i];
            patch[slots[i / 3]][static_cast<int>(i % 3)] += right_[i];
        }
    }

    static constexpr std::array<unsigned, 4> slots{5, 6, 9, 10};

private:
    std::array<std::array<double, 12>, 12> matrix_{};
    std::array<double, 12> right_{};
};

std::array<double, 4> innerWeights(const std::array<double, 4>& u, const std::array<double, 4>& v) {
    return {u[1] * v[1], u[2] * v[1], u[1] * v[2], u[2] * v[2]};
}

class CellFitter {
public:
    CellFitter(const Chart& chart, const std::array<CellSide, 4>& sides, const Accuracy& accuracy)
        : chart_(chart), sides_(sides), accuracy_(accuracy) {
        for (unsigned side = 0; side < 4; ++side) {
            for (unsigned k = 0; k < 4; ++k) {
                const unsigned slot = sideSlot(side, runsAnticlockwise(side) ? k : 3 - k);
                fit_.patch[slot] = sides[side].curve[k];
                places_[slot] = sides[side].places[k];
            }
            fit_.gap = std::max(fit_.gap, sides[side].gap);
        }
        blendInside(fit_.patch);
        blendInside(places_);
        const Partials middle = partials(fit_.patch, Vec2(0.5));
        size_ = std::max({length(middle.du), length(middle.dv), 1e-300});
        fit_.width = std::max(length(cross(middle.du, middle.dv)) / size_, 1e-12 * size_);
        precision_ = std::min(3e-4 * fit_.width, 0.02 * accuracy.distance);
        // Two sides that leave a singular node together enclose nothing at first, and their own errors decide
        // the normal.
        cusp_ = sides[0].singular &&
                angleBetween(fit_.patch[4] - fit_.patch[0], fit_.patch[7] - fit_.patch[0]) < toRadians(2);
        // A gap tilts a narrow cell, and no cutting would help.
        allowedRadians_ = measuredShare * accuracy.radians + 8 * fit_.gap / fit_.width;
    }

    CellFit run(bool thorough) {
        const Foot middle = footAt(Vec2(0.5), position(fit_.patch, Vec2(0.5)));
        fit_.middle = middle.uv;
        const Vec3 facing = middle.normal != Vec3(0) ? middle.normal : areaVector(fit_.patch, Vec2(0.5));
        fit_.coarse = !thorough && accuracy_.isCoarse && accuracy_.isCoarse(fit_.patch);
        if (fit_.coarse)
            return fit_;
        const bool plain = liesInPlane() || isExact();
        const Patch coons = fit_.patch;
        if (!plain)
            improve();
        fit_.folded = !isUnfolded(facing);
        if (fit_.folded && !plain) {
            // In a sliver the fit may chase noise.
            fit_.patch = coons;
            fit_.folded = !isUnfolded(facing);
        }
        if (plain || (fit_.folded && !thorough))
            return fit_;
        measure(1, thorough);
        if (fit_.excess > 0.5 && (fit_.excess <= 1 || thorough))
            measure(2, thorough);
        fit_.pinched =
            fit_.radians > allowedRadians_ && !sides_[0].singular && turnFrom(facing) < 4 * fit_.radians;
        return fit_;
    }

private:
    [[nodiscard]] bool isUnfolded(const Vec3& facing) const {
        const Patch local = translated(fit_.patch, -fit_.patch[0]);
        return isProvedUnfolded(cusp_ ? subPatch(local, {0, 0.01}, {1, 1}) : local, facing);
    }

    /// The largest angle between a direction and the surface's normals at the corners.
    [[nodiscard]] double turnFrom(const Vec3& direction) const {
        double most = 0;
        for (const unsigned slot : {0, 3, 12, 15})
            most = std::max(most, angleBetween(direction, chart_.at(places_[slot]).normal));
        return most;
    }

    [[nodiscard]] Vec2 guessAt(Vec2 uv) const {
        const std::array<double, 4> u = bernstein(uv.x);
        const std::array<double, 4> v = bernstein(uv.y);
        Vec2 sum(0);
        for (unsigned j = 0; j < 4; ++j)
            sum += v[j] * (u[0] * places_[4 * j] + u[1] * places_[4 * j + 1] + u[2] * places_[4 * j + 2] +
                           u[3] * places_[4 * j + 3]);
        return sum;
    }

    [[nodiscard]] Foot footAt(Vec2 uv, const Vec3& point) const {
        return chart_.nearest(point, guessAt(uv), precision_);
    }

    bool liesInPlane() {
        if (!chart_.plane())
            return false;
        double height = 0;
        for (const Vec3& point : fit_.patch)
            height =
                std::max(height, std::abs(dot(point - chart_.plane()->on.point, chart_.plane()->normal)));
        if (height > 1e-7 * fit_.width + boxAround(fit_.patch).roundingError())
            return false;
        fit_.distance = height + chart_.flatness();
        return true;
    }

    /// Takes the surface's own inner points if the cell is a bicubic piece of it.
    bool isExact() {
        const double noise = 1e-8 * fit_.width + 8 * boxAround(fit_.patch).roundingError();
        const auto onSurface = [&](Vec2 uv) {
            return chart_
                .at(between(between(places_[0], places_[3], uv.x), between(places_[12], places_[15], uv.x),
                            uv.y))
                .on.point;
        };
        const auto agrees = [&](const Patch& patch, Vec2 uv) {
            return distance(position(patch, uv), onSurface(uv)) <= noise;
        };
        for (unsigned side = 0; side < 4; ++side) {
            if (!agrees(fit_.patch, sideParameter(side, 0.37)))
                return false;
        }
        Patch patch{};
        for (unsigned k = 0; k < 16; ++k)
            patch[k] = onSurface(Vec2(k % 4, k / 4) / 3.0) - fit_.patch[0];
        const auto interpolate = [](const Cubic& p) {
            return Cubic{p[0], 3.0 * p[1] - 1.5 * p[2] + p[3] / 3.0 - p[0] * (5 / 6.0),
                         3.0 * p[2] - 1.5 * p[1] + p[0] / 3.0 - p[3] * (5 / 6.0), p[3]};
        };
        patch = mapRows(mapRows(patch, 0, interpolate), 1, interpolate);
        Patch exact = fit_.patch;
        for (const unsigned slot : InnerPoints::slots)
            exact[slot] = patch[slot] + fit_.patch[0];
        const glm::ivec2 counts = sampleCounts() - 3;
        for (int k = 0; k < counts.x * counts.y; ++k) {
            if (!agrees(exact, (Vec2(k % counts.x, k / counts.x) + 0.5) / Vec2(counts)))
                return false;
        }
        fit_.patch = exact;
        return true;
    }

    /// On the sides the normal must be the surface's, so that neighbours agree; inside, the position.
    void improve() {
        InnerPoints fixed;
        const Patch start = fit_.patch;
        for (unsigned side = 0; side < 4; ++side) {
            if (sides_[side].collapsed())
                holdPole(fixed, side);
            else
                holdNormals(fixed, side);
        }
        // Sliding along the surface changes the shape little, and too much of it would fold the patch.
        for (unsigned k = 0; k < 4; ++k) {
            const Partials at = partials(start, Vec2(1 + k % 2, 1 + k / 2) / 3.0);
            const Vec3 product = cross(at.du, at.dv);
            std::array<double, 4> only{};
            only[k] = 0.5 / std::max(lengthSquared(product), 1e-300);
            fixed.add(only, cross(at.dv, product), 0);
            fixed.add(only, cross(product, at.du), 0);
        }
        constexpr std::array<double, 3> shares{0.23, 0.5, 0.77};
        const double scale =
            1 / (std::min(accuracy_.distance, accuracy_.radians * fit_.width / 4) + fit_.gap);
        std::array<Vec2, 9> feet{};
        for (int round = 0; round < 4; ++round) {
            // Every row is in the offsets from the start.
            InnerPoints problem = fixed;
            for (unsigned k = 0; k < 9; ++k) {
                const Vec2 uv(shares[k % 3], shares[k / 3]);
                const Foot foot =
                    chart_.nearest(position(fit_.patch, uv), round == 0 ? guessAt(uv) : feet[k], precision_);
                feet[k] = foot.uv;
                problem.add(innerWeights(bernstein(uv.x), bernstein(uv.y)), scale * foot.normal,
                            scale * dot(foot.normal, foot.on.point - position(start, uv)));
            }
            const Patch before = std::exchange(fit_.patch, start);
            problem.moveInside(fit_.patch);
            if (std::all_of(InnerPoints::slots.begin(), InnerPoints::slots.end(), [&](unsigned slot) {
                    return distance(before[slot], fit_.patch[slot]) < 3e-3 * size_;
                }))
                break;
        }
    }

    void holdNormals(InnerPoints& problem, unsigned side) const {
        for (const double t : {0.12, 0.36, 0.64, 0.88}) {
            const Vec2 uv = sideParameter(side, t);
            const Partials at = partials(fit_.patch, uv);
            const bool alongU = sideAxis(side) == 0;
            const Vec3 along = unitOrZero(alongU ? at.du : at.dv);
            const Vec3 across = alongU ? at.dv : at.du;
            const Vec3 normal = footAt(uv, position(fit_.patch, uv)).normal;
            const Vec3 weighted =
                (normal - dot(normal, along) * along) * 2.0 /
                (allowedRadians_ * std::max(length(cross(across, along)), 0.02 * fit_.width));
            problem.add(alongU ? innerWeights(bernstein(uv.x), dBernstein(uv.y))
                               : innerWeights(dBernstein(uv.x), bernstein(uv.y)),
                        weighted, -dot(weighted, across));
        }
    }

    /// The two inner points beside a pole lie in the surface's tangent planes there.
    void holdPole(InnerPoints& problem, unsigned side) const {
        for (const double t : {0.25, 0.5, 0.75}) {
            const Vec2 uv = sideParameter(side, t);
            const Partials at = partials(fit_.patch, {t, side == 0 ? 1e-3 : 1 - 1e-3});
            const Vec3 out = partials(fit_.patch, uv).dv;
            const Vec2 inside(t, side == 0 ? 1e-3 : 1 - 1e-3);
            const Vec3 normal =
                chart_.nearest(position(fit_.patch, inside), guessAt(inside), 1e-3 * precision_).normal;
            const Vec3 weighted =
                normal * (cusp_ ? 0 : 6.0) /
                (allowedRadians_ * std::max(1e3 * length(cross(at.du, unitOrZero(out))), 0.02 * fit_.width));
            problem.add(innerWeights(bernstein(uv.x), dBernstein(uv.y)), weighted, -dot(weighted, out));
        }
    }

    [[nodiscard]] glm::ivec2 sampleCounts() const {
        const auto countFor = [&](unsigned a, unsigned b, unsigned c, unsigned d) {
            const std::size_t knots = std::max(chart_.knotsBetween(places_[a], places_[b]),
                                               chart_.knotsBetween(places_[c], places_[d]));
            return static_cast<int>(std::clamp<std::size_t>(4 + 3 * knots / 2, 6, 48));
        };
        return {countFor(0, 3, 12, 15), countFor(0, 12, 3, 15)};
    }

    [[gnu::flatten]] void measure(int density, bool thorough) {
        const glm::ivec2 steps = density * sampleCounts();
        // Errors peak near the sides, so samples crowd there.
        const auto shareOf = [](int k, int count) {
            return between(1.0 * k / count, (1 - std::cos(pi * k / count)) / 2, 0.5);
        };
        const auto margin = [](const CellSide& side) {
            return side.singular ? 0.01 : (side.collapsed() ? 1e-4 : 0);
        };
        const Vec2 rows(cusp_ ? 0.15 : margin(sides_[0]), 1 - margin(sides_[2]));
        Vec2 widest(1, 0); // the cosine and sine of the largest angle, times some length
        std::array<double, 97> us;
        for (int i = 0; i <= steps.x; ++i)
            us[i] = shareOf(i, steps.x);
        for (int j = 0; j <= steps.y && (thorough || fit_.excess <= 1); ++j) {
            const double v = std::clamp(shareOf(j, steps.y), rows.x, rows.y);
            Cubic row{};
            Cubic slopes{};
            for (unsigned i = 0; i < 4; ++i) {
                row[i] = pointAt(sideRow(fit_.patch, 3, i), v);
                slopes[i] = tangentAt(sideRow(fit_.patch, 3, i), v);
            }
            for (int i = 0; i <= steps.x; ++i) {
                if (density == 2 && i % 2 == 0 && j % 2 == 0)
                    continue;
                const Vec3 point = pointAt(row, us[i]);
                const Foot foot = footAt({us[i], v}, point);
                const Vec3 miss = point - foot.on.point;
                // What is left along the surface is only where the search stopped.
                const double height = dot(miss, foot.normal);
                const double away = lengthSquared(miss) - height * height <= 2 * precision_ * precision_
                                        ? std::abs(height)
                                        : length(miss);
                fit_.distance = std::max(fit_.distance, std::isfinite(away) ? away - fit_.gap : infinity);
                const Vec3 du = tangentAt(row, us[i]);
                const Vec3 dv = pointAt(slopes, us[i]);
                const Vec3 product = cross(du, dv);
                if (!(lengthSquared(product) > 1e-8 * lengthSquared(du) * lengthSquared(dv)) ||
                    foot.normal == Vec3(0))
                    continue;
                const Vec2 angle(dot(product, foot.normal), length(cross(product, foot.normal)));
                if (angle.y * widest.x > angle.x * widest.y || (angle.y == 0 && angle.x < 0))
                    widest = angle;
            }
            fit_.radians = std::max(fit_.radians, std::atan2(widest.y, widest.x));
            fit_.excess = std::max(fit_.distance / (measuredShare * accuracy_.distance),
                                   fit_.radians / allowedRadians_);
        }
    }

    const Chart& chart_;
    const std::array<CellSide, 4>& sides_;
    const Accuracy& accuracy_;
    CellFit fit_;
    std::array<Vec2, 16> places_{};
    double size_ = 0;
    double precision_ = 0;
    double allowedRadians_ = 0;
    bool cusp_ = false;
};

} // namespace

CellFit fitCell(const Chart& chart, const std::array<CellSide, 4>& sides, const Accuracy& accuracy,
                bool thorough) {
    return CellFitter(chart, sides, accuracy).run(thorough);
}

} // namespace loftsman
