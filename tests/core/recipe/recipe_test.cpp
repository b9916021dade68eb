#include "core/document/recipes.hpp"
#include "core/io/open.hpp"
#include "core/solid/operand.hpp"
#include "core/surface/ray_cast.hpp"
#include "tests/support/script.hpp"

namespace {

/// A vase with a bead on its side, a hollow, and a place, from numbers that can be changed afterwards.
struct Vase {
    double bulge = 1.2;
    double bead = 0.4;
    double fillet = 0.08;
    double top = 1.6;
    double shift = 0;
    double turn = 20;

    [[nodiscard]] std::string script() const {
        return fmt::format(
            "curve Line bezier 0.6,0,0 {},0,0.5 1.1,0,1.4 0.5,0,2\nrevolve Line z\ncap\nselect all\nrename "
            "Vase\n"
            "add sphere --radius {} --at 0.9,0.1,0.8\nmove 0 0 {}\nunion Vase sphere --fillet {}\n"
            "slice Vase z {} --cap\nrotate x {}\nadd box --at 5,0,0\nthicken box -0.1\n",
            bulge, bead, shift, fillet, top, turn);
    }
};

void checkSameShape(const Editor& editor, const Vase& vase) {
    const Model fresh = after(vase.script()).model();
    const Model model = withoutGhosts(editor.document());
    REQUIRE(model.size() == fresh.size());
    double farthest = 0;
    for (std::size_t k = 0; k < 16 * model.size(); ++k)
        farthest = std::max(farthest, distance(model.patch(k / 16)[k % 16], fresh.patch(k / 16)[k % 16]));
    CHECK(farthest < 1e-6);
}

} // namespace

TEST_CASE(
    "random edits of inputs give what building afresh does, also after saving, opening, undo and redo") {
    const Scratch scratch;
    for (unsigned seed = 0; seed < 3; ++seed) {
        Random random(seed);
        Vase vase;
        Editor editor = after("history on\n" + vase.script());
        CHECK(editor.model() == after(vase.script()).model());
        for (int step = 0; step < 8; ++step) {
            const Vase before = vase;
            const double change = random.between(-0.05, 0.05);
            std::string line;
            switch (random.below(6)) {
            case 0:
                line = fmt::format("select curve Line 1\nmove {} 0 0", change);
                vase.bulge += change;
                break;
            case 1: line = fmt::format("set sphere radius {}", vase.bead += change); break;
            case 2: line = fmt::format("set Vase fillet {}", vase.fillet = 0.08 + change); break;
            case 3: line = fmt::format("set Vase at {}", vase.top += change); break;
            case 4:
                line = fmt::format("select solid sphere\nmove 0 0 {}", change);
                vase.shift += change;
                break;
            default: line = fmt::format("set Vase degrees {}", vase.turn += 100 * change);
            }
            INFO(seed, " ", step, ": ", line);
            run(editor, line);
            checkSameShape(editor, vase);
            if (random.below(2) == 0) {
                run(editor, "undo");
                checkSameShape(editor, before);
                run(editor, "redo");
            } else {
                run(editor, fmt::format("save {0}\nopen {0}", asWord(scratch / "a.loft")));
            }
            checkSameShape(editor, vase);
        }
    }
}

TEST_CASE("history is off in scripts, and only what depends on a change is made again") {
    CHECK(after(Vase().script()).document().recipes.empty());
    Editor editor = after("history on\n" + Vase().script());
    const std::vector<Recipe> before = editor.document().recipes;
    run(editor, "set sphere radius 0.45");
    for (std::size_t k = 0; k < before.size(); ++k) {
        const bool depends = before[k].shape.model->nameOf(0) != "box" && before[k].command != "revolve" &&
                             before[k].command != "cap";
        CHECK((editor.document().recipes[k].shape.model != before[k].shape.model) == depends);
    }
    CHECK(editor.history().back().label == "set");
}

