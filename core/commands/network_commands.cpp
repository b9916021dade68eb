#include "core/analysis/true_seam.hpp"
#include "core/base/text.hpp"
#include "core/build/from_curves.hpp"
#include "core/build/holes.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/build/shapes.hpp"
#include "core/commands/new_surfaces.hpp"
#include "core/commands/table.hpp"
#include "core/surfacing/network.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

bool isOpenEdge(const Editor& editor, const CurveSource& source) {
    return !source.sides.empty() && std::ranges::all_of(source.sides, [&](SideId side) {
        return editor.topology().kind(editor.topology().edgeOf(side)) == EdgeKind::Open;
    });
}

void warnIfShort(Call& call, const BlendSurface& surface, Continuity wanted) {
    if (surface.reached < wanted)
        call.reply.warnings.push_back(
            fmt::format("it is only {} at {}, since what it continues is no smoother there",
                        geometricNames[surface.reached], placeText(surface.place)));
}

/// The selected patches have a true surface, by which `check` will judge their seams.
void judgeAsCheckWould(const Editor& editor, BlendSurface& surface) {
    surface.reached = Continuity::Curvature;
    for (const EdgeId seam : seamsOf(editor.topology(), editor.selection.patches)) {
        if (const Continuity own = judgeSeam(editor.model(), editor.topology(), seam, {}).geometric;
            own < surface.reached) {
            surface.reached = own;
            surface.place = pointAt(sideCurve(editor.model(), editor.topology().sidesOf(seam)[0]), 0.5);
        }
    }
}

void blendCommand(Call& call, const Given& given) {
    Editor& editor = call.editor;
    const std::vector<SideId> sides = call.selectedSides();
    editor.selection = {.sides = sides};
    std::vector<CurveSource> chains = selectedCurves(editor);
    if (chains.size() != 2)
        throw Error(
            fmt::format("select two open edges, or two chains of them that do not touch; these make {}",
                        counted(chains.size(), "chain")));
    // Opposite a closed edge, some of a rim stands for all of it.
    for (std::size_t k = 0; k < 2; ++k) {
        if (const SideId side = chains[k].sides[0];
            !chains[k].profile.closed && chains[1 - k].profile.closed && isOpenEdge(editor, chains[k]))
            chains[k] = curvesNamed(editor, fmt::format("rim:{}:{}", patchOfSide(side), side % 4)).at(0);
    }
    const Continuity wanted = given.has("--g2") ? Continuity::Curvature : Continuity::Tangent;
    const auto endAt = [&](std::size_t k) {
        if (!isOpenEdge(editor, chains[k]))
            throw Error("the edge at " + placeText(chains[k].profile.at(0.5)) +
                        " is not open; delete a face beside it first");
        const double bulge = given.vector("--bulge")[static_cast<int>(k)];
        requirePositive("bulge", bulge);
        return BlendSide{Border::along(editor.model(), chains[k].sides, chains[k].profile), wanted, bulge};
    };
    BlendSurface made = blendBetween(endAt(0), endAt(1), call.stage);
    addSoundSurface(call, made.model, chains);
    if (made.model.supportOf(0)->surface && made.reached > Continuity::Position)
        judgeAsCheckWould(editor, made);
    warnIfShort(call, made, wanted);
}

NetworkSurface networkOf(Call& call, const std::vector<CurveSource>& sources, bool tangent) {
    std::vector<NetworkInput> inputs;
    for (const CurveSource& source : sources) {
        inputs.push_back({source.curve == none ? "the edge at " + placeText(source.profile.at(0.5))
                                               : inQuotes(call.editor.document().curves[source.curve].name),
                          source.profile});
        if (isOpenEdge(call.editor, source))
            inputs.back().border = Border::along(call.editor.model(), source.sides, source.profile);
    }
    if (tangent &&
        std::ranges::none_of(inputs, [](const NetworkInput& each) { return each.border.has_value(); }))
        throw Error("none of the curves is an open edge of the model, so there is nothing to be tangent to");
    return networkThrough(inputs, tangent, call.stage);
}

void networkCommand(Call& call, const Given& given) {
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    const NetworkSurface made = networkOf(call, sources, given.has("--tangent"));
    addSoundSurface(call, made.surface.model, sources);
    warnIfShort(call, made.surface, Continuity::Tangent);
    if (!made.overhangs.empty())
        call.reply.warnings.push_back(
            fmt::format("the surface stops at the last crossings, and leaves out {}; the first is at {}",
                        counted(made.overhangs.size(), "loose end"), placeText(made.overhangs[0])));
}

