#include "core/io/open.hpp"
#include "tests/support/script.hpp"

#include <sstream>

namespace {

/// One unit is a millimetre.
Opened drawing(const std::string& body) {
    return openBytes("<svg width='100mm' height='100mm' viewBox='0 0 100 100'>\n" + body + "</svg>", "a.svg");
}

void checkArea(const Opened& opened, double area, double share = 3e-5) {
    Editor editor(opened.document);
    checkSolid(editor, "select all\nextrude --selected 0 0 1 --cap", area, share);
}

} // namespace

TEST_CASE("SVG opens in millimetres, the right way up, with paths that meet as one outline") {
    const Opened opened = openModel(LOFTSMAN_ROOT "/tests/data/plate.svg");
    CHECK_EQ(opened.format, Format::Svg);
    CHECK(opened.document.unit == Unit::Millimetre);
    CHECK_EQ(opened.document.curves.size(), 4);
    REQUIRE_EQ(opened.warnings.size(), 1);
    CHECK_HAS(opened.warnings[0], "plate.svg:14: text is not an outline");
    CHECK_NEAR(controlBox(opened.document).min, Vec3(10, 5, 0), 1e-9);
    CHECK_NEAR(toSpline(opened.document.curves[0]).hull().centre(), Vec3(25, 35, 0), 1e-9);
    checkArea(opened, (120 * 80 - 100 * (1 - pi / 4) - 100 / 6.0 - 3 * 36 * pi - 200) / 4);
}

TEST_CASE("the size of an SVG page sets the scale") {
    for (const auto& [page, side] : std::vector<std::pair<std::string, Vec2>>{
             {"", Vec2(25.4)},
             {"viewBox='0 0 9 9'", Vec2(25.4)},
             {"width='100%' viewBox='0 0 9 9'", Vec2(25.4)},
             {"width='72pt' viewBox='5 5 48 20'", Vec2(50.8)},
             {"width='2in' height='1in' viewBox='0 0 96 96'", Vec2(25.4)},
             {"width='2in' height='1in' viewBox='0 0 96 96' preserveAspectRatio='none'", {50.8, 25.4}}}) {
        const Box box =
            controlBox(openBytes("<svg " + page + "><rect width='96' height='1in'/></svg>", "a").document);
        CHECK_NEAR(Vec2(box.max - box.min), side, 1e-9);
    }
}

TEST_CASE("SVG paths are read as people and programs write them") {
    checkArea(drawing("<path d='M1e1,10l10-0 0 10-10.0.0z'/>"), 100);
    checkArea(drawing("<path d='M0 0 10 0 10 10'/>"), 50);
    checkArea(drawing("<path d='M0 0A1 1 0 0 0 20 0z'/>"), 50 * pi);
    checkArea(drawing("<path d='M10 0A10 10 0 1 1 0-10V0z'/>"), 75 * pi);
    checkArea(drawing("<path d='M0 0a10 5 30 1 0 .001 0z'/>"), 50 * pi);
    checkArea(drawing("<path d='M0 0q5 6 10 0t10 0V9H0z'/>"), 180);
    checkArea(drawing("<path d='M0 0c0 5 10 5 10 0s10-5 10 0V9H0z'/>"), 180);
    checkArea(drawing("<path d='M0 0h10v10h-10zm2 2v6h6v-6z'/><path d='M0 0h99v99H0z' fill='none'/>"), 64);
    checkArea(drawing("<g transform='skewX(30)scale(2,-1)'><ellipse rx='3' ry='2'/><rect x='9' width='8' "
                      "height='4' rx='9'/></g>"),
              2 * (6 + 8) * pi);
    checkArea(drawing("<symbol id='s' viewBox='0 0 1 1'><rect width='1' height='1'/></symbol><use href='#s' "
                      "width='7' height='7'/>"),
              49);
    checkArea(drawing("<circle r='5'/><circle r='5' fill='none' stroke='red'/>"), 25 * pi);
}

TEST_CASE("filled shapes that overlap are merged, with a warning") {
    const Opened opened = drawing("<rect width='10' height='10'/><rect x='5' width='10' height='10'/><circle "
                                  "cx='15' r='2' fill='white'/>");
    CHECK_HAS(opened.warnings.at(0), "merged");
    checkArea(opened, 150 - pi);
    checkArea(drawing("<path d='M0 0 2 2 2 0 0 2z'/>"), 2);
    CHECK_HAS(drawing("<path d='M0 0h10v10h-10zm2 2h6v6h-6z'/>").warnings.at(0), "painted over");
}

TEST_CASE("a bad SVG file gets one message with its line") {
    CHECK_ERROR(drawing("<path d='M0 0 L 1 x'/>"), "a.svg:2: a number is expected at 'x'");
    CHECK_ERROR(drawing("<g>"), "not well-formed");
    CHECK_ERROR(openBytes("<svg><path d='M0 0", "a"), "cut short");
    CHECK_ERROR(openBytes("<html/>", "a"), "not SVG");
    CHECK_ERROR(drawing("<image/>"), "no outlines (an image is not an outline");
    CHECK_ERROR(drawing("<g id='a'><use href='#a'/></g>"), "use of itself");
    CHECK_ERROR(drawing("<circle r='1e300'/>"), "a.svg:2:");
    std::string deep;
    std::string doubling = "<defs><g id='g0'/>";
    for (int k = 0; k < 300; ++k)
        deep += "<g>";
    for (int k = 0; k < 40; ++k)
        doubling += fmt::format("<g id='g{1}'><use href='#g{0}'/><use href='#g{0}'/></g>", k, k + 1);
    CHECK_ERROR(drawing(deep), "nested more than 256 deep");
    CHECK_ERROR(drawing(doubling + "</defs><use href='#g40'/>"), "more than 1000000 elements");
    CHECK_HAS(drawing("<circle r='1' mask='url(#m)'/>").warnings.at(0), "mask");
}

TEST_CASE("the public outlines give solids of the listed area") {
    if (corpus().empty())
        return;
    std::istringstream table(contentsOf(corpus() / "outline.tsv"));
    for (std::string file, area; table >> file >> area;) {
        if (file != "file")
            checkArea(openModel(corpus() / file), std::stod(area), 5e-3);
    }
}
