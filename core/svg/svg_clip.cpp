#include "core/svg/svg_clip.hpp"

namespace loftsman {
namespace {

/// As a share of the diagonal. Exporters round a page's size and its shapes apart, so a shape that is out by
/// less is inside.
constexpr double relativeClipSlack = 1e-5;

} // namespace

Profile closedByChord(Profile path) {
    if (path.end() != path.start())
        path.cubics.push_back(straightCubic(path.end(), path.start()));
    path.closed = true;
    return path;
}

void clipShape(SvgShape& shape, std::span<const FilledRegion> clip) {
    std::vector<Profile> all;
    all.reserve(shape.paths.size());
    for (const Profile& path : shape.paths)
        all.push_back(path.closed || (shape.filled && path.normal() != Vec3(0)) ? closedByChord(path) : path);
    const FilledRegion paint(shape.filled ? std::span<const Profile>(all) : std::span<const Profile>(),
                             shape.evenOdd);
    for (const FilledRegion& region : clip)
        all.insert(all.end(), region.loops().begin(), region.loops().end());
    const auto isShown = [&](const Vec3& point) {
        return std::ranges::any_of(clip, [&](const FilledRegion& region) { return region.holds(point); });
    };
    const double slack = relativeClipSlack * hullOf(all).diagonal();
    const std::vector<std::vector<Profile>> stretches =
        cutAtContacts(all, contactsOf(all, slack / 10), slack / 10);
    std::vector<Profile> shown;
    bool whole = true;
    for (std::size_t k = 0; k < all.size(); ++k) {
        for (const Profile& stretch : stretches[k]) {
            const Cubic& cubic = *std::ranges::max_element(stretch.cubics, {}, polygonLength);
            const Vec3 aside = slack * cross(Vec3(0, 0, 1), directionAt(cubic, 0.5));
            const std::array sides{pointAt(cubic, 0.5) + aside, pointAt(cubic, 0.5) - aside};
            if (k >= shape.paths.size())
                whole = whole && (isShown(sides[0]) == isShown(sides[1]) || !paint.holds(sides[0]) ||
                                  !paint.holds(sides[1]));
            else if (isShown(sides[0]) || isShown(sides[1]))
                shown.push_back(stretch);
            else
                whole = false;
        }
    }
    if (whole)
        return;
    if (paint.loops().empty()) {
        shape.paths = std::move(shown);
        return;
    }
    std::erase_if(all, [](const Profile& path) { return !path.closed; });
    shape.paths = borderOf(all, [&](const Vec3& point) { return paint.holds(point) && isShown(point); });
    shape.evenOdd = false;
}

} // namespace loftsman
