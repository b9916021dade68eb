#include "core/base/text.hpp"
#include "core/io/open.hpp"
#include "core/surface/measure.hpp"
#include "tests/support/support.hpp"

#include <clocale>
#include <regex>
#include <sstream>

namespace {

std::string sample(const std::string& name) {
    return contentsOf(LOFTSMAN_ROOT "/tests/data/" + name);
}
Opened read(const std::string& text, const OpenOptions& options = {}) {
    return openBytes(text, "file", options);
}
std::string replaced(const std::string& text, const char* pattern, const char* with) {
    return std::regex_replace(text, std::regex(pattern), with);
}

std::string utf16(const std::string& text, bool bigEndian) {
    std::string bytes = bigEndian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char c : text)
        bytes.append(bigEndian ? std::string{'\0', c} : std::string{c, '\0'});
    return bytes;
}

void checkIsTheSheet(const Opened& opened) {
    // Every sample is z = x y / 4 over two unit squares.
    REQUIRE_EQ(opened.document.model.size(), 2);
    CHECK(opened.warnings.empty());
    CHECK_EQ(Topology(opened.document.model).count(EdgeKind::Seam), 1);
    CHECK_NEAR(position(opened.document.model.patch(1), {0.5, 0.25}), Vec3(4.5, 0.75, 4.5 * 0.75 / 4), 1e-12);
}

constexpr std::array<std::pair<const char*, Format>, 11> samples{{{"newell", Format::Newell},
                                                                  {"vertices_first.txt", Format::Newell},
                                                                  {"header.bez", Format::Newell},
                                                                  {"zero_based.patch", Format::Newell},
                                                                  {"sheet.bpt", Format::Bpt},
                                                                  {"orders.bpt", Format::Bpt},
                                                                  {"berkeley.bez", Format::Points},
                                                                  {"sheet.bv", Format::BezierView},
                                                                  {"geomview.bez", Format::Geomview},
                                                                  {"sheet.obj", Format::Obj},
                                                                  {"sheet.rib", Format::Rib}}};

} // namespace

TEST_CASE("every format is found by its content, however the file was saved") {
    for (const auto& [name, format] : samples) {
        INFO(std::string(name));
        const std::string text = sample(name);
        CHECK_EQ(read(text).format, format);
        int number = 0;
        for (const std::string& variant :
             {text, "\xEF\xBB\xBF" + text, utf16(text, false), utf16(text, true), "# caf\xE9 3 4\n" + text,
              replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), replaced(text, " ", "\t"),
              replaced(text, "(\\d)[ ,]+(?=[-\\d])", "$1;"), "My sheet, made in 2 hours\n" + text,
              "Group project, 1999\n" + text, "/* my\n sheet */\n" + text, text + "\n \n\n",
              std::string(trimmed(text)), replaced(replaced(text, ",", " "), "(\\d)\\.(\\d)", "$1,$2"),
              replaced(text, "(\\d) (\\d)", "$1\xC2\xA0$2")}) {
            INFO("variant ", number++);
            checkIsTheSheet(read(variant));
        }
    }
}

TEST_CASE("a file cut short anywhere is never read silently as another model") {
    for (const auto& [name, format] : samples) {
        const std::string text = sample(name);
        const Model whole = read(text).document.model;
        for (std::size_t end = text.find_first_of(" ,\n"); end != std::string::npos;
             end = text.find_first_of(" ,\n", end + 1)) {
            INFO(std::string(name), " cut at ", end);
            const std::string error = errorOf([&] {
                const Opened opened = read(text.substr(0, end));
                REQUIRE((opened.document.model.size() <= whole.size() || !opened.warnings.empty()));
                for (std::size_t id = 0; id < opened.document.model.size() && opened.warnings.empty(); ++id)
                    CHECK(opened.document.model.patch(id) == whole.patch(id));
            });
            CHECK((error == "no error" || std::regex_search(error, std::regex("^file:\\d+: "))));
        }
    }
}

