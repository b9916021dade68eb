#include "core/mesh/density.hpp"

#include <numeric>

namespace loftsman {
namespace {

constexpr unsigned bins = Density::bins;

double mean(const Density& density) {
    return std::accumulate(density.values.begin(), density.values.end(), 0.0) / bins;
}

/// What one place on the patch asks of the steps hu and hv, in units of what is allowed.
struct Demand {
    double uu = 0, uv = 0, vv = 0; ///< the bulge along the normal is uu hu² + 2 uv hu hv + vv hv²
    Vec2 least{0}; ///< the densities that grid lines need, for their own sag and for the normal's turn

    /// The height of the cell over its better diagonal.
    [[nodiscard]] double error(double hu, double hv) const {
        const double a = uu * hu * hu;
        const double b = vv * hv * hv;
        const double diagonal = std::abs(std::abs(a + b) - 2 * std::abs(uv) * hu * hv);
        const double edges = std::max({std::abs(a), std::abs(b), diagonal});
        // In a bowl, a triangle that is acute in the surface's own measure is deepest inside.
        const double twist = std::abs(uv) * hu * hv;
        if (a * b <= 0 || twist >= std::min(std::abs(a), std::abs(b)))
            return edges;
        return std::max(edges, a * b * diagonal / (a * b - twist * twist));
    }
};

Demand demandAt(const Patch& patch, Vec2 uv, double tolerance, double angle) {
    const std::array<Vec3, 16> terms = taylorAt(patch, uv);
    const Vec3 product = cross(terms[1], terms[4]);
    const Vec3 n = unitOrZero(product);
    const double scale = 1 / (4 * tolerance);
    Demand demand{scale * dot(n, terms[2]), scale * dot(n, terms[5]) / 2, scale * dot(n, terms[8])};
    demand.least = {std::sqrt(scale * length(cross(terms[2], unitOrZero(terms[1])))),
                    std::sqrt(scale * length(cross(terms[8], unitOrZero(terms[4]))))};
    if (std::isfinite(angle) && n != Vec3(0)) {
        const Vec2 turn(length(cross(n, 2.0 * cross(terms[2], terms[4]) + cross(terms[1], terms[5]))),
                        length(cross(n, cross(terms[5], terms[4]) + 2.0 * cross(terms[1], terms[8]))));
        // Beside a singular point the rate has no limit; the check of the finished cells takes over there.
        demand.least = glm::max(demand.least, glm::min(turn / length(product), Vec2(2 * pi)) / angle);
    }
    return demand;
}

/// Whether one cell is enough by the classical bound, which is the common case in a large model.
bool isFlat(const Patch& patch, double tolerance) {
    const DerivativeBounds bounds = derivativeBounds(patch);
    return bounds.uu + 2 * bounds.uv + bounds.vv <= 8 * tolerance;
}

} // namespace

double Density::segments() const {
    constexpr double floatSlack = 1e-6;
    return std::max(1.0, std::ceil(mean(*this) * (1 - floatSlack)));
}

void Density::roundUp() {
    const double factor = segments() / mean(*this);
    for (float& value : values)
        value = static_cast<float>(value * factor);
}

void Density::raiseTo(const Density& other, bool mirror) {
    for (unsigned k = 0; k < bins; ++k)
        values[k] = std::max(values[k], other.values[mirror ? bins - 1 - k : k]);
}

Knots Density::knots() const {
    const auto count = static_cast<std::size_t>(segments());
    const double share = mean(*this) * bins / static_cast<double>(count);
    Knots result(count + 1, 0.0);
    unsigned bin = 0;
    double before = 0;
    for (std::size_t k = 1; k < count; ++k) {
        const double wanted = share * static_cast<double>(k);
        for (; bin + 1 < bins && before + values[bin] < wanted; ++bin)
            before += values[bin];
        // On this grid of numbers 1 − t is exact.
        constexpr double grid = 0x1p40;
        result[k] = std::round((bin + (wanted - before) / values[bin]) / bins * grid) / grid;
    }
    result[count] = 1;
    return result;
}

PatchDensity estimateDensity(const Patch& patch, double tolerance, double angle) {
    PatchDensity density;
    for (Density& axis : density)
        axis.values.fill(1);
    if (!std::isfinite(angle) && isFlat(patch, tolerance))
        return density;

    // Each bin is sampled on both its borders, short of the patch's own, which may be singular.
    constexpr unsigned lines = bins + 1;
    const auto parameter = [](unsigned line) {
        return std::clamp(static_cast<double>(line) / bins, 0.01, 0.99);
    };
    std::array<Demand, lines * lines> demands;
    std::array<std::array<double, lines>, 2> least{};
    std::array<std::array<double, lines>, 2> rate{};
    for (unsigned k = 0; k < demands.size(); ++k) {
        const std::array<unsigned, 2> line{k % lines, k / lines};
        const Demand& demand = demands[k] =
            demandAt(patch, {parameter(line[0]), parameter(line[1])}, tolerance, angle);
        // Share the tolerance evenly between the directions; a twist is paid for by the coarser one.
        Vec2 even =
            glm::max(glm::sqrt(2.0 * glm::abs(Vec2(demand.uu, demand.vv))), glm::max(demand.least, Vec2(1)));
        const double twist = 2 * std::abs(demand.uv);
        const int coarser = even.x < even.y ? 0 : 1;
        even[coarser] = std::max(even[coarser], std::min(std::sqrt(twist), twist / even[1 - coarser]));
        even[1 - coarser] = std::max(even[1 - coarser], std::sqrt(twist));
        for (int axis = 0; axis < 2; ++axis) {
            least[axis][line[axis]] = std::max({least[axis][line[axis]], demand.least[axis], 1.0});
            rate[axis][line[axis]] = std::max(rate[axis][line[axis]], even[axis]);
        }
    }

    // Scale rows and columns in turn until the worst place in each just meets the tolerance.
    for (int pass = 0; pass < 6; ++pass) {
        std::array<std::array<double, lines>, 2> worst{};
        for (unsigned k = 0; k < demands.size(); ++k) {
            const double error = demands[k].error(1 / rate[0][k % lines], 1 / rate[1][k / lines]);
            worst[0][k % lines] = std::max(worst[0][k % lines], error);
            worst[1][k / lines] = std::max(worst[1][k / lines], error);
        }
        for (unsigned axis = 0; axis < 2; ++axis) {
            for (unsigned line = 0; line < lines; ++line) {
                rate[axis][line] =
                    std::max(least[axis][line], rate[axis][line] * std::sqrt(std::sqrt(worst[axis][line])));
            }
        }
    }
    for (unsigned axis = 0; axis < 2; ++axis) {
        for (unsigned bin = 0; bin < bins; ++bin) {
            density[axis].values[bin] =
                static_cast<float>(std::min(std::max(rate[axis][bin], rate[axis][bin + 1]), 1e30));
        }
    }
    return density;
}

} // namespace loftsman
