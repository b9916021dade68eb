#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/build/shapes.hpp"
#include "core/commands/table.hpp"
#include "core/curve/joints.hpp"
#include "core/edit/import.hpp"
#include "core/script/curve_source.hpp"
#include "core/sketch/lettering.hpp"
#include "core/sketch/rework.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Those across X and Y are seen from the side and the front.
Plane planeOf(const Given& given, const Vec3& origin) {
    const std::array axes{Vec3(1, 0, 0), Vec3(0, -1, 0), Vec3(0, 0, 1)};
    const Vec3 normal =
        given.has("--normal") ? unitOrZero(given.vector("--normal")) : axes[given.whole("--axis")];
    if (normal == Vec3(0))
        throw Error("the normal cannot be zero");
    return Plane::facing(origin, normal);
}

template <std::vector<Profile> (*Make)(const Given&)>
void addShape(Call& call, const Given& given) {
    addProfiles(call, asUtf8(given.word("name")), Make(given));
}

std::vector<Profile> makeCircle(const Given& given) {
    return {circle(planeOf(given, given.vector("at")), given.number("radius"))};
}

std::vector<Profile> makeArc(const Given& given) {
    return {arcThrough(given.vector("start"), given.vector("through"), given.vector("end"))};
}

std::vector<Profile> makeRectangle(const Given& given) {
    return {rectangle(planeOf(given, given.vector("at")), {given.number("width"), given.number("height")},
                      Vec2(given.number("--round")))};
}

std::vector<Profile> makePolygon(const Given& given) {
    const Plane plane = planeOf(given, given.vector("at"));
    std::vector<Vec3> corners(given.whole("sides"));
    for (std::size_t k = 0; k < corners.size(); ++k) {
        const double angle = 2 * pi * static_cast<double>(k) / static_cast<double>(corners.size());
        corners[k] = plane.toSpace(given.number("radius") * Vec3(std::cos(angle), std::sin(angle), 0));
    }
    return {Profile::polyline(corners, true)};
}

std::vector<Profile> makeEllipse(const Given& given) {
    const Plane plane = planeOf(given, given.vector("at"));
    const Vec3 radii(given.number("a"), given.number("b"), 0);
    return {circle({}, 1).mapped([&](const Vec3& point) { return plane.toSpace(radii * point); })};
}

std::vector<Profile> makeHelix(const Given& given) {
    return {helix(planeOf(given, given.vector("--at")), given.number("radius"), given.number("pitch"),
                  given.number("turns"))};
}

