#include "core/build/profile.hpp"
#include "tests/support/finishing.hpp"

namespace {

const std::string twoTubes = "circle A 0,0,0 5\nextrude A 0 0 -5\nellipse B 1,0,8 3 2\nextrude B 0 1 "
                             "5\nselect edge --near 5,0,0 4,0,8\n";
const std::string fourArcs =
    "arc R 5,0,0 6,0,5 5,0,10\narc S -5,0,0 -6,0,5 -5,0,10\narc A 5,0,0 0,3,0 -5,0,0\n";

Editor smoothly(const std::string& lines, Continuity continuity) {
    INFO(lines);
    Editor editor;
    const std::string said = run(editor, "version 3\n" + lines);
    CHECK_MESSAGE(said.find("warning") == std::string::npos, said);
    const Survey found = surveyOf(editor);
    CHECK(editor.topology().partCount() == 1);
    CHECK(found.folded.empty());
    CHECK(found.flipped.empty());
    CHECK(leastContinuity(editor) >= continuity);
    return editor;
}

/// As a share of the diagonal.
double farthestCurve(const Editor& editor) {
    double most = 0;
    for (const Curve& curve : editor.document().curves) {
        const Profile profile = Profile::of(toSpline(curve));
        for (int k = 0; k <= 16; ++k) {
            const Vec3 point = profile.at(k / 16.0);
            double least = infinity;
            for (PatchId id = 0; id < editor.model().size(); ++id) {
                if (boxAround(editor.model().patch(id)).distanceTo(point) <
                    std::min(least, 1e-2 * editor.bounds().diagonal()))
                    least = std::min(least, distanceToPatch(editor.model().patch(id), point, Vec2(0.5)));
            }
            most = std::max(most, least);
        }
    }
    return most / editor.bounds().diagonal();
}

} // namespace

TEST_CASE("a blend between equal tubes on one axis is their cylinder") {
    finished("circle A 0,0,0 2\nextrude A 0 0 -1\ncircle B 0,0,5 2\nextrude B 0 0 1\nselect edge --near "
             "2,0,0 2,0,5\nblend --g2\nselect none\ncap",
             28 * pi, 2e-5);
}

TEST_CASE(
    "a blend is G1 or G2 at both ends and inside, however its edges are divided, and follows its bulge") {
    smoothly(twoTubes + "blend", Continuity::Tangent);
    smoothly("add sheet 2 2\nadd sheet 3 3 --at 4 0 1\nselect edge --near 1,0,0 3,0,1\nblend --g2",
             Continuity::Curvature);
    Editor editor = smoothly("history on\n" + twoTubes + "blend --g2", Continuity::Curvature);
    const double before = area(editor.model());
    run(editor, "set A bulge 1.6 0.6");
    CHECK(area(editor.model()) > before + 1);
    CHECK(leastContinuity(editor) == Continuity::Curvature);
    CHECK_ERROR(withFaces("add box\nselect edge --near 1,0,1 -1,0,1\nblend"), "is not open");
    CHECK_ERROR(withFaces("add sheet 1 1\nselect edge 0 0\nblend"), "these make 1 chain");
}

TEST_CASE("seeded blends between tubes are G2, and beside trimmed faces smooth and sound") {
    Random random(2801);
    for (int k = 0; k < 12; ++k) {
        const Vec3 at = Vec3(0, 0, 9) + random.vector(2);
        const double a = random.between(2, 5);
        const std::string tube = fmt::format(
            "ellipse B {} {} {}\nextrude B {}\nselect edge --near {}\n", asWord(at), a, random.between(2, 5),
            asWord(Vec3(0, 0, 5) + random.vector(1)), asWord(at + Vec3(a, 0, 0)));
        smoothly("circle A 0,0,0 5\nextrude A 0 0 -5\n" + tube + "select edge --near 5,0,0 --add\nblend --g2",
                 Continuity::Curvature);
        if (k % 3 == 0)
            smoothly("add sphere --radius 12 --at 0 0 -11\ncircle C 0,0,5 7\nproject P C sphere 0 0 -1\ncut "
                     "sphere P\nselect part --near 0,0,1\ndelete\n" +
                         tube + "select edge --near 7,0,-1 --add\nblend --g2",
                     Continuity::Curvature);
    }
}

