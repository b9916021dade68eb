#include "tests/support/script.hpp"

#include "core/solid/fillet.hpp"

#include <numeric>

namespace {

/// By Pappus: what a fillet of radius r adds to or takes from a square corner round a circle of that radius.
/// `side` is 1 where it lies outside the circle.
double spandrelRing(double radius, double r, double side) {
    return 2 * pi * (1 - pi / 4) * r * r * (radius + side * r * (10 - 3 * pi) / (12 - 3 * pi));
}

/// Returns the number of seams that are not smooth.
std::size_t checkFillet(const std::string& lines, double volume) {
    INFO(lines);
    Editor editor;
    CHECK_EQ(errorOf([&] { checkSolid(editor, lines, volume, 5e-5); }), "no error");
    std::size_t sharp = 0;
    for (const SeamReport& seam : surveyOf(editor).seams) {
        CAPTURE(seam.degrees);
        CHECK((seam.geometric == Continuity::Position ? seam.degrees > 45 : seam.degrees < 1.1));
        sharp += seam.geometric == Continuity::Position ? 1 : 0;
    }
    return sharp;
}

} // namespace

TEST_CASE("fillets match closed forms, and are tangent") {
    CHECK(checkFillet("add cylinder\nfillet 0.2", 2 * pi - 2 * spandrelRing(1, 0.2, -1)) == 0);
    CHECK(checkFillet("add cylinder --height 0.4\nfillet 0.2", 0.4 * pi - 2 * spandrelRing(1, 0.2, -1)) == 0);
    checkFillet("add box\nadd cylinder --radius 0.4 --at 0,0,1\nunion box cylinder --fillet 0.2",
                8 + 0.16 * pi + spandrelRing(0.4, 0.2, 1));
    checkFillet("add box\nadd cylinder --radius 0.4 --height 3\ndifference box cylinder --fillet 0.15",
                8 - 0.32 * pi - 2 * spandrelRing(0.4, 0.15, 1));
}

TEST_CASE("a fillet rounds an edge that is not square") {
    // A slab whose rim is an arc, and on it a cone.
    const double r = 0.1;
    const double half = std::atan(2.0) / 2;
    const double far = 1 - r / std::tan(half);
    const double x = r * std::cos(2 * half);
    const double top = 2 - r - x;
    const auto slab = [&](double z) {
        return (far * far + r * r) * z - z * z * z / 3 +
               far * (z * std::sqrt(r * r - z * z) + r * r * std::asin(z / r));
    };
    CHECK(checkFillet("add cone\nfillet 0.1", pi * (slab(x) - slab(-r) + top * top * top / 12)) == 0);
}

TEST_CASE("one selected edge stands for its chain") {
    Editor editor = after("add cylinder");
    for (const SeamReport& seam : surveyOf(editor).seams) {
        if (seam.degrees > 45)
            editor.selection = {.sides = {editor.topology().sidesOf(seam.edge)[0]}};
    }
    checkSolid(editor, "fillet 0.3", 2 * pi - spandrelRing(1, 0.3, -1), 5e-5);
}

TEST_CASE("a fillet between two balls is a torus, whether it is made with the union or after it") {
    // The rolling ball's centre is 1.2 from both centres, which are 1.5 apart.
    const double r = 0.2;
    const double far = std::sqrt(1.44 - 0.5625);
    const double x = 0.75 * r / 1.2;
    const double neck = (far * far + r * r) * x - x * x * x / 3 -
                        far * (x * std::sqrt(r * r - x * x) + r * r * std::asin(x / r));
    const double height = 1.75 - x;
    const double volume = 2 * pi * (neck + height * height * (3 - height) / 3);
    const std::string balls = "add sphere\nrename A\nadd sphere --at 0.9,0,1.2\n";
    CHECK(checkFillet(balls + "union A sphere --fillet 0.2", volume) == 0);
    CHECK(checkFillet(balls + "union A sphere\nfillet 0.2", volume) == 0);
}

TEST_CASE("the library's fillet refuses corners, and balls that do not fit, with the place") {
    const auto filletOf = [](const char* part, double radius) {
        const Model model = after(part).model();
        std::vector<SideId> sides(4 * model.size());
        std::iota(sides.begin(), sides.end(), 0U);
        return fillet(model, sides, radius);
    };
    CHECK_ERROR(filletOf("add box", 0.1), "meet in a corner at (");
    CHECK_ERROR(filletOf("add cylinder", 1.2), "does not fit at (");
    CHECK_ERROR(filletOf("add cylinder --height 0.3", 0.2), "does not fit at (");
    CHECK_ERROR(
        combine(after("add box").model(), after("add sphere --at 1,1,0").model(), Boolean::Union, 0.1),
        "corner at (");
    CHECK_ERROR(combine(after("add box").model(), after("add cylinder --radius 0.8 --at 0,0,1").model(),
                        Boolean::Union, 0.3),
                "does not fit at (");
}

TEST_CASE("a fillet needs sharp edges") {
    CHECK_ERROR(after("add sphere\nfillet 0.1"), "none of the selected edges is sharp");
    CHECK_ERROR(after("add box\nselect none\nfillet 0.1"), "select some sharp edges");
}
