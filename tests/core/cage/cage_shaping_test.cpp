#include "core/cage/half_edges.hpp"
#include "tests/support/finishing.hpp"
#include <set>

namespace {

double volumeOfPolygons(const Cage& cage) {
    double sum = 0;
    for (std::uint32_t f = 0; f < cage.faces.size(); ++f)
        sum += dot(areaOfFace(cage, f), centreOfFace(cage, f)) / 6;
    return sum;
}

Cage cageAfter(const std::string& lines) {
    return finished(lines).document().cages.at(0);
}

} // namespace

TEST_CASE("a bevel takes a prism off one edge of a cube, and makes 26 faces of all") {
    const Cage one = cageAfter("add cage box\ncage-select edge 0\ncage-bevel 0.5");
    CHECK(one.faces.size() == 7);
    CHECK_NEAR(volumeOfPolygons(one), 7.75, 1e-12);
    const Cage all = cageAfter("add cage box\ncage-bevel 0.5");
    CHECK(all.faces.size() == 26);
    CHECK_NEAR(volumeOfPolygons(all), 1 + 6 * 0.5 + 12 * 0.125 + 8 * 0.125 / 6, 1e-12);
    CHECK_ERROR(withFaces("add cage box\ncage-bevel 1"), "does not fit the edge at");
}

TEST_CASE("seeded bevels, loops and symmetrizing leave closed cages") {
    Random random(2804);
    for (int k = 0; k < 15; ++k) {
        const Cage cage = cageAfter(fmt::format(
            "add cage box 2 --at 0.3 0.2 0\ncage-select edge {} {} {} {}\ncage-bevel 0.1\ncage-symmetrize {}",
            random.below(48), random.below(48), random.below(48), k % 2 == 0 ? "--loop" : "", "xyz"[k % 3]));
        for (Vec3 image : cage.vertices) {
            image[k % 3] *= -1;
            CHECK(std::ranges::count(cage.vertices, image) == 1);
        }
    }
    CHECK(cageAfter("add cage box\ncage-symmetrize x").faces.size() == 6);
    CHECK_NEAR(volumeOfPolygons(cageAfter("add cage box --at 0.5 0 0\ncage-symmetrize x --negative")), 4.0,
               1e-12);
}

TEST_CASE("several loops are evenly spaced, and a loop slides along its rungs") {
    const auto sizesIn = [](const Cage& cage) {
        std::set<double> sizes;
        for (const Vec3& vertex : cage.vertices)
            sizes.insert({std::round(1e6 * vertex.x) / 1e6, std::round(1e6 * vertex.y) / 1e6,
                          std::round(1e6 * vertex.z) / 1e6});
        return sizes;
    };
    const std::string edge = "add cage box\ncage-select edge 0\n";
    CHECK(sizesIn(cageAfter(edge + "cage-loop --count 4")) == std::set{-1.0, -0.6, -0.2, 0.2, 0.6, 1.0});
    const std::set slid = sizesIn(cageAfter(edge + "cage-loop\ncage-slide 0.25"));
    const std::set back = sizesIn(cageAfter(edge + "cage-loop\ncage-slide -0.25"));
    CHECK(slid.size() == 3);
    CHECK(*++slid.begin() * *++back.begin() == -0.0625);
}

TEST_CASE("under symmetry points stop at the plane, and an edit that makes a part cross itself says so") {
    const auto crossingsIn = [](const Editor& editor, std::string_view name) {
        return std::ranges::count_if(surveyOf(editor).intersections, [&](const Intersection& each) {
            return editor.model().nameOf(each.patches[0]) == name &&
                   editor.model().nameOf(each.patches[1]) == name;
        });
    };
    const std::string pull = "open teapot\nsymmetry y\npull 16 0.5 0.5 0 1 0";
    CHECK(crossingsIn(after(pull), "Spout") > 0);
    CHECK(crossingsIn(withFaces(pull), "Spout") == 0);
    const Cage before = cageAfter("add cage box");
    const Cage moved = withFaces(fmt::format("add cage box\nsymmetry x\ncage-select vertex 0\nmove {} 0 0",
                                             -5 * before.vertices[0].x))
                           .document()
                           .cages[0];
    CHECK_NEAR(moved.vertices[0].x / before.vertices[0].x, 0.02, 1e-9);
    Editor editor = withFaces("add cage box 2\ncage-select vertex 0");
    CHECK(run(editor, "move 0.1 0 0").empty());
    editor = withFaces("open teapot");
    CHECK(run(editor, "pull 16 0.5 0.5 0 1.5 0").find("crosses itself at") != std::string::npos);
}
