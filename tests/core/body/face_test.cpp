#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/measure.hpp"
#include "tests/support/faces.hpp"

TEST_CASE("what is built has the faces that a designer counts") {
    const std::string profile = "curve A polyline 1,0,0 2,0,0 2,0,1 1,0,2 --closed\n";
    for (const auto& [lines, kinds] : std::vector<std::pair<std::string, KindCounts>>{
             {"add box", {6}},
             {"add cylinder", {2, 1}},
             {"add cone", {1, 0, 1}},
             {"add sphere", {0, 0, 0, 1}},
             {"add torus", {0, 0, 0, 0, 1}},
             {"add sphere --size 4 3 2", {0, 0, 0, 0, 0, 1}},
             {"rectangle A 0,0 4 3 --round 0.5\nextrude A 0 0 1 --cap", {6, 4}},
             {profile + "revolve A z --cap", {1, 2, 1}},
             {"curve A bspline 1,0,0 1.08,0,0.9 1,0,1.8 1.06,0,2.2 1.06,0,2.29 0.95,0,2.29\nrevolve A z",
              {0, 0, 0, 0, 0, 1}},
             {drilledBox, {6, 1}},
             {"add sphere\nslice sphere z 0.3 --cap", {1, 0, 0, 1}},
             {"add cylinder\nthicken cylinder -0.2", {4, 2}},
             {"add cylinder\nselect edge --near 1,0,1\nfillet 0.2", {2, 1, 0, 0, 1}},
             {"add box\nrename a\nadd box --at 1,0,0\nunion a box", {6}},
             {"add cylinder\nrename a\nadd cylinder --at 0,0,1\nunion a cylinder", {2, 1}},
             {drilledBox + "select all\nmove 1 2 3\nrotate x 31\nscale 2.5\nmove 20 0 0\nmirror x",
              {12, 2}}}) {
        CAPTURE(lines);
        CHECK(kindsOf(withFaces(lines).model()) == kinds);
    }
}

TEST_CASE("a pick takes a whole face or edge, and says what it is") {
    Editor editor = withFaces(drilledBox + "select face --facing 0,0,1");
    double top = 0;
    for (const PatchId id : editor.selection.patches)
        top += area(editor.model().patch(id));
    CHECK_NEAR(top, 12 - pi * 0.16, 1e-3);
    run(editor, "select face --near 0.9,0.2,0");
    const FaceFacts hole = factsOfFace(editor.model(), editor.topology(), editor.selection.patches);
    const Analytic surface = hole.surface.value_or(Analytic());
    CHECK(surface.kind == SurfaceKind::Cylinder);
    CHECK(hole.hollow);
    CHECK_NEAR(surface.radius, 0.4, 1e-12);
    CHECK_NEAR(std::abs(surface.axes.z.z), 1.0, 1e-12);
    CHECK_HAS(run(editor, "measure"), "iameter 0.8");
    CHECK_HAS(run(editor, "select edge --near 0.9,0.2,0.5\nmeasure"), "ength 2.513");
    CHECK_HAS(run(editor, "select none\nselect edge --along 1,0,0\nmeasure"), "ength 16");
    CHECK_HAS(errorOf([&] { run(editor, "select face --facing 1,1,1"); }), "no flat face");
}

TEST_CASE("a hole that is widened twenty times is as good as one that is cut once") {
    const auto widened = [](const char* part, const char* at, int first) {
        Editor editor = withFaces(fmt::format("add {}", part));
        for (int k = first; k <= 20; ++k)
            run(editor, fmt::format("add cylinder --radius {} --height 4 --at {}\ndifference {} cylinder",
                                    0.05 + 0.01 * k, at, part));
        return editor;
    };
    const Editor often = widened("torus", "1,0.1,0", 1);
    const Model once = widened("torus", "1,0.1,0", 20).model();
    CHECK(4 * often.model().size() <= 5 * once.size());
    const Box box = surfaceBounds(once);
    const double tube = box.max.z;
    double farthest = 0;
    sampleModel(often.model(), [&](PatchId id, Vec2 uv) {
        const Vec3 p = referencePoint(often.model().patch(id), uv);
        farthest = std::max(
            farthest, std::min(std::abs(std::hypot(std::hypot(p.x, p.y) - (box.max.x - tube), p.z) - tube),
                               std::abs(std::hypot(p.x - 1, p.y - 0.1) - 0.25)));
    });
    CHECK(farthest < 1e-4 * box.diagonal());
}

TEST_CASE("a crossing is found that lies just where a curve is halved") {
    Editor editor = withFaces("add cone");
    for (const double radius : {0.06, 0.07})
        run(editor,
            fmt::format("add cylinder --radius {} --height 4 --at -0.17,0.25,0\ndifference cone cylinder",
                        radius));
    CHECK(surveyOf(editor).closed());
    CHECK(kindsOf(editor.model()) == KindCounts{1, 1, 1});
}

TEST_CASE("beside a hole, an ellipsoid has the curvature of its closed form") {
    const Model model = withFaces("add sphere --size 4 3 2\nadd cylinder --radius 0.2 --height 4 --at "
                                  "0.31,0.17,0\ndifference sphere cylinder")
                            .model();
    const Vec3 squares(4, 2.25, 1);
    int samples = 0;
    sampleModel(model, [&](PatchId id, Vec2 uv) {
        const TruePoint found = truePointAt(model, id, uv);
        if (std::hypot(found.point.x - 0.31, found.point.y - 0.17) < 0.201)
            return;
        ++samples;
        const double mean =
            (7.25 - lengthSquared(found.point)) / (2 * 9 * std::pow(length(found.point / squares), 3));
        CHECK_NEAR(found.curvature.mean, mean, 1e-4);
    });
    CHECK(samples > 300);
}

