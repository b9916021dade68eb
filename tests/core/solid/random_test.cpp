// LOFTSMAN_RANDOM_SOLIDS sets how many of each kind are tried.
#include "core/analysis/survey.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/operand.hpp"
#include "core/surface/measure.hpp"
#include "tests/support/random_solid.hpp"
#include "tests/support/support.hpp"

namespace {

constexpr std::array allBooleans{Boolean::Union, Boolean::Difference, Boolean::Intersection};

/// Odd seeds cut from true faces.
void forSeeds(unsigned usual, const std::function<void(Random&, CutFrom)>& test) {
    const char* given = std::getenv("LOFTSMAN_RANDOM_SOLIDS");
    for (unsigned seed = 0; seed < (given != nullptr ? std::stoul(given) : usual); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        CHECK_EQ(errorOf([&] { test(random, seed % 2 == 1 ? CutFrom::TrueFaces : CutFrom::Patches); }),
                 "no error");
    }
}

double depthAfter(Boolean kind, double first, double second) {
    return kind == Boolean::Union ? std::max(first, second)
                                  : std::min(first, kind == Boolean::Difference ? -second : second);
}

/// How often a ray along z leaves the mesh, less how often it enters.
int windingByRay(const Mesh& mesh, const Vec3& from) {
    int winding = 0;
    for (const Triangle& triangle : mesh.triangles) {
        const Triangle ids = mesh.vertices(triangle);
        const std::array corners{mesh.positions[ids[0]] - from, mesh.positions[ids[1]] - from,
                                 mesh.positions[ids[2]] - from};
        const Vec3 areas(cross(corners[1], corners[2]).z, cross(corners[2], corners[0]).z,
                         cross(corners[0], corners[1]).z);
        const double sign = areas.x > 0 ? 1 : -1;
        if (sign * areas.y > 0 && sign * areas.z > 0 &&
            sign * dot(areas, Vec3(corners[0].z, corners[1].z, corners[2].z)) > 0)
            winding += static_cast<int>(sign);
    }
    return winding;
}

/// The result is closed, unfolded, on the true surface, and inside just where the closed forms say.
double checkedVolume(const Model& result, const std::function<double(const Vec3&)>& depthOf, Random& random) {
    const Topology topology(result);
    CHECK(topology.count(EdgeKind::Open) + topology.count(EdgeKind::Branching) == 0);
    double farthest = 0;
    std::size_t folded = 0;
    for (PatchId id = 0; id < result.size(); ++id) {
        folded += isFolded(result.patch(id)) ? 1 : 0;
        farthest = std::max(
            farthest,
            std::abs(depthOf(position(result.patch(id), {random.between(0, 1), random.between(0, 1)}))));
    }
    CHECK(folded == 0);
    CHECK(farthest < 1e-3);
    const Mesh mesh = result.size() > 0 ? meshWithin(result, topology, {4e-3}).mesh : Mesh();
    int wrong = 0;
    for (int k = 0; k < 200; ++k) {
        const Vec3 point = random.vector(1.4);
        wrong += std::abs(depthOf(point)) > 0.02 && windingByRay(mesh, point) != (depthOf(point) > 0 ? 1 : 0)
                     ? 1
                     : 0;
    }
    CHECK(wrong == 0);
    return result.size() > 0 ? volumeOf(result) : 0;
}

/// All three results, checked against each other.
std::array<Model, 3> checkedResults(const Model& first, const std::function<double(const Vec3&)>& depthOf,
                                    const RandomSolid& second, Random& random, CutFrom from) {
    std::array<Model, 3> results;
    std::array<double, 3> volumes{};
    for (std::size_t k = 0; k < 3; ++k) {
        CAPTURE(k);
        results[k] = combine(first, second.model, allBooleans[k], 0, {}, from);
        volumes[k] = checkedVolume(
            results[k],
            [&](const Vec3& p) { return depthAfter(allBooleans[k], depthOf(p), second.depthOf(p)); }, random);
    }
    const double slack = 2e-4 * (volumeOf(first) + volumeOf(second.model));
    CHECK_NEAR(volumes[0] + volumes[2], volumeOf(first) + volumeOf(second.model), slack);
    CHECK_NEAR(volumes[1] + volumes[2], volumeOf(first), slack);
    return results;
}

void checkPair(Random& random, bool aligned, CutFrom from) {
    const RandomSolid first(random, aligned);
    const RandomSolid second(random, aligned);
    checkedResults(
        first.model, [&](const Vec3& p) { return first.depthOf(p); }, second, random, from);
}

} // namespace

TEST_CASE("random pairs of solids add up, and agree with ray casting") {
    forSeeds(25, [](Random& random, CutFrom from) { checkPair(random, false, from); });
}

TEST_CASE("random pairs on a grid, which touch and coincide, do too") {
    forSeeds(25, [](Random& random, CutFrom from) { checkPair(random, true, from); });
}

TEST_CASE("random chains of five operations do too") {
    forSeeds(4, [](Random& random, CutFrom from) {
        const RandomSolid start(random);
        Model model = start.model;
        std::function<double(const Vec3&)> depthOf = [&](const Vec3& p) { return start.depthOf(p); };
        for (int step = 0; step < 5; ++step) {
            CAPTURE(step);
            const RandomSolid next(random);
            const std::array<Model, 3> results = checkedResults(model, depthOf, next, random, from);
            std::size_t k = random.below(3);
            k = results[k].size() > 0 && volumeOf(results[k]) > 0.3 ? k : 0;
            model = results[k];
            depthOf = [=](const Vec3& p) { return depthAfter(allBooleans[k], depthOf(p), next.depthOf(p)); };
        }
    });
}
