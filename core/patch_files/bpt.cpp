// .bpt: a count, then for each patch two degrees and its points, the second degree's direction fastest.
#include "core/base/limits.hpp"
#include "core/patch_files/readers.hpp"
#include "core/patch_files/writers.hpp"

namespace loftsman {

Reading readBpt(const NumberFile& file, BptLayout layout) {
    NumberCursor cursor(file);
    Reading reading;
    const std::size_t announced =
        layout.counted ? cursor.whole("the number of patches", 1, limits::patches) : 0;
    const auto points = [&] {
        return layout.orders ? cursor.whole("an order", 2, limits::degree + 1)
                             : cursor.whole("a degree", 1, limits::degree) + 1;
    };
    do {
        const std::size_t rows = points();
        readNet(cursor, points(), rows, 3, false, reading.patches);
    } while (cursor.left() > 0);
    if (layout.counted)
        reading.checkCount(announced, file.lineOf(0));
    return reading;
}

void writeBpt(OutputFile& out, const Model& model) {
    out.print("{}\n", model.size());
    for (std::size_t id = 0; id < model.size(); ++id) {
        out.progress(id, model.size());
        out.write("3 3\n");
        for (const Vec3& p : model.patch(id))
            out.print("{} {} {}\n", p.x, p.y, p.z);
    }
}

} // namespace loftsman
