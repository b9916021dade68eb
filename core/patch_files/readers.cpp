#include "core/patch_files/readers.hpp"

#include "core/base/text.hpp"

#include <fmt/core.h>

namespace loftsman {

void Reading::checkCount(std::size_t announced, std::size_t line) {
    if (announced == patches.size())
        return;
    warnings.push_back({line, fmt::format("the file announces {} but holds {}",
                                          counted(announced, "patch", "patches"), patches.size())});
}

void readNet(NumberCursor& cursor, std::size_t columns, std::size_t rows, std::size_t dimension,
             bool vFastest, PatchList& patches) {
    cursor.requirePoints(columns * rows * dimension, patches.size());
    atLine([&] { return cursor.line(); },
           [&] {
               RationalPatch net{columns, rows, std::vector<Vec4>(columns * rows, Vec4(1))};
               for (std::size_t k = 0; k < net.points.size(); ++k) {
                   Vec4& point = net.points[vFastest ? k % rows * columns + k / rows : k];
                   for (std::size_t axis = 0; axis < dimension; ++axis)
                       point[static_cast<int>(axis)] = cursor.next();
                   requireUsable(point);
               }
               patches.add(std::move(net));
           });
}

} // namespace loftsman
