#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/solid/operand.hpp"
#include "tests/peers/solids.hpp"
#include "tests/support/faces.hpp"
#include "tests/support/random.hpp"
#include "tests/support/step_facts.hpp"

#include <numeric>

namespace {

StepFacts factsWhenSaved(const Document& document) {
    const Scratch scratch;
    saveDocument(scratch / "a.step", document);
    return StepFacts(scratch / "a.step");
}

void checkSavedAsOpened(const std::string& path) {
    const StepFacts given(path);
    const StepFacts saved = factsWhenSaved(openModel(path).document);
    const auto faces = static_cast<double>(std::reduce(given.kinds.begin(), given.kinds.end()));
    for (std::size_t k = 0; k < given.kinds.size(); ++k)
        CHECK_NEAR(static_cast<double>(saved.kinds[k]), static_cast<double>(given.kinds[k]), 0.02 * faces);
    CHECK((saved.valid || !given.valid));
    CHECK_NEAR(saved.volume, given.volume, 2e-5 * std::abs(given.volume));
}

std::size_t occurrences(const std::string& text, const std::string& word) {
    std::size_t count = 0;
    for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1))
        ++count;
    return count;
}

} // namespace

TEST_CASE("STEP has one face for each face, and the volume of the closed form") {
    for (const auto& [lines, kinds, volume] : std::vector<std::tuple<std::string, KindCounts, double>>{
             {drilledBox, {6, 1}, 12 - pi * 0.16},
             {"add cone", {1, 0, 1}, 2 * pi / 3},
             {"add box\nfillet 0.5", {6, 12, 0, 8}, 4 + 0.75 * pi + pi / 6},
             {"add box\nselect face --facing 0 0 1\nfillet 0.5",
              {6, 4},
              8 - 2 * (1 - pi / 4) + (5 / 3.0 - pi / 2) / 2},
             {"add cylinder\nchamfer 0.3", {2, 1, 2}, 2 * pi - 0.162 * pi},
             {"add cylinder\nselect face --facing 0 0 1\nshell 0.5", {3, 2}, 2 * pi - 0.375 * pi},
             {"add sphere\nslice sphere z 0.5 --cap", {1, 0, 0, 1}, pi * 2.25 * 1.5 / 3},
             {"add torus --radius 2 --tube 0.5", {0, 0, 0, 0, 1}, pi * pi},
             {"add sphere --size 4 3 2", {0, 0, 0, 0, 0, 1}, 4 * pi},
             {"add cone --size 4 3 2", {1, 0, 0, 0, 0, 1}, 2 * pi},
             {"add cone --size 4 3 2\nslice cone x 0 --cap", {2, 0, 0, 0, 0, 1}, pi},
             {"add sphere --size 4 3 2\nslice sphere x 1 --cap", {1, 0, 0, 0, 0, 1}, 3.375 * pi},
             {"add sphere --size 4 4 2\nslice sphere x 1 --cap", {1, 0, 0, 0, 0, 1}, 4.5 * pi},
             {"add box\nbrush grab 0 0 1 0.4 1 0 0 0.2", {5, 0, 0, 0, 0, 1}, 8 + 0.2 * pi * 0.25 / 5}}) {
        CAPTURE(lines);
        const StepFacts saved = factsWhenSaved(withFaces(lines).document());
        CHECK(saved.valid);
        CHECK(saved.kinds == kinds);
        CHECK_NEAR(saved.volume / volume, 1.0, 2e-6);
    }
}

