#include "core/base/text.hpp"
#include "core/body/recognition.hpp"
#include "core/build/holes.hpp"
#include "core/build/outline.hpp"
#include "core/build/restructure.hpp"
#include "core/build/rim.hpp"
#include "core/commands/operands.hpp"
#include "core/commands/table.hpp"
#include "core/surfacing/knives.hpp"
#include "core/surfacing/relief.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

void projectCommand(Call& call, const Given& given) {
    addProfiles(call, asUtf8(given.word("name")),
                projected(profilesOf(curvesOf(call.editor, given)), partNamed(call, given.word("part")).model,
                          given.vector("direction"), given.has("--through"), call.stage));
}

void intersectCommand(Call& call, const Given& given) {
    const NamedPart first = partNamed(call, given.word("first"));
    const NamedPart second = partNamed(call, given.word("second"));
    requireApart(first.patches, second);
    const std::vector<Profile> curves = intersected(first.model, second.model, call.stage);
    if (curves.empty())
        throw Error(fmt::format("{} and {} do not cross", first.label, second.label));
    addProfiles(call, asUtf8(given.word("name")), curves);
}

void cutByCurveCommand(Call& call, const Given& given) {
    const NamedPart part = partNamed(call, given.word("part"));
    const bool cap = given.has("--cap");
    const Model whole =
        cap ? closedOperand(part, Uniting::Overlapping, call.stage.part(0, 0)).model : part.model;
    const Knife knife =
        knifeOf(profilesOf(curvesOf(call.editor, given)), whole,
                given.has("--along") ? std::optional(given.vector("--along")) : std::nullopt, cap);
    Model pieces =
        (cap && !knife.shallow ? cutClosed : cutApart)(whole, knife.surface, call.stage, cutFrom(call));
    if (cap && knife.shallow) {
        const Topology topology(pieces);
        Model capped;
        for (std::uint32_t k = 0; k < topology.partCount(); ++k) {
            Model piece = extracted(pieces, topology.patchesOf(k));
            const ClosedHoles closed = closeHoles(piece, openSides(Topology(piece)), HoleCaps::Plain);
            if (closed.count > 0)
                recogniseFaces(piece, patchesFrom(piece, closed.firstPatch));
            if (const std::optional<Vec3> place = crossingOf(piece, std::vector(piece.size(), true)))
                throw Error("a cap over the curve would cross the part at " + placeText(*place) +
                            "; cut --along a direction");
            append(capped, piece);
        }
        pieces = std::move(capped);
    }
    replaceByPieces(call, part, std::move(pieces), cap, "the curve");
}

void embossCommand(Call& call, const Given& given) {
    const NamedPart part = partNamed(call, given.word("part"));
    const double depth = given.number("depth");
    requirePositive("size of the depth", std::abs(depth));
    std::vector<Profile> outlines = profilesOf(curvesOf(call.editor, given));
    outlines = joinEndToEnd(outlines, relativeMeetingGap * hullOf(outlines).diagonal());
    const Model whole = closedOperand(part, Uniting::AlsoTouching, call.stage.part(0, 0)).model;
    combineWithTool(call, part,
                    given.has("--wrap")
                        ? wrappedRelief(outlines, whole, depth, call.stage.part(0, 0.3))
                        : projectedRelief(outlines, whole, depth, cutFrom(call), call.stage.part(0, 0.3)),
                    depth > 0 ? Boolean::Union : Boolean::Difference, call.stage.part(0.3, 1));
}

/// Along the normal of the curve.
Suggestions suggestForProject(const Occasion& occasion) {
    constexpr double cleanly = 1e12; // rounding noise would show in the form
    const Vec3 normal = occasion.profiles.empty() ? Vec3(0) : occasion.profiles[0].normal();
    Vec3 way = normal == Vec3(0) ? -occasion.editor.document().camera.worldUp() : normal;
    way *= normal != Vec3(0) && dot(way, occasion.box.centre() - occasion.profiles[0].centre()) < 0 ? -1 : 1;
    return {{"direction", asWords(glm::round(way * cleanly) / cleanly + 0.0)}};
}

} // namespace

std::vector<Declaration> projectionDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    constexpr std::string_view group = "Curves on parts";
    const Parameter curves = Parameter("curves", Curves).repeated(1).called("name of the curve");
    return {
        {"project",
         "Adds the curves in which a curve first meets a part as it moves in a direction.",
         {{"name", Name},
          curves.repeated(1, 1),
          Parameter("part", Part).leftAsItIs(),
          {"direction", Direction},
          {"--through", Flag, "On every side that it passes."}},
         projectCommand,
         Slow | HasSketch,
         Declaration::Nothing,
         {group, "Project", "Lays a curve on a part.", suggestForProject}},
        {"intersect",
         "Adds the curves in which two parts cross.",
         {{"name", Name},
          Parameter("first", Part).called("first part").shownAs("A").leftAsItIs(),
          Parameter("second", Part).called("second part").shownAs("B").leftAsItIs()},
         intersectCommand,
         Slow | HasSketch,
         Declaration::Nothing,
         {group, "Intersect", "Finds where two parts cross."}},
        {"cut-by-curve",
         "Cuts a part along the normal of a flat curve, which goes on straight if it is open, or at a curve "
         "that lies on it. cut does this when it is given a curve.",
         {Parameter("part", Part).called("part to cut").shownAs("A"),
          curves,
          {"--cap", Flag, "Close the cut."},
          {"--along", Direction, "In place of the normal."}},
         cutByCurveCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Trim", "Cuts a part in pieces along a curve.",
          [](const Occasion& occasion) {
              return Suggestions{{"--cap", occasion.closed ? "on" : ""}};
          }}},
        {"emboss",
         "Raises flat outlines on the nearest side of a part.",
         {{"part", Part},
          curves,
          Parameter("depth", Length, "Below 0, they are sunk."),
          {"--wrap", Flag, "Keep their lengths on a cylinder or a cone."}},
         embossCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Emboss", "Raises or sinks outlines on a part.",
          [](const Occasion& occasion) {
              return Suggestions{{"depth", fmt::format("{}", occasion.roundSize(0.01))}};
          }}},
    };
}

} // namespace loftsman
