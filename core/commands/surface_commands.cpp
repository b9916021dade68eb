#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/build/from_curves.hpp"
#include "core/build/holes.hpp"
#include "core/build/outline.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/commands/new_surfaces.hpp"
#include "core/commands/operands.hpp"
#include "core/commands/table.hpp"
#include "core/script/curve_source.hpp"
#include "core/surface/orientation.hpp"
#include "core/surfacing/extrusions.hpp"

#include <fmt/core.h>

#include <utility>

namespace loftsman {
namespace {

std::vector<bool> edgesAmong(std::span<const CurveSource> sources) {
    std::vector<bool> edges(sources.size());
    std::transform(sources.begin(), sources.end(), edges.begin(),
                   [](const CurveSource& source) { return !source.sides.empty(); });
    return edges;
}

void revolveCommand(Call& call, const Given& given) {
    const bool cap = given.has("--cap");
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    const std::vector<Profile> profiles = profilesOf(sources);
    const int axis = given.whole<int>("axis");
    const double degrees = given.number("degrees");
    const double share = given.number("--tolerance");
    Model made;
    for (const Profile& profile :
         profiles.size() > 1 ? joinEndToEnd(profiles, relativeMeetingGap * hullOf(profiles).diagonal())
                             : profiles) {
        const std::optional<Vec3> crossing = axisCrossing(profile, axis);
        // Only a surface that is open can still be of use.
        const Vec3 ends = glm::abs(profile.start()) + glm::abs(profile.end());
        if (crossing && (cap || (std::abs(degrees) == 360 && (profile.closed || length(ends) == ends[axis]))))
            throw Error("the curve crosses the axis at " + placeText(*crossing) +
                        ", so the solid would pass through itself");
        if (crossing)
            call.reply.warnings.push_back("the curve crosses the axis at " + placeText(*crossing) +
                                          ", where the surface passes through itself");
        append(made, revolve(profile, axis, degrees, share, cap));
    }
    addSurface(call, std::move(made), sources);
}

/// Leaves out open curves among closed ones. One that runs round a closed curve is an outline with a gap, and
/// stays to be refused.
std::vector<Profile> withoutStrays(Call& call, std::vector<Profile> profiles) {
    std::vector<Profile> open = joinEndToEnd(profiles, relativeMeetingGap * hullOf(profiles).diagonal());
    std::vector<Profile> closed;
    std::ranges::copy_if(open, std::back_inserter(closed), &Profile::closed);
    std::erase_if(open, [](const Profile& each) { return each.closed; });
    const auto runsRoundOne = [&](Profile chain) {
        chain.cubics.push_back(straightCubic(chain.end(), chain.start()));
        const std::optional<Plane> plane = planeOf(chain);
        return plane && std::ranges::any_of(closed, [&](const Profile& loop) {
                   const Profile flat = plane->flattened(chain);
                   return std::ranges::all_of(plane->flattened(loop).cubics, [&](const Cubic& cubic) {
                       return windingAround(flat, cubic[0]) != 0;
                   });
               });
    };
    if (open.empty() || closed.empty() || std::ranges::any_of(open, runsRoundOne))
        return profiles;
    call.reply.warnings.push_back(fmt::format(
        "left out {}, which cannot be capped; the first runs from {} to {}",
        counted(open.size(), "open curve"), placeText(open[0].start()), placeText(open[0].end())));
    return closed;
}

void extrudeCommand(Call& call, const Given& given) {
    const bool combines = given.has("--cut") || given.has("--join");
    const bool cap = given.has("--cap") || combines;
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    const Vec3 offset = given.vector("offset");
    for (const CurveSource& source : sources) {
        const std::optional<Plane> plane = planeOf(source.profile);
        if (!cap && source.profile.closed && plane && plane->holds(source.profile) &&
            std::abs(dot(plane->normal(), offset)) < 1e-9 * length(offset))
            call.reply.warnings.push_back("the offset lies in the plane of the curve at " +
                                          placeText(source.profile.start()) +
                                          ", so the surface is flat and encloses nothing");
    }
    if (combines || given.has("--both") || given.has("--taper")) {
        if (given.has("--cut") && given.has("--join"))
            throw Error("it can cut a part or join one, but not both");
        Model made = extrusionOf(cap ? withoutStrays(call, profilesOf(sources)) : profilesOf(sources),
                                 {offset, cap, given.has("--both"), given.numberIfAny("--taper").value_or(0)},
                                 call.stage.part(0, 0.3));
        if (combines)
            combineWithTool(call, partNamed(call, given.word(given.has("--cut") ? "--cut" : "--join")),
                            std::move(made), given.has("--cut") ? Boolean::Difference : Boolean::Union,
                            call.stage.part(0.3, 1));
        else
            addSoundSurface(call, std::move(made), {{.name = sources[0].name}});
        return;
    }
    // A solid of its own is not joined to the edges that it is made from.
    std::vector<CurveSource> used = sources;
    for (CurveSource& source : cap ? std::span(used) : std::span<CurveSource>())
        source.sides.clear();
    addSurface(call,
               extrudeAll(cap ? withoutStrays(call, profilesOf(sources)) : profilesOf(sources), offset, cap),
               used);
}

/// `way` is 1 at the start of the loft, and -1 at its end.
Lean leanOf(Call& call, const Given& given, std::string_view option, const CurveSource& section,
            const CurveSource& next, double way, std::vector<Profile>& tangentTo) {
    if (!given.has(option))
        return {};
    Vec3 direction(0);
    const std::string word = given.numbers(option).empty() ? given.word(option) : "";
    if (word == "tangent") {
        if (section.sides.empty())
            throw Error(inQuotes(section.name) +
                        " is not an edge of the model, so there is nothing to be tangent to");
        tangentTo.push_back(section.profile);
        return [&model = call.editor.model(), sides = section.sides](const Profile& cut) {
            return leanAlong(model, sides, cut);
        };
    }
    if (word == "normal") {
        direction = section.profile.normal();
        direction *= dot(direction, next.profile.centre() - section.profile.centre()) < 0 ? -1 : 1;
    } else {
        direction = way * unitOrZero(given.vector(option));
    }
    if (direction == Vec3(0))
        throw Error(word == "normal" ? inQuotes(section.name) + " is straight, and has no normal"
                                     : "the direction cannot be zero");
    return [direction](const Profile& cut) {
        return cut.mapped([&](const Vec3& /*point*/) { return direction; });
    };
}

void loftCommand(Call& call, const Given& given) {
    LoftOptions options{given.has("--closed"), given.has("--cap"), given.has("--uniform"),
                        given.has("--straight")};
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    std::vector<Profile> tangentTo;
    if (sources.size() > 1)
        options.ends = {leanOf(call, given, "--start", sources[0], sources[1], 1, tangentTo),
                        leanOf(call, given, "--end", sources.back(), sources.end()[-2], -1, tangentTo)};
    if (std::optional<Model> holed =
            call.editor.version > 2 ? loftWithHoles(profilesOf(sources), options) : std::nullopt) {
        addSoundSurface(call, std::move(*holed), {{.name = sources[0].name}});
        return;
    }
    options.exact = edgesAmong(sources);
    // An end that is an open edge is closed by what it is joined to.
    const bool joined = options.exact.front() || options.exact.back();
    const bool cap = joined && std::exchange(options.cap, false);
    Model made = loft(profilesOf(sources), options);
    for (const CurveSource& end : {sources.front(), sources.back()}) {
        if (cap && end.sides.empty() && !options.loop)
            closeHoles(made,
                       openSidesAlong(made, Topology(made), {&end.profile, 1}, Profile::fitTolerance * 10),
                       HoleCaps::Plain);
    }
    addSurface(call, std::move(made), sources, tangentTo.empty() ? std::nullopt : std::optional(tangentTo));
}

void sweepCommand(Call& call, const Given& given) {
    const bool cap = given.has("--cap");
    const bool upright = given.has("--upright");
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    if (sources.size() != 2 && (sources.size() != 3 || upright))
        throw Error(upright ? "an upright sweep takes a profile and one rail"
                            : "a sweep takes a profile, and one rail or two");
    addSurface(call,
               sources.size() == 2
                   ? sweep(sources[0].profile, sources[1].profile, cap,
                           upright ? std::optional(given.whole<int>("--upright")) : std::nullopt)
                   : sweepBetween(sources[0].profile, {sources[1].profile, sources[2].profile}, cap,
                                  edgesAmong(std::span(sources).subspan(1))),
               cap ? std::vector<CurveSource>{{.name = sources[0].name}} : sources);
}

void fillCommand(Call& call, const Given& given) {
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    Model made = fill(profilesOf(sources));
    const bool converted = made.faces[0].source != none;
    addSurface(call, std::move(made), sources,
               converted ? std::optional(std::vector<Profile>()) : std::nullopt);
}

void capCommand(Call& call, const Given& given) {
    const HoleCaps kind = given.has("--smooth") ? HoleCaps::Smooth : HoleCaps::SmoothUnlessFlat;
    const Topology& topology = call.editor.topology();
    std::vector<SideId> sides = call.editor.selection.sides;
    if (sides.empty()) {
        std::vector<bool> chosen(topology.partCount());
        for (const PatchId id : call.patchesOrAll())
            chosen[topology.partOf(id)] = true;
        sides = openSides(topology);
        std::erase_if(sides, [&](SideId side) { return !chosen[topology.partOf(patchOfSide(side))]; });
    }
    call.editor.selection = {};
    ClosedHoles closed;
    call.editor.editModel([&](Model& model) {
        closed = closeHoles(model, sides, kind);
        const Topology joined(model);
        const Orientation orientation = orient(model, joined);
        for (PatchId id = 0; id < model.size(); ++id) {
            const std::uint32_t part = joined.partOf(id);
            if (orientation.flip[id] && orientation.solid[part] &&
                joined.patchesOf(part).back() >= closed.firstPatch)
                flip(model.faces[id]);
        }
        if (closed.count > 0)
            addFaces(model, closed.firstPatch);
    });
    if (closed.count == 0)
        throw Error("there is no hole to close");
    blendFrom(call, closed.firstPatch, [&](SideId side) {
        return containsSorted(closed.tangent, patchOfSide(call.editor.topology().across(side)));
    });
    for (const Vec3& place : closed.notTangent)
        call.reply.warnings.push_back("the cap at " + placeText(place) +
                                      " cannot be tangent to all its neighbours, and meets them at an angle");
    call.reply.notes.push_back("closed " + counted(closed.count, "hole"));
    call.judgeFrom(closed.firstPatch);
    call.selectFrom(closed.firstPatch);
}

void addGrid(Call& call, const Given& given, std::size_t columns, const std::vector<Vec3>& points) {
    addSurface(call,
               gridSurface(given.whole<CurveKind>("kind"), columns, points,
                           {given.has("--closed-u"), given.has("--closed-v")}),
               {{.name = given.word("kind")}});
}

void gridOfPoints(Call& call, const Given& given) {
    addGrid(call, given, given.whole("--columns"), given.vectors("points"));
}

void gridOfCurves(Call& call, const Given& given) {
    std::vector<Vec3> points;
    std::size_t columns = 0;
    for (const std::string& name : given.words("curves")) {
        const std::vector<Vec3>& row = call.editor.document().curves[curveNamed(call.editor, name)].points;
        if (!points.empty() && row.size() != columns)
            throw Error("the curves of a grid need the same number of points");
        columns = row.size();
        points.insert(points.end(), row.begin(), row.end());
    }
    addGrid(call, given, columns, points);
}

Suggestions suggestForRevolve(const Occasion& occasion) {
    return {{"axis", occasion.editor.document().camera.yUp ? "y" : "z"}};
}

/// Along the normal of the first curve, upward or else towards the eye.
Suggestions suggestForExtrude(const Occasion& occasion) {
    constexpr double cleanly = 1e12; // rounding noise would show in the form
    const Camera& camera = occasion.editor.document().camera;
    Vec3 way = occasion.profiles[0].normal() == Vec3(0) ? camera.worldUp() : occasion.profiles[0].normal();
    way *= dot(way, camera.worldUp() + 1e-3 * camera.back()) < 0 ? -1 : 1;
    way = glm::round(way * cleanly) / cleanly + 0.0;
    return {{"offset", asWords(occasion.roundSize(0.2) * way)}, {"--cap", occasion.closed ? "on" : ""}};
}

Suggestions suggestForGrid(const Occasion& /*occasion*/) {
    return {{"kind", curveKindNames[CurveKind::BSpline]}};
}

} // namespace

std::vector<Declaration> surfaceDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    constexpr std::string_view group = "Surface from curves";
    const Parameter curves = Parameter("curves", Curves).repeated(1).called("name of the curve");
    const Parameter cap("--cap", Flag, "Cap the ends, to make a solid.");
    const Parameter kind = Parameter("kind", curveKindNames).shownAs("KIND");
    const Parameter closedU("--closed-u", Flag, "Close each row.");
    const Parameter closedV("--closed-v", Flag, "Return to the first row.");
    const std::vector<std::string> ways{"normal", "tangent"};
    return {
        {"revolve",
         "Turns a curve about an axis. --cap makes a solid, closing an open curve by way of the axis.",
         {curves.repeated(1, 1),
          {"axis", axisWords},
          Parameter("degrees", Angle).called("angle").otherwise("360").within(1, 360),
          cap,
          Parameter("--tolerance", Number, "It is circular within this share of the radius.")
              .shownAs("SHARE")
              .otherwise(fmt::format("{}", defaultRoundness))},
         revolveCommand,
         HasRecipe,
         Declaration::Nothing,
         {group, "Revolve", "Turns a curve about an axis.", suggestForRevolve}},
        {"extrude",
         "Draws curves along a straight line. With --cap, closed curves inside others are holes, and inside "
         "those, islands.",
         {curves,
          {"offset", Offset},
          cap,
          {"--both", Flag, "As far to the other side too."},
          Parameter("--taper", Angle, "By which the walls lean inward.").called("angle").within(-45, 45),
          {"--cut", Part, "Take it out of this part."},
          {"--join", Part, "Add it to this part."}},
         extrudeCommand,
         HasRecipe,
         Declaration::Nothing,
         {group, "Extrude", "Draws curves along a line; inner ones are holes.", suggestForExtrude}},
        {"loft",
         "A C² surface through the curves, or a ruled one. A WAY is DX DY DZ, normal to the curve, or "
         "tangent to the surface whose edge it is.",
         {curves,
          {"--closed", Flag, "Return to the first curve."},
          cap,
          {"--uniform", Flag, "Space the curves evenly in the parameter."},
          {"--straight", Flag, "Straight from curve to curve."},
          Parameter("--start", Direction, "How it leaves the first curve.")
              .orWords(ways)
              .called("direction")
              .shownAs("WAY"),
          Parameter("--end", Direction, "How it comes to the last.")
              .orWords(ways)
              .called("direction")
              .shownAs("WAY")},
         loftCommand,
         HasRecipe,
         Declaration::Nothing,
         {group, "Loft", "Passes through curves, in the order of selection.", nullptr, 2}},
        sweepThroughDeclaration(),
        {"sweep",
         "Carries a curve along another without twisting, or between two.",
         {curves.repeated(1, 3).shownAs("PROFILE RAIL [RAIL]"),
          cap,
          {"--upright", axisWords,
           "Keeps the profile where it is drawn, and turns it about that axis only, as for a thread."}},
         sweepCommand,
         HasRecipe,
         Declaration::Nothing,
         {group, "Sweep", "Carries the first curve along one rail, or two.", nullptr, 2}},
        {"fill",
         "Spans curves that make a loop.",
         {curves},
         fillCommand,
         HasRecipe,
         Declaration::Nothing,
         {group, "Fill", "Spans curves that make a loop."}},
        {"grid",
         "The surface of that kind over rows of N points.",
         {kind,
          Parameter("--columns", Count)
              .repeated(1, 1)
              .within(2, 100'000)
              .called("number of columns")
              .shownAs("N"),
          Parameter("points", Point).called("point").repeated(1), closedU, closedV},
         gridOfPoints,
         HasRecipe},
        {"grid",
         "The surface of that kind with the curves' points as rows.",
         {kind, Parameter("curves", Curve).repeated(1).called("name of the curve").shownAs("NAME"), closedU,
          closedV},
         gridOfCurves,
         HasRecipe,
         Declaration::Nothing,
         {group, "Grid", "Takes the curves' points as rows.", suggestForGrid, 2}},
        {"cap",
         "Closes the holes of the selected parts or of all, or those at the selected edges: flat where the "
         "rim is flat, and otherwise tangent to its neighbours.",
         {{"--smooth", Flag, "Tangent to the neighbours, even if the rim is flat."}},
         capCommand,
         HasRecipe,
         Declaration::OpenEdges,
         {group, "Cap", "Closes the holes of the selection."}},
    };
}

} // namespace loftsman