std::vector<Profile> makeText(const Given& given) {
    return lettering(planeOf(given, given.vector("--at")), given.word("words"), given.number("height"),
                     given.has("--font") ? given.word("--font") : "");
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

void joinCurves(Call& call, const Given& given) {
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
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

/// Where points of a curve are selected, only the corners at those change.
void finishCorners(Call& call, const Given& given, const CornerShape& shape) {
    const Editor& editor = call.editor;
    const std::vector<CurveSource> sources = curvesOf(editor, given);
    std::vector<Profile> results;
    for (const CurveSource& source : sources) {
        std::vector<Vec3> only;
        for (const CurveHandle& handle : editor.selection.handles) {
            if (handle.curve == source.curve && (editor.version > 2 || shape.flat))
                only.push_back(handlePosition(editor.document().curves[handle.curve], handle.index));
        }
        results.push_back(withFinishedCorners(source.profile, shape, only));
    }
    replaceCurves(call, sources, results);
}

void offsetCurves(Call& call, const Given& given) {
    const bool sharp = given.has("--sharp");
    const bool copy = given.has("--copy");
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    const double offset = given.number("distance");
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

Suggestions suggestForOffset(const Occasion& occasion) {
    return {
        {"distance", fmt::format("{}", occasion.roundSize(1.0 / 30))}, {"--sharp", "on"}, {"--copy", "on"}};
}

} // namespace

void addProfiles(Call& call, const std::string& name, const std::vector<Profile>& profiles) {
    std::vector<Curve> curves;
    curves.reserve(profiles.size());
    for (const Profile& profile : profiles)
        curves.push_back(
            curveOf(profile, profiles.size() == 1 ? name : fmt::format("{}.{}", name, curves.size() + 1)));
    addNewCurves(call.editor, curves);
}

std::vector<Declaration> sketchDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    constexpr std::string_view group = "Curve from curves";
    const Parameter name("name", Name);
    const Parameter centre = Parameter("at", Point).called("centre").shownAs("CENTRE");
    const Parameter at = Parameter("--at", Point, "Where its origin is.").called("place").otherwise("0,0,0");
    const Parameter axis =
        Parameter("--axis", axisWords, "The axis that its plane is across.").otherwise("z");
    const Parameter normal("--normal", Direction, "That of its plane, in place of an axis.");
    const Parameter curves = Parameter("curves", Curves).repeated(1).called("name of the curve");
    return {
        {"circle",
         "Adds a circle.",
         {name, centre, {"radius", Length}, axis, normal, at.ignored()},
         addShape<makeCircle>,
         Light | HasSketch},
        {"arc",
         "Adds the arc through three points.",
         {name, Parameter("start", Point).shownAs("START"),
          Parameter("through", Point).called("point").shownAs("THROUGH"),
          Parameter("end", Point).shownAs("END"), axis.ignored(), normal.ignored(), at.ignored()},
         addShape<makeArc>,
         Light | HasSketch},
        {"rectangle",
         "Adds a rectangle.",
         {name,
          centre,
          {"width", Length},
          {"height", Length},
          Parameter("--round", Length, "The radius of its corners.")
              .called("radius")
              .shownAs("R")
              .otherwise("0"),
          axis,
          normal,
          at.ignored()},
         addShape<makeRectangle>,
         Light | HasSketch},
        {"polygon",
         "Adds a regular polygon with its corners at that radius.",
         {name, centre, Parameter("radius", Length).aboveZero(),
          Parameter("sides", Count).within(3, 1000).called("number of sides").shownAs("N"), axis, normal},
         addShape<makePolygon>,
         Light | HasSketch},
        {"ellipse",
         "Adds an ellipse with those two radii.",
         {name, centre, Parameter("a", Length).aboveZero().called("first radius"),
          Parameter("b", Length).aboveZero().called("second radius"), axis, normal},
         addShape<makeEllipse>,
         Light | HasSketch},
        {"helix",
         "Adds a right-handed helix, from (RADIUS, 0, 0) upward; negative turns make it left-handed.",
         {name,
          {"radius", Length},
          {"pitch", Length, "How far one turn rises."},
          Parameter("turns", Number).called("number of turns"),
          at,
          axis,
          normal},
         addShape<makeHelix>,
         Light | HasSketch},
        {"text",
         "Adds the outlines of letters, with capitals of that height, as NAME.1, NAME.2 and so on.",
         {name,
          Parameter("words", Word).called("text"),
          {"height", Length},
          Parameter("--font", File, "A TrueType or OpenType file.").called("font file").shownAs("FILE"),
          at,
          axis,
          normal},
         addShape<makeText>,
         Light | HasSketch},
        {"curve-join",
         "Makes one curve of several that meet end to end, or of edges.",
         {curves},
         joinCurves,
         Light,
         Declaration::Nothing,
         {group, "Join", "Makes one curve of several."}},
        {"curve-round",
         "Rounds the selected corners, or all.",
         {curves, Parameter("radius", Length).shownAs("R")},
         [](Call& call, const Given& given) { finishCorners(call, given, {given.number("radius")}); },
         Light,
         Declaration::Nothing,
         {group, "Round", "Puts an arc in the selected corners, or in all."}},
        {"curve-chamfer",
         "Cuts off the selected corners, or all, at a distance along both sides.",
         {curves, Parameter("distance", Length).aboveZero().shownAs("D")},
         [](Call& call, const Given& given) {
             finishCorners(call, given, {given.number("distance"), true});
         },
         Light,
         Declaration::Nothing,
         {group, "Chamfer", "Cuts off the selected corners, or all."}},
        {"curve-offset",
         "Replaces a flat curve by its parallel: outside it if it is closed, and otherwise on its right.",
         {curves,
          Parameter("distance", Length).shownAs("D"),
          {"--sharp", Flag, "Sharp corners, and not round ones."},
          {"--copy", Flag, "Keep the original."}},
         offsetCurves,
         Light,
         Declaration::Nothing,
         {group, "Offset", "Makes a parallel curve.", suggestForOffset}},
    };
}

} // namespace loftsman
