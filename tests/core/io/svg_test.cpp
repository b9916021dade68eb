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
}

TEST_CASE("outlines are the border of what is painted") {
    const Opened nested = drawing("<path d='M0 0h10v10h-10zm2 2h6v6h-6z'/>");
    CHECK_HAS(nested.warnings.at(0), "painted over");
    checkArea(nested, 100);
    checkArea(drawing("<path fill-rule='evenodd' d='M0 0h10v10h-10zm2 2h6v6h-6z'/>"), 64);
    const std::string disc = "<circle cx='50' cy='50' r='20'/>";
    for (const char* page :
         {"fill='#FFF'", "fill='rgba(0,0,0,0)'", "fill='#0000'", "fill='hsl(0 0% 100%)'", "fill-opacity='0%'",
          "fill='none' stroke='red' stroke-width='0mm'", "fill='none' stroke='red' stroke-opacity='0'",
          "color='white' fill='currentColor'", "style='--paper: #fefefe; fill: var(--paper, red)'"})
        checkArea(drawing(fmt::format("<rect width='100' height='100' {}/>", page) + disc), 400 * pi);
    const std::string square = "<rect x='10' y='10' width='80' height='80'/>";
    checkArea(drawing(square + disc), 6400);
    checkArea(drawing(disc + square), 6400);
    checkArea(drawing(square + "<g fill='white'>" + disc + "</g><circle cx='50' cy='50' r='5'/>"),
              6400 - 375 * pi);
    checkArea(drawing("<g fill='white'>" + disc + "</g>"), 400 * pi);
    checkArea(drawing("<rect width='100' height='100' fill='white'/><g fill='none' stroke='black'>" + disc +
                      "</g>"),
              400 * pi);
    checkArea(drawing("<g fill='white' stroke='black'>" + square + disc + "</g>"), 6400 - 400 * pi);
}

TEST_CASE("style sheets cascade as in a browser") {
    const auto isShown = [](const std::string& sheet, const std::string& style = "") {
        return drawing("<style>" + sheet +
                       "</style><rect width='1' height='1'/><g class='layer'><rect id='it' class='a b' x='5' "
                       "width='1' height='1' style='" +
                       style + "'/></g>")
                   .document.curves.size() == 2;
    };
    for (const char* hiding :
         {".b{display:inline} .a{display:none}", "#it{display:none} .a{display:inline}",
          "g > .a.b{display:none} .a{display:inline}", "svg .layer rect{fill:none}", "rect + g{display:none}",
          "[x='5']{visibility:hidden}", "@import url(x); @media screen{.a{display:none}}",
          ".a{display:none!important} #it{display:inline}", "/* } */ .c, .a{DISPLAY:NONE}"})
        CHECK_MESSAGE(!isShown(hiding), hiding);
    for (const char* showing :
         {".a{display:none} .b{display:inline}", "svg > .a{display:none}", ".a:hover{display:none}",
          "@media (prefers-color-scheme:dark){.c{fill:red} .a{display:none}}",
          "@media print{.a{display:none}}"})
        CHECK_MESSAGE(isShown(showing), showing);
    CHECK(isShown("#it{display:none}", "display:inline"));
    CHECK_FALSE(isShown(".a{display:none !important}", "display:inline"));
}

TEST_CASE("transforms may be written as in a style sheet") {
    const auto cornerAfter = [](const std::string& style) {
        return Vec2(controlBox(drawing("<rect width='10' height='10' style='" + style + "'/>").document).min);
    };
    CHECK_NEAR(cornerAfter("transform:translateX(20px)"), Vec2(20, 90), 1e-9);
    CHECK_NEAR(cornerAfter("transform:translateY(50%) scaleX(-2)"), Vec2(-20, 40), 1e-9);
    CHECK_NEAR(cornerAfter("transform:rotate(0.5turn);transform-origin:center"), Vec2(90, 0), 1e-9);
}

TEST_CASE("viewports and clip paths clip") {
    checkArea(drawing("<svg x='10' y='10' width='20' height='20'><rect width='80' height='80'/></svg>"), 400);
    checkArea(drawing("<svg width='20' height='20' overflow='visible'><rect width='80' height='80'/></svg>"),
              6400);
    const std::string clip = "<clipPath id='c'><circle r='10'/></clipPath>";
    checkArea(drawing(clip + "<rect width='80' height='80' clip-path='url(#c)'/>"), 25 * pi);
    checkArea(
        drawing(
            clip +
            "<g transform='scale(2)' clip-path='url(#c)'><rect x='-40' y='-40' width='80' height='80'/></g>"),
        400 * pi);
    CHECK(drawing(clip + "<rect id='own' width='5' height='5' clip-path='url(#c)'/>")
              .document.curves.at(0)
              .name == "own");
}

TEST_CASE("what a browser passes over is left out with a warning, and the rest is read") {
    for (const char* fault :
         {"<path d='M40 40L NaN NaN'/>", "<rect width='-1' height='4'/>", "<g id='a'><use href='#a'/></g>",
          "<g transform='spin(3)'/>", "<circle r='wide'/>"}) {
        const Opened opened = drawing(std::string("<rect width='10' height='10'/>") + fault);
        CHECK_MESSAGE(opened.warnings.size() == 1, fault);
        checkArea(opened, 100);
    }
    checkArea(drawing("<path d='M20 20h10v10h-10zM40 40L NaN NaN'/>"), 100);
    checkArea(drawing("<ellipse rx='auto' ry='10'/>"), 100 * pi);
}

TEST_CASE("a stray open line is left out of a capped extrusion, and an outline with a gap is not") {
    const std::string line = "select all\nextrude --selected 0 0 1 --cap";
    Editor stray(drawing("<path fill='none' stroke='#000' d='M10 10H70V50H10V10M20 10H40'/>").document);
    CHECK_HAS(run(stray, line), "warning: left out 1 open curve");
    checkSolid(stray, "", 2400);
    Editor gap(
        drawing(
            "<g fill='none' stroke='#000'><path d='M10 10H70V50H10V12'/><circle cx='30' cy='30' r='5'/></g>")
            .document);
    CHECK_ERROR(run(gap, line), "only a closed curve can be capped");
}

TEST_CASE("a bad SVG file gets one message with its line") {
    CHECK_ERROR(drawing("<path d='M0 0 L 1 x'/>"), "a number is expected at 'x'");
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

CORPUS_TEST_CASE("the public outlines give solids of the listed area") {
    std::istringstream table(contentsOf(corpus() / "outline.tsv"));
    for (std::string file, area; table >> file >> area;) {
        if (file != "file")
            checkArea(openModel(corpus() / file), std::stod(area), 5e-3);
    }
}

CORPUS_TEST_CASE("so do the drawings that other programs trip over") {
    std::istringstream table(contentsOf(corpus() / "faults/outlines.tsv"));
    for (std::string file, area; table >> file >> area;) {
        if (file == "file")
            continue;
        Editor editor(openModel(corpus() / "faults" / file).document);
        run(editor, "select all\nextrude --selected 0 0 1 --cap");
        checkSolid(editor, "# " + file, std::stod(area), 1e-4);
    }
}
