#include "core/blend/halts.hpp"

#include "core/base/roots.hpp"

namespace loftsman {
namespace {

/// In setbacks: so far beyond its edge, a blend is likely still to be there.
constexpr double likelySetbacks = 2;

/// Of a wire of the face on the right.
std::optional<Halt::Urge> urgeAt(const BlendWeb& web, const BlendWire& wire, double t, FacePair faces,
                                 bool onTrack) {
    const double margin = web.brep.reach() + wire.gap;
    const double beyond = distance(
        wire.path.pointAt(t), wire.path.pointAt(std::clamp(t, std::min(wire.own.x, wire.own.y), wire.own.y)));
    if (web.isStrip(faces[1]))
        return Halt::Certain;
    if (wire.kind == BlendWire::Track) {
        const BlendStrip& other = web.strip(wire.faces[0]);
        const BlendChain& chain = web.chains[other.chain];
        const std::uint32_t start = chain.ends[&wire - web.wires.data() == other.tracks[1] ? 0 : 1];
        const bool near = t >= wire.own.x - margin || !other.fit.net || chain.closed ||
                          other.chain == web.strip(faces[0]).chain ||
                          std::ranges::count(web.chains[web.strip(faces[0]).chain].ends, start) > 0;
        return near && mayArrive(web, wire, faces[1], t) ? Halt::Likely : Halt::Unlikely;
    }
    if (wire.kind == BlendWire::Loose)
        return Halt::Likely;
    if (beyond <= margin && wire.kind == BlendWire::Edge)
        return Halt::Certain;
    if (!mayArrive(web, wire, faces[1], t))
        return std::nullopt;
    const std::uint32_t vertex = wire.vertices[t < wire.own.x ? 0 : 1];
    const bool ends = std::ranges::count(web.chains[web.strip(faces[0]).chain].ends, vertex) > 0;
    return !onTrack || ends ? Halt::Likely : Halt::Unlikely;
}

bool areJoined(const BlendWeb& web, std::uint32_t strip, std::uint32_t face) {
    return strip == face || std::ranges::any_of(web.wiresOf[strip], [&](std::uint32_t id) {
               return web.wires[id].across(strip) == face;
           });
}

} // namespace

bool mayArrive(const BlendWeb& web, const BlendWire& wire, std::uint32_t face, double t) {
    const bool forwards = wire.faces[0] == face;
    const double start = forwards ? wire.own.x : wire.own.y;
    return (forwards ? t >= start : t <= start) ||
           distance(wire.path.pointAt(t),
                    wire.path.pointAt(std::clamp(start, wire.path.from(), wire.path.to()))) <=
               web.brep.reach() + wire.gap;
}

std::vector<double> piercings(const Brep& brep, const EdgePath& path, std::uint32_t face, const Box& box,
                              double step) {
    std::vector<double> found;
    std::optional<Vec2> last;
    std::optional<Vec2> guess;
    double away = 0; // from the surface, at the latest place
    double lastAway = 0;
    Vec3 clear(0); // no point of the surface is within the clearance of it
    double clearance = 0;
    const auto height = [&](double t) {
        const Foot foot = brep.footOn(face, path.pointAt(t), guess);
        away = distance(foot.on.point, path.pointAt(t));
        clear = path.pointAt(t);
        clearance = guess ? 0 : away;
        // From farther off, the next foot may be anywhere.
        guess = away < 8 * step ? std::optional(foot.uv) : std::nullopt;
        return dot(path.pointAt(t) - foot.on.point, foot.normal);
    };
    for (const double t : path.samples(step, box)) {
        if (box.distanceTo(path.pointAt(t)) > step) {
            last = guess = std::nullopt;
            continue;
        }
        if (distance(path.pointAt(t), clear) + 2 * step < clearance)
            continue;
        // Surfaces that only touch, or are one, do not pierce each other.
        const Vec2 next(t, height(t));
        if (std::abs(next.y) < 3 * brep.precision)
            continue;
        // Far off, the side changes where the nearest point jumps.
        const bool near = last && lastAway + away <= 2 * std::abs(path.lengthTo(t) - path.lengthTo(last->x));
        lastAway = away;
        if (near && (last->y < 0) != (next.y < 0)) {
            const double root = rootBetween(height, *last, next, 0.01 * brep.precision);
            if (std::abs(height(root)) <= brep.precision)
                found.push_back(root);
        }
        last = next;
    }
    return found;
}

std::vector<Halt> haltsAlong(const BlendWeb& web, const EdgePath& path, FacePair faces, std::uint32_t track) {
    const Brep& brep = web.brep;
    const BlendStrip& own = web.strip(faces[0]);
    std::vector<Halt> halts;
    for (std::size_t side = track != none ? 1 : 0; side < 2; ++side) {
        for (const std::uint32_t id : web.wiresOf[faces[side]]) {
            const BlendWire& wire = web.wires[id];
            // A crossing is tangent to the wires that lead to a face that its blend touches. It meets them
            // only where the track does, which is found on the track.
            const bool touches =
                track == none && web.isStrip(faces[1 - side]) && wire.across(faces[side]) != none &&
                std::ranges::count(web.strip(faces[1 - side]).supports(), wire.across(faces[side])) > 0;
            if (id == track || touches || (side == 1 && wire.across(faces[1]) == faces[0] && track == none) ||
                (track != none && wire.dropped))
                continue;
            for (const Vec2 ts : path.crossings(wire.path, brep.reach() + 2 * wire.gap)) {
                const std::optional<Halt::Urge> urge =
                    side == 0 ? Halt::Certain : urgeAt(web, wire, ts.y, faces, track != none);
                if (urge)
                    halts.push_back({ts.x, path.pointAt(ts.x),
                                     distance(path.pointAt(ts.x), wire.path.pointAt(ts.y)) + wire.gap, *urge,
                                     wire.dropped ? none : wire.across(faces[side])});
            }
        }
    }
    // A track on a cliff is on the face that has ended there too.
    for (std::size_t side = 0; side < 2 && track != none; ++side) {
        const Cliff* cliff = own.tracks[side] == track ? own.fit.sections[0].cliffs[side].get() : nullptr;
        for (const std::uint32_t id :
             cliff != nullptr ? std::span(web.wiresOf[cliff->face]) : std::span<const std::uint32_t>()) {
            const BlendWire& wire = web.wires[id];
            for (const Vec2 ts : path.crossings(wire.path, brep.reach() + 2 * wire.gap)) {
                if (!wire.dropped && wire.vertices[0] != none && mayArrive(web, wire, cliff->face, ts.y))
                    halts.push_back(
                        {ts.x, path.pointAt(ts.x), wire.gap, Halt::Likely, wire.across(cliff->face)});
            }
        }
    }
    for (const BlendStrip& other : web.strips) {
        const std::uint32_t face = web.faceOf(other);
        if (other.dropped || !boxesMeet(other.box, path.box()) || areJoined(web, face, faces[0]) ||
            areJoined(web, face, faces[1]))
            continue;
        for (const double t : piercings(brep, path, face, other.box, other.width / 4)) {
            if (const std::optional<double> beyond = web.placeOn(other, path.pointAt(t), 2 * brep.reach()))
                halts.push_back({t, path.pointAt(t), 0,
                                 *beyond <= likelySetbacks * other.setback ? Halt::Likely : Halt::Unlikely,
                                 face, true});
        }
    }
    std::ranges::sort(halts, {}, &Halt::t);
    return halts;
}

} // namespace loftsman
