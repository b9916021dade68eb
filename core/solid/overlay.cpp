#include "core/solid/overlay.hpp"

#include "core/base/parallel.hpp"
#include "core/solid/meetings.hpp"

#include <map>

namespace loftsman {

Overlay::Overlay(Model surface, double tolerance)
    : model(std::move(surface)), topology(model), reach(tolerance), vertices(model.points),
      strands(topology.edgeCount()), probes_(model.size()), probed_(model.size()) {
    for (EdgeId edge = 0; edge < strands.size(); ++edge) {
        const SideId side = topology.sidesOf(edge)[0];
        const std::array<PointId, 4> ids = sidePoints(model, side);
        if (topology.kind(edge) != EdgeKind::Collapsed)
            strands[edge] = {std::make_shared<Track>(sideCurve(model, side)), {{0, ids[0]}, {1, ids[3]}}};
    }
}

const Probe& Overlay::probe(PatchId patch) const {
    std::call_once(probed_[patch], [&] { probes_[patch] = std::make_unique<Probe>(model.patch(patch)); });
    return *probes_[patch];
}

std::uint32_t Overlay::addVertex(const Vec3& point) {
    vertices.push_back(point);
    return static_cast<std::uint32_t>(vertices.size() - 1);
}

std::uint32_t Overlay::addStrand(std::shared_ptr<const Track> track, std::array<std::uint32_t, 2> ends,
                                 std::function<std::array<PatchId, 2>(double)> carriers) {
    std::vector<Stop> stops{{track->from(), ends[0]}, {track->to(), ends[1]}};
    strands.push_back({std::move(track), std::move(stops), std::move(carriers)});
    return static_cast<std::uint32_t>(strands.size() - 1);
}

void Overlay::addStop(std::uint32_t strand, double t, std::uint32_t vertex) {
    std::vector<Stop>& stops = strands[strand].stops;
    const auto next = std::find_if(stops.begin(), stops.end(), [&](const Stop& stop) { return stop.t >= t; });
    if (next != stops.begin() && next != stops.end() && next->t > t && !strands[strand].holds(vertex))
        stops.insert(next, {t, vertex});
}

std::uint32_t Overlay::stopAt(std::uint32_t strand, double t) {
    const Vec3 point = strands[strand].track->pointAt(t);
    std::pair<double, std::uint32_t> nearest(2 * reach, none);
    for (const Stop& stop : strands[strand].stops)
        nearest = std::min(nearest, {distance(strands[strand].track->pointAt(stop.t), point), stop.vertex});
    if (nearest.second != none)
        return nearest.second;
    const std::uint32_t vertex = addVertex(point);
    addStop(strand, t, vertex);
    return vertex;
}

void Overlay::mergeVertices(std::span<const std::array<std::uint32_t, 2>> pairs) {
    std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> near;
    for (const auto& [first, second] : pairs) {
        for (const Stop& a : strands[first].stops) {
            for (const Stop& b : strands[second].stops) {
                const double apart = distance(vertices[a.vertex], vertices[b.vertex]);
                if (apart <= 2 * reach)
                    near.emplace_back(a.vertex == b.vertex ? -1 : apart, a.vertex, b.vertex);
            }
        }
    }
    std::sort(near.begin(), near.end());
    std::map<std::uint32_t, std::uint32_t> becomes;
    for (const auto& [apart, kept, other] : near) {
        if (!becomes.contains(kept) && !becomes.contains(other))
            becomes[other] = becomes[kept] = kept;
    }
    for (std::size_t id = 0; id < strands.size() && !becomes.empty(); ++id) {
        for (Stop& stop : strands[id].stops) {
            if (const auto found = becomes.find(stop.vertex); found != becomes.end())
                stop.vertex = found->second;
        }
    }
}

void Overlay::shareStops(std::uint32_t from, std::uint32_t to) {
    for (const Stop& stop : strands[from].stops) {
        if (const std::optional<double> t = strands[to].track->find(vertices[stop.vertex], reach))
            addStop(to, *t, stop.vertex);
    }
}

void Overlay::addCrossing(const std::array<std::uint32_t, 2>& pair, Vec2 parameters) {
    const Strand& first = strands[pair[0]];
    const Strand& second = strands[pair[1]];
    // Curves that stay together from here to a vertex of both meet there.
    const auto leadsTo = [&](const Stop& stop) {
        return second.holds(stop.vertex) && std::ranges::all_of(std::array{0.5, 0.2, 0.8}, [&](double share) {
                   return second.track
                       ->find(first.track->pointAt(between(parameters.x, stop.t, share)), 2 * reach)
                       .has_value();
               });
    };
    if (std::any_of(first.stops.begin(), first.stops.end(), leadsTo))
        return;
    const Vec3 point = second.track->pointAt(parameters.y);
    const bool known = std::any_of(second.stops.begin(), second.stops.end(), [&](const Stop& stop) {
        return distance(second.track->pointAt(stop.t), point) < 2 * reach;
    });
    const int giver = known ? 1 : 0;
    addStop(pair[1 - giver], parameters[1 - giver], stopAt(pair[giver], parameters[giver]));
}

void Overlay::meet(std::span<const std::array<std::uint32_t, 2>> pairs) {
    mergeVertices(pairs);
    for (const auto& [first, second] : pairs) {
        shareStops(first, second);
        shareStops(second, first);
    }
    std::vector<std::vector<CurveMeeting>> found(pairs.size());
    parallelFor(pairs.size(), 64, [&](std::size_t k) {
        const Track& a = *strands[pairs[k][0]].track;
        const Track& b = *strands[pairs[k][1]].track;
        for (std::size_t i = 0; i < a.cubics().size(); ++i) {
            for (std::size_t j = 0;
                 j < b.cubics().size() && overlaps(boxAround(a.cubics()[i]), b.box(), reach); ++j) {
                for (const auto& [at, miss] : meetingsOf(a.cubics()[i], b.cubics()[j], reach))
                    found[k].push_back({{a.parameterOf(i, at.x), b.parameterOf(j, at.y)}, miss});
            }
        }
        std::stable_sort(found[k].begin(), found[k].end(),
                         [](const CurveMeeting& p, const CurveMeeting& q) { return p.miss < q.miss; });
    });
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        for (const CurveMeeting& meeting : found[k])
            addCrossing(pairs[k], meeting.parameters);
    }
}