TEST_CASE("a bad file gets one message with its name, line and cause") {
    const std::string bpt = sample("sheet.bpt");
    CHECK_ERROR(read(replaced(bpt, "\n2 1 0.5\n", "\n2 1x 0.5\n")), "file:9: '1x' is not a finite number");
    CHECK_ERROR(read(replaced(bpt, "\n2 1 0.5\n", "\n2 nan 0.5\n")), "file:9: 'nan'");
    CHECK_ERROR(read(replaced(bpt, "\n2 1 0.5\n", "\n2 1e99 0.5\n")),
                "file:9: the coordinate 1e+99 is outside the limit");
    CHECK_ERROR(read(replaced(bpt, "\n2 1 0.5\n", "\n2 1 0,5\n")),
                "file:9: this line seems to have decimal commas");
    CHECK_ERROR(read(bpt.substr(0, bpt.size() - 9)), "ends inside patch 1");
    CHECK_ERROR(read(replaced(sample("newell"), "\n1,2,", "\n1,99,")),
                "file:2: a vertex index must be a whole number from 1 to 28, not 99");
    CHECK_ERROR(read(replaced(replaced(sample("berkeley.bez"), " ", ","), "\\.", ",")), "decimal commas");
    CHECK_ERROR(read("4 5 6 7 11 12 13 14 18 19 20 21 25 26 27 28\n"),
                "file:1: the file ends inside patch 0");
    CHECK_ERROR(read(" \n"), "file:1: the file is empty");
    CHECK_ERROR(read("OFF\n3 1 0\n"), "polygon mesh");
    CHECK_ERROR(read(std::string("STL\0\0\0\1", 7)), "binary");
    CHECK_ERROR(read(replaced(sample("sheet.obj"), "parm u 0 0 0 0 1", "parm u 0 0 0 2 1")),
                "the knots decrease");
    CHECK_ERROR(openModel(LOFTSMAN_ROOT), "is a folder");
    CHECK_ERROR(openModel("no such file"), "no such file: cannot open it");
}

TEST_CASE("limits are checked before memory is reserved") {
    CHECK_ERROR(read("999999999999\n3 3\n0 0 0\n"), "from 1 to 4000000");
    CHECK_ERROR(read("1\n3 32\n0 0 0\n"), "from 1 to 30");
    std::string nested = "WorldBegin\n";
    for (int k = 0; k < 1001; ++k)
        nested += "AttributeBegin\n";
    CHECK_ERROR(read(nested), "file:1002: blocks are nested deeper than the limit of 1000");
    CHECK_ERROR(read("{\"a\": " + std::string(100000, '[')), "nested deeper");
    CHECK_ERROR(
        read("WorldBegin PatchMesh \"bicubic\" 60000001 \"nonperiodic\" 60000001 \"nonperiodic\" \"P\" [0]"),
        "coordinates, not 1");
}

TEST_CASE("whatever is left out is named in a warning") {
    const auto warning = [](const std::string& text) { return read(text).warnings.at(0); };
    CHECK_HAS(warning("5" + sample("sheet.bpt").substr(1)),
              "file:1: the file announces 5 patches but holds 2");

    CHECK_HAS(warning(replaced(sample("sheet.rib"), "WorldEnd", "Sphere 1 -1 1 360 WorldEnd")),
              "skipped every Sphere");
    CHECK_HAS(warning(sample("sheet.bv") + "3 1 0 0 0 1 0 0 0 1 0\n"), "skipped 1 triangular patch");
}

TEST_CASE("group names become part names, and a format can be forced") {
    for (const char* name : {"sheet.bv", "sheet.obj", "sheet.rib"})
        CHECK_EQ(read(sample(name)).document.model.nameOf(1), "Roof");
    CHECK_ERROR(read(sample("sheet.bpt"), {Format::Geomview}), "a Geomview file starts with");
}

TEST_CASE("the locale changes nothing") {
    struct Comma : std::numpunct<char> {
        [[nodiscard]] char do_decimal_point() const override { return ','; }
    };
    const std::locale before = std::locale::global(std::locale(std::locale::classic(), new Comma));
    for (const auto& each : samples)
        checkIsTheSheet(read(sample(each.first)));
    std::locale::global(before);
}

TEST_CASE("a rational cylinder converts within the tolerance, and stays joined to its polynomial neighbour") {
    for (const double tolerance : {1e-2, 1e-4, 1e-6}) {
        const Opened opened = read(sample("rational.obj"), {{}, tolerance});
        const Model& model = opened.document.model;
        CHECK_EQ(opened.approximated, 4);
        CHECK_LE(opened.conversionError, tolerance);
        CHECK_EQ(Topology(model).partCount(), 1);
        for (std::size_t id = 0; id < model.size(); ++id) {
            for (double t = 0; t <= 1 && model.nameOf(id) == "Tube"; t += 0.0625)
                CHECK_NEAR(length(Vec2(position(model.patch(id), Vec2(t)))), 1.0, opened.conversionError);
        }
    }
}

