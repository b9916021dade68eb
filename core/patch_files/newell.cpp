// Newell's indexed format: 16 vertex numbers for each patch, and a list of vertices, in either order.
#include "core/base/limits.hpp"
#include "core/patch_files/readers.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Where a list starts among the file's numbers, and how many items it has.
struct Table {
    std::size_t start = 0;
    std::size_t count = 0;
};

Table vertexTable(NumberCursor& cursor, std::size_t count) {
    const Table table{cursor.position(), count};
    for (std::size_t k = 0; k < count; ++k) {
        cursor.require(3, "vertex", k);
        const Vec3 point{cursor.next(), cursor.next(), cursor.next()};
        atLine([&] { return cursor.line(); }, [&] { requireUsable(point); });
    }
    return table;
}

Table patchTable(NumberCursor& cursor, std::size_t count) {
    const Table table{cursor.position(), count};
    for (std::size_t id = 0; id < count; ++id) {
        cursor.require(16, "patch", id);
        for (unsigned k = 0; k < 16; ++k)
            cursor.whole("a vertex index", 0, limits::points);
    }
    return table;
}

Reading assemble(const NumberFile& file, Table patches, Table vertices, bool zeroBased) {
    const std::span<const double> indices =
        std::span(file.numbers).subspan(patches.start, 16 * patches.count);
    const auto uses = [&](std::size_t index) {
        return std::find(indices.begin(), indices.end(), static_cast<double>(index)) != indices.end();
    };
    // Where both 0 and the count occur, one of them is a mistake; counting from 1 is the rule.
    const std::size_t base = zeroBased || (uses(0) && !uses(vertices.count)) ? 0 : 1;
    Reading reading;
    NumberCursor cursor(file, patches.start);
    for (std::size_t id = 0; id < patches.count; ++id) {
        Patch patch;
        for (Vec3& point : patch) {
            const double* xyz =
                &file.numbers[vertices.start +
                              3 * (cursor.whole("a vertex index", base, vertices.count - 1 + base) - base)];
            point = {xyz[0], xyz[1], xyz[2]};
        }
        reading.patches.add(patch);
    }
    return reading;
}

} // namespace

Reading readNewellPatchesFirst(const NumberFile& file) {
    NumberCursor cursor(file);
    if (!file.header.empty())
        cursor.whole("the number of points in a patch", 16, 16);
    const Table patches = patchTable(cursor, cursor.whole("the number of patches", 1, limits::patches));
    const Table vertices = vertexTable(cursor, cursor.whole("the number of vertices", 1, limits::points));
    if (cursor.left() > 0) {
        cursor.skip(1);
        cursor.fail(fmt::format("the file goes on after the {} vertices that it announces", vertices.count));
    }
    return assemble(file, patches, vertices, !file.header.empty());
}

Reading readNewellVerticesFirst(const NumberFile& file) {
    NumberCursor cursor(file);
    const std::size_t vertexCount = cursor.whole("the number of vertices", 1, limits::points);
    std::size_t announced =
        file.header.empty() ? 0 : cursor.whole("the number of patches", 1, limits::patches);
    std::size_t countLine = cursor.line();
    const Table vertices = vertexTable(cursor, vertexCount);
    if (announced == 0) {
        announced = cursor.whole("the number of patches", 1, limits::patches);
        countLine = cursor.line();
    }
    Reading reading = assemble(file, patchTable(cursor, std::max<std::size_t>((cursor.left() + 15) / 16, 1)),
                               vertices, false);
    reading.checkCount(announced, countLine);
    return reading;
}

} // namespace loftsman
