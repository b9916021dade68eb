#include "core/build/from_curves.hpp"
#include "core/build/holes.hpp"
#include "core/build/pairing.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/build/spline_through.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

bool isEven(const std::vector<double>& steps) {
    const auto [least, most] = std::minmax_element(steps.begin(), steps.end());
    return *least > 0 && *most <= 1.5 * *least;
}

/// The mean distance from each section to the next, and whether they are evenly spaced.
std::pair<std::vector<double>, bool> spacingOf(const std::vector<Profile>& sections, bool loop) {
    std::vector<double> steps;
    std::vector<double> centres;
    for (std::size_t k = 0; k + (loop ? 0 : 1) < sections.size(); ++k) {
        const Profile& next = sections[(k + 1) % sections.size()];
        double sum = 0;
        for (int step = 0; step < 97; ++step)
            sum += distance(sections[k].at((step + 0.5) / 97), next.at((step + 0.5) / 97));
        steps.push_back(sum / 97);
        const double apart = distance(sections[k].centre(), next.centre());
        centres.push_back(apart > 0.1 * steps.back() ? apart : 0);
    }
    const bool even = isEven(steps) || isEven(centres);
    return {std::move(steps), even};
}

} // namespace

Model loft(std::vector<Profile> sections, bool loop, bool cap) {
    return loft(std::move(sections), LoftOptions{.loop = loop, .cap = cap});
}

Model loft(std::vector<Profile> sections, const LoftOptions& options) {
    if (sections.size() < (options.loop ? 3U : 2U))
        throw Error(options.loop ? "a loft that returns to its start needs at least 3 curves"
                                 : "a loft needs at least 2 curves");
    const bool leans = options.ends[0] || options.ends[1];
    if (leans && (options.loop || options.straight))
        throw Error("a loft that is straight, or returns to its start, has no ends to give a direction");
    pairSections(sections, options.exact);
    const auto spacing = spacingOf(sections, options.loop);
    std::vector<double> steps = spacing.first;
    const bool uniform = options.uniform || spacing.second;
    if (const auto same = std::find(steps.begin(), steps.end(), 0.0); same != steps.end() && !uniform)
        throw Error(fmt::format("curve {} of the loft is the same as the next", same - steps.begin() + 1));
    // A lean is of length 1, for a parameter that is the distance.
    std::array<std::optional<Profile>, 2> ends;
    for (std::size_t end = 0; end < 2; ++end) {
        const double speed = (end == 0 ? 1 : -1) * (!uniform ? 1 : (end == 0 ? steps.front() : steps.back()));
        if (options.ends[end])
            ends[end] = options.ends[end](end == 0 ? sections.front() : sections.back())
                            .mapped([&](const Vec3& lean) { return speed * lean; });
    }
    if (uniform)
        steps.assign(steps.size(), 1);
    PatchSet set;
    set.patches = trace(sections[0], [&](std::size_t k, unsigned i) {
        std::vector<Vec3> through(sections.size());
        for (std::size_t s = 0; s < sections.size(); ++s)
            through[s] = sections[s].cubics[k][i];
        const auto slopeAt = [&](std::size_t end) {
            return ends[end] ? std::optional(ends[end]->cubics[k][i]) : std::nullopt;
        };
        if (options.straight)
            return Profile::polyline(through, options.loop).cubics;
        return uniform && !leans ? cubicsOf(CurveKind::Natural, std::move(through), options.loop)
                                 : splineThrough(through, steps, {slopeAt(0), slopeAt(1)});
    });
    std::vector<Profile> rims;
    for (const Profile& end : {sections.front(), sections.back()}) {
        if (options.cap && !options.loop && !isPoint(end))
            rims.push_back(end);
    }
    // A cap that is not a fan may cut its rim, and with it the other.
    if (std::all_of(rims.begin(), rims.end(),
                    [](const Profile& rim) { return !rim.closed || isVisibleFromCentre(rim); })) {
        for (const Profile& rim : rims)
            Cap::of({rim}).addTo(set);
        return set.assembled();
    }
    Model model = set.assembled();
    closeHoles(model, openSides(Topology(model)), HoleCaps::Plain);
    faceOutward(model);
    return model;
}

} // namespace loftsman
