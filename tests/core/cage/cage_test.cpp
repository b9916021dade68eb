#include "core/analysis/seam.hpp"
#include "core/cage/cage_shapes.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/io/open.hpp"
#include "core/mesh/level_mesh.hpp"
#include "core/solid/operand.hpp"
#include "core/view/cage_view.hpp"
#include "tests/support/cages.hpp"
#include "tests/support/script.hpp"

namespace {

double worstSmoothSeam(const Editor& editor) {
    double worst = 0;
    for (EdgeId edge = 0; edge < editor.topology().edgeCount(); ++edge) {
        if (editor.topology().kind(edge) == EdgeKind::Seam &&
            !isMarkedCrease(editor.model(), editor.topology(), edge))
            worst = std::max(worst, seamDegrees(editor.model(), editor.topology(), edge));
    }
    return worst;
}

int eulerOf(const Editor& editor) {
    const MeshFacts facts = factsOf(meshAtLevel(editor.model(), editor.topology(), 1));
    CHECK(facts.manifold);
    return facts.euler;
}

const Cage& cageIn(const Editor& editor) {
    return editor.document().cages.at(0);
}

/// The patches are those that the cage would get afresh.
void checkInStep(const Editor& editor) {
    const Model fresh = documentOf(cageIn(editor)).model;
    double farthest = 0;
    for (std::size_t k = 0; k < 16 * fresh.size(); ++k)
        farthest =
            std::max(farthest, distance(fresh.patch(k / 16)[k % 16],
                                        editor.model().patch(editor.firstPatchOf(0) + k / 16)[k % 16]));
    CHECK(farthest < 1e-9);
}

bool isSymmetric(const Cage& cage) {
    return std::ranges::all_of(cage.vertices, [&](const Vec3& p) {
        return std::ranges::any_of(cage.vertices,
                                   [&](const Vec3& q) { return distance(q, p * Vec3(-1, 1, 1)) < 1e-9; });
    });
}

} // namespace

TEST_CASE("a cage's patches are closed and G1 at every valence, and each face is a face") {
    Random random(3);
    for (const std::uint32_t valence : {3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 32}) {
        CAPTURE(valence);
        for (const Cage& cage : {spindleCage(valence), cylinderCage(valence, 1)}) {
            const Editor editor(documentOf(shaken(cage, random, 0.5 / valence)));
            CHECK(worstSmoothSeam(editor) < 0.01);
            CHECK(eulerOf(editor) == 2);
            CHECK(surveyOf(editor).folded.empty());
            CHECK(faceCount(editor.model()) == cage.faces.size());
            CHECK(editor.model().size() <= 16 * cage.faces.size() + 8 * valence);
        }
    }
    CHECK(after("add cage box").model().size() == 6 * 16);
    CHECK_NEAR(volumeOf(after("add cage box\nselect all\ncage-crease").model()), 8.0, 1e-9);
    CHECK_NEAR(surveyOf(after("add cage plane 3 2")).area, 4.0, 1e-6);
}

TEST_CASE("seams stay G1 beside open edges, creases, darts and corners") {
    Random random(4);
    for (int round = 0; round < 20; ++round) {
        CAPTURE(round);
        Editor editor(documentOf(
            shaken(round % 2 == 0 ? boxCage({2, 2, 2}) : spindleCage(3 + round / 2), random, 0.04)));
        run(editor, fmt::format("cage-select face {}\ndelete", random.below(12)));
        for (int k = 0; k < 8; ++k)
            run(editor, fmt::format("cage-select edge {}\ncage-crease", random.below(20)));
        CHECK(worstSmoothSeam(editor) < 0.1);
    }
}

