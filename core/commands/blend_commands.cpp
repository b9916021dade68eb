#include "core/commands/blend_commands.hpp"

#include "core/analysis/seam.hpp"
#include "core/body/facts.hpp"
#include "core/build/restructure.hpp"
#include "core/commands/last_resort.hpp"
#include "core/commands/table.hpp"
#include "core/script/parts.hpp"
#include "core/solid/fillet.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// The result of the ball that core/solid rolls over patches, if that is `wanted` and can be made.
template <class Result>
std::optional<Result> rolledOverPatches(bool wanted, const BlendShape& shape,
                                        const std::function<Result()>& roll) {
    try {
        return wanted && shape.isBall() ? std::optional(roll()) : std::nullopt;
    } catch (const Cancelled&) {
        throw;
    } catch (const Error&) {
        return std::nullopt;
    }
}

Model blendedSomehow(const Model& part, std::span<const SideId> sides, const BlendShape& shape, Stage stage,
                     Reply& reply) {
    Blended made =
        blendEdges(part, sides, shape, stage, [&] { return blendByCad(part, sides, shape, stage); });
    for (const Vec3& place : made.flatEnds)
        reply.notes.push_back("it finds no face to end on at " + placeText(place) +
                              ", so it ends flat there");
    return std::move(made.model);
}

void blendSelection(Call& call, const BlendShape& shape) {
    std::vector<SideId> sides = call.editor.selection.sides;
    for (std::size_t k = 0;
         k < 4 * call.editor.selection.patches.size() && call.editor.selection.sides.empty(); ++k)
        sides.push_back(4 * call.editor.selection.patches[k / 4] + k % 4);
    if (sides.empty())
        throw Error("select some sharp edges first, or faces or parts that have some");
    std::vector<PatchId> owners;
    std::ranges::transform(sides, std::back_inserter(owners), patchOfSide);
    const std::vector<PatchId> patches = wholeSolids(call.editor, owners);
    for (SideId& side : sides)
        side =
            4 * static_cast<SideId>(std::ranges::lower_bound(patches, patchOfSide(side)) - patches.begin()) +
            side % 4;
    const Model part = extracted(call.editor.model(), patches);
    // A script of version 2 must get the patches that it always got.
    const std::optional<Model> released = rolledOverPatches<Model>(
        !call.editor.hasTrueFaces(), shape, [&] { return fillet(part, sides, shape.sizes.x, call.stage); });
    replaceParts(call, patches,
                 released ? *released : blendedSomehow(part, sides, shape, call.stage, call.reply));
}

void filletCommand(Call& call, const Given& given) {
    const double radius = given.number("radius");
    blendSelection(call, {given.has("--g2") ? BlendShape::Smooth : BlendShape::Round,
                          {radius, given.numberIfAny("last").value_or(radius)}});
}

void chamferCommand(Call& call, const Given& given) {
    const double size = given.number("distance");
    blendSelection(call, {BlendShape::Flat, {size, given.numberIfAny("second").value_or(size)}});
}

} // namespace

Combined combineAndBlend(const Operand& first, const Operand& second, Boolean kind, const BlendShape& shape,
                         Stage stage, CutFrom from, Reply& reply) {
    // That ball changes only the patches that it passes, where a large freeform face would be laid out all
    // anew.
    const auto isFreeform = [](const Operand& operand) {
        return faceKindCounts(operand.model,
                              Topology(operand.model))[static_cast<std::size_t>(SurfaceKind::Freeform)] > 0;
    };
    if (std::optional<Combined> rolled = rolledOverPatches<Combined>(
            from == CutFrom::Patches || isFreeform(first) || isFreeform(second), shape,
            [&] { return combineOperands(first, second, kind, shape.sizes.x, stage, from); }))
        return std::move(*rolled);
    // Names tell which operand a patch is from.
    std::array operands{first, second};
    for (std::size_t k = 0; k < 2; ++k) {
        operands[k].model.names = {std::to_string(k)};
        for (Face& face : operands[k].model.faces)
            face.name = 0;
    }
    Combined made = combineOperands(operands[0], operands[1], kind, 0, stage.part(0, 0.5), from);
    const Topology topology(made.model);
    std::vector<SideId> sides;
    for (SideId side = 0; side < 4 * made.model.size(); ++side) {
        const SideId other = topology.across(side);
        if (other != none && made.model.nameOf(patchOfSide(side)) != made.model.nameOf(patchOfSide(other)) &&
            seamDegrees(made.model, topology, topology.edgeOf(side)) > leastBlendDegrees)
            sides.push_back(side);
    }
    if (!sides.empty())
        made.model = blendedSomehow(made.model, sides, shape, stage.part(0.5, 1), reply);
    return made;
}

std::vector<Declaration> blendDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    constexpr std::string_view group = "Solids";
    return {
        {"fillet",
         "Rounds the selected edges, or the sharp edges of the selected faces or parts.",
         {Parameter("radius", Length).shownAs("R"),
          Parameter("last", Length, "Another radius at the far end.")
              .optional()
              .called("last radius")
              .shownAs("R2"),
          {"--g2", Flag, "With no jump in curvature."}},
         filletCommand,
         Slow | HasRecipe,
         Declaration::SharpEdges,
         {group, "Fillet", "Rounds the selected sharp edges."}},
        {"chamfer",
         "Bevels the selected edges, or the sharp edges of the selected faces or parts.",
         {Parameter("distance", Length).shownAs("D"),
          Parameter("second", Length, "Another distance on the lower face.")
              .optional()
              .called("second distance")
              .shownAs("D2")},
         chamferCommand,
         Slow | HasRecipe,
         Declaration::SharpEdges,
         {group, "Chamfer", "Bevels the selected sharp edges."}},
    };
}

} // namespace loftsman
