#include "core/base/parallel.hpp"
#include "core/region/convert.hpp"
#include "core/region/geometry.hpp"
#include "core/region/sew.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/measure.hpp"
#include "tests/support/script.hpp"

namespace {

/// A path that is given by a formula, over any range.
class Formula : public Path {
public:
    explicit Formula(std::function<Vec2(double)> place) : place_(std::move(place)) {}
    [[nodiscard]] PathPoint at(double t) const override {
        return {Vec3(place_(t), 0), Vec3(place_(t + 1e-6) - place_(t - 1e-6), 0) / 2e-6};
    }

private:
    std::function<Vec2(double)> place_;
};

/// z = a sin(kx) cos(ky), over (x, y).
class Hills : public Surface {
public:
    Hills(double height, double waves) : a_(height), k_(waves) {}
    [[nodiscard]] SurfacePoint at(Vec2 uv) const override {
        const Vec2 s(std::sin(k_ * uv.x), std::sin(k_ * uv.y));
        const Vec2 c(std::cos(k_ * uv.x), std::cos(k_ * uv.y));
        return {{uv, a_ * s.x * c.y}, {1, 0, a_ * k_ * c.x * c.y}, {0, 1, -a_ * k_ * s.x * s.y}};
    }

private:
    double a_, k_;
};

/// The curve r = radius (1 + depth cos(lobes t + phase)) about a centre.
struct Flower {
    Vec2 centre;
    double radius;
    double depth = 0;
    int lobes = 1;
    double phase = 0;

    [[nodiscard]] double reach(double t) const { return radius * (1 + depth * std::cos(lobes * t + phase)); }
    [[nodiscard]] double area() const { return pi * radius * radius * (1 + depth * depth / 2); }
    /// Below 0 inside.
    [[nodiscard]] double side(Vec2 point) const {
        return distance(point, centre) - reach(std::atan2(point.y - centre.y, point.x - centre.x));
    }
    void addTo(Region& region, RegionFace& face) const {
        addTrim(region, face, std::make_shared<Formula>([*this](double t) {
                    return centre + reach(t) * Vec2(std::cos(t), std::sin(t));
                }),
                0, 2 * pi);
        joinInOrder(region, std::span(face.trims).last(1));
    }
};

Region regionOf(const std::shared_ptr<const Surface>& surface, const std::vector<Flower>& loops) {
    Region region;
    RegionFace face{surface};
    for (const Flower& loop : loops)
        loop.addTo(region, face);
    region.faces.push_back(face);
    return region;
}

std::vector<Flower> randomLoops(Random& random) {
    const auto flower = [&](Vec2 centre, double radius) {
        return Flower{centre, radius, random.between(0, 0.3), 2 + static_cast<int>(random.below(4)),
                      random.between(0, 6)};
    };
    std::vector<Flower> loops{flower({0, 0}, 2)};
    for (unsigned tries = random.below(12); tries > 0; --tries) {
        const Vec2 centre = random.vector(1.2);
        const Flower hole = flower(centre, std::pow(10, random.between(-2, -0.4)));
        if (length(hole.centre) + 1.3 * hole.radius < 1.4 &&
            std::all_of(loops.begin() + 1, loops.end(), [&](const Flower& other) {
                return distance(other.centre, hole.centre) > 1.3 * (other.radius + hole.radius);
            }))
            loops.push_back(hole);
    }
    return loops;
}

/// The area of the shadow on the XY plane, by Green's theorem on the open edges.
double shadowArea(const Model& model) {
    const Topology topology(model);
    double sum = 0;
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        for (int k = 0; k < 200 && topology.kind(topology.edgeOf(side)) == EdgeKind::Open; ++k) {
            const Cubic edge = sideCurve(model, side);
            sum += (runsAnticlockwise(side % 4) ? 0.5 : -0.5) *
                   cross(pointAt(edge, k / 200.0), pointAt(edge, (k + 1) / 200.0)).z;
        }
    }
    return sum;
}

const std::shared_ptr<const Surface> ground = planeSurface({0, 0, 0}, {1, 0, 0}, {0, 1, 0});

void checkIsSoundSheet(const RegionModel& made) {
    const Survey found = survey(made.model, Topology(made.model));
    CHECK_EQ(made.faces.at(0).problem, "");
    CHECK(found.folded.empty());
    CHECK(found.flipped.empty());
    CHECK(found.branching.empty());
    for (const SeamReport& seam : found.seams)
        CHECK_GE(seam.geometric, Continuity::Tangent);
}

} // namespace

