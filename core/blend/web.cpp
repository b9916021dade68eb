#include "core/blend/web.hpp"

#include "core/base/sorted.hpp"
#include "core/blend/corners.hpp"
#include "core/region/geometry.hpp"

namespace loftsman {
namespace {

/// In setbacks: how far the edges at a vertex that a blend takes away are extended.
constexpr double edgeExtensionSetbacks = 8;

/// The u at which a strip is so far along its chain. It is beyond the strip if that does not get there.
double parameterAlong(const StripFit& fit, double along) {
    const auto alongOf = [](const BlendSection& section) { return section.guide.along; };
    const auto after =
        std::ranges::upper_bound(fit.sections.begin() + 1, fit.sections.end() - 1, along, {}, alongOf);
    const auto k = static_cast<std::size_t>(after - fit.sections.begin());
    const Vec2 ends(alongOf(fit.sections[k - 1]), alongOf(fit.sections[k]));
    if (along <= ends.x || along >= ends.y)
        return along <= ends.x ? fit.us[k - 1] + along - ends.x : fit.us[k] + along - ends.y;
    return between(fit.us[k - 1], fit.us[k], (along - ends.x) / (ends.y - ends.x));
}

} // namespace

BlendWeb::BlendWeb(Brep& part, std::span<const BlendChain> all, const BlendShape& wanted, bool restsOnCliffs,
                   Stage stage)
    : brep(part), chains(all), shape(wanted), edgesOf(part.edgesByFace()), edgesAt(part.edgesByVertex()),
      firstStrip_(part.faces.size()) {
    for (const BrepEdge& edge : brep.edges)
        wires.push_back({BlendWire::Edge,
                         edge.path,
                         {edge.path.from(), edge.path.to()},
                         edge.faces,
                         0,
                         none,
                         false,
                         edge.vertices});
    std::vector<BlendEnd> ends;
    for (std::uint32_t id = 0; id < chains.size(); ++id) {
        stage.report(id, static_cast<double>(chains.size()));
        for (const Coedge& link : chains[id].links)
            wires[link.edge].dropped = true;
        const SectionFinder finder(brep, chains[id], shape);
        for (BlendRun& run : rollAlong(brep, edgesOf, chains[id], finder, restsOnCliffs))
            addRun(std::move(run), id, finder, ends);
    }
    addCorners(*this, ends);
    gatherWires();
    for (const BlendEnd& end : ends) {
        const BlendChain& chain = chains[strip(end.faces[0]).chain];
        if (wires[strip(end.faces[0]).tracks[end.end]].next != none || strip(end.faces[0]).dropped)
            continue;
        openEnds_.push_back(end);
        addLatentEdges(end, chain.facesOf(end.end == 0 ? 0 : chain.links.size() - 1));
    }
}

void BlendWeb::addEitherWay(BlendWire wire) {
    // It may turn out convex or concave.
    for (int way = 0; way < 2; ++way, std::swap(wire.faces[0], wire.faces[1])) {
        for (const std::uint32_t face : wire.faces)
            wiresOf[face].push_back(static_cast<std::uint32_t>(wires.size()));
        wires.push_back(wire);
    }
}

void BlendWeb::addLatentEdges(const BlendEnd& end, std::span<const std::uint32_t> faces) {
    const Vec3& point = brep.vertices[end.vertex].point;
    std::vector<std::uint32_t> others;
    for (const std::uint32_t id : edgesAt[end.vertex])
        std::ranges::copy(brep.edges[id].faces, std::back_inserter(others));
    for (const std::uint32_t other : sortedUnique(std::move(others))) {
        for (const std::uint32_t face : faces) {
            if (other == none || other == face || std::ranges::any_of(wiresOf[face], [&](std::uint32_t id) {
                    return std::ranges::count(wires[id].vertices, end.vertex) > 0 &&
                           wires[id].across(face) == other;
                }))
                continue;
            const Vec3 way = cross(brep.footOn(face, point).normal, brep.footOn(other, point).normal);
            if (length(way) < leastSharpAngle)
                continue;
            const BrepEdge seed{
                {linePath(point, point + normalize(way)), 0, brep.precision}, {0, 1}, {face, other}};
            addEitherWay({BlendWire::Latent,
                          extendedPath(brep, seed, Vec2(edgeExtensionSetbacks * strip(end.faces[0]).setback)),
                          Vec2(0),
                          seed.faces,
                          0,
                          none,
                          false,
                          {end.vertex, end.vertex}});
        }
    }
}

void BlendWeb::addLooseWire(FacePair faces, const Vec3& point) {
    const Vec3 way =
        unitOrZero(cross(brep.footOn(faces[0], point).normal, brep.footOn(faces[1], point).normal));
    if (way == Vec3(0) || std::ranges::any_of(wiresOf[faces[0]], [&](std::uint32_t id) {
            return wires[id].kind == BlendWire::Loose && wires[id].across(faces[0]) == faces[1] &&
                   wires[id].path.nearest(point).distance < 2 * brep.reach();
        }))
        return;
    const BrepEdge seed{{linePath(point, point + way), 0, brep.precision}, {0, 1}, faces};
    const EdgePath path = extendedPath(brep, seed, Vec2(2 * brep.overhang));
    addEitherWay({BlendWire::Loose, path, {path.from(), path.to()}, faces});
}

std::optional<Vec3> BlendWeb::addEndPlane(const Vec3& point) {
    if (openEnds_.empty())
        return std::nullopt;
    const auto nearest = std::ranges::min_element(
        openEnds_, {}, [&](const BlendEnd& end) { return distance(brep.vertices[end.vertex].point, point); });
    const BlendEnd end = *nearest;
    openEnds_.erase(nearest);
    const BlendChain& chain = chains[strip(end.faces[0]).chain];
    const ChainFoot foot = end.end == 0 ? chain.at(0, 0) : chain.at(chain.links.size() - 1, 1);
    // It faces the material that a convex blend has taken away, and away from what a concave one has added.
    const Axes axes =
        Axes::along(brep.vertices[end.vertex].point, (end.end == 0 ? 1 : -1) * chain.sense * foot.tangent);
    const std::uint32_t face =
        brep.addFace(trueSurface(Analytic{SurfaceKind::Plane, axes}), false, end.faces[0],
                     mixedRole(brep.roleOf(end.faces[0]), static_cast<std::uint32_t>(end.end)));
    edgesOf.resize(brep.faces.size());
    wiresOf.resize(brep.faces.size());
    addLatentEdges(end, std::array{face});
    return axes.origin;
}

std::uint32_t BlendWeb::addWire(BlendWire::Kind kind, EdgePath path, FacePair faces, double gap) {
    const Vec2 own(path.from(), path.to());
    wires.push_back({kind, std::move(path), own, faces, gap});
    return static_cast<std::uint32_t>(wires.size() - 1);
}

std::uint32_t BlendWeb::addStrip(StripFit fit, std::uint32_t chain, double sense, double gap) {
    const FacePair supports = fit.sections[0].faces;
    const auto [low, high] = std::minmax({brep.roleOf(supports[0]), brep.roleOf(supports[1])});
    const std::uint32_t face =
        brep.addFace(fit.surface, fit.reversed, std::ranges::min(supports), mixedRole(low, high));
    BlendStrip made{{}, chain, sense, {0, fit.us.back()}, {0, fit.us.back()}};
    made.tracks = {
        addWire(BlendWire::Track, {backwardsPath(fit.tracks[0]), -made.range.y, 0}, {face, supports[0]}, gap),
        addWire(BlendWire::Track, {fit.tracks[1], 0, made.range.y}, {face, supports[1]}, gap)};
    for (const BlendSection& section : fit.sections) {
        made.width = std::max(made.width, section.width());
        made.setback = std::max(made.setback, section.setback());
    }
    made.box = wires[made.tracks[0]].path.box();
    made.box.add(wires[made.tracks[1]].path.box());
    made.box = grownBy(made.box, std::max(made.width / 2, made.setback));
    made.fit = std::move(fit);
    strips.push_back(std::move(made));
    return face;
}

std::uint32_t BlendWeb::addJoint(const BlendSection& section, FacePair faces, double gap) {
    if (section.width() <= brep.reach())
        return none;
    return addWire(BlendWire::Joint,
                   pathOfProfile(profileOf(brep, section, shape.kind, strip(faces[0]).sense)), faces, gap);
}

void BlendWeb::addRun(BlendRun run, std::uint32_t chain, const SectionFinder& finder,
                      std::vector<BlendEnd>& ends) {
    const BlendChain& guide = chains[chain];
    stuck = stuck ? stuck : run.stuck;
    std::vector<std::uint32_t> faces;
    for (BlendSpan& span : run.spans) {
        const auto halfWay = [&](const BlendSection& a, const BlendSection& b) {
            return finder.between(a, b, 0.5, span.alone);
        };
        faces.push_back(addStrip(fitStrip(brep, std::move(span.sections), halfWay, shape.kind, guide.sense),
                                 chain, guide.sense, span.gap));
        BlendStrip& made = strips.back();
        if (run.closed)
            continue;
        made.own = {parameterAlong(made.fit, run.range.x), parameterAlong(made.fit, run.range.y)};
        wires[made.tracks[0]].own = {-made.own.y, -made.own.x};
        wires[made.tracks[1]].own = made.own;
    }
    for (std::size_t k = run.closed ? 0 : 1; k < faces.size(); ++k) {
        const FacePair pair{faces[(k + faces.size() - 1) % faces.size()], faces[k]};
        const BlendStrip& before = strip(pair[0]);
        const BlendStrip& after = strip(pair[1]);
        wires[before.tracks[1]].next = after.tracks[1];
        wires[after.tracks[0]].next = before.tracks[0];
        strip(pair[0]).joints[1] = strip(pair[1]).joints[0] =
            addJoint(before.fit.sections.back(), pair, run.spans[k].gap);
        // Where it is a spline, a blend is one face for as long as it touches the same two.
        if (before.supports() == after.supports() ||
            (before.fit.surface == before.fit.net && after.fit.surface == after.fit.net &&
             std::ranges::all_of(std::array{0U, 1U}, [&](unsigned side) {
                 return brep.faces[before.supports()[side]].identity ==
                        brep.faces[after.supports()[side]].identity;
             })))
            brep.faces[pair[1]].identity = brep.faces[pair[0]].identity;
        if (before.fit.sections[0].touchesSame(after.fit.sections[0]) &&
            before.fit.surface != before.fit.net && before.fit.surface->kind() == after.fit.surface->kind()) {
            brep.faces[pair[1]].extended = brep.faces[pair[1]].surface = brep.faces[pair[0]].surface;
            brep.faces[pair[1]].reversed = brep.faces[pair[0]].reversed;
        }
    }
    for (std::size_t end = 0; end < 2 && !faces.empty(); ++end, std::ranges::reverse(faces)) {
        if (run.atEnd[end] && guide.runsOut[end])
            wires[strip(faces[0]).tracks[end]].next = strip(faces[0]).tracks[1 - end];
        else if (run.atEnd[end])
            ends.push_back({faces, end, guide.ends[end]});
    }
}

BlendSection BlendWeb::sectionOf(const BlendStrip& strip, double u) const {
    const std::vector<double>& us = strip.fit.us;
    BlendSection section = strip.fit.sections[static_cast<std::size_t>(
        std::ranges::min_element(us, {}, [&](double each) { return std::abs(each - u); }) - us.begin())];
    const Vec3 before = section.middle();
    for (std::size_t side = 0; side < 2; ++side) {
        section.feet[side].normal = strip.fit.net->at({u, side == 0 ? 1 : 0}).normal;
        section.moveContact(brep, side, strip.fit.tracks[side]->at(u).point);
    }
    section.guide.point += section.middle() - before;
    return section;
}

void BlendWeb::gatherWires() {
    edgesOf.resize(brep.faces.size());
    wiresOf.resize(brep.faces.size());
    for (std::uint32_t id = 0; id < wires.size(); ++id) {
        BlendWire& wire = wires[id];
        double setback = 0;
        for (const BlendStrip& each : strips)
            setback =
                std::max(setback, !each.dropped && boxesMeet(each.box, wire.path.box()) ? each.setback : 0);
        if (wire.kind == BlendWire::Edge ? setback == 0 : wire.dropped || wire.path.length() <= brep.reach())
            continue;
        for (const std::uint32_t face : wire.faces) {
            if (face != none)
                wiresOf[face].push_back(id);
        }
        if (wire.kind != BlendWire::Edge)
            continue;
        const BrepEdge& edge = brep.edges[id];
        wire.gap = brep.gapOf(edge);
        Vec2 lengths(0);
        for (std::size_t end = 0; end < 2 && !wire.dropped; ++end) {
            const std::uint32_t vertex = edge.vertices[end];
            if (std::ranges::any_of(edgesAt[vertex],
                                    [&](std::uint32_t other) { return wires[other].dropped; }) ||
                buryingFace(brep.vertices[vertex].point, 2, {none, none}) != none)
                lengths[static_cast<int>(end)] = std::min(edgeExtensionSetbacks * setback, brep.size);
        }
        wire.path = extendedPath(brep, edge, lengths);
    }
}

std::optional<double> BlendWeb::placeOn(const BlendStrip& strip, const Vec3& point, double margin) const {
    if (strip.dropped || strip.box.distanceTo(point) > margin)
        return std::nullopt;
    if (strip.fit.net) {
        const Foot foot = strip.fit.net->nearest(point, brep.precision);
        const double u = foot.uv.x;
        if (distance(foot.on.point, point) > margin || u < strip.range.x - margin ||
            u > strip.range.y + margin)
            return std::nullopt;
        return std::max({0.0, strip.own.x - u, u - strip.own.y});
    }
    const std::uint32_t face = faceOf(strip);
    const Vec3 normal = brep.footOn(face, point).normal;
    const bool inside = std::ranges::all_of(wiresOf[face], [&](std::uint32_t id) {
        const CurveFoot foot = wires[id].path.nearest(point);
        return (wires[id].faces[0] == face ? 1 : -1) * dot(point - foot.point, cross(normal, foot.tangent)) >=
               -margin;
    });
    return inside ? std::optional(0.0) : std::nullopt;
}

bool BlendWeb::buries(const BlendStrip& strip, const Vec3& point, double setbacks) const {
    if (strip.dropped || !strip.fit.net || strip.box.distanceTo(point) > 0)
        return false;
    const double margin = 2 * brep.reach() + wires[strip.tracks[0]].gap;
    FacePair supports = strip.supports();
    for (std::size_t side = 0; side < 2; ++side) {
        if (const std::shared_ptr<const Cliff>& cliff = strip.fit.sections[0].cliffs[side])
            supports[side] = cliff->face;
    }
    for (const std::uint32_t face : supports) {
        if (brep.faces[face].surface->as<Analytic>() != nullptr &&
            strip.sense * brep.heightOver(face, point) > margin)
            return false;
    }
    if (strip.fit.surface != strip.fit.net &&
        strip.sense * brep.heightOver(faceOf(strip), point) < -brep.precision)
        return false;
    const Foot foot = strip.fit.net->nearest(point, brep.precision);
    const double u = foot.uv.x;
    const double height = strip.sense * dot(point - foot.on.point, foot.normal);
    if (height < -brep.precision || height > strip.setback ||
        std::min(foot.uv.y, 1 - foot.uv.y) * length(foot.on.dv) <= margin ||
        length(cross(point - foot.on.point, foot.normal)) > margin + height / 100 ||
        u < std::max(strip.range.x, strip.own.x - setbacks * strip.setback) - margin ||
        u > std::min(strip.range.y, strip.own.y + setbacks * strip.setback) + margin)
        return false;
    // A file's own gaps may put a point of a face a little over it.
    return std::ranges::all_of(supports, [&](std::uint32_t face) {
        return strip.sense * brep.heightOver(face, point) <= margin + strip.width / 1000;
    });
}

std::uint32_t BlendWeb::buryingFace(const Vec3& point, double setbacks, FacePair apartFrom) const {
    for (const BlendStrip& each : strips) {
        if (std::ranges::count(apartFrom, faceOf(each)) == 0 && buries(each, point, setbacks))
            return faceOf(each);
    }
    return none;
}

bool BlendWeb::shareVertex(const BlendStrip& a, const BlendStrip& b) const {
    return a.chain == b.chain || std::ranges::find_first_of(chains[a.chain].ends, chains[b.chain].ends) !=
                                     chains[a.chain].ends.end();
}

} // namespace loftsman