TEST_CASE("random edits of a cage leave a closed G1 surface with the right Euler number, and undo exactly") {
    for (unsigned seed = 0; seed < 12; ++seed) {
        Random random(seed);
        Editor editor = after("add cage box 2 1 1");
        std::vector<Document> states{editor.document()};
        int euler = 2;
        std::string all;
        for (int step = 0; step < 14; ++step) {
            const HalfEdges mesh(cageIn(editor));
            const std::uint32_t h = random.below(mesh.size());
            const std::array<std::string, 9> choices{
                fmt::format("cage-select face {}\ncage-extrude {}", mesh.face[h], random.between(0.2, 1)),
                fmt::format("cage-select face {} {}\ncage-extrude 0.3", mesh.face[h],
                            mesh.face[mesh.twin[h]]),
                fmt::format("cage-select face {}\ncage-inset {}", mesh.face[h], random.between(0.2, 0.7)),
                fmt::format("cage-select edge {}\ncage-loop {}", mesh.edge[h], random.between(0.2, 0.8)),
                fmt::format("cage-select vertex {}\nmove {}", mesh.vertex[h], asWords(random.vector(0.3))),
                fmt::format("cage-select edge {}\ncage-weld", mesh.edge[h]),
                fmt::format("cage-select face {}\ndelete\ncage-fill", mesh.face[h]),
                fmt::format("cage-select edge {} --loop\ncage-crease 1.5", mesh.edge[h]),
                fmt::format("cage-select face {} {}\ncage-bridge", mesh.face[h],
                            random.below(mesh.faceCount()))};
            const std::size_t choice = random.below(choices.size());
            all += choices[choice] + "\n";
            INFO(all);
            const std::string error =
                errorOf([&] { editor.transact("edit", [&] { run(editor, choices[choice]); }); });
            if (error != "no error") {
                CHECK_MESSAGE((choice == 3 || choice == 5 || choice == 8), error);
                CHECK(editor.document() == states.back());
                continue;
            }
            euler -= choice == 8 ? 2 : 0;
            CHECK(eulerOf(editor) == euler);
            CHECK(worstSmoothSeam(editor) < 0.1);
            checkInStep(editor);
            if (editor.document() != states.back())
                states.push_back(editor.document());
        }
        for (states.pop_back(); !states.empty(); states.pop_back()) {
            run(editor, "undo");
            CHECK(editor.document() == states.back());
        }
    }
}

TEST_CASE("the edits of a cage make the polygons that they say") {
    // Face 5 is the top.
    Editor editor = after("add cage box\ncage-select face 5\ncage-extrude 0.5\ncage-inset 0.25");
    CHECK(cageIn(editor).faces.size() == 14);
    CHECK(selectedBox(editor).min == Vec3(-0.75, -0.75, 1.5));
    CHECK(selectedBox(editor).max == Vec3(0.75, 0.75, 1.5));
    run(editor, "scale 2");
    CHECK(selectedBox(editor).max == Vec3(1.5, 1.5, 1.5));
    run(editor, "cage-select edge 0\ncage-loop 0.25");
    CHECK(cageIn(editor).faces.size() == 18);
    CHECK(selectedBox(editor).max.z == selectedBox(editor).min.z);
    const double volume = volumeOf(editor.model());
    run(editor, "cage-subdivide");
    CHECK(cageIn(editor).faces.size() == 72);
    CHECK_NEAR(volumeOf(editor.model()) / volume, 1.0, 1e-3);
    CHECK_NEAR(
        surveyOf(
            after("add cage plane 1\ncage-select edge 0 --loop\ncage-extrude 1\nselect all\ncage-crease"))
            .area,
        16.0, 1e-6);
    Editor tube =
        after("add cage cylinder 6 3\ncage-select face 6 --ring\ncage-select face 6 7 --loop\ndelete");
    CHECK(tube.topology().partCount() == 2);
    run(tube, fmt::format("cage-select edge {} {}\ncage-bridge", tube.cageSurface(0).mesh().edgeBetween(6, 7),
                          tube.cageSurface(0).mesh().edgeBetween(12, 13)));
    CHECK_NEAR(volumeOf(tube.model()), volumeOf(after("add cage cylinder 6 3").model()), 1e-9);
    CHECK_ERROR(after("add cage box\ncage-select face 0 2\ncage-bridge"), "do not touch");
    CHECK_ERROR(after("add cage box\ncage-select vertex 0 7\ncage-weld"), "at (");
    CHECK_ERROR(after("add cage box\ncage-select face 6"), "face");
    CHECK_ERROR(after("add box\ncage-extrude 1"), "has no cage");
}

TEST_CASE("the lines of an extrusion show where its faces will be") {
    const Editor editor = after("add cage box");
    Drawing drawing;
    const HalfEdges& mesh = editor.cageSurface(0).mesh();
    drawLift(drawing, cageIn(editor), mesh, extrusionOf(cageIn(editor), mesh, {5}, 0.5), colours::hover);
    CHECK(drawing.strokes.size() == 8);
    for (const LiftedVertex& vertex : extrusionOf(cageIn(editor), mesh, {5}, 0.5))
        CHECK(glm::abs(vertex.point) == Vec3(1, 1, 1.5));
    for (const LiftedVertex& vertex : insetOf(cageIn(editor), mesh, {5}, 0.25))
        CHECK(glm::abs(vertex.point) == Vec3(0.75, 0.75, 1));
}

