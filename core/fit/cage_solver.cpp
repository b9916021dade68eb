// Least squares of distances to tangent planes, with the foot points found again in each round: after Marinov
// and Kobbelt, "Optimization methods for scattered data approximation with subdivision surfaces", 2005. The
// weights of samples that are too far off grow from round to round, which turns the mean error into the
// largest.
#include "core/fit/cage_solver.hpp"

#include "core/base/parallel.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/fit/limit_stencils.hpp"
#include "core/fit/piercings.hpp"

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
constexpr double anchorage = 0.3;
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

class CageSolver {
public:
    CageSolver(LaidCage& laid, const FitTarget& target, std::span<const Vec3> probes, int steps)
        : laid_(laid), target_(target), probes_(probes), points_(laid.cage.vertices),
          quadsPerFace_(1U << (2 * steps)), probeFeet_(probes.size()), probeWeights_(probes.size(), 1),
          stiffness_(points_.size(), 1), anchoring_(points_.size()), laidAt_(laid.laidAt) {
        HalfEdges mesh(laid.cage);
        bending_ = bendingOf(mesh);
        bendingBack_ = bending_.transposed(points_.size());
        findEdges(mesh);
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
            samples_[v].corner = laidAt_[v];
        for (std::size_t v = 0; v < points_.size(); ++v)
            anchoring_[v] = samples_[v].line != none ? 1 : 0;
        surface_.points = sampling_(points_);
        tree_.emplace(surface_);
    }

    FitErrors run(int rounds, Stage stage) {
        constexpr int settlingRounds = 3; // until then all samples are off, and none is to gain weight by it
        std::pair<FitErrors, std::vector<Vec3>> best;
        double last = 0;
        for (int round = 0;; ++round) {
            stage.report(round, rounds);
            // Probes that are well within the tolerance are looked at only now and then.
            FitErrors errors =
                findFeet(round < 2 || round % 5 == 3 ? 0 : 0.4 * std::max(target_.tolerance, last));
            last = errors.distance;
            const auto rankOf = [&](const FitErrors& each) {
                return std::tuple(each.distance > target_.tolerance, each.countFrom(FaceFlaw::Crumples),
                                  each.distance);
            };
            const bool settled = round > settlingRounds;
            const bool near = errors.distance < (0.5 + aimedShare / 2) * target_.tolerance;
            // They take long to find, and only a round in which they were looked for may be the last.
            if (settled && (round % 2 == 0 || (near && errors.countFrom(FaceFlaw::Crumples) == 0))) {
                partCrossings(errors);
                if (best.second.empty() || rankOf(errors) < rankOf(best.first))
                    best = {errors, points_};
                if (round >= rounds || (near && errors.countFrom(FaceFlaw::Crumples) == 0))
                    break;
            }
            if (round >= settlingRounds)
                reweigh(errors);
            step();
        }
        points_ = best.second;
        return best.first;
    }

private:
    struct Sample {
        std::uint32_t face = 0;
        std::uint32_t line = none;
        std::optional<Vec3> corner;
        TriangleFoot foot;
        double weight = 1;
        double lift = 0; ///< how far above the target it is to be, so that it stays clear of another part of
                         ///< the surface
    };

    /// An edge across a narrow strip is rigid from the start, since the least error on either side would turn
    /// it over.
    void findEdges(const HalfEdges& mesh) {
        constexpr double narrowShare = 0.25; // of the longest edge of a face
        std::vector<Stencils::Term> terms;
        for (const std::uint32_t h : mesh.along) {
            terms = {{mesh.target(h), 1}, {mesh.vertex[h], -1}};
            edges_.addRow(terms);
        }
        edgesBack_ = edges_.transposed(points_.size());
        laidEdges_ = edges_(laidAt_);
        rigidity_.resize(laidEdges_.size());
        edgeAt_ = mesh.edge;
        std::vector<bool> lined(points_.size());
        for (const auto& [ends, line] : laid_.lines)
            lined[ends[0]] = lined[ends[1]] = true;
        for (std::uint32_t h = 0; h < mesh.size(); ++h) {
            const double own = length(laidEdges_[mesh.edge[h]]);
            const double beside = std::min(length(laidEdges_[mesh.edge[mesh.next(h)]]),
                                           length(laidEdges_[mesh.edge[mesh.previous(h)]]));
            if (own < narrowShare * beside &&
                std::ranges::any_of(laid_.cage.faces[mesh.face[h]],
                                    [&](std::uint32_t v) { return lined[v]; }) &&
                own < 4 * target_.tolerance)
                rigidity_[mesh.edge[h]] =
                    std::max(rigidity_[mesh.edge[h]],
                             std::min(std::pow(narrowShare * beside / own, 2) - 1, mostWeight));
        }
    }

