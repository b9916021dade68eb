#include "core/fit/fit.hpp"

#include "core/base/limits.hpp"
#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/base/stopwatch.hpp" //DBG
#include "core/cage/half_edges.hpp"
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
/// Of the tolerance. The rest is for what lies between the samples.
constexpr double sampledShare = 0.96;
constexpr int sizingRounds = 4;
constexpr int refiningRounds = 10;

class Fitter {
public:
    Fitter(const FitTarget& target, std::size_t faces, Stage stage)
        : target_(target), faces_(faces), fine_(target), area_(target.mesh.area()) {
        // No finer than the faces that are allowed could use.
        spacing_ = std::max(1.7 * target.tolerance, std::sqrt(area_ / static_cast<double>(faces)) / 3);
        spacing_ = std::min(spacing_, largestShare * std::sqrt(area_) / 4);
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
        Stopwatch watch; // DBG
        std::optional<Remesher> layout;
        for (int round = 0; round < sizingRounds + refiningRounds; ++round) {
            const Stage own = stage.part(1 - std::pow(0.8, round), 1 - std::pow(0.8, round + 1));
            const bool sizing = round < sizingRounds;
            if (sizing)
                layout = layoutWithinLimit();
            LaidCage laid = cageOfLayout(*layout, target_);
            if (laid.cage.faces.size() > faces_)
                break;
            FitErrors errors = solveCage(laid, target_, probes_, round < 2, own.part(0, 0.7));
            if (round >= 2 && faultsOf(errors).empty())
                measure(laid.cage, errors, own.part(0.7, 1));
            const std::vector<std::uint32_t> faults = faultsOf(errors);
            if (getenv("DBG"))
                fmt::print("  {} t={:.0f} faces {} d={:.2f} faults {} unsound {}\n", round,
                           watch.milliseconds(), laid.cage.faces.size(), errors.distance / target_.tolerance,
                           faults.size(), std::ranges::count(errors.unsound, true)); // DBG
            if (round >= 2 && (!best_ || rankOf(errors) < rankOf(best_->second)))
                best_ = {laid.cage, errors};
            if (round >= 2 && faults.empty())
                return resultOf(laid.cage, errors);
            if (round >= 2 && sizing && 100 * faults.size() < laid.cage.faces.size())
                round = sizingRounds - 1;
            if (round + 1 < sizingRounds)
                resize(laid.cage, errors);
            else if (!refine(*layout, laid, faults))
                break;
        }
        measure(best_->first, best_->second, stage.part(0.95, 1));
        return resultOf(best_->first, best_->second);
    }

private:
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
            fine_.vertices[v].size = std::max(turnPerQuad / bend, 2 * leastSize());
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
        constexpr int mostTries = 8;
        for (int k = 0;; ++k) {
            // A layout has about a vertex for each square of its size, and a cage four faces for each of
            // those.
            double expected = 0;
            for (const Triple& t : fine_.triangles)
                expected += 2 * length(fine_.areaOf(t)) / std::pow(fine_.vertices[t[0]].size, 2);
            const double allowed = usedShare * static_cast<double>(faces_);
            Remesher scaled = fine_;
            for (Remesher::Vertex& vertex : scaled.vertices)
                vertex.size *= std::sqrt(std::max(1.0, yield_ * expected / allowed));
            Remesher layout = layoutOf(std::move(scaled), target_);
            const double made = 2.15 * static_cast<double>(layout.triangles.size());
            yield_ *= made / std::min(yield_ * expected, allowed);
            if (const std::size_t count = cageFacesOf(layout); count <= faces_)
                return layout;
            if (k == mostTries)
                throw Error(fmt::format("its holes, borders and sharp edges alone take about {:.0f} faces; "
                                        "allow more, or a wider angle",
                                        made));
        }
    }

    [[nodiscard]] std::vector<std::uint32_t> faultsOf(const FitErrors& errors) const {
        std::vector<std::uint32_t> faults;
        for (std::uint32_t f = 0; f < errors.distances.size(); ++f) {
            if (errors.unsound[f] || errors.distances[f] > sampledShare * target_.tolerance)
                faults.push_back(f);
        }
        std::ranges::stable_sort(faults, std::greater(),
                                 [&](std::uint32_t f) { return errors.distances[f]; });
        return faults;
    }

    [[nodiscard]] std::tuple<double, std::ptrdiff_t, double> rankOf(const FitErrors& errors) const {
        return {std::max(errors.distance, sampledShare * target_.tolerance),
                std::ranges::count(errors.unsound, true), errors.distance};
    }

    /// Smaller where the fit is off.
    void resize(const Cage& cage, const FitErrors& errors) {
        TriangleMesh polygons{cage.vertices};
        for (const std::vector<std::uint32_t>& face : cage.faces)
            polygons.triangles.insert(polygons.triangles.end(),
                                      {{face[0], face[1], face[2]}, {face[0], face[2], face[3]}});
        const TriangleTree tree(polygons);
        parallelFor(fine_.vertices.size(), 256, [&](std::size_t v) {
            const std::uint32_t face = tree.nearest(fine_.vertices[v].point).triangle / 2;
            const double excess =
                std::max(errors.distances[face] / target_.tolerance, errors.unsound[face] ? 1.3 : 0);
            if (double& size = fine_.vertices[v].size; excess > 0.9)
                size = std::max(size * std::max(0.5, 0.8 / std::sqrt(excess)), leastSize());
        });
        grade();
    }

    /// At the worst faults, as far as there is room. Returns whether there is any.
    bool refine(Remesher& layout, const LaidCage& laid, const std::vector<std::uint32_t>& faults) const {
        constexpr std::size_t facesPerSplit = 6;
        std::vector<std::array<std::uint32_t, 2>> edges;
        for (const std::uint32_t face : faults) {
            const auto [a, b] = std::minmax(laid.longest[face][0], laid.longest[face][1]);
            if (laid.cage.faces.size() + facesPerSplit * (edges.size() + 1) <= faces_ &&
                std::ranges::count(edges, std::array{a, b}) == 0 &&
                distance(layout.at(a), layout.at(b)) > target_.tolerance)
                edges.push_back({a, b});
        }
        refineLayout(layout, target_, edges);
        return !edges.empty();
    }

    /// Probes that turn out to be too far off are given to the solver from now on.
    void measure(const Cage& cage, FitErrors& errors, Stage stage) {
        FitErrors found = measureCage(cage, target_, allProbes_, stage);
        for (std::size_t f = 0; f < found.unsound.size(); ++f)
            found.unsound[f] = found.unsound[f] || errors.unsound[f];
        errors = std::move(found);
    }

    [[nodiscard]] Fitted resultOf(const Cage& cage, const FitErrors& errors) const {
        const auto unsound = std::ranges::find(errors.unsound, true);
        return {cage, target_.tolerance, errors.distance, errors.place,
                unsound == errors.unsound.end()
                    ? std::nullopt
                    : std::optional(
                          centreOfFace(cage, static_cast<std::uint32_t>(unsound - errors.unsound.begin())))};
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
    std::optional<std::pair<Cage, FitErrors>> best_;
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