TEST_CASE("patches of different degrees that met still meet") {
    // z = x y⁵ beside a plane: the seam at x = 0 is straight, but the quintic is cut along it.
    std::string text = "5 1 5\n";
    for (int k = 0; k < 12; ++k)
        text += fmt::format("{} {} {}\n", k / 6, k % 6 / 5.0, k == 11 ? 1 : 0);
    const Opened opened = read(text + "4 1\n-1 0 0\n-1 1 0\n0 0 0\n0 1 0\n");
    const Model& model = opened.document.model;
    CHECK_GT(model.size(), 4);
    CHECK_EQ(Topology(model).count(EdgeKind::Open), model.size() + 4);
    for (std::size_t id = 0; id < model.size(); ++id) {
        const Vec3 p = position(model.patch(id), {0.9, 0.5});
        CHECK_NEAR(p.z, std::max(p.x, 0.0) * std::pow(p.y, 5), opened.conversionError + 1e-15);
    }
}

CORPUS_TEST_CASE("every row of the corpus holds") {
    const std::filesystem::path folder = corpus();
    std::istringstream table(replaced(contentsOf(folder / "expected.tsv"), ",", " "));
    std::string line;
    for (std::getline(table, line); std::getline(table, line);) {
        std::istringstream cells(line);
        std::string file;
        std::string outcome;
        std::string patches;
        double wantedArea = 0;
        Box box;
        cells >> file >> outcome >> patches >> wantedArea >> box.min.x >> box.min.y >> box.min.z >>
            box.max.x >> box.max.y >> box.max.z;
        INFO(file);
        if (outcome == "error") {
            CHECK_ERROR(openModel(folder / file), file + ":");
            continue;
        }
        const Opened opened = openModel(folder / file);
        const Model& model = opened.document.model;
        CHECK_EQ(opened.warnings.empty(), outcome == "reads");
        if (patches != "-")
            CHECK_EQ(std::to_string(model.size()), patches);
        CHECK_NEAR(area(model) / wantedArea, 1.0, 3e-3);
        CHECK_NEAR(surfaceBounds(model).min, box.min, 1e-3 * box.diagonal());
        CHECK_NEAR(surfaceBounds(model).max, box.max, 1e-3 * box.diagonal());
        if (line.find("closed") != std::string::npos)
            CHECK_EQ(Topology(model).count(EdgeKind::Open), 0);
    }
}

TEST_CASE("a BezierView file may start with a polyhedron of any size") {
    for (const int vertices : {5, 30, 40, 1000}) {
        std::string text = fmt::format("1\n{} 1\n", vertices);
        for (int k = 0; k < vertices; ++k)
            text += fmt::format("{} 0.5 1\n", k);
        const Opened opened = read(text + "3 0 1 2\n4 1\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n");
        CHECK_EQ(opened.document.model.size(), 1);
        CHECK_HAS(opened.warnings.at(0), "skipped 1 polyhedron");
    }
}

TEST_CASE("what a RIB archive holds appears wherever it is used, and nowhere else") {
    const std::string square = "Patch \"bilinear\" \"P\" [0 0 0 1 0 0 0 1 0 1 1 0]\n";
    const std::string archives =
        "ArchiveBegin \"a\"\n" + square + "ArchiveEnd\nArchiveBegin \"unused\"\n" + square +
        "ArchiveEnd\nArchiveBegin \"b\"\nTranslate 0 0 2\nReadArchive \"a\"\nArchiveEnd\n";
    const Opened opened =
        read(archives + "WorldBegin\nTranslate 5 0 0\nReadArchive \"b\"\nReadArchive \"b\"\nWorldEnd\n");
    REQUIRE_EQ(opened.document.model.size(), 2);
    CHECK(opened.document.model.patch(0)[0] == Vec3(5, 0, 2));
    CHECK(opened.document.model.patch(1)[0] == Vec3(5, 0, 4));
    CHECK(opened.warnings.empty());
    CHECK_ERROR(read("WorldBegin\nArchiveBegin \"a\"\nReadArchive \"a\"\nReadArchive "
                     "\"a\"\nArchiveEnd\nReadArchive \"a\"\n"),
                "deeper than the limit");
    CHECK_ERROR(read("WorldBegin\nArchiveBegin \"a\"\n" + square), ":2: ArchiveBegin has no ArchiveEnd");
    const Opened branches =
        read("WorldBegin\nIfBegin \"$x\"\n" + square + "Else\n" + square + "IfEnd\nWorldEnd\n");
    CHECK_EQ(branches.document.model.size(), 1);
    CHECK_HAS(branches.warnings.at(0), "first branch");
}