TEST_CASE("a blend has no crease where its edge passes from a plane to a fillet at a slant") {
    Random random(2803);
    for (int k = 0; k < 6; ++k) {
        const Vec3 slant = random.vector(0.5);
        const Editor editor = withFaces(fmt::format(
            "rectangle A 0,0,-10 12 8 --round {}\nextrude A 0 0 16\nrectangle K 0,0,0 40 40 "
            "--normal {} {} 1\nfill K\ncut A K\n"
            "select part --near 6,0,5.9\ndelete\nselect part --near 15,15,0\ndelete\ncircle B 1,0,14 "
            "3\nextrude B 0 0 5\n"
            "select edge --near 4,0,14 6,0,0\nblend{}",
            random.between(1, 3), slant.x, slant.y, k % 2 == 0 ? "" : " --g2"));
        CHECK(editor.topology().partCount() == 1);
        CHECK(leastContinuity(editor) == Continuity::Tangent);
        CHECK(worstAngle(editor) < 0.3);
    }
}

TEST_CASE("what is made from edges of the model follows them, in their order and direction") {
    const Scratch scratch;
    const std::string file = (scratch.folder / "edges.loft").string();
    const std::string tube = "circle A 0,0,0 size\nextrude A 0 0 -5\nselect edge --near 5,0,0\n";
    const std::string bridged =
        "add sheet 1 1 --size 2*size 2 1\ncurve L polyline size,1,0 size+2,1,1\n"
        "curve R polyline size,-1,0 size+2,-1,1\ncurve F polyline size+2,1,1 size+2,-1,1\n"
        "network L R F edge:0:1";
    const std::string box = "add box --size 2*size 4 4\nselect edge --near 0,2,2\n";
    for (const std::string& lines : std::vector<std::string>{
             box + "pipe --selected 0.2 0.6", box + "extrude --selected 0 1 1",
             tube + "extrude --selected 0 1 3 --cap",
             "circle B 0,0,6 2\n" + tube + "select curve B --add\nloft --selected --end tangent",
             "circle B 0,0,6 2\ncircle M 0,0,3 6\n" + tube + "loft B M rim:0:0",
             "circle P size,0,0 0.5 --axis y\n" + tube + "sweep P --rail rim:0:0 --cap",
             tube + "extrude edge:0:0:back 0 0 2", bridged}) {
        INFO(lines);
        const Editor followed = withFaces(
            fmt::format("history on\nlet size 5\n{0}\nsave {1}\nopen {1}\nlet size 4", lines, file));
        const Editor afresh = withFaces("let size 4\n" + lines);
        CHECK_EQ(followed.topology().partCount(), afresh.topology().partCount());
        CHECK_NEAR(area(followed.model()), area(afresh.model()), 1e-6);
        CHECK(distance(followed.bounds().min, afresh.bounds().min) < 1e-9);
    }
    Editor editor = withFaces("history on\nadd box\nfillet 0.3\nselect edge --near 0,0.7,1");
    CHECK(run(editor, "pipe --selected 0.1").find("has no recipe") != std::string::npos);
}

TEST_CASE("match takes whole chains, and keeps an earlier match or says that it cannot") {
    smoothly("add sheet 1 1\nadd sheet 1 1 --at 4 0 1\nselect edge --near 1,0,0 3,0,1\nbridge\nmatch 2 0 "
             "g2\nmatch 2 1 g2",
             Continuity::Curvature);
    smoothly("add sheet 2 2\nadd sheet 3 3 --at 2.3 0 0.2\nmatch 1 4 g2", Continuity::Curvature);
    CHECK_ERROR(withFaces("add box\nselect patch 5\ndelete\nadd sheet 3 3 --at 2.3 0 2\nmatch 0 5 g1"),
                "without tearing the seam at");
}

