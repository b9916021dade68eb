// Least squares of distances to tangent planes, with the foot points found again in each round: after Marinov
// and Kobbelt, "Optimization methods for scattered data approximation with subdivision surfaces", 2005. The
// weights of samples that are too far off grow from round to round, which turns the mean error into the
// largest.
#include "core/fit/cage_solver.hpp"

#include "core/analysis/survey.hpp"
#include "core/base/parallel.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/fit/limit_stencils.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include <numeric>
#include <utility>

namespace loftsman {
namespace {

/// Of the tolerance: a sample that is farther off gains weight.
constexpr double aimedShare = 0.7;
constexpr double mostWeight = 60;
/// Against a weight of 1 for the samples of a face. Across the surface it takes out ripples; along it, it
/// evens the quads.
constexpr double fairness = 0.12;
constexpr double evenness = 0.5;
/// What sliding along the target costs in one round, against leaving it.
constexpr double slidingCost = 0.03;

glm::dmat3 weightAlong(const Vec3& way, double along, double across) {
    return glm::dmat3(across) + (along - across) * glm::outerProduct(way, way);
}

std::vector<Vec3> pointNormalsOf(const TriangleMesh& mesh) {
    std::vector<Vec3> normals(mesh.points.size(), Vec3(0));
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
        const Vec3 area = mesh.areaOf(t);
        for (const std::uint32_t v : mesh.triangles[t])
            normals[v] += area;
    }
    std::ranges::transform(normals, normals.begin(), unitOrZero);
    return normals;
}

/// Calls `found(triangle)` for each that has an edge through one with which it shares no point.
void findPiercings(const TriangleTree& tree, const std::function<void(std::size_t)>& found) {
    const TriangleMesh& mesh = tree.mesh();
    std::vector<std::uint8_t> piercing(mesh.triangles.size());
    parallelFor(piercing.size(), 256, [&](std::size_t t) {
        const std::array<Vec3, 3> own = mesh.cornersOf(t);
        const Box box = boxAround(own);
        tree.search(
            [&](const Box& other) {
                return other.min.x <= box.max.x && box.min.x <= other.max.x && other.min.y <= box.max.y &&
                       box.min.y <= other.max.y && other.min.z <= box.max.z && box.min.z <= other.max.z;
            },
            [&](std::uint32_t other) {
                // Those that lie about in one plane only seem to, by rounding.
                if (std::ranges::find_first_of(mesh.triangles[t], mesh.triangles[other]) !=
                        mesh.triangles[t].end() ||
                    dot(unitOrZero(mesh.areaOf(t)), unitOrZero(mesh.areaOf(other))) > 0.95)
                    return;
                for (unsigned k = 0; k < 3; ++k)
                    piercing[t] |=
                        distanceToTriangle({own[k], own[(k + 1) % 3] - own[k]}, mesh.cornersOf(other))
                                    .value_or(2) < 1
                            ? 1
                            : 0;
            });
    });
    for (std::size_t t = 0; t < piercing.size(); ++t) {
        if (piercing[t] != 0)
            found(t);
    }
}

class CageSolver {
public:
    CageSolver(LaidCage& laid, const FitTarget& target, std::span<const Vec3> probes, int steps)
        : laid_(laid), target_(target), probes_(probes), points_(laid.cage.vertices),
          quadsPerFace_(1U << (2 * steps)), probeFeet_(probes.size()), probeWeights_(probes.size(), 1),
          stiffness_(points_.size(), 1) {
        HalfEdges mesh(laid.cage);
        bending_ = bendingOf(mesh);
        bendingBack_ = bending_.transposed(points_.size());
        std::vector<std::uint32_t> lineOfEdge(mesh.edgeCount(), none);
        for (const auto& [ends, line] : laid.lines)
            lineOfEdge[mesh.edgeBetween(ends[0], ends[1])] = line;
        for (int step = 0; step < steps; ++step) {
            sampling_ = step == 0 ? subdivisionOf(mesh) : subdivisionOf(mesh) * sampling_;
            mesh = mesh.refined();
        }
        sampling_ = limitOf(mesh) * sampling_;
        samplingBack_ = sampling_.transposed(points_.size());
        samples_.resize(sampling_.size());
        for (std::uint32_t h = 0; h < mesh.size(); ++h) {
            samples_[mesh.vertex[h]].face = mesh.face[h] / quadsPerFace_;
            // The halves of each edge are the first edges of the next step.
            if (const std::uint32_t edge = mesh.edge[h] >> steps;
                edge < lineOfEdge.size() && lineOfEdge[edge] != none)
                samples_[mesh.vertex[h]].line = samples_[mesh.target(h)].line = lineOfEdge[edge];
            if (h % 2 == 0)
                surface_.triangles.push_back({mesh.vertex[h], mesh.vertex[h + 1], mesh.target(h + 1)});
        }
        for (const std::uint32_t v : laid.corners)
            samples_[v].corner = points_[v];
        surface_.points = sampling_(points_);
        tree_.emplace(surface_);
    }

