#include "core/solid/needles.hpp"

#include "core/solid/route.hpp"

namespace loftsman {
namespace {

class Blunter {
public:
    Blunter(Overlay& overlay, double width) : overlay_(overlay), width_(width) {}

    /// Returns whether it has changed anything.
    bool run() {
        changed_.assign(overlay_.links.size(), false);
        for (PatchId patch = 0; patch < overlay_.model.size(); ++patch) {
            std::vector<Lane> lanes;
            for (const std::uint32_t link : overlay_.inside[patch])
                lanes.insert(lanes.end(), {{link, false}, {link, true}});
            const std::size_t inner = lanes.size();
            for (const Lane& lane : inner > 0 ? overlay_.borderOf(patch) : std::vector<Lane>())
                lanes.insert(lanes.end(), {{lane.link, false}, {lane.link, true}});
            for (std::size_t i = 0; i < inner; ++i) {
                for (std::size_t j = i + 1; j < lanes.size(); ++j)
                    blunt(lanes[i], lanes[j]);
            }
        }
        overlay_.makeLinks();
        return std::ranges::count(changed_, true) > 0;
    }

private:
    [[nodiscard]] double parameterOn(const Link& link, const Vec3& point) const {
        return overlay_.strands[link.strand].track->slide(point, link.parameterAt(0.5), link.ends[0].t,
                                                          link.ends[1].t);
    }
    [[nodiscard]] double gapTo(const Link& link, const Vec3& point) const {
        return distance(overlay_.strands[link.strand].track->pointAt(parameterOn(link, point)), point);
    }

    void blunt(Lane a, Lane b) {
        const std::array sames{overlay_.links[a.link].same, overlay_.links[b.link].same};
        if (overlay_.vertexOf(a, false) != overlay_.vertexOf(b, false) || sames[0] == sames[1] ||
            changed_[sames[0]] || changed_[sames[1]] ||
            dot(headingOf(overlay_, a, false), headingOf(overlay_, b, false)) < 0.9995)
            return;
        const auto pointOf = [&](const Lane& lane, double share) {
            return overlay_.pointOn(overlay_.links[lane.link], lane.reversed ? 1 - share : share);
        };
        if (distance(pointOf(a, 0), pointOf(a, 0.5)) > distance(pointOf(b, 0), pointOf(b, 0.5)))
            std::swap(a, b);
        const Link& other = overlay_.links[b.link];
        Vec2 range(0, 0);
        while (range.y < 1 && gapTo(other, pointOf(a, range.y)) < width_)
            range = {range.y, range.y + 1 / 32.0};
        for (int round = 0; round < 12; ++round)
            range[gapTo(other, pointOf(a, (range.x + range.y) / 2)) < width_ ? 0 : 1] =
                (range.x + range.y) / 2;
        const Vec3 point = pointOf(a, range.x);
        // A needle that has been blunted opens at once.
        if (gapTo(other, pointOf(a, 0)) + gapTo(overlay_.links[a.link], pointOf(b, 0)) > 0.5 * width_ ||
            distance(point, pointOf(a, 0)) < 20 * width_)
            return;
        const Vec3 beside = overlay_.strands[other.strand].track->pointAt(parameterOn(other, point));
        const std::uint32_t vertex = range.x > 0.99
                                         ? overlay_.vertexOf(a, true)
                                         : overlay_.addVertex(overlay_.isSide(other.strand) ? beside : point);
        for (const Link& link : overlay_.links) {
            if (link.same == sames[0] || link.same == sames[1])
                overlay_.addStop(link.strand, parameterOn(link, overlay_.vertices[vertex]), vertex);
        }
        changed_[sames[0]] = changed_[sames[1]] = true;
    }

    Overlay& overlay_;
    double width_;
    std::vector<bool> changed_;
};

} // namespace

void bluntNeedles(Overlay& overlay, double width) {
    for (int round = 0; round < 3 && Blunter(overlay, width).run(); ++round) {
    }
}

} // namespace loftsman
