#include "core/fit/fit.hpp"

#include "core/base/limits.hpp"
#include "core/base/parallel.hpp"
#include "core/cage/half_edges.hpp"
#include "core/fit/cage_measure.hpp"
#include "core/fit/cage_repair.hpp"
#include "core/fit/cage_solver.hpp"
#include "core/fit/mending.hpp"

#include <fmt/core.h>

#include <queue>

namespace loftsman {
namespace {

/// In tolerances. A quad of a layout is two of the cage across, and smaller ones would follow the noise.
constexpr double smallestSize = 3.5;
/// Of the square root of the area. Larger quads would give an artist too few vertices.
constexpr double largestShare = 0.1;
/// In radians, the most that the surface is to turn across a quad of a layout.
constexpr double turnPerQuad = 1.1;
/// By how much the size may grow with the distance. More makes more irregular vertices.
constexpr double sizeSlope = 0.35;
constexpr int sizingRounds = 3;

class Fitter {
public:
    Fitter(const FitTarget& target, std::size_t faces, Stage stage)
        : target_(target), faces_(faces), fine_(target), area_(target.mesh.area()) {
        // No finer than the faces that are allowed could use, but however wide the tolerance, fine enough for
        // ears and legs.
        spacing_ = std::max(1.7 * target.tolerance, std::sqrt(area_ / static_cast<double>(faces)) / 3);
        spacing_ = std::min(spacing_, std::sqrt(area_) / 90);
        for (Remesher::Vertex& vertex : fine_.vertices)
            vertex.size = spacing_;
        fine_.even(1, stage);
        fine_.compact();
        fine_.findNormals();
        for (std::uint32_t v = 0; v < fine_.vertices.size(); ++v)
            neighbours_.push_back(fine_.neighboursOf(v));
        sizeByCurvature();
        findProbes();
    }

    Fitted run(Stage stage) {
        FitState best = repaired(roughlySized(stage.part(0, 0.2)), stage.part(0.2, 0.6));
        // What repairs leave, a new layout with smaller quads there mostly does not have.
        for (const Stage own : {stage.part(0.6, 0.8), stage.part(0.8, 1)}) {
            if (isAcceptable(best.errors) || (yield_ * expectedFaces() > static_cast<double>(faces_) &&
                                              best.errors.distance > 2 * target_.tolerance))
                break;
            resize(best.laid.cage, best.errors);
            if (FitState next = repaired(laidOut(), own);
                costOfFit(next.errors, target_.tolerance) < costOfFit(best.errors, target_.tolerance))
                best = std::move(next);
        }
        return resultOf(best.laid.cage, best.errors);
    }

private:
    [[nodiscard]] bool isAcceptable(const FitErrors& errors) const {
        return errors.distance <= sampledShare * target_.tolerance &&
               errors.countFrom(FaceFlaw::Crosses) == 0;
    }

    FitState laidOut() {
        Remesher layout = layoutWithinLimit();
        LaidCage laid = cageOfLayout(layout, target_);
        return {std::move(layout), std::move(laid), FitErrors()};
    }

    /// Rough fits show where the quads are too large.
    FitState roughlySized(Stage stage) {
        constexpr std::size_t facesPerFault = 400; // fewer faults are left to the repairs
        FitState state = laidOut();
        for (int round = 0; round < sizingRounds; ++round) {
            LaidCage rough = state.laid;
            const FitErrors errors =
                solveCage(rough, target_, probes_, true,
                          stage.part(1.0 * round / sizingRounds, (round + 1.0) / sizingRounds));
            if (facesPerFault * faultsOfFit(errors, target_.tolerance).size() <= rough.cage.faces.size())
                break;
            resize(rough.cage, errors);
            state = laidOut();
        }
        return state;
    }