TEST_CASE("seeded cuts across the seams and poles of round parts are saved as valid solids of their volume") {
    const std::array parts{
        "add sphere --size 2.2 1.7 1.4", "add sphere", "add cone --size 2 1.5 2",
        "curve P natural 0,0,-1 0.8,0,-0.7 1,0,0 0.6,0,0.8 0,0,1\nrevolve P z",
        "circle P 0,0,-1 0.6\nellipse Q 0,0,0 0.9 0.7\ncircle R 0,0,1 0.5\nloft P Q R --cap"};
    Random random(2504);
    for (std::size_t k = 0; k < 3 * parts.size(); ++k) {
        std::string lines = std::string(parts[k % parts.size()]) + "\nrename A\n";
        for (int cut = 0; cut < 3; ++cut)
            lines += fmt::format("add box --size 0.9 0.7 0.8 --at {} --normal {}\n{} A box\nrename A\n",
                                 asWord(0.8 * normalize(random.vector())), asWord(random.vector()),
                                 cut == 1 ? "union" : "difference");
        CAPTURE(lines);
        const Editor editor = withFaces(lines);
        const StepFacts saved = factsWhenSaved(editor.document());
        CHECK(saved.valid);
        CHECK_NEAR(saved.volume / volumeOf(editor.model()), 1.0, 3e-4);
    }
}

TEST_CASE("solids of Open CASCADE are saved as they were opened") {
    const Scratch scratch;
    for (const Solid& solid : hardSolids()) {
        INFO(solid.name);
        writeStep(solid.shape, scratch / "a.step");
        checkSavedAsOpened(scratch / "a.step");
    }
}

TEST_CASE("an imported part that is sculpted or drilled is saved as a valid solid") {
    for (const char* lines : {"brush grab 9 9 5.5 3.7 1 0 0 1", "brush grab 17 17 2 3 1 0.3 0.3 0",
                              "add cylinder --radius 1 --height 40 --at 13.5,10,0\ndifference 0 cylinder"}) {
        CAPTURE(std::string(lines));
        Editor editor = withFaces("open " LOFTSMAN_ROOT "/tests/cad/keycap.step");
        const Model before = editor.model();
        run(editor, lines);
        REQUIRE(editor.model() != before);
        const StepFacts saved = factsWhenSaved(editor.document());
        CHECK(saved.valid);
        CHECK_NEAR(saved.volume / volumeOf(editor.model()), 1.0, 1e-3);
    }
}

TEST_CASE("a part that is placed three times is written once") {
    const Scratch scratch;
    const Editor editor =
        withFaces(drilledBox + "select all\nduplicate\nmove 9 0 0\nduplicate\nmove 9 0 0\nrotate y 30");
    saveDocument(scratch / "a.step", editor.document());
    CHECK(occurrences(contentsOf(scratch / "a.step"), "MANIFOLD_SOLID_BREP(") == 1);
    CHECK_NEAR(StepFacts(scratch / "a.step").volume, 3 * (12 - pi * 0.16), 1e-5);
    saveDocument(scratch / "b.step", openModel(scratch / "a.step").document);
    CHECK(occurrences(contentsOf(scratch / "b.step"), "NEXT_ASSEMBLY_USAGE_OCCURRENCE(") == 3);
}

CORPUS_TEST_CASE("every STEP solid of the corpus is saved as it was opened") {
    std::istringstream table(contentsOf(corpus() / "cad.tsv"));
    int solids = 0;
    for (std::string line; std::getline(table, line);) {
        std::string file;
        std::string volume;
        std::istringstream(line) >> file >> volume >> volume >> volume >> volume;
        if (!file.starts_with("step/") || volume == "-")
            continue;
        INFO(file);
        checkSavedAsOpened((corpus() / file).string());
        ++solids;
    }
    CHECK(solids > 0);
}

// Open CASCADE takes minutes over its faces, so it runs only when asked for: step_tests --no-skip -tc='the
// bunny*'
TEST_CASE("the bunny goes from its scan to a sculpted, hollow solid in valid STEP" * doctest::skip()) {
    Editor editor = withFaces("open " + (corpus() / "mesh/bunny.obj").string() + "\nfit bunny --close 1");
    const double whole = volumeOf(editor.model());
    run(editor, "brush inflate -0.01 0.1 0.055 0.03 0.3\nselect all\nshell 0.003");
    const double wall = volumeOf(editor.model());
    CHECK((wall > 0.15 * whole && wall < 0.3 * whole));
    const StepFacts saved = factsWhenSaved(editor.document());
    CHECK(saved.valid);
    CHECK_NEAR(saved.volume / wall, 1.0, 1e-3);
}