void sweepThroughCommand(Call& call, const Given& given) {
    std::vector<CurveSource> sources = curvesOf(call.editor, given);
    const std::vector<Profile> profiles = profilesOf(sources);
    for (const std::string& word : given.words("--rail"))
        std::ranges::move(curvesNamed(call.editor, word), std::back_inserter(sources));
    const std::vector<Profile> rails = profilesOf({sources.begin() + std::ssize(profiles), sources.end()});
    const bool cap = given.has("--cap");
    if (rails.empty() || rails.size() > 2)
        throw Error("a sweep takes one rail or two");
    Model made;
    if (rails.size() == 1)
        made = sweepThrough(profiles, rails[0], cap);
    else if (profiles.size() == 1)
        made = sweepBetween(profiles[0], rails, cap, {!sources[1].sides.empty(), !sources[2].sides.empty()});
    else
        made = networkOf(call, sources, false).surface.model;
    if (cap && rails.size() == 2 && profiles.size() > 1) {
        addFaces(made, closeHoles(made, openSides(Topology(made)), HoleCaps::Plain).firstPatch);
        faceOutward(made);
    }
    addSoundSurface(call, std::move(made),
                    cap ? std::vector<CurveSource>{{.name = sources[0].name}} : sources);
}

void pipeCommand(Call& call, const Given& given) {
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    const std::vector<Profile> profiles = profilesOf(sources);
    const Vec2 radii(given.number("radius"), given.numberIfAny("radius2").value_or(given.number("radius")));
    Model made;
    for (const Profile& rail : joinEndToEnd(profiles, relativeMeetingGap * hullOf(profiles).diagonal())) {
        if (rail.closed && radii.x != radii.y)
            throw Error("a closed curve has no second end for another radius");
        std::vector<Profile> ends{
            circle(Plane::facing(rail.start(), directionAt(rail.cubics.front(), 0)), radii.x)};
        if (radii.x != radii.y)
            ends.push_back(circle(Plane::facing(rail.end(), directionAt(rail.cubics.back(), 1)), radii.y));
        append(made, sweepThrough(ends, rail, true));
    }
    addSoundSurface(call, std::move(made), {{.name = sources[0].name}});
}

} // namespace

Declaration sweepThroughDeclaration() {
    return {
        "sweep",
        "Carries profiles along a rail, or between two, and passes from each to the next.",
        {Parameter("curves", Parameter::Curves).repeated(1).called("name of the curve").shownAs("PROFILE"),
         Parameter("--rail", Parameter::Curve, "One or two.").repeated(1).shownAs("RAIL [RAIL]"),
         {"--cap", Parameter::Flag, "Cap the ends, to make a solid."}},
        sweepThroughCommand,
        Declaration::HasRecipe,
        Declaration::Nothing,
        {"Surface from curves", "Morph", "Sweeps through several profiles; pick the rail last.", nullptr, 3}};
}

std::vector<Declaration> networkDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    constexpr std::string_view group = "Surface from curves";
    const Parameter curves = Parameter("curves", Curves).repeated(1).called("name of the curve");
    return {
        {"network",
         "The surface through two families of curves that cross, in any order and direction.",
         {curves, {"--tangent", Flag, "Continue the model at its open edges."}},
         networkCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Network", "Passes through curves that cross.", nullptr, 3}},
        {"pipe",
         "A round, closed tube along a curve.",
         {curves.repeated(1, 1), Parameter("radius", Length).aboveZero().shownAs("R"),
          Parameter("radius2", Length, "At its end.")
              .aboveZero()
              .optional()
              .called("second radius")
              .shownAs("R2")},
         pipeCommand,
         HasRecipe,
         Declaration::Nothing,
         {group, "Pipe", "Puts a round tube about a curve.",
          [](const Occasion& occasion) {
              return Suggestions{{"radius", fmt::format("{}", occasion.roundSize(0.02))}};
          }}},
        {"blend",
         "Joins two selected open edges, or chains of them, smoothly.",
         {{"--g2", Flag, "With no jump in curvature."},
          Parameter("--bulge", Pair, "How far each end runs on.").otherwise("1 1").shownAs("A B")},
         blendCommand,
         Slow | HasRecipe,
         Declaration::OpenEdges,
         {group, "Blend", "Joins two open edges smoothly.", nullptr, 2}},
    };
}

} // namespace loftsman
