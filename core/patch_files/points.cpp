// Berkeley .bez and bare point lists: 48 numbers for each patch, perhaps after a count.
#include "core/base/limits.hpp"
#include "core/patch_files/readers.hpp"

namespace loftsman {

Reading readPoints(const NumberFile& file) {
    const std::vector<std::size_t> lines = file.lineLengths();
    if (file.commasAreDoubtful() &&
        std::any_of(lines.begin(), lines.end(), [](std::size_t n) { return n == 2 || (n >= 4 && n <= 6); })) {
        throw ParseError(file.lineOf(1), "the numbers do not group into points");
    }
    NumberCursor cursor(file);
    Reading reading;
    const bool alone = lines.size() > 1 && lines[0] == 1 && lines[1] > 1;
    const bool counted = alone || (cursor.left() % 48 == 1 && (lines[0] % 3 != 0 || lines.size() == 1) &&
                                   file.isWhole(0, 0, infinity));
    const std::size_t announced = counted ? cursor.whole("the number of patches", 0, limits::patches) : 0;
    do {
        readNet(cursor, 4, 4, 3, false, reading.patches);
    } while (cursor.left() > 0);
    if (counted)
        reading.checkCount(announced, file.lineOf(0));
    return reading;
}

} // namespace loftsman
