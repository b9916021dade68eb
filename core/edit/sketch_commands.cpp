#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/build/shapes.hpp"
#include "core/edit/curve_source.hpp"
#include "core/edit/import.hpp"
#include "core/sketch/lettering.hpp"
#include "core/sketch/rework.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Through the origin. Those across X and Y are seen from the side and the front.
Plane takePlane(Arguments& args) {
    Vec3 normal(0, 0, 1);
    if (std::optional<Arguments> axis = args.option("--axis", 1))
        normal = std::array{Vec3(1, 0, 0), Vec3(0, -1, 0), normal}[static_cast<std::size_t>(axis->axis())];
    if (std::optional<Arguments> given = args.option("--normal", 3))
        normal = unitOrZero(given->vector("normal"));
    if (normal == Vec3(0))
        throw Error("the normal cannot be zero");
    std::optional<Arguments> at = args.option("--at", 1);
    return Plane::facing(at ? at->point() : Vec3(0), normal);
}

/// Several are named NAME.1, NAME.2 and so on.
void addProfiles(Call& call, const std::string& name, const std::vector<Profile>& profiles) {
    std::vector<Curve> curves;
    curves.reserve(profiles.size());
    for (const Profile& profile : profiles)
        curves.push_back(
            curveOf(profile, profiles.size() == 1 ? name : fmt::format("{}.{}", name, curves.size() + 1)));
    addNewCurves(call.editor, curves);
}

template <std::vector<Profile> (*Make)(Arguments&, Plane)>
void addShape(Call& call) {
    const Plane plane = takePlane(call.args);
    const std::string name = asUtf8(call.args.word("name"));
    addProfiles(call, name, Make(call.args, plane));
}

std::vector<Profile> makeCircle(Arguments& args, Plane plane) {
    plane.origin = args.point();
    return {circle(plane, args.number("radius"))};
}

std::vector<Profile> makeArc(Arguments& args, Plane /*unused*/) {
    const std::array points{args.point(), args.point(), args.point()};
    return {arcThrough(points[0], points[1], points[2])};
}

std::vector<Profile> makeRectangle(Arguments& args, Plane plane) {
    std::optional<Arguments> round = args.option("--round", 1);
    plane.origin = args.point();
    return {rectangle(plane, Vec2{args.number("width"), args.number("height")},
                      Vec2(round ? round->number("radius") : 0))};
}

std::vector<Profile> makeHelix(Arguments& args, Plane plane) {
    const Vec3 sizes{args.number("radius"), args.number("pitch"), args.number("number of turns")};
    return {helix(plane, sizes.x, sizes.y, sizes.z)};
}

std::vector<Profile> makeText(Arguments& args, Plane plane) {
    std::optional<Arguments> font = args.option("--font", 1);
    const std::string words = args.word("text");
    return lettering(plane, words, args.number("height"), font ? font->word("font file") : "");
}

/// The results take the places of the curves, in turn. Any more, and those of edges, are added.
void replaceCurves(Call& call, const std::vector<CurveSource>& sources, const std::vector<Profile>& results,
                   bool keep = false) {
    std::vector<std::uint32_t> places;
    for (const CurveSource& source : sources) {
        if (!keep && source.curve != none && std::count(places.begin(), places.end(), source.curve) == 0)
            places.push_back(source.curve);
    }
    const std::vector<std::uint32_t> gone = sortedUnique(std::vector(
        places.begin() + static_cast<std::ptrdiff_t>(std::min(places.size(), results.size())), places.end()));
    Selection made;
    call.editor.selection = {};
    call.editor.editRest([&](Document& document) {
        std::vector<Curve>& curves = document.curves;
        for (std::size_t k = 0; k < results.size(); ++k) {
            if (k < places.size())
                curves[places[k]] = curveOf(results[k], curves[places[k]].name);
            else
                curves.push_back(curveOf(
                    results[k], freeCurveName(curves, sources[0].curve == none ? "Edge" : sources[0].name)));
            const auto index = static_cast<std::uint32_t>(k < places.size() ? places[k] : curves.size() - 1);
            made.curves.push_back(
                index -
                static_cast<std::uint32_t>(std::lower_bound(gone.begin(), gone.end(), index) - gone.begin()));
        }
        for (auto curve = gone.rbegin(); curve != gone.rend(); ++curve)
            curves.erase(curves.begin() + *curve);
    });
    call.editor.selection = made;
}