    FitErrors run(int rounds, Stage stage) {
        constexpr int settlingRounds = 3; // until then all samples are off, and none is to gain weight by it
        std::pair<FitErrors, std::vector<Vec3>> best;
        for (int round = 0;; ++round) {
            stage.report(round, rounds);
            const FitErrors errors = findFeet();
            const auto rankOf = [&](const FitErrors& each) {
                return std::pair(std::ranges::count(each.unsound, true), each.distance);
            };
            if (round <= settlingRounds || rankOf(errors) < rankOf(best.first) ||
                errors.distance > target_.tolerance)
                best = {errors, points_};
            if (round == rounds ||
                (round > settlingRounds &&
                 rankOf(errors) < std::pair(0L, (0.5 + aimedShare / 2) * target_.tolerance)))
                break;
            if (round >= settlingRounds)
                reweigh(errors);
            step();
        }
        points_ = best.second;
        surface_.points = sampling_(points_);
        tree_->refit();
        findPiercings(*tree_, [&](std::size_t t) { best.first.unsound[t / 2 / quadsPerFace_] = true; });
        return best.first;
    }

private:
    struct Sample {
        std::uint32_t face = 0;
        std::uint32_t line = none;
        std::optional<Vec3> corner;
        TriangleFoot foot;
        double weight = 1;
    };

    FitErrors findFeet() {
        normals_ = pointNormalsOf(surface_);
        parallelFor(samples_.size(), 256, [&](std::size_t k) {
            Sample& sample = samples_[k];
            const Vec3& point = surface_.points[k];
            if (sample.corner)
                sample.foot = {none, *sample.corner, distance(point, *sample.corner)};
            else if (sample.line != none)
                sample.foot = target_.footOnLine(point, sample.line, sample.foot.triangle);
            else
                sample.foot =
                    target_.footFacing(point, normals_[k], 3 * target_.tolerance, sample.foot.triangle);
        });
        parallelFor(probes_.size(), 256, [&](std::size_t k) {
            probeFeet_[k] = tree_->nearest(probes_[k], probeFeet_[k].triangle);
        });
        FitErrors errors{std::vector<double>(laid_.cage.faces.size()),
                         std::vector<bool>(laid_.cage.faces.size())};
        for (std::size_t k = 0; k < samples_.size(); ++k) {
            const bool far = samples_[k].foot.distance > aimedShare * target_.tolerance;
            errors.note(samples_[k].face,
                        far ? target_.tree.nearest(surface_.points[k]).distance : samples_[k].foot.distance,
                        surface_.points[k]);
        }
        for (std::size_t k = 0; k < probes_.size(); ++k)
            errors.note(probeFeet_[k].triangle / 2 / quadsPerFace_, probeFeet_[k].distance, probes_[k]);
        for (std::size_t t = 0; t < surface_.triangles.size(); ++t) {
            const Vec3 own = unitOrZero(surface_.areaOf(t));
            if (dot(own, unitOrZero(surface_.areaOf(t ^ 1U))) < 0.3 ||
                std::ranges::any_of(surface_.triangles[t], [&](std::uint32_t k) {
                    return samples_[k].line == none && dot(own, normals_[k]) < 0.2;
                }))
                errors.unsound[t / 2 / quadsPerFace_] = true;
        }
        return errors;
    }

