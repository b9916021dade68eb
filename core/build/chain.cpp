// Joining curves end to end.
#include "core/build/outline.hpp"

#include <tuple>

namespace loftsman {
namespace {

/// Moves the start of a cubic, and its handle with it. A straight one stays straight.
void moveStart(Cubic& cubic, const Vec3& to) {
    if (cubic[0] == to)
        return;
    if (distanceFromChord(cubic) <= 1e-9 * polygonLength(cubic))
        cubic = straightCubic(to, cubic[3]);
    else
        cubic = {to, cubic[1] + to - cubic[0], cubic[2], cubic[3]};
}

Profile concatenated(std::span<const Profile> links, bool closed) {
    Profile whole{{}, closed};
    for (const Profile& link : links) {
        const std::size_t first = whole.cubics.size();
        whole.cubics.insert(whole.cubics.end(), link.cubics.begin(), link.cubics.end());
        if (first > 0)
            moveStart(whole.cubics[first], whole.cubics[first - 1][3]);
    }
    if (closed)
        moveStart(whole.cubics.front(), Vec3(whole.end()));
    return whole;
}

/// The ends of the open profiles, in the order of their shadows on a line that nothing is likely to lie
/// across.
class LooseEnds {
public:
    LooseEnds(const std::vector<Profile>& profiles, double gap)
        : used(profiles.size()), profiles_(profiles), gap_(gap) {
        for (std::size_t end = 0; end < 2 * profiles.size(); ++end) {
            if (!profiles[end / 2].closed)
                ends_.emplace_back(shadowOf(pointOf(end)), end);
        }
        std::sort(ends_.begin(), ends_.end());
    }

    /// Calls `visit` with twice the number of each profile that starts near the point, and one more for each
    /// that ends there, and the distance.
    template <class Visit>
    void near(const Vec3& point, const Visit& visit) const {
        for (auto at = std::lower_bound(ends_.begin(), ends_.end(),
                                        std::pair(shadowOf(point) - gap_, std::size_t{0}));
             at != ends_.end() && at->first <= shadowOf(point) + gap_; ++at) {
            const double miss = distance(pointOf(at->second), point);
            if (miss <= gap_)
                visit(at->second, miss);
        }
    }

    std::vector<bool> used;

private:
    static double shadowOf(const Vec3& point) { return dot(point, Vec3(0.7317, 0.5531, 0.3983)); }
    [[nodiscard]] const Vec3& pointOf(std::size_t end) const {
        return end % 2 == 0 ? profiles_[end / 2].start() : profiles_[end / 2].end();
    }

    const std::vector<Profile>& profiles_;
    double gap_;
    std::vector<std::pair<double, std::size_t>> ends_;
};

} // namespace

std::vector<Profile> joinEndToEnd(std::vector<Profile> profiles, double gap, bool directed) {
    constexpr std::size_t absent = ~std::size_t{0};
    LooseEnds ends(profiles, gap);
    std::vector<Profile> joined;
    std::vector<std::size_t> placeInChain(profiles.size(), absent);
    for (std::size_t first = 0; first < profiles.size(); ++first) {
        if (ends.used[first])
            continue;
        ends.used[first] = true;
        if (profiles[first].closed) {
            joined.push_back(profiles[first]);
            continue;
        }
        std::vector<Profile> chain{profiles[first]};
        std::vector<std::size_t> entries{2 * first}; // the end at which each link was entered
        for (int pass = 0; pass < 2 && !chain.empty(); ++pass) {
            for (std::size_t k = 0; k < entries.size(); ++k)
                placeInChain[entries[k] / 2] = k;
            while (!chain.empty()) {
                const Vec3 tip = chain.back().end();
                const Vec3 way = directionAt(chain.back().cubics.back(), 1);
                // The nearest end. Of equals, one that closes the chain, and then the sharpest turn to the
                // left.
                std::tuple best(infinity, infinity, absent);
                ends.near(tip, [&](std::size_t end, double miss) {
                    const std::size_t link = placeInChain[end / 2];
                    const bool closes = link != absent && entries[link] == end &&
                                        (hullOf(std::span(chain).subspan(link, 1)).diagonal() > 3 * miss ||
                                         distance(chain[(link + chain.size()) / 2].start(), tip) > 2 * miss);
                    if (!closes &&
                        (ends.used[end / 2] || (directed && end % 2 != static_cast<std::size_t>(pass))))
                        return;
                    const Profile& next = profiles[end / 2];
                    const Vec3 onward = end % 2 == 0 ? directionAt(next.cubics.front(), 0)
                                                     : -directionAt(next.cubics.back(), 1);
                    best = std::min(best,
                                    {std::floor(miss / (1e-3 * gap + 1e-300)),
                                     closes ? -4 : -std::atan2(cross(way, onward).z, dot(way, onward)), end});
                });
                const std::size_t end = std::get<2>(best);
                if (end == absent)
                    break;
                if (const std::size_t link = placeInChain[end / 2]; link != absent) {
                    joined.push_back(concatenated(std::span(chain).subspan(link), true));
                    for (; chain.size() > link; chain.pop_back(), entries.pop_back())
                        placeInChain[entries.back() / 2] = absent;
                    continue;
                }
                ends.used[end / 2] = true;
                placeInChain[end / 2] = chain.size();
                chain.push_back(end % 2 == 0 ? profiles[end / 2] : profiles[end / 2].reversed());
                entries.push_back(end);
            }
            std::reverse(chain.begin(), chain.end());
            std::reverse(entries.begin(), entries.end());
            for (std::size_t k = 0; k < chain.size(); ++k) {
                chain[k] = chain[k].reversed();
                entries[k] ^= 1U;
                placeInChain[entries[k] / 2] = absent;
            }
        }
        if (!chain.empty())
            joined.push_back(concatenated(chain, false));
    }
    return joined;
}

} // namespace loftsman
