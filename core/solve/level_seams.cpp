#include "core/solve/level_seams.hpp"

namespace loftsman {
namespace {

/// The angle at one place on a seam and its gradient, both times the length of the handles there.
struct AngleSample {
    double angle = 0;
    double lever = 0;
    std::vector<std::pair<PointId, Vec3>> gradient;
};

class Leveller {
public:
    Leveller(const Model& model, const Topology& topology, std::span<const EdgeId> seams,
             const MotionProblem& problem)
        : model_(model) {
        for (const EdgeId seam : seams)
            nets_.emplace_back(model, topology, seam);
        for (const auto& [point, cost] : problem.stiffness) {
            const std::uint32_t first = unknowns_.emplace(point, 3 * unknowns_.size()).first->second;
            for (std::uint32_t axis = 0; axis < 3; ++axis)
                fixed_.push_back({{{first + axis, 1}}, Vec3(0), cost});
        }
        for (const MotionRow& row : problem.rows) {
            for (std::uint32_t axis = 0; axis < 3; ++axis) {
                if (!row.axes[axis])
                    continue;
                Equation& equation = fixed_.emplace_back();
                for (const Term& term : row.terms) {
                    if (unknowns_.contains(term.index))
                        equation.terms.push_back({unknowns_[term.index] + axis, term.coefficient});
                }
            }
        }
    }

    [[nodiscard]] std::vector<AngleSample> samples(const Motion& motion) const {
        // The sine of the angle is a polynomial of degree 8 over a positive function.
        constexpr int intervals = 12;
        std::vector<AngleSample> all;
        for (const SeamNet& net : nets_) {
            for (int k = 0; k <= intervals; ++k)
                all.push_back(sampleAt(net, motion, (1 - std::cos(pi * k / intervals)) / 2));
        }
        return all;
    }

    [[nodiscard]] Motion step(Motion motion, const std::vector<AngleSample>& samples, double weight) const {
        constexpr double longestStep = 0.3;
        std::vector<Equation> equations = fixed_;
        for (const AngleSample& sample : samples) {
            // Where the surface doubles back, there is no telling which way to turn it.
            if (std::abs(sample.angle) > toRadians(170))
                continue;
            Equation& equation = equations.emplace_back(Equation{
                {}, Vec3(-std::clamp(sample.angle, -longestStep, longestStep) * sample.lever, 0, 0), weight});
            for (const auto& [point, slope] : sample.gradient) {
                const auto found = unknowns_.find(point);
                for (int axis = 0; axis < 3 && found != unknowns_.end(); ++axis)
                    equation.terms.push_back({found->second + axis, slope[axis] * sample.lever});
            }
        }
        const std::vector<Vec3> x = leastSquares(3 * unknowns_.size(), equations);
        for (const auto& [point, first] : unknowns_)
            motion.try_emplace(point, 0).first->second += Vec3(x[first].x, x[first + 1].x, x[first + 2].x);
        return motion;
    }

private:
    [[nodiscard]] AngleSample sampleAt(const SeamNet& net, const Motion& motion, double t) const {
        const auto curve = [&](const std::array<PointId, 4>& ids) {
            Cubic points{};
            for (unsigned k = 0; k < 4; ++k)
                points[k] = model_.points[ids[k]] + (motion.contains(ids[k]) ? motion.at(ids[k]) : Vec3(0));
            return points;
        };
        const Cubic edge = curve(net.rows[0][0]);
        const Vec3 along = tangentAt(edge, t);
        const double size = polygonLength(edge);
        AngleSample sample;
        std::array<Vec3, 2> normals{};
        sample.lever = infinity;
        for (unsigned side = 0; side < 2; ++side) {
            const Vec3 handle = pointAt(curve(net.rows[side][1]), t) - pointAt(edge, t);
            const Vec3 product = (side == 0 ? 1.0 : -1.0) * cross(along, handle);
            if (length(product) <= 1e-9 * size * size)
                return {};
            normals[side] = normalize(product);
            const double reach = length(product) / length(along);
            sample.lever = std::min(sample.lever, reach);
            const double lean = dot(handle, along) / lengthSquared(along);
            for (unsigned k = 0; k < 4; ++k) {
                sample.gradient.emplace_back(net.rows[side][1][k], -bernstein(t)[k] / reach * normals[side]);
                sample.gradient.emplace_back(net.rows[0][0][k], (bernstein(t)[k] + lean * dBernstein(t)[k]) /
                                                                    reach * normals[side]);
            }
        }
        sample.angle =
            std::atan2(dot(cross(normals[0], normals[1]), normalize(along)), dot(normals[0], normals[1]));
        return sample;
    }

    const Model& model_;
    std::vector<SeamNet> nets_;
    std::map<PointId, std::uint32_t> unknowns_;
    std::vector<Equation> fixed_;
};

/// Not of squares: a few places that cannot be mended, such as folds, must not decide for the rest.
double sumOfAngles(const std::vector<AngleSample>& samples) {
    double sum = 0;
    for (const AngleSample& sample : samples)
        sum += std::abs(sample.angle);
    return sum;
}

} // namespace

Motion levelSeams(const Model& model, const Topology& topology, std::span<const EdgeId> seams,
                  const MotionProblem& problem, Stage stage, int mostRounds) {
    const Leveller leveller(model, topology, seams, problem);
    Motion motion = problem.wanted;
    std::vector<AngleSample> samples = leveller.samples(motion);
    const auto isOpen = [](const AngleSample& sample) { return std::abs(sample.angle) > toRadians(8e-4); };
    double weight = 3;
    for (int round = 0, stalled = 0;
         round < mostRounds && stalled < 3 && std::any_of(samples.begin(), samples.end(), isOpen); ++round) {
        stage.report(round, mostRounds);
        Motion next = leveller.step(motion, samples, weight);
        std::vector<AngleSample> after = leveller.samples(next);
        if (!(sumOfAngles(after) < sumOfAngles(samples))) {
            weight /= 10;
            stalled += weight < 0.01 ? 1 : 0;
            continue;
        }
        stalled = sumOfAngles(after) < 0.97 * sumOfAngles(samples) ? 0 : stalled + 1;
        motion = std::move(next);
        samples = std::move(after);
        weight = std::min(5 * weight, 1e7);
    }
    return motion;
}

} // namespace loftsman