    void reweigh(const FitErrors& errors) {
        const auto adjust = [&](double& weight, double error) {
            weight = std::clamp(
                weight * std::clamp(std::pow(error / (aimedShare * target_.tolerance), 2), 0.8, 3.0), 1.0,
                mostWeight);
        };
        for (Sample& sample : samples_)
            adjust(sample.weight, sample.foot.distance);
        for (std::size_t k = 0; k < probes_.size(); ++k)
            adjust(probeWeights_[k], probeFeet_[k].distance);
        for (std::size_t f = 0; f < errors.unsound.size(); ++f) {
            for (const std::uint32_t v : laid_.cage.faces[f])
                stiffness_[v] = std::min(stiffness_[v] * (errors.unsound[f] ? 2 : 1), mostWeight);
        }
    }

    /// For each sample, the matrix and the right side of its squared distances, as a function of its motion.
    void gatherPulls(std::vector<glm::dmat3>& weights, std::vector<Vec3>& pulls) const {
        constexpr double lineWeight =
            3; // a line has few samples, against those of the faces on both its sides
        const double unit = 1.0 / quadsPerFace_;
        parallelFor(samples_.size(), 1024, [&](std::size_t k) {
            const Sample& sample = samples_[k];
            const Vec3 offset = sample.foot.point - surface_.points[k];
            const double weight = unit * sample.weight;
            if (sample.corner) {
                weights[k] = glm::dmat3(lineWeight * sample.weight);
            } else if (sample.line != none) {
                const auto [a, b, c] = target_.segments.cornersOf(sample.foot.triangle);
                weights[k] = weightAlong(unitOrZero(b - a), 3 * slidingCost * lineWeight * weight,
                                         lineWeight * weight);
            } else {
                const bool clear = sample.foot.distance > 0.5 * target_.tolerance;
                weights[k] = weightAlong(clear ? normalize(offset) : target_.normals[sample.foot.triangle],
                                         weight, slidingCost * weight);
            }
            pulls[k] = weights[k] * offset;
        });
        for (std::size_t k = 0; k < probes_.size(); ++k) {
            const TriangleFoot& foot = probeFeet_[k];
            if (probeWeights_[k] == 1 && foot.distance < aimedShare * target_.tolerance)
                continue;
            const std::uint32_t nearest =
                std::ranges::min(surface_.triangles[foot.triangle], {}, [&](std::uint32_t v) {
                    return lengthSquared(surface_.points[v] - foot.point);
                });
            const glm::dmat3 weight =
                weightAlong(unitOrZero(probes_[k] - foot.point), probeWeights_[k] / 16, 0);
            weights[nearest] += weight;
            pulls[nearest] += weight * (probes_[k] - foot.point);
        }
    }

    void step() {
        std::vector<glm::dmat3> weights(samples_.size());
        std::vector<Vec3> pulls(samples_.size());
        gatherPulls(weights, pulls);
        std::vector<glm::dmat3> springs(points_.size());
        std::vector<glm::dmat3> inverses(points_.size());
        for (std::size_t v = 0; v < points_.size(); ++v)
            springs[v] =
                stiffness_[v] * (samples_[v].line != none ? glm::dmat3(fairness)
                                                          : weightAlong(normals_[v], fairness, evenness));
        parallelFor(points_.size(), 256, [&](std::size_t v) {
            glm::dmat3 sum(0);
            for (const auto& [k, share] : samplingBack_[v])
                sum += share * share * weights[k];
            for (const auto& [k, share] : bendingBack_[v])
                sum += share * share * springs[k];
            inverses[v] = glm::inverse(sum);
        });
        const auto each = [](const std::vector<glm::dmat3>& matrices, std::vector<Vec3> vectors) {
            for (std::size_t k = 0; k < vectors.size(); ++k)
                vectors[k] = matrices[k] * vectors[k];
            return vectors;
        };
        const auto add = [](std::vector<Vec3> sum, double factor, const std::vector<Vec3>& more) {
            for (std::size_t k = 0; k < sum.size(); ++k)
                sum[k] += factor * more[k];
            return sum;
        };
        const auto product = [](const std::vector<Vec3>& a, const std::vector<Vec3>& b) {
            return std::inner_product(a.begin(), a.end(), b.begin(), 0.0, std::plus(),
                                      [](const Vec3& p, const Vec3& q) { return dot(p, q); });
        };
        // Conjugate gradients. A few steps do, since the next round goes on from here.
        constexpr int solverSteps = 10;
        std::vector<Vec3> residual =
            add(samplingBack_(pulls), -1, bendingBack_(each(springs, bending_(points_))));
        std::vector<Vec3> way = each(inverses, residual);
        double size = product(residual, way);
        for (int k = 0; k < solverSteps && size > 0; ++k) {
            const std::vector<Vec3> image = add(samplingBack_(each(weights, sampling_(way))), 1,
                                                bendingBack_(each(springs, bending_(way))));
            const double reach = size / product(way, image);
            points_ = add(std::move(points_), reach, way);
            residual = add(std::move(residual), -reach, image);
            std::vector<Vec3> next = each(inverses, residual);
            const double before = std::exchange(size, product(residual, next));
            way = add(std::move(next), size / before, way);
        }
        surface_.points = sampling_(points_);
        tree_->refit();
    }

