// LOFTSMAN_GRAZING_PAIRS sets how many random pairs are tried.
#include "core/solid/boolean.hpp"
#include "core/solid/landing.hpp"
#include "core/solid/piercing.hpp"
#include "core/surface/winding.hpp"
#include "tests/support/random_solid.hpp"
#include "tests/support/script.hpp"

namespace {

bool encloses(const Model& model, const Vec3& point) {
    double winding = 0;
    for (PatchId id = 0; id < model.size(); ++id)
        winding += windingShare(model.patch(id), point);
    return winding > 0.5;
}

Landing somewhereOn(const Model& model, Random& random) {
    return landAt(model, random.below(model.size()), {random.between(0, 1), random.between(0, 1)});
}

/// A round solid, and a tool that dips into it or pokes out of it by 3 to 100 times the tolerance.
struct GrazingPair {
    explicit GrazingPair(Random& random) : part(random), tool(random), within(random.below(5) == 0) {
        while (part.kind == RandomSolid::Block || part.kind == RandomSolid::Rod)
            part = RandomSolid(random);
        const double depth = 1e-3 * std::pow(30, random.between(0, 1));
        const double scale = within ? random.between(0.1, 0.3) : random.between(0.15, 1.2);
        const Landing site = somewhereOn(part.model, random);
        // Thin rods and spikes leave the narrowest loops.
        const double slim =
            tool.kind == RandomSolid::Rod || tool.kind == RandomSolid::Spike ? random.between(0.1, 1) : 1;
        const Vec3 squeeze(slim, slim, 1);
        tool.scale *= squeeze;
        for (Vec3& point : tool.model.points)
            point = tool.place.toSpace(squeeze * tool.place.toLocal(point));
        const Landing tip = somewhereOn(tool.model, random);
        const Vec3 inward = within ? site.normal : -site.normal;
        const Plane from = Plane::facing(tip.point, tip.normal);
        const Vec3 x = normalize(cross(inward, random.vector()));
        const Plane to{site.point + depth * inward, x, cross(inward, x)};
        for (Vec3& point : tool.model.points)
            point = to.toSpace(scale * from.toLocal(point));
        witness = site.point + depth / 2 * inward;
        // Beside an edge or a tip, the middle of the dip is not deep inside both.
        deep = std::abs(part.depthOf(witness)) > depth / 5 && (part.depthOf(witness) < 0) == within &&
               slim * scale * tool.depthOf(from.toSpace(to.toLocal(witness) / scale)) > depth / 5;
    }

    RandomSolid part;
    RandomSolid tool;
    bool within;
    Vec3 witness{0}; ///< halfway between the two surfaces
    bool deep = false;
};

} // namespace

TEST_CASE("a rod that grazes a ball leaves a groove in it, and joins it") {
    const std::string both =
        "add sphere\nadd cylinder --radius 0.18 --height 2 --at -1.04876 -0.19084 0.62267 "
        "--normal -0.05316 0.89211 -0.44868\n";
    const Vec3 centre(-1.04876, -0.19084, 0.62267);
    const Vec3 axis = normalize(Vec3(-0.05316, 0.89211, -0.44868));
    const Vec3 nearest = centre - dot(centre, axis) * axis;
    const Vec3 witness = normalize(nearest) * (1 + length(nearest) - 0.18) / 2.0;
    CHECK(encloses(after("add sphere").model(), witness));
    CHECK_FALSE(encloses(after(both + "difference sphere cylinder").model(), witness));
    const Editor united = after(both + "union sphere cylinder");
    CHECK(united.topology().partCount() == 1);
    CHECK(surveyOf(united).intersections.empty());
}

TEST_CASE("no graze that is deeper than the tolerance is missed") {
    const char* given = std::getenv("LOFTSMAN_GRAZING_PAIRS");
    for (unsigned seed = 0; seed < (given != nullptr ? std::stoul(given) : 100); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        GrazingPair pair(random);
        while (!pair.deep)
            pair = GrazingPair(random);
        const Boolean kind = pair.within ? Boolean::Union : Boolean::Difference;
        CHECK_EQ(errorOf([&] {
                     const Model result = combine(pair.part.model, pair.tool.model, kind, 0, {},
                                                  seed % 2 == 1 ? CutFrom::TrueFaces : CutFrom::Patches);
                     CHECK(encloses(result, pair.witness) == pair.within);
                     CHECK(Topology(result).count(EdgeKind::Open) == 0);
                 }),
                 "no error");
    }
}

TEST_CASE("a curve that weaves through a patch is found at each crossing") {
    // Over the plane z = 0 its height is a multiple of (t - 0.4)(t - 0.5)(t - 0.6).
    const auto point = [](double t) {
        return Vec3(0.2 + 0.6 * t, 0.5, 0.1 * (t - 0.4) * (t - 0.5) * (t - 0.6));
    };
    Patch square{};
    for (unsigned k = 0; k < 16; ++k)
        square[k] = Vec3(k % 4, k / 4, 0) / 3.0;
    SubpatchTree tree(square);
    const std::vector<double> found =
        crossingsOf(cubicThrough({point(0), point(1.0 / 3), point(2.0 / 3), point(1)}), tree, 1e-6);
    for (const double root : {0.4, 0.5, 0.6})
        CHECK(std::ranges::any_of(found, [&](double t) { return std::abs(t - root) < 1e-5; }));
}
