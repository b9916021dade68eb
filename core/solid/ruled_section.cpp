#include "core/solid/ruled_section.hpp"

namespace loftsman {
namespace {

/// The sine of the least angle between a ruling and the plane. Flatter ones are left to the search for
/// grazes.
constexpr double leastRulingSine = 0.2;
/// Of the wall's size: what is straight, or parallel, within this is so but for rounding.
constexpr double ruledShare = 1e-11;

std::optional<Cubic> sectionAcross(const Landing& plane, const Patch& wall, unsigned side) {
    const Box box = boxAround(wall);
    const double noise = ruledShare * box.diagonal() + box.roundingError();
    const Cubic first = sideRow(wall, side, 0);
    const Vec3 way = first[3] - first[0];
    const auto shareOf = [&](const Cubic& ruling) {
        return plane.heightOf(ruling[0]) / dot(ruling[0] - ruling[3], plane.normal);
    };
    Cubic section{};
    bool parallel = true;
    bool square = true;
    for (unsigned k = 0; k < 4; ++k) {
        const Cubic ruling = sideRow(wall, side, k);
        const Vec3 own = ruling[3] - ruling[0];
        if (distance(ruling[1], ruling[0] + own / 3.0) > noise ||
            distance(ruling[2], ruling[3] - own / 3.0) > noise ||
            !(std::copysign(1.0, dot(way, plane.normal)) * dot(own, plane.normal) >
              leastRulingSine * length(own)))
            return std::nullopt;
        section[k] = ruling[0] + shareOf(ruling) * own;
        parallel = parallel && length(cross(own, way)) <= noise * length(way);
        square = square && std::abs(shareOf(ruling) - shareOf(first)) * length(own) <= noise;
    }
    return parallel || square ? std::optional(section) : std::nullopt;
}

} // namespace

std::optional<RuledSection> ruledSectionOf(const Probe& flat, const Patch& wall) {
    for (int axis = 0; axis < 2 && flat.isFlat(); ++axis) {
        if (const std::optional<Cubic> curve =
                sectionAcross(flat.leaves()[0].middle, wall, axis == 0 ? 3 : 0))
            return RuledSection{*curve, axis};
    }
    return std::nullopt;
}

} // namespace loftsman