    LaidCage& laid_;
    const FitTarget& target_;
    std::span<const Vec3> probes_;
    std::vector<Vec3>& points_;
    std::uint32_t quadsPerFace_;
    Stencils sampling_, samplingBack_, bending_, bendingBack_;
    std::vector<Sample> samples_; ///< the first are at the cage's vertices
    TriangleMesh surface_;        ///< over those
    std::optional<TriangleTree> tree_;
    std::vector<Vec3> normals_;
    std::vector<TriangleFoot> probeFeet_;
    std::vector<double> probeWeights_;
    std::vector<double> stiffness_; ///< of each vertex; it grows where the surface folds
};

} // namespace

FitErrors solveCage(LaidCage& laid, const FitTarget& target, std::span<const Vec3> probes, bool rough,
                    Stage stage) {
    return CageSolver(laid, target, probes, rough ? 1 : 2).run(rough ? 8 : 12, stage);
}

FitErrors measureCage(const Cage& cage, const FitTarget& target, std::span<const Vec3> probes, Stage stage) {
    constexpr std::uint32_t patchesPerFace = 16;
    const CageSurface surface(cage);
    const std::vector<Vec3> points = surface.allPoints(cage.vertices);
    stage.report(0.3);
    TriangleMesh mesh{std::vector<Vec3>(std::size_t{9} * surface.patchCount()),
                      std::vector<Triple>(std::size_t{8} * surface.patchCount())};
    std::vector<std::pair<double, Vec3>> worst(surface.patchCount());
    std::vector<std::uint8_t> folded(surface.patchCount());
    parallelFor(surface.patchCount(), 64, [&](std::size_t id) {
        Patch patch;
        std::ranges::transform(surface.faceOf(static_cast<PatchId>(id)).points, patch.begin(),
                               [&](PointId point) { return points[point]; });
        folded[id] = isFolded(patch) ? 1 : 0;
        const auto first = static_cast<std::uint32_t>(9 * id);
        TriangleFoot foot;
        for (std::uint32_t k = 0; k < 9; ++k) {
            const std::uint32_t row = k / 3;
            foot = target.tree.nearest(mesh.points[first + k] = position(patch, Vec2(k % 3, row) / 2.0),
                                       foot.triangle);
            worst[id] = foot.distance > worst[id].first ? std::pair(foot.distance, mesh.points[first + k])
                                                        : worst[id];
        }
        for (std::uint32_t k = 0; k < 8; ++k) {
            const std::uint32_t corner = first + k / 4 * 3 + k / 2 % 2;
            mesh.triangles[8 * id + k] =
                k % 2 == 0 ? Triple{corner, corner + 1, corner + 4} : Triple{corner, corner + 4, corner + 3};
        }
    });
    stage.report(0.6);
    FitErrors errors{std::vector<double>(cage.faces.size()), std::vector<bool>(cage.faces.size())};
    for (std::uint32_t id = 0; id < worst.size(); ++id) {
        errors.note(id / patchesPerFace, worst[id].first, worst[id].second);
        errors.unsound[id / patchesPerFace] = errors.unsound[id / patchesPerFace] || folded[id] != 0;
    }
    const TriangleTree tree(mesh);
    std::vector<TriangleFoot> feet(probes.size());
    parallelFor(feet.size(), 256, [&](std::size_t k) { feet[k] = tree.nearest(probes[k]); });
    for (std::size_t k = 0; k < feet.size(); ++k)
        errors.note(feet[k].triangle / 8 / patchesPerFace, feet[k].distance, probes[k]);
    return errors;
}

} // namespace loftsman