TEST_CASE("renaming and deleting other things breaks no recipe, and looks are kept") {
    Editor editor = after(
        "history on\nadd torus\ncircle Other 0,0 3\ncircle Ring 0,0 1\nextrude Ring 0 0 1 --cap\nmirror z\n"
        "select solid Ring\ncolour 336699\nrename Tube\nselect solid torus\ndelete\nselect curve "
        "Other\ndelete\n"
        "select curve Ring\nrename Other\nduplicate\nmove 9 0 0\ncurve-reverse Other\nselect curve "
        "Other\nscale 2");
    CHECK_NEAR(std::abs(volumeOf(editor.model())), 8 * pi, 1e-3);
    CHECK(editor.model().nameOf(0) == "Tube");
    CHECK(editor.model().faces.back().colour == 0x336699);
    CHECK_HAS(run(editor, "recipe Tube"), "extrude Other 0 0 1 --cap");
}

TEST_CASE("a fillet stays on its edge, and a wall on its part") {
    Editor editor = after("history on\nadd cylinder");
    for (const SeamReport& seam : surveyOf(editor).seams) {
        const SideId side = editor.topology().sidesOf(seam.edge)[0];
        if (seam.degrees > 45 && sideCurve(editor.model(), side)[0].z > 0)
            editor.selection = {.sides = {side}};
    }
    run(editor, "fillet 0.2\nset cylinder height 5\nset cylinder radius 0.3");
    CHECK_NEAR(volumeOf(editor.model()),
               5 * pi - 2 * pi * (1 - pi / 4) * 0.09 * (1 - 0.3 * (10 - 3 * pi) / (12 - 3 * pi)), 1e-3);
    CHECK_NEAR(castRay(editor.shape(), {0.95, 0, -9}, {0, 0, 1}, true).value_or(SurfaceHit()).point.z, -2.5,
               1e-6);
    checkSolid("history on\nadd box\nthicken box -0.1\nscale 2\nset box size 2 2 4\nset box thickness -0.2",
               8 * (16 - 1.6 * 1.6 * 3.6));
}

TEST_CASE("sources and cages can be sculpted, and are no part of the model") {
    const Scratch scratch;
    Editor editor =
        after("history on\nadd cage box\nadd cylinder --radius 0.2 --height 9\ndifference cage cylinder");
    const double volume = volumeOf(editor.model());
    const std::string save = fmt::format("\nsave {0}\nopen {0}", asWord(scratch / "a.loft"));
    run(editor, save + "\ncage-select face 1\ncage-extrude 1\nmove 0 0 0.2");
    const Model drilled = withoutGhosts(editor.document());
    CHECK_NEAR(volumeOf(drilled),
               volumeOf(after("add cage box\ncage-select face 1\ncage-extrude 1\nmove 0 0 0.2\nadd cylinder "
                              "--radius 0.2 --height 9\n"
                              "difference cage cylinder")
                            .model()),
               1e-9);
    CHECK(volumeOf(drilled) > volume + 1);
    CHECK_HAS(run(editor, "export " + asWord(scratch / "a.stl")), "closed");
    run(editor, "save " + asWord(scratch / "a.bpt"));
    CHECK(openModel(scratch / "a.bpt").document.model.size() == drilled.size());
    run(editor, save);
    CHECK(editor.model().size() == drilled.size());
    run(editor, "sources cage\nselect solid cylinder");
    CHECK_HAS(run(editor, fmt::format("pull {} 0.5 0.5 0.05 0.05 0", editor.selection.patches[0])),
              "'cylinder' is baked");
    CHECK(editor.document().recipes.size() == 3);
    CHECK_HAS(run(editor, "select solid cylinder\ndelete"), "'cage' is baked");
    CHECK(editor.document().recipes.empty());
    CHECK(editor.topology().partCount() == 1);
}

TEST_CASE("a part that cannot follow is an error in a script, and otherwise waits until it can") {
    Editor editor = after("history on\nadd box\nadd sphere --at 1,0,0\nintersection box sphere\nmove 0 0 3");
    const Document before = editor.document();
    CHECK_ERROR(run(editor, "set sphere at 9,0,0"),
                "'box' cannot follow: intersection: the result would be empty");
    CHECK_ERROR(run(editor, "set box colour 1"), "its keys are offset, fillet, chamfer, kind");
    CHECK(editor.document() == before);
    editor.recipeMode.lenient = true;
    CHECK_HAS(run(editor, "set sphere at 9,0,0"), "warning: 'box' cannot follow");
    CHECK(editor.model() == before.model);
    CHECK_HAS(run(editor, "recipe box"), "it cannot follow");
    run(editor, "set sphere at 0.5,0,0");
    CHECK(std::ranges::count(editor.document().recipes, "", &Recipe::failure) == 4);
    CHECK_NEAR(volumeOf(editor.model()), 4 * pi / 3 - pi * 0.25 * 2.5 / 3, 1e-3);
}

