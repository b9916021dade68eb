// With LOFTSMAN_RECORD set, this prints the table instead of checking it. Link it to the release's library
// for that.
#include "tests/support/random.hpp"
#include "tests/support/script.hpp"

#include <fmt/core.h>

#include <regex>
#include <sstream>

namespace {

/// A sum of all control points, with weights that differ for each place in each patch.
Vec3 signatureOf(const Model& model) {
    Random weights(1);
    Vec3 sum(0);
    for (PatchId id = 0; id < model.size(); ++id) {
        for (const Vec3& point : model.patch(id))
            sum += weights.between(-1, 1) * point;
    }
    return sum;
}

} // namespace

TEST_CASE("a script without a version line makes the patches that the last release made, in the same order") {
    const std::string here = LOFTSMAN_ROOT "/tests/released";
    std::string text = contentsOf(here + "/version2.txt");
    text = std::regex_replace(text, std::regex("DATA/(\\S+)"), "\"" LOFTSMAN_ROOT "/tests/data/$1\"");
    text = std::regex_replace(text, std::regex("HERE/(\\S+)"), "\"" + here + "/$1\"");
    std::istringstream table(contentsOf(here + "/version2.tsv"));
    int scripts = 0;
    for (std::size_t at = text.find("\n## "); at != std::string::npos; ++scripts) {
        const std::size_t next = text.find("\n## ", at + 1);
        const std::string script = text.substr(at + 1, next - at);
        const std::string name = script.substr(3, script.find('\n') - 3);
        at = next;
        CAPTURE(name);
        const Model model = after(script).model();
        const Vec3 found = signatureOf(model);
        if (std::getenv("LOFTSMAN_RECORD") != nullptr) {
            fmt::print(stderr, "{}\t{}\t{:.12g}\t{:.12g}\t{:.12g}\n", name, model.size(), found.x, found.y,
                       found.z);
            continue;
        }
        std::string recorded;
        std::size_t patches = 0;
        Vec3 expected(0);
        table >> recorded >> patches >> expected.x >> expected.y >> expected.z;
        REQUIRE(recorded == name);
        CHECK(model.size() == patches);
        CHECK_NEAR(found, expected, 1e-5 * controlBox(model).diagonal());
    }
    CHECK(scripts > 20);
}
