#include "core/mesh/lattice.hpp"

namespace loftsman {
namespace {

/// As a share of the tolerance, which leaves room for what lies between the samples.
constexpr double aim = 0.94;
/// Against the ideal number of points. A front wastes about 1.5, and takes four times as long.
constexpr double mostWaste = 1.8;

constexpr unsigned lines = 11;
/// Steps for each unit of parameter, on evenly spaced lines, and linear between them.
using Rates = std::array<double, lines>;
using Bulges = std::array<Metric, lines * lines>;

double stepsOf(const Rates& rates) {
    double sum = 0;
    for (unsigned k = 1; k < lines; ++k)
        sum += (rates[k - 1] + rates[k]) / (2 * (lines - 1));
    return sum;
}

/// Equal shares of the steps, `each` to a step, with `margin` steps left at either end.
Knots spread(const Rates& rates, double margin, unsigned each) {
    const double total = stepsOf(rates);
    const double count = std::max(std::ceil(total - 2 * margin), 1.0);
    Knots knots(static_cast<std::size_t>(count) * each + 1);
    unsigned bin = 0;
    double before = 0;
    for (std::size_t k = 0; k < knots.size(); ++k) {
        const double wanted =
            (margin + static_cast<double>(k) / each) * total / (count + 2 * margin) * (lines - 1);
        for (; bin + 2 < lines && before + (rates[bin] + rates[bin + 1]) / 2 < wanted; ++bin)
            before += (rates[bin] + rates[bin + 1]) / 2;
        const double rest = wanted - before;
        knots[k] = (bin + 2 * rest /
                              (rates[bin] + std::sqrt(rates[bin] * rates[bin] +
                                                      2 * (rates[bin + 1] - rates[bin]) * rest))) /
                   (lines - 1);
    }
    return knots;
}

/// For rows along u: scales columns and rows in turn until the worst place in each just meets the tolerance.
std::array<Rates, 2> fitRates(const Bulges& bulges) {
    std::array<Rates, 2> rates{};
    for (unsigned k = 0; k < bulges.size(); ++k) {
        rates[0][k % lines] = std::max({rates[0][k % lines], std::sqrt(std::abs(bulges[k].uu) / 0.9), 1.0});
        rates[1][k / lines] = std::max({rates[1][k / lines], std::sqrt(std::abs(bulges[k].vv) / 0.56), 1.0});
    }
    for (int pass = 0; pass < 3; ++pass) {
        const int axis = pass % 2 == 0 ? 1 : 0;
        Rates worst{};
        std::array<Rates, 2> steps{};
        for (unsigned k = 0; k < 2 * lines; ++k)
            steps[k / lines][k % lines] = 1 / rates[k / lines][k % lines];
        for (unsigned k = 0; k < bulges.size(); ++k) {
            const Vec2 h(steps[0][k % lines], steps[1][k / lines]);
            const Metric& b = bulges[k];
            double& most = worst[axis == 0 ? k % lines : k / lines];
            most = std::max(most, deepestIn({b.uu * h.x * h.x, b.uv * h.x * h.y, b.vv * h.y * h.y}));
        }
        for (unsigned line = 0; line < lines; ++line)
            rates[axis][line] = std::max(rates[axis][line] * std::sqrt(worst[line] / aim), 1.0);
    }
    return rates;
}

/// Fills the strip between two parallel lines of points, of which `near` has the strip on its left.
void zip(const std::vector<Vec2>& points, std::span<const std::uint32_t> near,
         std::span<const std::uint32_t> far, std::vector<Triangle>& triangles) {
    const Vec2 way = points[near.back()] - points[near.front()];
    for (std::size_t i = 0, j = 0; i + 1 < near.size() || j + 1 < far.size();) {
        const bool nearGoes = j + 1 == far.size() ||
                              (i + 1 < near.size() && dot(way, points[near[i]] + points[near[i + 1]] -
                                                                   points[far[j]] - points[far[j + 1]]) < 0);
        triangles.push_back({near[i], nearGoes ? near[i + 1] : far[j + 1], far[j]});
        ++(nearGoes ? i : j);
    }
}

} // namespace

double deepestIn(const Metric& b) {
    const double slanted = std::abs(b.uu / 4 + b.vv) + std::abs(b.uv);
    const double edges = std::max(std::abs(b.uu), slanted);
    // In a bowl, an acute triangle is deepest at the centre of its circumcircle.
    const bool acute = std::min(b.uu * b.uu / 2 - std::abs(b.uu * b.uv), b.uu * (b.vv - b.uu / 4)) > 0;
    const double sides = (b.uu / 4 + b.vv) * (b.uu / 4 + b.vv) - b.uv * b.uv;
    return acute ? std::max(edges, std::abs(b.uu) * sides / b.determinant()) : edges;
}

std::optional<Lattice> Lattice::fitted(const Sizing& sizing) {
    std::array<Bulges, 2> bulges;
    double ideal = 0;
    for (unsigned k = 0; k < lines * lines; ++k) {
        const Sizing::Sample sample =
            sizing.at(glm::clamp(Vec2(k % lines, k / lines) / (lines - 1.0), 0.002, 0.998));
        bulges[0][k] = sample.bulge;
        bulges[1][k % lines * lines + k / lines] = {sample.bulge.vv, sample.bulge.uv, sample.bulge.uu};
        ideal += std::sqrt(sample.metric.determinant() / 0.75) / (lines * lines);
    }
    const std::array<std::array<Rates, 2>, 2> rates{fitRates(bulges[0]), fitRates(bulges[1])};
    const auto count = [&](int way) { return stepsOf(rates[way][0]) * stepsOf(rates[way][1]); };
    const int axis = count(0) <= count(1) ? 0 : 1;
    if (!(count(axis) <= mostWaste * ideal) ||
        std::min(stepsOf(rates[axis][0]), stepsOf(rates[axis][1])) < 2.5)
        return std::nullopt;
    // The sides are not in step with the lattice, so the triangles beside them are lower.
    return Lattice{axis, spread(rates[axis][0], 0.4, 2), spread(rates[axis][1], 0.7, 1)};
}

std::uint32_t Lattice::fill(SquareTiling& tiling) const {
    std::vector<Vec2>& points = tiling.points;
    // The rows, and the outline of them all: the first and the last row, and the points of the first and last
    // column.
    std::vector<std::vector<std::uint32_t>> numbers(rows.size());
    std::array<std::vector<std::uint32_t>, 2> ends;
    for (std::size_t j = 0; j < rows.size(); ++j) {
        numbers[j].reserve(columns.size() / 2 + 2);
        for (std::size_t i = 0; i < columns.size(); ++i) {
            const bool atEnd = i == 0 || i + 1 == columns.size();
            if (i % 2 != j % 2 && !(atEnd && j + 1 == rows.size()))
                continue;
            numbers[j].push_back(static_cast<std::uint32_t>(points.size()));
            if (atEnd)
                ends[i == 0 ? 0 : 1].push_back(numbers[j].back());
            points.push_back(axis == 0 ? Vec2(columns[i], rows[j]) : Vec2(rows[j], columns[i]));
        }
    }
    // With the rows along v, all is mirrored, and is turned over at the end.
    const auto side = [&](unsigned k) { return tiling.pointsOfSide(axis == 0 ? k : 3 - k); };
    std::vector<Triangle> triangles;
    triangles.reserve(2 * points.size());
    zip(points, side(0), numbers.front(), triangles);
    zip(points, side(1), ends[1], triangles);
    zip(points, numbers.back(), side(2), triangles);
    zip(points, ends[0], side(3), triangles);
    for (std::size_t j = 1; j + 1 < rows.size(); j += 2) {
        triangles.push_back({numbers[j - 1].front(), numbers[j].front(), numbers[j + 1].front()});
        triangles.push_back({numbers[j - 1].back(), numbers[j + 1].back(), numbers[j].back()});
    }
    const auto margin = static_cast<std::uint32_t>(triangles.size());
    for (std::size_t j = 1; j < rows.size(); ++j)
        zip(points, numbers[j - 1], numbers[j], triangles);
    for (std::size_t k = 0; axis == 1 && k < triangles.size(); ++k)
        std::swap(triangles[k][0], triangles[k][1]);
    tiling.assign(triangles);
    return margin;
}

} // namespace loftsman