void joinCurves(Call& call) {
    const std::vector<CurveSource> sources = takeCurves(call);
    const std::vector<Profile> profiles = profilesOf(sources);
    const std::vector<Profile> joined =
        joinEndToEnd(profiles, relativeMeetingGap * hullOf(profiles).diagonal());
    if (joined.size() > 1) {
        const Profile& first = joined[0];
        std::pair nearest(infinity, std::size_t{1});
        for (std::size_t k = 1; k < joined.size(); ++k) {
            for (const Vec3& end : {joined[k].start(), joined[k].end()})
                nearest = std::min(nearest,
                                   {std::min(distance(end, first.start()), distance(end, first.end())), k});
        }
        const Vec3 place = distanceTo(joined[nearest.second], first.start()) <
                                   distanceTo(joined[nearest.second], first.end())
                               ? first.start()
                               : first.end();
        throw Error(first.closed ? "some of the curves close a loop, and the others are left over"
                                 : fmt::format("the curves do not meet: there is a gap of {:.3g} at {}",
                                               nearest.first, placeText(place)));
    }
    replaceCurves(call, sources, joined);
}

void roundCurves(Call& call) {
    const std::vector<CurveSource> sources = takeCurves(call, 1);
    const double radius = call.args.number("radius");
    std::vector<Profile> results = profilesOf(sources);
    for (Profile& result : results)
        result = withRoundCorners(result, radius);
    replaceCurves(call, sources, results);
}

void offsetCurves(Call& call) {
    const bool sharp = call.args.flag("--sharp");
    const bool copy = call.args.flag("--copy");
    const std::vector<CurveSource> sources = takeCurves(call, 1);
    const double offset = call.args.number("distance");
    std::vector<Profile> results(sources.size());
    for (std::size_t k = 0; k < sources.size(); ++k) {
        const std::vector<Profile> parallels = parallelCurves(sources[k].profile, offset, sharp);
        results[k] = parallels[0];
        results.insert(results.end(), parallels.begin() + 1, parallels.end());
    }
    if (results.size() > sources.size())
        call.reply.warnings.push_back(fmt::format("the parallel falls into {} curves", results.size()));
    replaceCurves(call, sources, results, copy);
}

} // namespace

std::vector<Command> sketchCommands() {
    return {
        {"circle", "NAME CENTRE RADIUS [PLANE]", "Adds a circle.", addShape<makeCircle>},
        {"arc", "NAME START THROUGH END", "Adds the arc through three points.", addShape<makeArc>},
        {"rectangle", "NAME CENTRE WIDTH HEIGHT [--round R] [PLANE]", "Adds a rectangle.",
         addShape<makeRectangle>},
        {"helix", "NAME RADIUS PITCH TURNS [--at CENTRE] [PLANE]",
         "Adds a right-handed helix, from (RADIUS, 0, 0) upward; negative turns make it left-handed.",
         addShape<makeHelix>},
        {"text", "NAME WORDS HEIGHT [--font FILE] [--at POINT] [PLANE]",
         "Adds the outlines of letters, with capitals of that height, as NAME.1, NAME.2 and so on.",
         addShape<makeText>},
        {"curve-join", "CURVE...", "Makes one curve of several that meet end to end, or of edges.",
         joinCurves},
        {"curve-round", "CURVE... R", "Rounds every corner.", roundCurves},
        {"curve-offset", "CURVE... D [--sharp] [--copy]",
         "Replaces a flat curve by its parallel: outside it if it is closed, and otherwise on its right. "
         "Corners are rounded unless --sharp.",
         offsetCurves},
    };
}

} // namespace loftsman
