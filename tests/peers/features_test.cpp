#include "core/io/open.hpp"
#include "tests/support/features.hpp"
#include "tests/support/finishing.hpp"

#include <map>

namespace {

struct Tally {
    int right = 0;
    int all = 0;
};

/// Of the rows that have a value, and of those that have none.
std::array<Tally, 2> tallyOfRows(bool blends) {
    std::map<std::string, std::pair<Document, Survey>> parts;
    std::array<Tally, 2> tallies;
    for (const FeatureRow& row : featureRows(corpus() / "features.tsv")) {
        // The shells that have no value are all refused, after some seconds each.
        if (row.isBlend() != blends || (!blends && !row.volume))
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

CORPUS_TEST_CASE("four in five of the corpus's shells, offsets and heals that have a value are right") {
    const Tally valued = tallyOfRows(false)[0];
    CHECK(valued.right >= 0.8 * valued.all);
}