TEST_CASE("the tools move a cage's vertices, with symmetry, soft selection and pins") {
    Editor editor =
        after("add cage box 4\nsymmetry x\nsoft 0.9\ncage-select vertex 4\nmove 0.2 0.1 -0.3\nsoft 0");
    CHECK_NEAR(cageIn(editor).vertices[4], Vec3(1.2, -0.9, -1.3), 1e-12);
    CHECK(cageIn(editor).vertices[9] != boxCage({4, 4, 4}).vertices[9]);
    const Vec3 before = position(editor.model().patch(16 * 21 + 2), {0.3, 0.6});
    run(editor, fmt::format("pull {} 0.3 0.6 0.3 0.1 0", 16 * 21 + 2));
    CHECK_NEAR(position(editor.model().patch(16 * 21 + 2), {0.3, 0.6}), before + Vec3(0.3, 0.1, 0), 1e-6);
    for (const char* line :
         {"brush inflate 1 0.5 0.5 0.7 1", "brush grab 0.1 0 1 0.8 1 0.2 0 0.3", "brush smooth 1 1 1 1 1",
          "brush flatten 1 1 0 1 1", "cage-select face 21\ncage-extrude 0.5", "cage-inset 0.3", "rotate y 20",
          "push 0.1", "cage-select edge 3\ncage-loop 0.3", "cage-select edge 100\ncage-loop 0.3",
          "cage-select face 17\ndelete"}) {
        INFO(line);
        const Cage old = cageIn(editor);
        run(editor, line);
        CHECK(cageIn(editor) != old);
        CHECK(isSymmetric(cageIn(editor)));
        checkInStep(editor);
    }
    CHECK_ERROR(run(editor, "cage-select vertex 4\npin\nmove 1 0 0"), "pinned");
}

TEST_CASE("a drag changes only the patches near it") {
    Editor editor = after("add cage plane 30 30\ncage-select vertex 480");
    editor.takeChanges();
    run(editor, "move 0 0 1");
    const Changes changes = editor.takeChanges();
    CHECK(!changes.structure);
    // A B-spline reaches two faces each way.
    CHECK(changes.patches.size() == 16 * 16);
}

TEST_CASE("a cage outlives other edits, and becomes plain patches when those reshape it") {
    Editor editor = after(
        "add sphere --at 5,0,0\nadd cage box\ncolour 112233\nadd box --at -5,0,0\nselect part 0\ndelete");
    run(editor, "cage-select face 5\ncage-extrude 1\nselect part 0\nduplicate\nmove 0 5 0\ncage-select face "
                "0\ncage-extrude 1");
    REQUIRE(editor.document().cages.size() == 2);
    CHECK(editor.document().cages[1].faces.size() == 14);
    CHECK(editor.model().faces[159].colour == 0x112233);
    CHECK(editor.model().nameOf(160) == "box");
    checkInStep(editor);
    const Document before = editor.document();
    CHECK_HAS(run(editor, "add cylinder --radius 0.3 --height 9\ndifference 0 cylinder"), "plain patches");
    CHECK(editor.document().cages.size() == 1);
    CHECK(surveyOf(editor).closed());
    run(editor, "undo\nundo");
    CHECK(editor.document() == before);
    run(editor, "select part 0\ncage-apply");
    CHECK(editor.document().cages.size() == 1);
    CHECK(editor.model() == before.model);
}

TEST_CASE("cages are kept by .loft and by OBJ") {
    const Scratch scratch;
    Editor editor = after("add box --at 4,0,0\nadd cage cylinder 5\ncage-select edge 1 2\ncage-crease "
                          "1.5\ncage-select face 3\ncolour ff0000\n"
                          "rename Red\ncage-select vertex 2\npin\nadd sphere --at -4,0,0");
    run(editor,
        fmt::format("save {}\ncage-export {}", asWord(scratch / "a.loft"), asWord(scratch / "a.obj")));
    Editor opened = after("open " + asWord(scratch / "a.loft"));
    REQUIRE(opened.model().size() == editor.model().size());
    for (PatchId id = 0; id < editor.model().size(); ++id) {
        CHECK(opened.model().patch(id) == editor.model().patch(id));
        CHECK(opened.model().nameOf(id) == editor.model().nameOf(id));
        CHECK(opened.model().faces[id].colour == editor.model().faces[id].colour);
    }
    CHECK_ERROR(run(opened, "cage-select vertex 2\nmove 1 0 0"), "pinned");
    for (const Cage& cage : {cageIn(opened), cageIn(after("open " + asWord(scratch / "a.obj")))}) {
        CHECK(cage.vertices == cageIn(editor).vertices);
        CHECK(cage.faces == cageIn(editor).faces);
        CHECK(cage.creases == cageIn(editor).creases);
    }
}

