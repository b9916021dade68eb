#include "core/io/open.hpp"
#include "tests/support/support.hpp"

#include <zlib.h>

namespace {

std::string gzipped(const Scratch& scratch, const std::string& text) {
    gzFile file = gzopen((scratch / "packed").c_str(), "wb");
    gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
    gzclose(file);
    return contentsOf(scratch / "packed");
}

} // namespace

TEST_CASE("a gzipped file opens as what it holds") {
    const Scratch scratch;
    const std::string text = contentsOf(LOFTSMAN_ROOT "/tests/data/plate.svg");
    const std::vector<Curve> curves = openBytes(text, "a.svg").document.curves;
    const std::string packed = gzipped(scratch, text);
    CHECK(openBytes(packed, "a.svgz").document.curves == curves);
    CHECK(openBytes(gzipped(scratch, text.substr(0, 99)) + gzipped(scratch, text.substr(99)), "a")
              .document.curves == curves);
    CHECK_ERROR(openBytes(packed.substr(0, packed.size() / 2), "a.svgz"),
                "a.svgz: the compressed file is cut short");
    std::string spoiled = packed;
    spoiled[spoiled.size() - 6] ^= 1;
    CHECK_ERROR(openBytes(spoiled, "a.svgz"), "the compressed file is damaged");
}

TEST_CASE("a well-known format that is not read is named, with what to export") {
    CHECK_ERROR(openBytes("999\r\nmade by hand\r\n  0\r\nSECTION\r\n  2\r\nENTITIES\r\n", "plan"),
                "a DXF file, which Loftsman does not read: export it as SVG");
    CHECK_ERROR(openBytes("3D Geometry File Format       70", "boat"),
                "a Rhino 3dm file, which Loftsman does not read: export it as STEP");
    CHECK_ERROR(openBytes(std::string("\xD0\xCF\x11\xE0\0\0\0\0", 8), "a.SLDPRT"), "a SolidWorks file");
    CHECK(openBytes(contentsOf(LOFTSMAN_ROOT "/tests/data/plate.svg"), "misnamed.dxf").format == Format::Svg);
}

TEST_CASE("one crease tag may hold several edges") {
    const std::string cube =
        "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n"
        "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
    const auto creasesOf = [&](const std::string& tags) {
        return openBytes(cube + tags, "a.obj").document.cages.at(0).creases;
    };
    CHECK(creasesOf("t crease 4/1/0 0 1 1 2 10\n") ==
          creasesOf("t crease 2/1/0 0 1 10\nt crease 2/1/0 1 2 10\n"));
    CHECK(creasesOf("t crease 4/2/0 0 1 6 7 1 2\n") ==
          creasesOf("t crease 2/1/0 0 1 1\nt crease 2/1/0 6 7 2\n"));
    CHECK(creasesOf("t crease 4/2/0 0 1 6 7 1 2\n").size() == 2);
}