    /// The sides of a thin wall are moved apart, and so are those of a narrow gap.
    void partCrossings(FitErrors& errors) {
        constexpr double liftStep = 0.15; // of the tolerance
        constexpr double mostLift = 0.5;
        std::vector<std::uint32_t> others(surface_.triangles.size());
        parallelFor(others.size(), 256, [&](std::size_t t) { others[t] = piercedBy(*tree_, t); });
        std::vector<double> gaps(errors.flaws.size());
        for (std::size_t t = 0; t < others.size(); ++t) {
            if (others[t] == none)
                continue;
            const Vec3 point = surface_.cornersOf(t)[0];
            const std::array both{t, std::size_t{others[t]}};
            const std::array facings{unitOrZero(surface_.areaOf(t)), unitOrZero(surface_.areaOf(others[t]))};
            const double gap = dot(target_.footFacing(point, facings[1], 3 * target_.tolerance).point -
                                       target_.footFacing(point, facings[0], 3 * target_.tolerance).point,
                                   facings[0] - facings[1]);
            for (const std::size_t each : both) {
                errors.note(each / 2 / quadsPerFace_, FaceFlaw::Crosses);
                gaps[each / 2 / quadsPerFace_] += gap;
            }
        }
        forgetIgnored(errors);
        excuseCrossings(errors, laid_.cage, target_);
        for (Sample& sample : samples_) {
            if (errors.flaws[sample.face] != FaceFlaw::Crosses)
                continue;
            sample.lift = std::clamp(
                sample.lift + (gaps[sample.face] < -1e-3 * target_.tolerance ? liftStep : -liftStep),
                -mostLift, mostLift);
            sample.weight = std::min(2 * sample.weight, mostWeight);
        }
    }

    [[nodiscard]] Vec3 tangentAt(const Sample& sample) const {
        const auto [a, b, c] = target_.segments.cornersOf(sample.foot.triangle);
        return unitOrZero(b - a);
    }

    void forgetIgnored(FitErrors& errors) const {
        const FitErrors faultless(1);
        for (std::size_t f = 0; f < laid_.ignored.size(); ++f) {
            if (laid_.ignored[f])
                errors.take(f, faultless, 0);
        }
        errors.findWorst();
    }