bool Overlay::runsAlong(const Link& link, const Track& track, double from, double to) const {
    const Vec3 middle = pointOn(link, 0.5);
    const double size = std::min(distance(middle, pointOn(link, 0)), distance(middle, pointOn(link, 1)));
    return distance(track.pointAt(track.slide(middle, (from + to) / 2, from, to)), middle) <=
           std::min(4 * reach + 2e-3 * size, 40 * reach);
}

void Overlay::findSameLinks() {
    std::vector<std::pair<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t>> byEnds;
    byEnds.reserve(links.size());
    for (std::uint32_t id = 0; id < links.size(); ++id)
        byEnds.emplace_back(std::minmax(links[id].ends[0].vertex, links[id].ends[1].vertex), id);
    std::sort(byEnds.begin(), byEnds.end());
    const auto partOf = [&](const Link& link) {
        return topology.partOf(patchOfSide(topology.sidesOf(link.strand)[0]));
    };
    for (std::size_t first = 0, k = 1; k < byEnds.size(); ++k) {
        first = byEnds[k].first == byEnds[first].first ? first : k;
        Link& link = links[byEnds[k].second];
        for (std::size_t j = first; j < k && link.same == byEnds[k].second; ++j) {
            const Link& other = links[byEnds[j].second];
            const Track& track = *strands[other.strand].track;
            if (other.same != byEnds[j].second || other.strand == link.strand ||
                (isSide(link.strand) && partOf(link) == partOf(other)) ||
                !runsAlong(link, track, other.ends[0].t, other.ends[1].t))
                continue;
            link.same = other.same;
            link.against = link.ends[0].vertex != link.ends[1].vertex
                               ? link.ends[0].vertex != other.ends[0].vertex
                               : distance(pointOn(link, 0.2), pointOn(other, 0.8)) <
                                     distance(pointOn(link, 0.2), pointOn(other, 0.2));
        }
    }
}

void Overlay::makeLinks() {
    links.clear();
    firstLink.assign(1, 0);
    for (std::uint32_t id = 0; id < strands.size(); ++id) {
        const std::vector<Stop>& stops = strands[id].stops;
        for (std::size_t k = 1; k < stops.size(); ++k)
            links.push_back({id, {stops[k - 1], stops[k]}, static_cast<std::uint32_t>(links.size())});
        firstLink.push_back(static_cast<std::uint32_t>(links.size()));
    }
    findSameLinks();
    inside.assign(model.size(), {});
    for (std::uint32_t id = 0; id < links.size(); ++id) {
        const Strand& strand = strands[links[id].strand];
        if (!strand.carriers)
            continue;
        for (const PatchId patch : strand.carriers(links[id].parameterAt(0.5))) {
            if (patch == none)
                continue;
            const auto isSame = [&](std::uint32_t other) { return links[other].same == links[id].same; };
            if (std::ranges::none_of(inside[patch], isSame) &&
                std::ranges::none_of(borderOf(patch), isSame, &Lane::link))
                inside[patch].push_back(id);
        }
    }
}

bool Overlay::isAtRim(PatchId patch) const {
    for (SideId side = 4 * patch; side < 4 * patch + 4 && beyond; ++side) {
        if (topology.kind(topology.edgeOf(side)) == EdgeKind::Open)
            return true;
    }
    return false;
}

std::vector<Lane> Overlay::borderOf(PatchId patch) const {
    std::vector<Lane> border;
    border.reserve(4);
    for (SideId side = 4 * patch; side < 4 * patch + 4; ++side) {
        const EdgeId edge = topology.edgeOf(side);
        const bool reversed = topology.runsAgainstEdge(side) == runsAnticlockwise(side % 4);
        const std::uint32_t count = firstLink[edge + 1] - firstLink[edge];
        for (std::uint32_t k = 0; k < count; ++k)
            border.push_back({firstLink[edge] + (reversed ? count - 1 - k : k), reversed});
    }
    return border;
}

} // namespace loftsman
