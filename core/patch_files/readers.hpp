#pragma once

#include "core/cage/cage.hpp"
#include "core/patch_files/number_file.hpp"
#include "core/patch_files/trimmed.hpp"
#include "core/surface/patch_list.hpp"

/// One reader for each patch format. All throw ParseError; core/io/open.hpp chooses among them.
namespace loftsman {

struct Warning {
    std::size_t line;
    std::string cause;
};

/// As a file has them.
struct Polygons {
    struct Polygon {
        std::vector<std::uint32_t> corners;
        std::string name;
        std::size_t line;
    };
    std::vector<Vec3> vertices;
    std::vector<Polygon> faces;
    std::vector<CageCrease> creases;
};

struct Reading {
    PatchList patches;
    std::vector<Warning> warnings;
    std::vector<TrimmedSurface> trimmed;
    Polygons polygons; ///< only of a file that has nothing else

    /// Warns where the file announced another number of patches than it holds.
    void checkCount(std::size_t announced, std::size_t line);
};

/// Reads one patch of `columns` × `rows` points of 3 or 4 numbers each, and adds it.
void readNet(NumberCursor& cursor, std::size_t columns, std::size_t rows, std::size_t dimension,
             bool vFastest, PatchList& patches);

Reading readNewellPatchesFirst(const NumberFile& file);
Reading readNewellVerticesFirst(const NumberFile& file);

struct BptLayout {
    bool counted;
    bool orders; ///< "4 4" means 16 points
};
Reading readBpt(const NumberFile& file, BptLayout layout);

Reading readPoints(const NumberFile& file);
Reading readBezierView(const NumberFile& file);
Reading readGeomview(const NumberFile& file);
Reading readObj(std::string_view text, Stage stage);
Reading readRib(std::string_view text, Stage stage);

} // namespace loftsman
