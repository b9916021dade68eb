#include "core/io/open.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/measure.hpp"
#include "tests/support/support.hpp"

namespace {

/// A sample with one piece of its text replaced.
Opened altered(const std::string& name, const std::string& piece = "#", const std::string& with = "#") {
    std::string text = contentsOf(LOFTSMAN_ROOT "/tests/data/" + name);
    return openBytes(text.replace(text.find(piece), piece.size(), with), "file");
}

} // namespace

TEST_CASE("OBJ trims keep what is inside, and holes what is outside") {
    const Opened plate = altered("trimmed.obj");
    CHECK(plate.warnings.empty());
    CHECK_NEAR(area(plate.document.model), 8 - pi / 4, 2e-3);
    CHECK_EQ(faceCount(plate.document.model), 1);
    CHECK_EQ(plate.document.model.nameOf(0), "Plate");
    CHECK_NEAR(area(altered("trimmed.obj", "hole 0 4", "trim 0 4").document.model), pi / 4, 1e-3);
    CHECK_NEAR(area(altered("trimmed.obj", "hole 0 4", "trim 4 0").document.model), pi / 4, 1e-3);
    // A straight line closes half of the circle.
    CHECK_NEAR(area(altered("trimmed.obj", "hole 0 4", "hole 0 2").document.model), 8 - pi / 8, 2e-3);
    // The range of the surface ends in the middle of the hole.
    CHECK_NEAR(area(altered("trimmed.obj", "surf 0 4", "surf 1 4").document.model), 6 - pi / 8, 2e-3);
    CHECK_ERROR(altered("trimmed.obj", "hole 0 4 1", "hole 0 4 2"), "file:25: ");
    CHECK_ERROR(altered("trimmed.obj", "hole 0 4 1", "hole 0 9 1"), "not within the range of the knots");
}

TEST_CASE("a hole that crosses the border of its face gets a warning, and is not refined without end") {
    std::string text = contentsOf(LOFTSMAN_ROOT "/tests/data/trimmed.obj");
    text.replace(text.find("g Plate"), 0,
                 "vp 1 0.25\nvp 4 0.25\nvp 4 1.75\nvp 1 1.75\ncstype bspline\ndeg 1\ncurv2 9 10 11 12 "
                 "9\nparm u 0 0 1 2 3 4 4\nend\n");
    text.replace(text.find("hole 0 4 1"), 0, "trim 0 4 2\n");
    const Opened opened = openBytes(text, "a.obj");
    REQUIRE_EQ(opened.warnings.size(), 1);
    CHECK_HAS(opened.warnings[0], "line 31 has a border that crosses itself");
    CHECK_LT(opened.document.model.size(), 100);
}

TEST_CASE("RIB trims keep either side") {
    CHECK_NEAR(area(altered("trimmed.rib").document.model), 2.0, 1e-9);
    const std::string outside = "Attribute \"trimcurve\" \"sense\" [\"outside\"]\nTrimCurve";
    CHECK_NEAR(area(altered("trimmed.rib", "TrimCurve", outside).document.model), 6.0, 1e-9);
    CHECK_ERROR(altered("trimmed.rib", "[1 1 1 1]", "[1 1]"), "file:3: array 9 of TrimCurve is too short");
}

TEST_CASE("orientation requests and mirroring transforms each turn a RIB surface over") {
    for (const char* name : {"trimmed.rib", "sheet.rib"}) {
        for (const auto& [requests, sign] : {std::pair("", 1),
                                             {"ReverseOrientation", -1},
                                             {"Orientation \"inside\"", -1},
                                             {"ReverseOrientation ReverseOrientation", 1},
                                             {"AttributeBegin ReverseOrientation AttributeEnd", 1},
                                             // The image of a surface that faces up still faces up.
                                             {"Scale -1 1 1", 1},
                                             {"Scale 1 1 -1", -1},
                                             {"Scale -1 1 1 ReverseOrientation", -1}}) {
            INFO(std::string(name), ": ", std::string(requests));
            const Model model =
                altered(name, "WorldBegin", std::string("WorldBegin ") + requests).document.model;
            for (PatchId id = 0; id < model.size(); ++id)
                CHECK_GT(sign * normal(model.patch(id), Vec2(0.5)).z, 0);
        }
    }
}