TEST_CASE("faulty polygons are repaired with a warning, or refused with their line") {
    const std::string points =
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 0\nv 1 0 1\nv 1 1 1\nv 3 0 0\nv 3 1 0\n";
    const auto opened = [&](const std::string& faces) { return openBytes(points + faces, "a.obj"); };
    const Opened turned = opened("f 4 3 2 1\nf 2/1 5/1 6/1 3/1\nf -6//1 -2//1 -1//1 -5//1\n");
    CHECK_HAS(turned.warnings.at(0), "a.obj:11: turned 1 face");
    CHECK(areaOfFace(turned.document.cages[0], 0).z > 0);
    const Opened finned = opened("f 1 2 3 4\nf 2 5 6 3\nf 2 3 8 7\n");
    CHECK_HAS(finned.warnings.at(0), "a.obj:13: parted 1 face");
    CHECK(Topology(finned.document.model).count(EdgeKind::Branching) == 0);
    CHECK_HAS(opened("f 1 2 2 3 1\nf 5 5 6\n").warnings.at(0),
              "a.obj:11: left out a repeated vertex in 2 faces");
    CHECK(Topology(opened("f 1 2 3\nf 3 6 10\n").document.model).partCount() == 2);
    CHECK_HAS(opened("f 1 2 3 4\nf 2 5 6 3\nf 5 9 10 6\nf 9 4 1 10\n").warnings.back(), "one-sided");
    CHECK_ERROR(opened("f 1 2 3 4\nf 2 5 6 2 7 8\n"), "a.obj:12: the face passes twice");
    CHECK_ERROR(opened("f 1 2 33\n"), "a.obj:11: the vertex index 33 is out of range");
    CHECK_ERROR(opened("f 1 2\n"), "a.obj:11: ");
    std::string scan;
    for (int k = 0; k <= 40'000; ++k)
        scan += "f 1 2 3\n";
    CHECK_EQ(opened(scan).document.meshes.size(), 1);
    CHECK_ERROR(openBytes(points + scan, "a.obj", {.polygons = PolygonsAs::Cage}),
                "a.obj:40011: this is a dense mesh, not a cage");
}

TEST_CASE("a missing picture is a warning, and keeps its place") {
    const Scratch scratch;
    Editor editor;
    CHECK_HAS(
        run(editor, "picture side " + asWord(scratch / "gone.png") + " --at 1 2 --width 3 --opacity 0.25"),
        "is missing");
    run(editor, "save " + asWord(scratch / "a.loft"));
    const Opened opened = openModel(scratch / "a.loft");
    CHECK_HAS(opened.warnings.at(0), "gone.png is missing");
    CHECK(opened.document.pictures ==
          std::vector<Picture>{{scratch / "gone.png", ViewPreset::Side, 1, 2, 3, 0.25}});
    CHECK_ERROR(run(editor, "picture top " + asWord(scratch / "a.loft")), "is no PNG or JPEG");
    CHECK_ERROR(run(editor, "picture side --width 0"), "width");
    run(editor, "picture side none");
    CHECK(editor.document().pictures.empty());
    run(editor, "undo");
    CHECK(editor.document().pictures == opened.document.pictures);
}

TEST_CASE("keep g2 leaves C2 seams C2 under every tool, and other smooth seams G1") {
    for (const char* start : {"add torus", "add sheet 7 7", "add sphere\nsubdivide", "open teapot\nsubdivide",
                              "add cage box 3\ncage-apply"}) {
        for (const char* edit :
             {"select 20 1 1\nmove 0.02 0.03 0.1", "select 9 0 0\npush 0.1", "select patch 18\nrotate x 10",
              "pull 17 0.3 0.4 0.05 0 0.1", "soft 0.6\nselect row 19 u 1\nscale 1.05",
              "symmetry x\npull 5 0.5 0.5 0 0.05 0.05", "brush inflate 1 0 0.3 1.2 0.5",
              "brush smooth 1 0 0.3 1.2 1\nbrush grab 1 0 0.3 1.2 1 0.1 0 0.1",
              "pull 9 0.5 0.5 0 0 0.1\nbrush flatten 1 0 0.3 1.2 0.5"}) {
            INFO(std::string(start), ": ", std::string(edit));
            Editor editor = after(std::string(start) + "\nkeep g2");
            const auto seamsNow = [&] {
                std::vector<SeamReport> seams;
                for (EdgeId edge = 0; edge < editor.topology().edgeCount(); ++edge) {
                    if (editor.topology().kind(edge) == EdgeKind::Seam)
                        seams.push_back(measureSeam(editor.model(), editor.topology(), edge));
                }
                return seams;
            };
            const Model before = editor.model();
            const std::vector<SeamReport> was = seamsNow();
            run(editor, edit);
            CHECK(editor.model() != before);
            const std::vector<SeamReport> now = seamsNow();
            int lost = 0;
            int kinked = 0;
            for (std::size_t k = 0; k < was.size(); ++k) {
                lost +=
                    was[k].parametric == Continuity::Curvature && now[k].parametric != Continuity::Curvature
                        ? 1
                        : 0;
                kinked += was[k].geometric != Continuity::Position && now[k].geometric == Continuity::Position
                              ? 1
                              : 0;
            }
            CHECK(lost == 0);
            CHECK(kinked == 0);
        }
    }
}