TEST_CASE("sculpting a part or deleting its input bakes it, and undo brings the recipe back") {
    for (const char* line :
         {"pull 0 0.5 0.5 0 0 0.1", "select curve Ring\ndelete", "split 0 u 0.5", "select edge 0 0\ngrow"}) {
        Editor editor = after("history on\ncircle Ring 0,0 1\nextrude Ring 0 0 1");
        const Document before = editor.document();
        CHECK_HAS(run(editor, line), "'Ring' is baked");
        CHECK(editor.document().recipes.empty());
        run(editor, "undo");
        CHECK(editor.document() == before);
    }
    Editor editor = after("history on\nadd box\nadd sphere --at 1,0,0\nunion box sphere\nadd torus");
    CHECK_ERROR(run(editor, "set box part 2 box"), "cycle");
    run(editor, "set box part 2 torus\nbake box");
    CHECK(editor.document().recipes.size() == 1);
    CHECK(editor.model().nameOf(editor.model().size() - 1) == "sphere");
}

TEST_CASE("a drag judges only the recipes that it touches, and leaves the structure alone") {
    Editor editor = after(
        "history on\nadd box\nadd sphere --at 1,0,0\nunion box sphere\nadd torus --at 5,0,0\nsources box");
    const std::vector<std::vector<PatchId>> owned = patchesOfRecipes(editor.document());
    for (std::size_t k = 0; k < owned.size(); ++k)
        CHECK(patchesOfRecipe(editor.topology(), editor.document().recipes[k]) == owned[k]);
    CHECK(ghostsOf(editor.document(), editor.topology()) == ghostsOf(editor.document()));
    REQUIRE(!ghostsOf(editor.document()).empty());
    const std::vector<Recipe> before = editor.document().recipes;
    static_cast<void>(editor.takeChanges());
    CHECK_HAS(run(editor, fmt::format("pull {} 0.5 0.5 0 0 0.1", owned.back().back())), "'torus' is baked");
    CHECK_FALSE(editor.takeChanges().structure);
    CHECK(editor.document().recipes == std::vector(before.begin(), before.end() - 1));
}

TEST_CASE("a stored recipe is data, and opening makes nothing again") {
    const std::string stored = contentsOf(LOFTSMAN_ROOT "/tests/data/version2_recipe.loft");
    const auto with = [&](const std::string& from, const std::string& to) {
        return openBytes(std::string(stored).replace(stored.find(from), from.size(), to), "a.loft").document;
    };
    Editor editor(with("\"2\"", "\"7\""));
    CHECK(editor.model().size() == 1);
    CHECK(controlBox(editor.model()).max == Vec3(3, 2, 3));
    run(editor, "set 0 offset 0 0 1");
    CHECK(controlBox(editor.model()).max == Vec3(3, 0, 4));
    CHECK_ERROR(with("\"move\"", "\"save\""), "'save' is no command that a recipe may hold");
    CHECK_ERROR(with("\"parts\": [1]", "\"parts\": [2]"), "cycle");
    CHECK_ERROR(with("[[1, 1]]", "[[2, 1]]"), "is not there");
}

TEST_CASE("tools that share a name follow their values, and other parts that do so warn") {
    const std::string rods =
        "version 3\nhistory on\nlet r 0.2\nadd box\nadd cylinder --radius r --height 3 --at 0.5 0 0\n"
        "add cylinder --radius r --height 3 --at -0.5 0 0\n";
    CHECK_NEAR(surveyOf(after(rods + "difference box cylinder\nlet r 0.3")).volumes.at(0).value(),
               8 - 0.36 * pi, 1e-4);
    Editor editor = after(rods);
    CHECK_HAS(run(editor, "intersection box cylinder"), "no longer follow their recipes");
}