    [[nodiscard]] FitState repaired(FitState state, Stage stage) const {
        solveCage(state.laid, target_, probes_, false, stage.part(0, 0.4));
        state.errors = measureCage(state.laid.cage, target_, allProbes_, stage.part(0.4, 0.6));
        // A repair sees only its own piece, so the whole is measured again.
        for (const Stage own : {stage.part(0.6, 0.9), stage.part(0.9, 1)}) {
            if (!repairFit(state, target_, allProbes_, faces_, own.part(0, 0.6)))
                break;
            const std::size_t left = faultsOfFit(state.errors, target_.tolerance).size();
            state.errors = measureCage(state.laid.cage, target_, allProbes_, own.part(0.6, 1));
            if (faultsOfFit(state.errors, target_.tolerance).size() <= left)
                break;
        }
        return state;
    }

    /// A layout has about a vertex for each square of its size, and a cage four faces for each of those.
    [[nodiscard]] double expectedFaces() const {
        double expected = 0;
        for (const Triple& t : fine_.triangles)
            expected += 2 * length(fine_.areaOf(t)) / std::pow(fine_.vertices[t[0]].size, 2);
        return expected;
    }
    [[nodiscard]] double leastSize() const {
        return std::min(smallestSize * target_.tolerance, 2 * spacing_);
    }

    void sizeByCurvature() {
        // Normals are averaged over about the smallest quad, so that what is within the tolerance does not
        // count.
        std::vector<Vec3> normals(fine_.vertices.size());
        std::ranges::transform(fine_.vertices, normals.begin(), &Remesher::Vertex::normal);
        const auto isFree = [&](std::uint32_t v) { return fine_.vertices[v].isFree(); };
        for (int pass = 0; pass < 3; ++pass) {
            const std::vector<Vec3> before = normals;
            for (std::uint32_t v = 0; v < normals.size(); ++v) {
                for (const std::uint32_t other : neighbours_[v])
                    normals[v] += isFree(other) ? before[other] : Vec3(0);
                normals[v] = unitOrZero(normals[v]);
            }
        }
        for (std::uint32_t v = 0; v < normals.size(); ++v) {
            const Remesher::Vertex& vertex = fine_.vertices[v];
            double bend = 1 / (largestShare * std::sqrt(area_)) * turnPerQuad;
            for (const std::uint32_t other : neighbours_[v]) {
                if (isFree(v) && isFree(other))
                    bend = std::max(bend, angleBetween(normals[v], normals[other]) /
                                              std::max(distance(vertex.point, fine_.at(other)), spacing_));
            }
            if (!vertex.isFree() && !vertex.corner)
                bend = std::max(bend, 0.5 *
                                          angleBetween(vertex.point - fine_.at(vertex.lines[0].first),
                                                       fine_.at(vertex.lines[1].first) - vertex.point) /
                                          spacing_);
            fine_.vertices[v].size = std::max(
                {turnPerQuad / bend, 2 * leastSize(),
                 std::min(2 * smallestSize * target_.tolerance, largestShare * std::sqrt(area_) / 1.5)});
        }
        grade();
    }

    void grade() {
        std::priority_queue<std::pair<double, std::uint32_t>> waiting;
        for (std::uint32_t v = 0; v < fine_.vertices.size(); ++v)
            waiting.emplace(-fine_.vertices[v].size, v);
        for (; !waiting.empty();) {
            const auto [size, v] = waiting.top();
            waiting.pop();
            for (const std::uint32_t other :
                 -size == fine_.vertices[v].size ? std::span(neighbours_[v]) : std::span<std::uint32_t>()) {
                if (const double most = sizeSlope * distance(fine_.at(v), fine_.at(other)) - size;
                    most < fine_.vertices[other].size)
                    waiting.emplace(-(fine_.vertices[other].size = most), other);
            }
        }
    }