TEST_CASE("a network passes through its curves, open or closed and in any order, and is smooth") {
    for (const std::string& lines :
         {fourArcs + "arc B 5,0,10 0,1,10 -5,0,10\narc M -6,0,5 0,4,5 6,0,5\nnetwork A R M S B",
          fourArcs + "arc B 5,0,10 0,1,10 -5,0,10\nsweep A B --rail R S",
          std::string("circle A 0,0,0 5\ncircle B 0,0,10 5\ncircle M 0,0,5 6\narc R 5,0,0 6,0,5 "
                      "5,0,10\narray R 4 --around z\nnetwork R A B M"),
          std::string(
              "circle A 0,0,0 5\ncircle B 0,0,0 5 --axis x\ncircle C 0,0,0 5 --axis y\nnetwork A B C")})
        CHECK(farthestCurve(smoothly(lines, Continuity::Tangent)) < 1e-4);
    CHECK_ERROR(withFaces(fourArcs + "arc B 5,0,10.5 0,1,10 -5,0,10\nnetwork A R S B"),
                "'B' and 'R' miss each other by 0.495 at (4.968");
}

TEST_CASE("seeded networks of splines through a grid of points") {
    Random random(2802);
    for (int k = 0; k < 10; ++k) {
        const std::array counts{2 + random.below(3), 2 + random.below(4)};
        std::vector<Vec3> grid;
        for (unsigned n = 0; n < counts[0] * counts[1]; ++n) {
            const unsigned row = n / counts[0];
            grid.push_back(Vec3(n % counts[0], row, 0) * 10.0 + random.vector(2));
        }
        std::string lines;
        for (unsigned axis = 0; axis < 2; ++axis) {
            for (unsigned n = 0; n < counts[axis]; ++n) {
                lines += fmt::format("curve C.{} natural", 10 * axis + n + 1);
                for (unsigned m = 0; m < counts[1 - axis]; ++m) {
                    const unsigned along = n % 2 == 0 ? m : counts[1 - axis] - 1 - m;
                    lines += " " + asWord(grid[axis == 0 ? along * counts[0] + n : n * counts[0] + along]);
                }
                lines += "\n";
            }
        }
        CHECK(farthestCurve(smoothly(lines + "network C", Continuity::Tangent)) < 1e-4);
    }
}

TEST_CASE("a network can be tangent to the edge that it starts from") {
    const std::string curves = "add sheet 2 1\ncurve L bezier -1,1,0 -1,2,0 -1,3,1\ncurve R bezier 1,1,0 "
                               "1,2,0 1,3,1\narc F -1,3,1 0,3,1.5 1,3,1\n"
                               "select edge --near 0,1,0\nselect curves --add\nnetwork --selected";
    smoothly(curves + " --tangent", Continuity::Tangent);
    CHECK_ERROR(withFaces(fourArcs + "network A R S --tangent"), "nothing to be tangent to");
    const auto raised = [](std::string lines) { return lines.replace(lines.find("0,3,1.5"), 7, "0,3,top"); };
    const Editor followed =
        withFaces("history on\nlet top 1.5\n" + raised(curves) + " --tangent\nlet top 1.8");
    CHECK_EQ(followed.topology().partCount(), 1);
    CHECK_NEAR(surveyOf(followed).area,
               surveyOf(withFaces("let top 1.8\n" + raised(curves) + " --tangent")).area, 1e-9);
}

TEST_CASE("pipes, sweeps through several profiles, and lofts with holes have their volumes") {
    finished("arc A 10,0 0,10 -10,0\npipe A 1", 10 * pi * pi, 2e-5);
    finished("arc A 10,0 0,10 -10,0\npipe A 1 2", 70 * pi * pi / 3, 2e-5);
    finished("circle A 0,0 10\npipe A 1", 20 * pi * pi, 2e-5);
    CHECK_ERROR(withFaces("arc A 1,0 0,1 -1,0\npipe A 2"), "at (");
    finished("history on\ncurve R polyline 0,0,-3 0,0,10\ncircle A 0,0,0 1\ncircle C 0,0,6 1\nsweep C A "
             "--rail R --cap\nset A radius 2",
             14 * pi, 2e-5);
    finished("rectangle A 0,0,0 20 20\ncircle H 0,0,0 4\nrectangle B 0,0,10 10 10\ncircle G 0,0,10 2\nloft A "
             "H G B --cap",
             7000 / 3.0 - 280 * pi / 3);
}