    FitErrors findFeet(double trusted) {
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
            if (probeFeet_[k].distance >= trusted || probeWeights_[k] > 1)
                probeFeet_[k] = tree_->nearest(probes_[k], probeFeet_[k].triangle);
        });
        FitErrors errors(laid_.cage.faces.size());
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
                errors.note(t / 2 / quadsPerFace_, FaceFlaw::Crumples);
        }
        forgetIgnored(errors);
        return errors;
    }

    void reweigh(const FitErrors& errors) {
        // With too few faces nearly all samples are off, and only the worst are to gain.
        double sum = 0;
        for (const Sample& sample : samples_)
            sum += sample.foot.distance;
        const double aim =
            std::max(aimedShare * target_.tolerance, 2.5 * sum / static_cast<double>(samples_.size()));
        const auto adjust = [&](double& weight, double error) {
            weight = std::clamp(weight * std::clamp(std::pow(error / aim, 2), 0.8, 3.0), 1.0, mostWeight);
        };
        for (Sample& sample : samples_)
            adjust(sample.weight, sample.foot.distance);
        for (std::size_t k = 0; k < probes_.size(); ++k)
            adjust(probeWeights_[k], probeFeet_[k].distance);
        for (std::size_t f = 0; f < errors.flaws.size(); ++f) {
            const std::vector<std::uint32_t>& face = laid_.cage.faces[f];
            if (errors.flaws[f] < FaceFlaw::Crumples)
                continue;
            // Beside a line, even quads may have no room, while those that were laid out had.
            const bool lined = std::ranges::any_of(face, [&](std::uint32_t v) { return anchoring_[v] > 0; });
            for (std::size_t h = 4 * f; h < 4 * f + 4 && lined; ++h)
                rigidity_[edgeAt_[h]] = std::min(2.5 * rigidity_[edgeAt_[h]] + 0.2, mostWeight);
            for (const std::uint32_t v : face) {
                double& grown = lined ? anchoring_[v] : stiffness_[v];
                grown = std::min(lined ? 3 * grown + 1 : 2 * grown, mostWeight);
            }
        }
    }

    /// For each sample, the matrix and the right side of its squared distances, as a function of its motion.
    void gatherPulls(std::vector<glm::dmat3>& weights, std::vector<Vec3>& pulls) const {
        constexpr double lineWeight =
            3; // a line has few samples, against those of the faces on both its sides
        const double unit = 1.0 / quadsPerFace_;
        parallelFor(samples_.size(), 1024, [&](std::size_t k) {
            const Sample& sample = samples_[k];
            const Vec3 offset = sample.foot.point - surface_.points[k] +
                                (sample.line != none ? 0 : sample.lift * target_.tolerance) * normals_[k];
            const double weight = unit * sample.weight;
            if (sample.corner) {
                weights[k] = glm::dmat3(lineWeight * sample.weight);
            } else if (sample.line != none) {
                weights[k] = weightAlong(tangentAt(sample), 3 * slidingCost * lineWeight * weight,
                                         lineWeight * weight);
            } else {
                const bool clear = sample.foot.distance > 0.5 * target_.tolerance;
                weights[k] = weightAlong(clear ? normalize(offset) : target_.normals[sample.foot.triangle],
                                         weight, slidingCost * weight);
            }
            pulls[k] = weights[k] * offset;
        });
        const double farthest =
            probes_.empty() ? 0 : std::ranges::max(probeFeet_, {}, &TriangleFoot::distance).distance;
        for (std::size_t k = 0; k < probes_.size(); ++k) {
            const TriangleFoot& foot = probeFeet_[k];
            if (probeWeights_[k] == 1 &&
                foot.distance < std::max(aimedShare * target_.tolerance, 0.4 * farthest))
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
        std::vector<glm::dmat3> anchors(points_.size());
        std::vector<Vec3> strays(points_.size());
        for (std::size_t v = 0; v < points_.size(); ++v) {
            const bool lined = samples_[v].line != none && !samples_[v].corner;
            const Vec3 way = lined ? tangentAt(samples_[v]) : normals_[v];
            const double loose = 1 / (1 + 3 * anchoring_[v]);
            springs[v] = stiffness_[v] * (lined ? weightAlong(way, loose * fairness, fairness)
                                                : weightAlong(way, fairness, loose * evenness));
            anchors[v] =
                anchoring_[v] * (lined ? weightAlong(way, anchorage, 0) : weightAlong(way, 0, anchorage));
            strays[v] = laidAt_[v] - points_[v];
        }
        parallelFor(points_.size(), 256, [&](std::size_t v) {
            glm::dmat3 sum = anchors[v];
            for (const auto& [k, share] : samplingBack_[v])
                sum += share * share * weights[k];
            for (const auto& [k, share] : bendingBack_[v])
                sum += share * share * springs[k];
            for (const auto& [k, share] : edgesBack_[v])
                sum += glm::dmat3(rigidity_[k]);
            inverses[v] = laid_.held.empty() || !laid_.held[v] ? glm::inverse(sum) : glm::dmat3(0);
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
        const auto resisting = [&](std::vector<Vec3> changes) {
            for (std::size_t k = 0; k < changes.size(); ++k)
                changes[k] *= rigidity_[k];
            return edgesBack_(changes);
        };
        // Conjugate gradients. A few steps do, since the next round goes on from here.
        constexpr int solverSteps = 10;
        std::vector<Vec3> residual =
            add(samplingBack_(pulls), -1, bendingBack_(each(springs, bending_(points_))));
        residual = add(add(std::move(residual), 1, each(anchors, strays)), 1, resisting(edges_(strays)));
        std::vector<Vec3> way = each(inverses, residual);
        double size = product(residual, way);
        for (int k = 0; k < solverSteps && size > 0; ++k) {
            std::vector<Vec3> image = add(samplingBack_(each(weights, sampling_(way))), 1,
                                          bendingBack_(each(springs, bending_(way))));
            image = add(add(std::move(image), 1, each(anchors, way)), 1, resisting(edges_(way)));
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
    std::vector<double> anchoring_; ///< and so does this, which keeps it from sliding
    const std::vector<Vec3>& laidAt_;
    Stencils edges_, edgesBack_;
    std::vector<Vec3> laidEdges_;
    std::vector<std::uint32_t> edgeAt_; ///< of each side of each face
    std::vector<double>
        rigidity_; ///< how firmly each edge keeps the length and direction that it was laid with
};

} // namespace

FitErrors solveCage(LaidCage& laid, const FitTarget& target, std::span<const Vec3> probes, bool rough,
                    Stage stage) {
    return CageSolver(laid, target, probes, rough ? 1 : 2).run(rough ? 8 : 12, stage);
}

void excuseCrossings(FitErrors& errors, const Cage& cage, const FitTarget& target) {
    DisjointSets groups(cage.vertices.size());
    std::vector<std::uint32_t> crossing;
    for (std::uint32_t f = 0; f < cage.faces.size(); ++f) {
        if (errors.flaws[f] != FaceFlaw::Crosses)
            continue;
        crossing.push_back(f);
        for (const std::uint32_t v : cage.faces[f])
            groups.unite(cage.faces[f][0], v);
    }
    std::vector<bool> excused(cage.vertices.size());
    for (const std::uint32_t f : crossing) {
        const Vec3 centre = centreOfFace(cage, f);
        if (const std::uint32_t group = groups.find(cage.faces[f][0]); !excused[group])
            excused[group] = crossesItselfNear(target.tree, centre,
                                               2 * distance(centre, cage.vertices[cage.faces[f][0]]) +
                                                   2 * target.tolerance);
    }
    for (const std::uint32_t f : crossing)
        errors.flaws[f] =
            excused[groups.find(cage.faces[f][0])] ? FaceFlaw::CrossesAsMesh : FaceFlaw::Crosses;
}

} // namespace loftsman