TEST_CASE("random regions with holes become unfolded patches within the distance and the angle") {
    // The named seeds have slivers at a collapsed side, a long refinement, and nodes that fall into one line.
    std::vector<unsigned> seeds{50, 56, 61, 83, 110, 157, 492};
    for (unsigned seed = 0; seed < 24; ++seed)
        seeds.push_back(seed);
    for (const unsigned seed : seeds) {
        INFO("seed ", seed);
        Random random(seed);
        const std::vector<Flower> loops = randomLoops(random);
        const double height = seed % 3 == 0 ? 0 : random.between(0.1, 0.8);
        const auto hills = std::make_shared<Hills>(height, random.between(0.5, 2));
        const RegionOptions options{seed % 2 == 0 ? 1e-3 : 1e-4, seed % 4 == 1 ? 0.1 : 0.5};
        const RegionModel made = convertRegion(regionOf(seed % 6 == 0 ? ground : hills, loops), options);
        checkIsSoundSheet(made);
        double wanted = 2 * loops[0].area();
        for (const Flower& loop : loops)
            wanted -= loop.area();
        CHECK_NEAR(shadowArea(made.model), wanted, 30 * options.tolerance);
        const Topology topology(made.model);
        CHECK_EQ(topology.partCount(), 1);
        Vec3 worst(0);
        for (PatchId id = 0; id < made.model.size(); ++id) {
            const Patch patch = made.model.patch(id);
            for (int k = 0; k < 20; ++k) {
                const Vec2 uv{random.between(0, 1), k < 4 ? 1e-3 : random.between(0, 1)};
                const Vec3 point = referencePoint(patch, uv);
                const SurfacePoint below = hills->at(point);
                const Vec3 up = normalize(cross(below.du, below.dv));
                worst.x = std::max(worst.x, std::abs(dot(point - below.point, up)));
                worst.y = std::max(worst.y, toDegrees(angleBetween(up, normal(patch, uv))));
            }
            for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
                if (topology.kind(topology.edgeOf(side)) != EdgeKind::Open)
                    continue;
                double nearest = infinity;
                for (const Flower& loop : loops)
                    nearest =
                        std::min(nearest, std::abs(loop.side(pointAt(sideCurve(made.model, side), 0.37))));
                worst.z = std::max(worst.z, nearest);
            }
        }
        CHECK_LE(worst.x, options.tolerance);
        CHECK_LE(worst.y, options.degrees);
        // Along the radius a lobe's flank is up to 1.9 times as far as it is at right angles.
        CHECK_LE(worst.z, 1.9 * options.tolerance);
    }
}

TEST_CASE("holes may be tiny, nearly touch, or touch the border") {
    for (const std::vector<Flower>& holes :
         std::vector<std::vector<Flower>>{{{{0.3, 0.2}, 2e-3}},
                                          {{{-0.5, 0}, 0.5}, {{0.50001, 0}, 0.5}},
                                          {{{0, -0.5}, 0.5}, {{0, 0.50001}, 0.5}},
                                          {{{0, 1.49999}, 0.5}},
                                          {{{0, 1.5}, 0.5}}}) {
        INFO(holes.size(), " holes, the last at ", holes.back().centre.x, ", ", holes.back().centre.y);
        std::vector<Flower> loops{{{0, 0}, 2}};
        loops.insert(loops.end(), holes.begin(), holes.end());
        for (const std::shared_ptr<const Surface>& surface :
             {ground, std::shared_ptr<const Surface>(std::make_shared<Hills>(0.3, 1))}) {
            const RegionModel made = convertRegion(regionOf(surface, loops), {1e-4});
            checkIsSoundSheet(made);
            CHECK_NEAR(shadowArea(made.model), 4 * pi - static_cast<double>(holes.size()) * holes[0].area(),
                       2e-3);
        }
    }
}

TEST_CASE("two holes that touch without a vertex there leave the right area, and a fold is named") {
    const RegionModel made =
        convertRegion(regionOf(ground, {{{0, 0}, 2}, {{0, -0.5}, 0.5}, {{0, 0.5}, 0.5}}), {1e-4});
    CHECK_NEAR(shadowArea(made.model), 3.5 * pi, 2e-3);
    if (made.faces[0].problem.empty())
        checkIsSoundSheet(made);
    else
        CHECK_LT(length(made.faces[0].place), 0.2);
}

TEST_CASE("the conversion is the same for any number of threads") {
    Region region;
    Random random(3);
    for (int k = 0; k < 12; ++k) {
        RegionFace face{std::make_shared<Hills>(0.1 * k, 1)};
        for (const Flower& loop : randomLoops(random))
            loop.addTo(region, face);
        region.faces.push_back(face);
    }
    Model alone;
    withThreads(1, [&] { alone = convertRegion(region).model; });
    CHECK(convertRegion(region).model == alone);
}

TEST_CASE("loose faces are sewn, also where one edge meets two, and the gap is reported") {
    Region region;
    const auto addSquare = [&](const Vec3& origin, Vec2 size) {
        RegionFace face{planeSurface(origin, {1, 0, 0}, {0, 1, 0})};
        addBorder(region, face, {Vec2(0), size});
        region.faces.push_back(face);
    };
    addSquare({0, 0, 0}, {1, 2});
    addSquare({1, 0, 0.002}, {1, 1});
    addSquare({1, 1, 0.002}, {1, 1});
    sew(region, 0.003);
    const RegionModel made = convertRegion(region, {1e-4});
    const Topology topology(made.model);
    double rim = 0;
    for (const SideId side : survey(made.model, topology).openEdges)
        rim += polygonLength(sideCurve(made.model, side));
    CHECK_EQ(topology.partCount(), 1);
    CHECK_NEAR(rim, 8.0, 0.01);
    double gap = 0;
    for (const FaceOutcome& face : made.faces)
        gap = std::max(gap, face.fidelity.gap);
    CHECK_GE(gap, 0.001);
    CHECK_LE(gap, 0.0021);
}

TEST_CASE("a face that cannot be converted says why, and options out of range are refused") {
    const Region crossing = regionOf(ground, {{{0, 0}, 2}, {{2, 0.1}, 0.7}});
    CHECK_HAS(convertRegion(crossing).faces[0].problem, "crosses itself");
    CHECK_ERROR(convertRegion(crossing, {0, 90}), "from 0.01 to 20 degrees");
    CHECK_ERROR(convertRegion(crossing, {1e-15}), "cannot be converted within less than");
    Progress progress;
    progress.cancelled = true;
    CHECK_ERROR(convertRegion(crossing, {}, Stage(progress)), "cancelled");
}
