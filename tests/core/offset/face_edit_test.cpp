#include "tests/support/finishing.hpp"

TEST_CASE("a face that is moved or turned keeps its neighbours flat") {
    Editor editor = finished(cubeOfTen + "select face --facing 0 0 1\nmove 3 1 2", 1200);
    CHECK(kindsOf(editor.model()) == KindCounts{6});
    // It is still selected.
    run(editor, "rotate y 20");
    CHECK_NEAR(volumeIn(checkSound(editor)), 1200.0, 1e-6);
    CHECK(kindsOf(editor.model()) == KindCounts{6});
    finished(drilledBox + "select face --near 0.9,0.2,0\nmove -1 0.3 0", 12 - 0.16 * pi);
}

TEST_CASE("the fillets beside a face that moves are made again") {
    const std::string box = "add box --size 40 30 20\nfillet 3\nselect face --facing 0 0 1\n";
    for (const char* edit : {"move 0 0 5", "offset-face 5"})
        CHECK(kindsOf(finished(box + edit, roundedBoxVolume({40, 30, 25}, 3)).model()) ==
              KindCounts{6, 12, 0, 8});
    // Each of the two patches at a seam may be half a degree from its true face.
    CHECK(worstAngle(finished(box + "rotate x 10")) < 2 * 0.5);
}

TEST_CASE("a step that is pushed flush is gone") {
    const std::string plate = "add box --size 10 10 2\nrename A\n";
    for (const char* step :
         {"add box --size 4 10 2 --at 3,0,1\nunion A box", "add box --size 8 4 2 --at 0,0,1\nunion A box",
          "add cylinder --radius 2 --at 2.5,0,1\nunion A cylinder"})
        CHECK(kindsOf(finished(plate + step + "\nselect face --near 3,0,2\nmove 0 0 -1", 200).model()) ==
              KindCounts{6});
}

TEST_CASE("offset-face above 0 adds material, so a hole shrinks") {
    finished(drilledBox + "select face --near 0.9,0.2,0\noffset-face 0.1", 12 - 0.09 * pi);
    finished(drilledBox + "select face --near 0.9,0.2,0\noffset-face -0.6", 12 - pi);
    CHECK_ERROR(withFaces(drilledBox + "select face --near 0.9,0.2,0\noffset-face -3"), " works");
}

