#include "core/envelope/depth.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/ray_cast.hpp"
#include "tests/support/finishing.hpp"

#include <regex>

namespace {

const std::string roundedBlock = "rectangle A 0,0 40 30 --round 2\nextrude A 0 0 20 --cap\n";
const std::string topOpen = "select face --facing 0 0 1\n";

} // namespace

TEST_CASE("a shell is open at the selected faces, inward or outward") {
    const std::string cup = "add cylinder --radius 10 --height 20\n";
    CHECK(kindsOf(finished(cup + topOpen + "shell 1", pi * (2000 - 81 * 19)).model()) == KindCounts{3, 2});
    finished(cup + topOpen + "shell -1", pi * (121 * 21 - 2000));
    finished(cubeOfTen + topOpen + "select face --facing 1 0 0 --add\nshell 1", 1000 - 9 * 8 * 9);
    finished(cubeOfTen + "shell 1", 1000 - 512);
    finished("add sphere\nshell 0.1", 4 * pi / 3 * (1 - 0.729));
    finished("add torus --radius 2 --tube 0.5\nshell -0.25", 4 * pi * pi * (0.5625 - 0.25));
}

TEST_CASE("a face that is too small for the wall has none inside") {
    const double outside = 20 * (1200 - 4 * (4 - pi));
    finished(roundedBlock + topOpen + "shell 2", outside - 36 * 26 * 18);
    finished(roundedBlock + topOpen + "shell 3", outside - 34 * 24 * 17);
    finished("curve A polyline 0,0 20,0 20,19 19,20 0,20 --closed\nextrude A 0 0 20 --cap\nthicken A -2",
             7990 - 16 * 16 * 16);
    finished("add box --size 40 30 20\nfillet 3\nshell 4", roundedBoxVolume({40, 30, 20}, 3) - 32 * 22 * 12);
}

TEST_CASE("an opening that is tangent to its neighbours gets a rim that stands on it") {
    finished("add box --size 40 30 20\nfillet 3\n" + topOpen + "shell 1",
             roundedBoxVolume({40, 30, 20}, 3) - roundedBoxVolume({38, 28, 18}, 2) - 34 * 24);
}

TEST_CASE("round and freeform parts are hollowed") {
    finished("add sphere\nadd cylinder --radius 0.3 --height 3 --at 0.4 -0.3 0\nunion sphere "
             "cylinder\nthicken sphere -0.03");
    finished("circle A 0,0,0 10\nrectangle R 0,0,30 40 30\nloft A R --cap\n" + topOpen + "shell 1");
}

TEST_CASE("offset keeps edges sharp, or with --round keeps every point at that distance") {
    finished(cubeOfTen + "offset box 1", 1728);
    finished(cubeOfTen + "offset box 1 --round", roundedBoxVolume(Vec3(12), 1));
    finished(letterL + "offset A -1", 38 * (48 * 3 + 35 * 3));
    // Four faces that meet at the tip of an oblong roof meet in a ridge inside it.
    finished("rectangle A 0,0 20 10\nextrude A 0 0 5 --cap\nselect face --near 10,0,2 -10,0,2\ndraft 60 z 0\n"
             "select face --near 0,5,1 0,-5,1\ndraft 40 z 0\noffset A -0.8");
    Editor sheet = withFaces("add cylinder\nselect face --near 0,0,1 0,0,-1\ndelete\noffset cylinder 0.5");
    CHECK_NEAR(surveyOf(sheet).area, 6 * pi, 3e-3);
}

TEST_CASE("a wall that fills the part warns, and one that is refused suggests one that works") {
    Editor cube = withFaces(cubeOfTen);
    CHECK_HAS(run(cube, "shell 6"), "stays solid");
    const std::string part = "add sphere --size 4 3 1\nslice sphere x 1.7\nslice sphere y 1.2\n";
    Editor editor = withFaces(part);
    const Model before = editor.model();
    const std::string message = errorOf([&] { run(editor, "offset sphere -0.2"); });
    CHECK(editor.model() == before);
    std::smatch found;
    REQUIRE_MESSAGE(
        std::regex_search(message, found, std::regex("curved more tightly.* at \\(.*; (.*) works")), message);
    CHECK(surveyOf(withFaces(part + "offset sphere " + found.str(1))).folded.empty());
    CHECK_ERROR(withFaces("add sheet 2 2\nshell 0.1"), "only a closed part");
}

TEST_CASE("an offset that is deeper than the part is refused for that, whatever its faces would do") {
    // The largest ball in this cone has a radius of 0.618.
    const std::string cone =
        "add cone\nadd cylinder --radius 0.05 --height 1 --at 0.8 0 -1\ndifference cone cylinder\n";
    CHECK_HAS(errorOf([&] { withFaces(cone + "offset cone -0.65"); }), "nothing would be left of the part");
    CHECK(isShallowerThan(withFaces(cone).model(), 0.65));
    CHECK_FALSE(isShallowerThan(withFaces(cone).model(), 0.61));
}