    /// The target's own points, and more where they are far apart. The solver gets no more than it can use.
    void findProbes() {
        const TriangleMesh& mesh = target_.mesh;
        std::vector<bool> used(mesh.points.size());
        for (const Triple& triangle : mesh.triangles)
            used[triangle[0]] = used[triangle[1]] = used[triangle[2]] = true;
        for (std::size_t v = 0; v < used.size(); ++v) {
            if (used[v])
                allProbes_.push_back(mesh.points[v]);
        }
        const std::size_t own = allProbes_.size();
        const bool dense = own > 3 * fine_.vertices.size();
        for (const Remesher::Vertex& vertex : fine_.vertices) {
            const TriangleFoot foot = target_.tree.nearest(vertex.point);
            if (dense || std::ranges::count(mesh.cornersOf(foot.triangle), vertex.point) == 0)
                allProbes_.push_back(foot.point);
        }
        probes_.assign(allProbes_.begin() + static_cast<std::ptrdiff_t>(dense ? own : 0), allProbes_.end());
    }

    /// Some of the faces are kept back for refining.
    Remesher layoutWithinLimit() {
        constexpr double usedShare = 0.88;
        constexpr int mostTries = 3;
        for (int k = 0;; ++k) {
            const double expected = expectedFaces();
            const double allowed = usedShare * static_cast<double>(faces_);
            Remesher scaled = fine_;
            for (Remesher::Vertex& vertex : scaled.vertices)
                vertex.size *= std::sqrt(std::max(1.0, yield_ * expected / allowed));
            Remesher layout = layoutOf(std::move(scaled), target_);
            const double made = 2.15 * static_cast<double>(layout.triangles.size());
            yield_ *= made / std::min(yield_ * expected, allowed);
            if (cageFacesOf(layout) <= faces_ || k == mostTries) {
                coarsenLayout(layout, faces_);
                return layout;
            }
        }
    }

    /// Smaller where the fit is off.
    void resize(const Cage& cage, const FitErrors& errors) {
        const TriangleMesh polygons = trianglesOfQuads(cage);
        const TriangleTree tree(polygons);
        parallelFor(fine_.vertices.size(), 256, [&](std::size_t v) {
            const std::uint32_t face = tree.nearest(fine_.vertices[v].point).triangle / 2;
            const double excess = std::max(errors.distances[face] / target_.tolerance,
                                           errors.flaws[face] >= FaceFlaw::Crumples ? 1.3 : 0);
            if (double& size = fine_.vertices[v].size; excess > 0.9)
                size = std::max(size * std::max(0.5, 0.8 / std::sqrt(excess)), leastSize());
        });
        grade();
    }

    [[nodiscard]] Fitted resultOf(const Cage& cage, const FitErrors& errors) const {
        const auto worst = std::ranges::max_element(errors.flaws);
        return {
            cage,
            target_.tolerance,
            errors.distance,
            errors.place,
            *worst == FaceFlaw::None
                ? std::nullopt
                : std::optional(centreOfFace(cage, static_cast<std::uint32_t>(worst - errors.flaws.begin()))),
            *worst == FaceFlaw::CrossesAsMesh};
    }

    const FitTarget& target_;
    std::size_t faces_;
    Remesher fine_; ///< even triangles that carry the sizes
    std::vector<std::vector<std::uint32_t>> neighbours_;
    double area_;
    double spacing_ = 0;
    double yield_ = 1.15; ///< how many more faces a layout has had than its sizes would suggest
    std::vector<Vec3> probes_;
    std::vector<Vec3> allProbes_;
};

} // namespace

Fitted fitCage(TriangleMesh mesh, const FitOptions& options, Stage stage) {
    constexpr double strayTolerances = 6; // a loose piece that is smaller would not get one good face
    const double tolerance =
        options.tolerance > 0 ? options.tolerance : relativeFitTolerance * boxAround(mesh.points).diagonal();
    std::vector<std::string> mended = mendMesh(
        mesh, strayTolerances * std::min(tolerance, relativeFitTolerance * boxAround(mesh.points).diagonal()),
        options.holes, stage.part(0, 0.05));
    if (mesh.triangles.empty())
        throw Error("the mesh has no triangle with an area");
    const FitTarget target(std::move(mesh), tolerance, toRadians(options.degrees));
    Fitted fitted = Fitter(target, std::min(options.faces, limits::cageCorners / 4), stage.part(0.05, 0.15))
                        .run(stage.part(0.15, 1));
    fitted.mended = std::move(mended);
    return fitted;
}

} // namespace loftsman