TEST_CASE("a face may be pushed through others") {
    const auto withRod = [](const char* how, const char* rod) {
        return fmt::format("add box --size 40 30 20\nadd cylinder --radius 4 {}\n{} box cylinder\n", rod,
                           how);
    };
    // A boss becomes a pocket, and a pocket a hole.
    Editor editor =
        finished(withRod("union", "--height 10 --at 0 0 10") + "select face --near 0,0,15\nmove 0 0 -8",
                 24'000 - 48 * pi);
    run(editor, "move 0 0 -1");
    CHECK_NEAR(volumeIn(checkSound(editor)), 24'000 - 64 * pi, 0.02);
    finished(withRod("difference", "--height 10 --at 0 0 10") + "select face --near 0,0,5\nmove 0 0 -18",
             24'000 - 320 * pi);
    const std::string drilled = withRod("difference", "--height 30 --at 14 0 0");
    finished(drilled + "select face --facing 1 0 0\noffset-face -6", 20 * (34 * 30 - 8 * pi));
    const double segment = 49 * std::acos(6 / 7.0) - 6 * std::sqrt(13);
    finished(drilled + "select face --near 10,0,0\noffset-face -3", 20 * (1200 - 49 * pi + segment));
}

TEST_CASE("a fillet that is offset gets the radius that moves its middle so far") {
    const std::string offset = fmt::format("\noffset-face {}", std::sqrt(2) - 1);
    finished(cubeOfTen + "select edge --near 5,5,0\nfillet 3\nselect face --near 5,5,0" + offset,
             1000 - 40 * (1 - pi / 4));
    finished(letterL + "select edge --near 5,5,20\nfillet 3\nselect face --near 5.9,5.9,20" + offset,
             17'000 + 640 * (1 - pi / 4));
}

TEST_CASE("tangent faces go along with one that is offset, and a warning says so") {
    const std::string slot =
        "add box --size 40 30 20\nrectangle R 0,0,-15 20 6 --round 3\nextrude R 0 0 30 --cap\n"
        "difference box R\nselect face --near ";
    for (const char* place : {"0,3,0", "10,0,0"}) {
        Editor editor = withFaces(slot + place);
        CHECK_HAS(run(editor, "offset-face -1"), "3 more faces");
        CHECK_NEAR(volumeIn(checkSound(editor)), 20 * (1200 - 14 * 8 - 16 * pi), 0.02);
    }
    finished(slot + "10,0,0\nmove 2 0 0", 20 * (1200 - 16 * 6 - 9 * pi));
}

TEST_CASE("a face whose neighbours cannot follow it gets walls, and a warning says so") {
    // Its neighbour is too large to go along, and is no fillet.
    Editor editor = withFaces(
        "add cylinder --radius 30 --height 10\nslice cylinder x 0 --cap\nadd box --size 6 60 10 --at 3 0 0\n"
        "union cylinder box\nslice cylinder y 0 --cap\nselect face --near 3,-30,0");
    const double before = volumeIn(surveyOf(editor));
    CHECK_HAS(run(editor, "offset-face 1"), "new walls stand square");
    CHECK_NEAR(volumeIn(checkSound(editor)) - before, 60.0, 0.05);
}

TEST_CASE("a draft leans planes and cylinders inward") {
    const double top = 10 - 20 * std::tan(toRadians(5));
    finished(cubeOfTen + "select face --near 5,0,0 -5,0,0 0,5,0 0,-5,0\ndraft 5 z -5",
             10 * (100 + 10 * top + top * top) / 3);
    CHECK(kindsOf(finished("add cylinder --radius 5 --height 10\nselect face --near 5,0,0\ndraft 5 z -5",
                           pi / 4 * 10 * (100 + 10 * top + top * top) / 3)
                      .model()) == KindCounts{2, 0, 1});
    CHECK_ERROR(withFaces(cubeOfTen + "select face --facing 0 0 1\ndraft 5 z 0"), "can be drafted");
}

TEST_CASE("heal takes out holes, bosses, pockets, fillets and chamfers") {
    for (const std::string& feature :
         {std::string("add cylinder --height 20\ndifference box cylinder\nselect face --near 1,0,0"),
          std::string("add cylinder --at 0,0,5\nunion box cylinder\nselect face --near 1,0,5.5 0,0,6"),
          std::string(
              "curve T polyline -1,-2,4 1,-2,4 0,2,4 --closed\nextrude T 0 0 2 --cap\ndifference box T\n"
              "select face --near 0,0,4 0,-2,4.5 0.5,0,4.5 -0.5,0,4.5"),
          std::string("select edge --near 5,5,0\nfillet 2\nselect face --near 5,5,0"),
          std::string("select edge --near 5,5,0\nchamfer 2 1\nselect face --near 4.5,4.5,0"),
          std::string(
              "select edge --near 5,5,0 5,0,5 0,5,5\nfillet 2\nselect face --near 5,5,0 5,0,5 0,5,5 5,5,5")})
        CHECK(kindsOf(finished(cubeOfTen + feature + "\nheal", 1000).model()) == KindCounts{6});
    finished("add cylinder\nfillet 0.3\nselect face --near 1,0,1\nselect face --near 1,0,-1 --add\nheal",
             2 * pi);
    CHECK_ERROR(withFaces(cubeOfTen + "select face --facing 0 0 1\nheal"), "at (");
}

TEST_CASE("edits of faces follow their faces in a recipe, and after saving") {
    const Scratch scratch;
    Editor editor = withFaces("history on\nlet x 0.5\nlet t 0.1\nadd box --size 4 3 1\nadd cylinder --radius "
                              "0.4 --height 2 --at x,0,0\n"
                              "difference box cylinder\nselect face --near 0.9,0,0\noffset-face -t\nselect "
                              "face --facing 0 0 1\nmove 0 0 1\n"
                              "save " +
                              asWord(std::filesystem::path(scratch / "a.loft").string()));
    run(editor, "open " + asWord(std::filesystem::path(scratch / "a.loft").string()) +
                    "\nhistory on\nlet x -1\nlet t 0.2");
    CHECK_NEAR(volumeIn(checkSound(editor)), 2 * (12 - 0.36 * pi), 1e-5);
    CHECK_HAS(run(editor, "select face --near -1.6,0,0\nmeasure"), "diameter 1.2");
}

TEST_CASE("in version 2, a move of a face that bends others warns") {
    Editor editor;
    run(editor, "add box\nkeep none\nselect face --facing 0 0 1");
    CHECK(run(editor, "move 0 0 0.1").empty());
    CHECK_HAS(run(editor, "move 0.3 0 0"), "bends the face at (");
}
