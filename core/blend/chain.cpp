#include "core/blend/chain.hpp"

namespace loftsman {
namespace {

/// In radians: an edge that turns more at a vertex has a corner there. Faces that are smooth only within
/// leastSharpAngle bend an edge of 30° by about this.
constexpr double mostChainTurn = 2 * leastSharpAngle;

/// The angle where it is largest.
double sharpestAngle(const Brep& brep, const BrepEdge& edge) {
    double most = 0;
    for (const double share : {0.5, 0.1, 0.9, 0.3, 0.7}) {
        const double angle = brep.angleAt(edge, edge.path.atShare(share).t);
        most = std::abs(angle) > std::abs(most) ? angle : most;
    }
    return most;
}

CurveFoot endOfLink(const Brep& brep, const Coedge& link, bool last) {
    CurveFoot foot = brep.edges[link.edge].path.atShare(last != link.reversed ? 1 : 0);
    foot.tangent *= link.reversed ? -1 : 1;
    return foot;
}

/// The edge that leaves where another arrives, with the same direction and the same normals.
std::optional<Coedge> linkAfter(const Brep& brep, std::span<const std::vector<std::uint32_t>> edgesAt,
                                const Coedge& last, double sense) {
    const BrepEdge& in = brep.edges[last.edge];
    const std::uint32_t vertex = in.vertices[last.reversed ? 0 : 1];
    const CurveFoot arrival = endOfLink(brep, last, true);
    for (std::size_t k = 0; k < 2 * edgesAt[vertex].size(); ++k) {
        const Coedge next{edgesAt[vertex][k / 2], k % 2 == 1};
        const BrepEdge& out = brep.edges[next.edge];
        if (out.vertices[next.reversed ? 1 : 0] != vertex || std::ranges::count(out.faces, none) > 0 ||
            angleBetween(arrival.tangent, endOfLink(brep, next, false).tangent) > mostChainTurn)
            continue;
        const auto agrees = [&](unsigned side) {
            return angleBetween(
                       brep.footOn(in.faces[last.reversed ? 1 - side : side], arrival.point).normal,
                       brep.footOn(out.faces[next.reversed ? 1 - side : side], arrival.point).normal) <
                   leastSharpAngle;
        };
        if (agrees(0) && agrees(1) && sense * sharpestAngle(brep, out) > leastSharpAngle &&
            std::abs(brep.angleAt(in, arrival.t)) > leastSharpAngle / 2)
            return next;
    }
    return std::nullopt;
}

void turnLinks(std::vector<Coedge>& links) {
    std::ranges::reverse(links);
    for (Coedge& link : links)
        link.reversed = !link.reversed;
}

} // namespace

BlendChain::BlendChain(const Brep& brep, std::vector<Coedge> edges, bool isClosed, double convexity)
    : links(std::move(edges)), closed(isClosed), sense(convexity), brep_(&brep), beyond_(2 * links.size()) {
    for (const Coedge& link : links) {
        const EdgePath& path = brep.edges[link.edge].path;
        paths_.push_back(link.reversed ? EdgePath(backwardsPath(path.path()), -path.to(), -path.from())
                                       : path);
        starts_.push_back(starts_.back() + path.length());
    }
    for (std::size_t end = 0; end < 2; ++end) {
        const Coedge& link = end == 0 ? links.front() : links.back();
        ends[end] = brep.edges[link.edge].vertices[link.reversed ? 1 - end : end];
        runsOut[end] = !closed && std::abs(brep.angleAt(brep.edges[link.edge],
                                                        endOfLink(brep, link, end == 1).t)) < leastSharpAngle;
    }
}

FacePair BlendChain::facesOf(std::size_t link) const {
    const FacePair faces = brep_->edges[links[link].edge].faces;
    return links[link].reversed ? FacePair{faces[1], faces[0]} : faces;
}

ChainFoot BlendChain::at(std::size_t link, double share) const {
    const EdgePath& path = paths_[link];
    const CurveFoot foot = path.at(path.parameterAtLength(share * path.length()));
    return {foot.point, foot.tangent, starts_[link] + path.lengthTo(foot.t), link};
}

const EdgePath& BlendChain::beyond(std::size_t link, std::size_t end) const {
    if (!beyond_[2 * link]) {
        const bool reversed = links[link].reversed;
        EdgePath whole = extendedPath(*brep_, brep_->edges[links[link].edge], Vec2(brep_->overhang));
        whole = reversed ? EdgePath(backwardsPath(whole.path()), -whole.to(), -whole.from()) : whole;
        beyond_[2 * link].emplace(whole.path(), whole.from(), paths_[link].from());
        beyond_[2 * link + 1].emplace(whole.path(), paths_[link].to(), whole.to());
    }
    return *beyond_[2 * link + end];
}

ChainFoot BlendChain::nearest(const Vec3& point, const ChainFoot& last, double window, bool alone) const {
    constexpr double mostSkippedTurn = toRadians(40); // more than one step of a ball ever turns
    ChainFoot best = last;
    std::pair least(true, infinity); // whether it is out of the window, and how far it is
    const auto offer = [&](const EdgePath& path, double start, std::size_t link) {
        const CurveFoot foot = path.nearest(point);
        const bool beside = foot.t > path.from() && foot.t < path.to();
        // From inside a tight turn its far end is nearer than its start, but the way there is round it.
        if (!beside && link != last.link && angleBetween(foot.tangent, last.tangent) > mostSkippedTurn)
            return false;
        double along = start + path.lengthTo(foot.t);
        along += closed ? length() * std::round((last.along - along) / length()) : 0;
        if (const std::pair own(std::abs(along - last.along) > window, foot.distance); own < least) {
            least = own;
            best = {foot.point, foot.tangent, along, link};
        }
        return beside && std::abs(along - last.along) <= window;
    };
    const std::size_t count = links.size();
    for (std::size_t link = none; link != best.link;) {
        link = best.link;
        if (offer(paths_[link], starts_[link], link) && !alone)
            break;
        for (std::size_t end = 0; end < 2; ++end) {
            const std::size_t next = (link + (end == 0 ? count - 1 : 1)) % count;
            const double vertex = starts_[link + end];
            if (!alone && (closed || (end == 0 ? link > 0 : next > 0)))
                offer(paths_[next], starts_[next], next);
            else if (closed || (end == 0 ? last.along - window < vertex : last.along + window > vertex))
                offer(beyond(link, end), end == 0 ? vertex - beyond(link, 0).length() : vertex, link);
        }
    }
    return best;
}

double angleAtVertex(const Brep& brep, const BrepEdge& edge, std::uint32_t vertex) {
    return brep.angleAt(edge, edge.vertices[0] == vertex ? edge.path.from() : edge.path.to());
}

std::vector<BlendChain> chainsThrough(const Brep& brep, std::span<const std::uint32_t> edges) {
    const std::vector<std::vector<std::uint32_t>> edgesAt = brep.edgesByVertex();
    std::vector<bool> taken(brep.edges.size());
    std::vector<BlendChain> chains;
    for (const std::uint32_t first : edges) {
        const double angle = taken[first] ? 0 : sharpestAngle(brep, brep.edges[first]);
        if (std::abs(angle) <= leastSharpAngle)
            continue;
        const double sense = std::copysign(1.0, angle);
        std::vector<Coedge> links{{first, false}};
        taken[first] = true;
        bool closed = false;
        for (int way = 0; way < 2; ++way, turnLinks(links)) {
            while (const std::optional<Coedge> next = linkAfter(brep, edgesAt, links.back(), sense)) {
                closed = *next == links.front();
                if (taken[next->edge])
                    break;
                taken[next->edge] = true;
                links.push_back(*next);
            }
        }
        // It starts at the end that is lower along the axis on which its ends differ most.
        const Vec3 span = endOfLink(brep, links.back(), true).point - endOfLink(brep, links[0], false).point;
        if (!closed && std::max({span.x, span.y, span.z}) < largestMagnitude(span))
            turnLinks(links);
        chains.emplace_back(brep, std::move(links), closed, sense);
    }
    return chains;
}

} // namespace loftsman
