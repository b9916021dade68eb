#include "core/view/dimension_marks.hpp"

#include "core/edit/dimensions.hpp"

namespace loftsman {

std::vector<DimensionMark> dimensionMarks(const Shape& shape, const Document& document) {
    std::vector<DimensionMark> marks;
    marks.reserve(document.dimensions.size());
    for (const Dimension& dimension : document.dimensions) {
        std::vector<Vec3> points = dimension.points;
        const std::optional<Round> round =
            dimension.kind() == Dimension::Diameter ? roundAt(shape, points[0]) : std::nullopt;
        if (round && !dimension.loose)
            points = {round->whole ? 2.0 * round->centre - round->rim : round->centre, round->rim};
        const Vec3 place = points.size() == 3 ? points[1] : between(points.front(), points.back(), 0.5);
        marks.push_back({points, place, withUnit(textOfDimension(shape, dimension), document.unit),
                         dimension.kind() == Dimension::Distance});
    }
    return marks;
}

} // namespace loftsman