TEST_CASE("a part from a document of version 2 gets its faces") {
    const Scratch scratch;
    saveDocument(scratch / "a.loft", after(drilledBox).document());
    std::string text = contentsOf(scratch / "a.loft");
    text[text.find('3', text.find("format_version"))] = '2';
    CHECK(kindsOf(openModel(scratch.write("b.loft", text)).document.model) == KindCounts{6, 1});
}

TEST_CASE("when two holes change places, the fillet and the colour stay on theirs") {
    Editor editor = withFaces("history on\nlet x 1\nlet y 0\nadd box --size 5 3 1\n"
                              "add cylinder --radius 0.4 --height 2 --at x,y,0\nrename a\ncolour ff0000\n"
                              "add cylinder --radius 0.4 --height 2 --at -x,0,0\nrename b\n"
                              "difference box a b\nselect edge --near 1.4,0,0.5\nfillet 0.1\nlet x -1");
    const Model& model = editor.model();
    CHECK(kindsOf(model) == KindCounts{6, 2, 0, 0, 1});
    int red = 0;
    for (PatchId id = 0; id < model.size(); ++id) {
        REQUIRE(surfaceUnder(model, id) != nullptr);
        red += model.faces[id].colour == 0xff0000 ? 1 : 0;
        if (surfaceUnder(model, id)->kind() == SurfaceKind::Torus || model.faces[id].colour == 0xff0000)
            CHECK(model.patch(id)[0].x < 0);
    }
    CHECK(red > 0);
    const Document before = editor.document();
    CHECK_HAS(errorOf([&] { run(editor, "let y 9"); }), "gone");
    CHECK(editor.document() == before);
}

TEST_CASE("when a slot parts a filleted edge in two, the step fails and takes neither") {
    Editor editor = withFaces("history on\nlet z 2\nadd box --size 5 3 1\nrename a\nadd box --size 1 1 1 "
                              "--at 0,1.5,0.5*z-1\nrename b\n"
                              "scale 1 1 0.5\ndifference a b\nselect edge --near 2,1.5,0.5\nfillet 0.1");
    const Document before = editor.document();
    CHECK_HAS(errorOf([&] { run(editor, "let z 3"); }), "ambiguous");
    CHECK(editor.document() == before);
}

TEST_CASE("chains of cuts, dabs, moves, undo and saving keep faces and patches in agreement") {
    const Scratch scratch;
    int done = 0;
    for (unsigned seed = 0; seed < 6; ++seed) {
        Random random(seed);
        std::string log =
            fmt::format("add {}\nrename p\n", std::array{"box", "cylinder", "sphere"}[seed % 3]);
        Editor editor = withFaces(log);
        for (int step = 0; step < 6; ++step) {
            const Model before = editor.model();
            const Vec3 at = referencePoint(before.patch(random.below(before.size())), {0.4, 0.6});
            const Vec3 way = random.vector();
            const std::string place = fmt::format("{},{},{}", at.x, at.y, at.z);
            const std::string lines = std::array{
                fmt::format(
                    "add cylinder --radius 0.2 --height 1 --at {} --normal {} {} {}\ndifference p cylinder",
                    place, way.x, way.y, way.z),
                fmt::format("add sphere --radius 0.3 --at {}\nunion p sphere", place),
                fmt::format("brush grab {} 0.6 1 {} {} {}", place, 0.05 * way.x, 0.05 * way.y, 0.05 * way.z),
                fmt::format("select all\nrotate y {}", 90 * way.x)}[random.below(4)];
            log += lines + "\n";
            INFO(log);
            const std::size_t steps = editor.done();
            run(editor, lines);
            ++done;
            const Model made = editor.model();
            CHECK(surveyOf(editor).closed());
            CHECK(std::ranges::count(surfacesUnder(made), nullptr) == 0);
            const std::size_t taken = editor.done() - steps;
            for (std::size_t k = 0; k < taken; ++k)
                editor.undo();
            CHECK(editor.model() == before);
            for (std::size_t k = 0; k < taken; ++k)
                editor.redo();
            CHECK(editor.model() == made);
            run(editor, fmt::format("save {0}\nopen {0}", scratch / "a.loft"));
            CHECK(kindsOf(editor.model()) == kindsOf(made));
            CHECK(std::ranges::count(surfacesUnder(editor.model()), nullptr) == 0);
        }
    }
    CHECK(done == 36);
}

TEST_CASE("a document of version 3 opens with its faces, and its fillet follows") {
    Editor editor = withFaces("open " LOFTSMAN_ROOT "/tests/data/version3_faces.loft");
    CHECK(kindsOf(editor.model()) == KindCounts{3, 1, 1, 0, 1});
    run(editor, "set cylinder height 3");
    CHECK(kindsOf(editor.model()) == KindCounts{3, 1, 1, 0, 1});
    CHECK_NEAR(surfaceBounds(editor.model()).max.z, 1.5, 1e-9);
}

TEST_CASE("a document of version 3 opens with its instances, or says that one is out of place") {
    const std::string path = LOFTSMAN_ROOT "/tests/data/version3_instances.loft";
    Editor editor = withFaces("open " + path);
    CHECK(kindsOf(editor.model()) == KindCounts{18});
    checkSolid(editor, "", 3 * (3 * 6 * 9));

    const Scratch scratch;
    for (const std::string key : {"\"part\": ", "\"first_point\": ", "\"first_patch\": "}) {
        std::string text = contentsOf(path);
        text.insert(text.rfind(key) + key.size(), "7");
        const auto damaged = scratch.write("damaged.loft", text);
        CHECK_MESSAGE(errorOf([&] { static_cast<void>(openModel(damaged)); }).find("does not fit") !=
                          std::string::npos,
                      key);
    }
}