TEST_CASE("a freeform face takes a wall over its pole") {
    const Editor bowl =
        finished("add sphere --size 4 3 2\nslice sphere z 0 --cap\nselect face --facing 0 0 1\nshell 0.1");
    // The hollow holds the ellipsoid scaled by 0.9, and lies within that scaled by 0.95.
    CHECK(volumeIn(surveyOf(bowl)) < 2 * pi * (1 - std::pow(0.9, 3)));
    CHECK(volumeIn(surveyOf(bowl)) > 2 * pi * (1 - std::pow(0.95, 3)));
}

TEST_CASE("the dog is hollowed by more than the radius of its legs, and is nowhere thinner than asked") {
    Editor editor =
        after(contentsOf(LOFTSMAN_ROOT "/assets/examples/dog.txt") + "\nselect solid Dog\nisolate");
    const Editor solid = editor;
    CHECK_HAS(run(editor, "shell 0.25"), "the wall is from 0.25 to 0.29");
    const Survey found = surveyOf(editor);
    CHECK((found.closed() && found.folded.empty()));
    CHECK_EQ(found.intersections.size(), surveyOf(solid).intersections.size());
    std::size_t cavities = 0;
    for (std::uint32_t part = 0; part < found.volumes.size(); ++part) {
        if (found.volumes[part] > 0.0)
            continue;
        ++cavities;
        const std::span<const PatchId> patches = editor.topology().patchesOf(part);
        double least = infinity;
        for (std::size_t k = 0; k < patches.size(); k += 3) {
            const Patch patch = editor.model().patch(patches[k]);
            const Vec2 uv(0.3, 0.6);
            least = std::min(
                least,
                castRay(solid.shape(), position(patch, uv), -normal(patch, uv), false).value().distance);
        }
        CHECK((least >= 0.25 && least < 0.3));
    }
    CHECK(cavities > 0);
}

TEST_CASE("a surface whose sharp edges run out takes a wall on either side") {
    const std::string loft = "circle A 0,0,0 10\nrectangle R 0,0,30 40 30\nloft A R\n";
    const double area = surveyOf(withFaces(loft)).area;
    // What the outer wall has more than the area times its thickness, the inner one has less.
    CHECK_NEAR((volumeIn(surveyOf(finished(loft + "thicken A 1"))) +
                volumeIn(surveyOf(finished(loft + "thicken A -1")))) /
                   2,
               area, 0.005 * area);
}

TEST_CASE("faces that run into each other are trimmed, and stay planes") {
    const auto prism = [](const std::string& outline) {
        return "curve A polyline " + outline + " --closed\nextrude A 0 0 10 --cap\n";
    };
    const std::string slotted = prism("0,0 20,0 20,20 11,20 11,5 9,5 9,20 0,20");
    CHECK(kindsOf(finished(slotted + "offset A 2", 24 * 24 * 14).model()) == KindCounts{6});
    // Its neck is 2 wide.
    const std::string dumbbell = prism("0,0 10,0 10,4 20,4 20,0 30,0 30,10 20,10 20,6 10,6 10,10 0,10");
    finished(dumbbell + "offset A -1.5", 2 * 7 * 7 * 7);
    finished(dumbbell + "shell 1.5", 2200 - 2 * 7 * 7 * 7);
    finished(dumbbell + topOpen + "shell 1.5", 2200 - 2 * 7 * 7 * 8.5);
    // The far side of the rib has room in the block, though the rib's ends have none.
    finished("add box --size 5 8 5 --at 2.5 4 2.5\nrename P\nadd box --size 2 9 5 --at 5 3.5 1.5\nunion P "
             "box\noffset P -1.25",
             2.5 * 5.5 * 2.5 + 1 * 5.5 * 1.5);
}

TEST_CASE("solids that grow into each other become one") {
    finished(cubeOfTen + "rename P\nadd box --size 2 2 2 --at 7 0 0\nrename P\noffset P 1",
             12 * 12 * 12 + 3 * 4 * 4);
}

TEST_CASE("the parallel of an open surface is trimmed where it would fold") {
    const std::string tube = "rectangle A 0,0 40 30 --round 2\nextrude A 0 0 20\n";
    Editor wall = withFaces(tube);
    CHECK_HAS(run(wall, "thicken A -3"), "so it is trimmed");
    CHECK_NEAR(volumeIn(checkSound(wall)), 20 * (1200 - 4 * (4 - pi) - 34 * 24), 0.01);
    Editor sheet = withFaces(tube);
    run(sheet, "offset A -3");
    CHECK_NEAR(surveyOf(sheet).area, 20 * 2 * (34 + 24), 0.01);
}
