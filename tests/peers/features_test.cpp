#include "core/io/open.hpp"
#include "core/solid/probe.hpp"
#include "tests/support/features.hpp"
#include "tests/support/finishing.hpp"

#include <map>

namespace {

struct Tally {
    int right = 0;
    int all = 0;
};

/// The first four state the volume of the part itself. The last is a pipe of radius 5, so that a wall of 1
/// outside it has 11/25 of its volume, which is 1.6% less than the row says.
bool isWrongRow(const FeatureRow& row) {
    return std::ranges::any_of(std::array{"B4", "I5", "M6", "M8", "F8"}, [&](const char* name) {
        return row.name == std::string("offset/faces_type_i/") + name;
    });
}

/// Of the rows that have a value, and of those that have none.
std::array<Tally, 2> tallyOfRows(bool blends, bool withoutValues = true) {
    std::map<std::string, std::pair<Document, Survey>> parts;
    std::array<Tally, 2> tallies;
    for (const FeatureRow& row : featureRows(corpus() / "features.tsv")) {
        if (row.isBlend() != blends || (!withoutValues && !row.volume) || isWrongRow(row))
            continue;
        INFO(row.name);
        if (!parts.contains(row.file)) {
            const Editor opened(openModel(corpus() / row.file).document);
            parts.emplace(row.file, std::pair(opened.document(), surveyOf(opened)));
        }
        const auto& [document, before] = parts.at(row.file);
        Editor editor(document);
        Tally& tally = tallies[row.volume ? 0 : 1];
        ++tally.all;
        if (errorOf([&] { run(editor, "version 3\n" + row.selection() + "\n" + row.command()); }) !=
            "no error")
            continue;
        const Survey found = surveyOf(editor);
        CHECK(found.closed());
        CHECK(found.folded.size() <= before.folded.size());
        CHECK(found.intersections.size() <= before.intersections.size());
        const auto agrees = [&](const std::optional<double>& stated, double change) {
            return !stated || std::abs(change - *stated) <= (blends ? 0.1 : 0.01) * std::abs(*stated);
        };
        tally.right += agrees(row.area, found.area - before.area) &&
                               agrees(row.volume, volumeIn(found) - volumeIn(before))
                           ? 1
                           : 0;
    }
    MESSAGE(tallies[0].right << " of " << tallies[0].all << " with a value, and " << tallies[1].right
                             << " of " << tallies[1].all << " without");
    return tallies;
}

} // namespace

CORPUS_TEST_CASE("95% of the corpus's blends that have a value are right, and half of the others are made") {
    const auto [valued, others] = tallyOfRows(true);
    CHECK(valued.right >= 0.95 * valued.all);
    CHECK(2 * others.right >= others.all);
}

CORPUS_TEST_CASE("95% of the corpus's shells, offsets and heals that have a value are right") {
    const Tally valued = tallyOfRows(false, false)[0];
    CHECK(valued.right >= 0.95 * valued.all);
}

// It takes two minutes: step_tests --no-skip -tc='half of the shells*'
TEST_CASE("half of the shells that Open CASCADE fails are made" * doctest::skip()) {
    const Tally others = tallyOfRows(false)[1];
    REQUIRE(others.all > 0);
    CHECK(2 * others.right >= others.all);
}

CORPUS_TEST_CASE("a real part grown by 1%, or by a printer's clearance, leaves a sound cradle") {
    double by = 0.27;
    SUBCASE("1%") {}
    SUBCASE("a clearance") {
        by = 0.05;
    }
    Editor editor = after("version 3\nopen " + asWord((corpus() / "step/onshape-gimbal.step").string()) +
                          "\nselect all\nrename P");
    const Editor part = editor;
    run(editor, fmt::format("offset P {} --round", by));
    std::vector<Probe> probes;
    probes.reserve(part.model().size());
    for (PatchId id = 0; id < part.model().size(); ++id)
        probes.emplace_back(part.model().patch(id));
    for (PatchId id = 0; id < editor.model().size(); id += 7) {
        const Vec3 point = position(editor.model().patch(id), {0.37, 0.29});
        double least = infinity;
        for (const Probe& probe : probes)
            least = probe.box().distanceTo(point) < 0.3
                        ? std::min(least, distance(probe.nearest(point).point, point))
                        : least;
        REQUIRE(std::abs(least / by - 1) < 0.05);
    }
    run(editor, "add box --size 10 20 40 --at 5 0 0\ndifference box P");
    checkSound(editor);
}

CORPUS_TEST_CASE(
    "a fillet that meets the next face too gently ends flat, and chains without a corner go in turn") {
    const auto opened = [](const char* file) {
        return after("version 3\nopen " + asWord((corpus() / file).string()));
    };
    Editor gimbal = opened("step/onshape-gimbal.step");
    const double before = volumeIn(surveyOf(gimbal));
    CHECK_HAS(run(gimbal, "select edge --near 0,-5.9405,3.5\nfillet 0.16"), "ends flat");
    // By Pappus: the spandrel's centroid is 0.2234 radii from its edge.
    const double way = 2 * std::atan2(4.8, 3.5) * (5.9405 - 0.2234 * 0.16);
    CHECK_NEAR(before - volumeIn(checkSound(gimbal)), (1 - pi / 4) * 0.16 * 0.16 * way, 1e-3);
    Editor capacitor = opened("step/kicad-capacitor.step");
    run(capacitor, "select edge --near 5.15,-0.7193747,0.9 3.676955,-3.676955,1.15 0.7193747,-5.15,0.9 "
                   "3.676955,-3.676955,0.65\nfillet 0.044");
    checkSound(capacitor);
}
