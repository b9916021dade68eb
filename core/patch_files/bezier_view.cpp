// BezierView .bv: for each object its kind, its degrees, and its points with v fastest.
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/patch_files/readers.hpp"
#include "core/patch_files/writers.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

enum Kind : std::size_t { Polyhedron = 1, Triangular = 3, Square = 4, Rectangular = 5, Rational = 8 };

void skipPolyhedron(NumberCursor& cursor, std::size_t index) {
    const std::size_t vertices = cursor.whole("the number of vertices", 0, limits::points);
    const std::size_t faces = cursor.whole("the number of faces", 0, limits::points);
    cursor.require(3 * vertices, "skipped object", index);
    cursor.skip(3 * vertices);
    for (std::size_t face = 0; face < faces; ++face) {
        for (std::size_t left = cursor.whole("the size of a face", 1, limits::points); left > 0; --left)
            cursor.whole("a vertex index", 0, vertices);
    }
}

} // namespace

Reading readBezierView(const NumberFile& file) {
    NumberCursor cursor(file);
    Reading reading;
    auto group = file.groups.begin();
    std::size_t polyhedra = 0;
    std::size_t triangles = 0;
    std::size_t firstSkipped = 0;
    const auto points = [&] { return cursor.whole("a degree", 1, limits::degree) + 1; };
    while (cursor.left() > 0) {
        for (; group != file.groups.end() && group->first <= cursor.position(); ++group) {
            if (group->first < cursor.position())
                throw ParseError(file.lineOf(group->first), "a group starts inside a patch");
            reading.patches.setName(group->name);
        }
        const std::size_t kind = cursor.whole("the kind of patch", 1, 99);
        if ((kind == Polyhedron || kind == Triangular) && firstSkipped == 0)
            firstSkipped = cursor.line();
        if (kind == Polyhedron) {
            skipPolyhedron(cursor, triangles + polyhedra++);
        } else if (kind == Triangular) {
            const std::size_t side = points();
            cursor.require(3 * side * (side + 1) / 2, "skipped object", polyhedra + triangles++);
            cursor.skip(3 * side * (side + 1) / 2);
        } else if (kind == Square || kind == Rectangular || kind == Rational) {
            const std::size_t columns = points();
            readNet(cursor, columns, kind == Square ? columns : points(), kind == Rational ? 4 : 3, true,
                    reading.patches);
        } else {
            cursor.fail(
                fmt::format("patches of kind {} are not supported: Loftsman reads kinds 4, 5 and 8", kind));
        }
    }
    if (polyhedra > 0)
        reading.warnings.push_back(
            {firstSkipped, "skipped " + counted(polyhedra, "polyhedron", "polyhedra")});
    if (triangles > 0)
        reading.warnings.push_back(
            {firstSkipped, "skipped " + counted(triangles, "triangular patch", "triangular patches")});
    return reading;
}

void writeBezierView(OutputFile& out, const Model& model) {
    std::size_t groups = 0;
    for (std::size_t id = 0; id < model.size(); ++id) {
        out.progress(id, model.size());
        if (startsGroup(model, id))
            out.print("group {} {}\n", groups++ % 8 + 1, escapeName(model.nameOf(id)));
        out.write("4 3\n");
        for (const Vec3& p : transposed(model.patch(id)))
            out.print("{} {} {}\n", p.x, p.y, p.z);
    }
}

} // namespace loftsman
