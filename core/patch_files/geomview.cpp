// Geomview: [ST]BBP or [C]BEZuvn[_ST], then the points of each patch with u fastest.
#include "core/base/text.hpp"
#include "core/patch_files/readers.hpp"

namespace loftsman {

Reading readGeomview(const NumberFile& file) {
    const std::string& header = file.header;
    std::string digits = header.find("bbp") == std::string::npos ? header : "333";
    std::erase_if(digits, [](char c) { return !isDigit(c); });
    if (digits.size() != 3 || digits[0] == '0' || digits[1] == '0' ||
        (digits[2] != '3' && digits[2] != '4')) {
        throw ParseError(file.lineOf(0),
                         "a Geomview file starts with BBP, or with BEZ, two degrees, and 3 or 4");
    }
    const auto digit = [&](std::size_t k) { return static_cast<std::size_t>(digits[k] - '0'); };
    const std::size_t extras =
        (header.find("st") != std::string::npos ? 8 : 0) + (header.find('c') != std::string::npos ? 16 : 0);
    NumberCursor cursor(file);
    Reading reading;
    do {
        cursor.require((digit(0) + 1) * (digit(1) + 1) * digit(2) + extras, "patch", reading.patches.size());
        readNet(cursor, digit(0) + 1, digit(1) + 1, digit(2), false, reading.patches);
        cursor.skip(extras);
    } while (cursor.left() > 0);
    return reading;
}

} // namespace loftsman
