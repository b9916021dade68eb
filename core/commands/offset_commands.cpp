#include "core/commands/offset_commands.hpp"

#include "core/base/sorted.hpp"
#include "core/body/true_face.hpp"
#include "core/build/restructure.hpp"
#include "core/commands/last_resort.hpp"
#include "core/commands/table.hpp"
#include "core/envelope/envelope.hpp"
#include "core/fit/fitted_offset.hpp"
#include "core/offset/face_edits.hpp"
#include "core/offset/shell.hpp"
#include "core/script/parts.hpp"
#include "core/surface/placed_error.hpp"
#include "core/surfacing/closed_sheet.hpp"

#include <fmt/core.h>
#include <glm/gtc/quaternion.hpp>

namespace loftsman {
namespace {

/// The parts that hold the selected patches, as a model of their own.
struct PickedFaces {
    std::vector<PatchId> parts; ///< in the document
    Model model;
    std::vector<PatchId> patches; ///< in that model

    explicit PickedFaces(const Editor& editor) : parts(wholeSolids(editor, editor.selection.patches)) {
        if (parts.empty())
            throw Error("select some faces first");
        model = extracted(editor.model(), parts);
        for (const PatchId id : editor.selection.patches)
            patches.push_back(static_cast<PatchId>(std::ranges::lower_bound(parts, id) - parts.begin()));
    }
};

/// The faces stay selected, so that they can be moved again.
void editFaces(Call& call, const std::function<EditedFaces(const Model&, std::span<const PatchId>)>& edit) {
    const PickedFaces picked(call.editor);
    std::vector<FaceName> names;
    for (const PatchId id : picked.patches) {
        if (const TrueFace* face = picked.model.trueFaceOf(id); face != nullptr && !face->names.empty())
            names.push_back(face->names[0]);
    }
    const EditedFaces made = edit(picked.model, picked.patches);
    const std::string place = placeText(selectedBox(call.editor).centre());
    if (made.carried > 0)
        call.reply.warnings.push_back(
            fmt::format("to stay smooth, {} more {} changed with the selection around {}", made.carried,
                        made.carried == 1 ? "face has" : "faces have", place));
    if (made.stepped)
        call.reply.warnings.push_back(fmt::format(
            "the neighbours of the selection around {} cannot be extended, so new walls stand square on it",
            place));
    replaceParts(call, picked.parts, made.model);
    call.leftSelected = sortedUnique(std::move(names));
}

void moveFaceCommand(Call& call, const Given& given) {
    const Vec3 offset = given.vector("offset");
    if (offset != Vec3(0))
        editFaces(call, [&](const Model& model, std::span<const PatchId> patches) {
            return moveFaces(model, patches, {glm::dmat3(1), offset}, call.stage);
        });
}

void rotateFaceCommand(Call& call, const Given& given) {
    Vec3 axis(0);
    axis[given.whole<int>("axis")] = 1;
    const glm::dmat3 turn = glm::mat3_cast(glm::angleAxis(toRadians(given.number("degrees")), axis));
    const Vec3 centre = given.has("--about") ? given.vector("--about") : selectedBox(call.editor).centre();
    editFaces(call, [&](const Model& model, std::span<const PatchId> patches) {
        return moveFaces(model, patches, {turn, centre - turn * centre}, call.stage);
    });
}

void offsetFaceCommand(Call& call, const Given& given) {
    editFaces(call, [&](const Model& model, std::span<const PatchId> patches) {
        return offsetFaces(model, patches, given.number("distance"), call.stage);
    });
}

void draftCommand(Call& call, const Given& given) {
    editFaces(call, [&](const Model& model, std::span<const PatchId> patches) {
        return draftFaces(model, patches,
                          {given.number("degrees"), given.whole<int>("axis"), given.number("at")},
                          call.stage);
    });
}

void healCommand(Call& call, const Given& /*given*/) {
    const PickedFaces picked(call.editor);
    std::optional<Model> made;
    try {
        made = healFaces(picked.model, picked.patches, call.stage);
    } catch (const PlacedError&) {
        made = healByCad(picked.model, picked.patches, call.stage);
        if (!made)
            throw;
    }
    replaceParts(call, picked.parts, *made);
}

void shellCommand(Call& call, const Given& given) {
    PickedFaces picked(call.editor);
    const Topology topology(picked.model);
    std::vector<std::size_t> counts(topology.partCount());
    for (const PatchId id : picked.patches)
        ++counts[topology.partOf(id)];
    std::erase_if(picked.patches, [&](PatchId id) {
        return counts[topology.partOf(id)] == topology.patchesOf(topology.partOf(id)).size();
    });
    const std::optional<Model> wall = shellFor(call, picked.model, picked.patches, given.number("thickness"));
    if (!wall)
        call.reply.warnings.push_back(
            fmt::format("a wall of {:g} fills the part around {}, so it stays solid",
                        given.number("thickness"), placeText(controlBox(picked.model).centre())));
    replaceParts(call, picked.parts, wall.value_or(picked.model));
}

Model approximateOffset(Call& call, Model part, double distance, bool round) {
    faceOutward(part);
    Envelope made = envelopeOf(part, distance, call.stage);
    if (made.model.size() == 0)
        throw Misfit("nothing would be left of the part", controlBox(part).centre());
    call.reply.warnings.push_back(fmt::format(
        "the faces of this offset would run into each other, so it is approximated: it is from {:.3g} to "
        "{:.3g} off{}",
        made.distances.x, made.distances.y,
        round || offsetNeedsNoRounding(part, distance) ? "" : ", and its edges are rounded as by --round"));
    return std::move(made.model);
}

std::optional<Model> shellOfClosed(Call& call, const std::optional<ClosedSheet>& closed) {
    try {
        std::optional<Model> wall =
            closed ? shellFor(call, closed->solid, closed->openings, closed->thickness) : std::nullopt;
        if (wall)
            call.reply.warnings.emplace_back("the parallel of this surface would fold or cross itself, so it "
                                             "is trimmed, and its rim is cut off straight");
        return wall;
    } catch (const PlacedError&) {
        // The refusal of the surface itself names the cause better.
        return std::nullopt;
    }
}

void offsetCommand(Call& call, const Given& given) {
    const std::vector<PatchId> patches = patchesNamed(call.editor, given.word("part"));
    const Model part = extracted(call.editor.model(), patches);
    const double distance = given.number("distance");
    const auto otherwise = [&]() -> std::optional<Model> {
        if (Topology(part).count(EdgeKind::Open) == 0)
            return approximateOffset(call, part, distance, given.has("--round"));
        const std::optional<ClosedSheet> closed = closedSheetFor(part, distance);
        const std::optional<Model> wall = shellOfClosed(call, closed);
        return wall ? std::optional(farSideOf(*wall, *closed, distance)) : std::nullopt;
    };
    replaceParts(call, patches, offsetPart(part, distance, given.has("--round"), call.stage, otherwise));
}

/// Empty if nothing is that deep in the part.
std::optional<Model> fittedWall(Call& call, const Model& part, double thickness) {
    std::optional<FittedOffset> made = hollowByFitting(part, thickness, call.stage);
    if (!made)
        return std::nullopt;
    if (made->model.size() > 0)
        call.reply.warnings.push_back(
            fmt::format("the part is too tightly curved for an even wall, so its cavity is fitted: the "
                        "wall is from {:g} to {:.3g} thick, and what is too narrow stays solid",
                        thickness, made->farthest));
    return std::move(made->model);
}

/// Likewise.
Model approximateWall(Call& call, const Model& part, std::span<const PatchId> openings, double thickness) {
    Envelope made = envelopeWall(part, openings, thickness, call.stage);
    if (made.model.size() > 0)
        call.reply.warnings.push_back(fmt::format(
            "the faces of this wall would run into each other, so its new side is approximated: it "
            "is from {:.3g} to {:.3g} thick, its edges may be rounded, {}and what is too narrow stays solid",
            made.distances.x, made.distances.y,
            made.hasSquareRim ? "its rim stands square on the part, " : ""));
    return std::move(made.model);
}

Suggestions suggestForDraft(const Occasion& occasion) {
    const int axis = occasion.chosen.contains("axis") ? axisWords.parse(occasion.chosen.at("axis")) : 2;
    return {
        {"degrees", "3"}, {"axis", axisWords[axis]}, {"at", fmt::format("{:.6g}", occasion.box.min[axis])}};
}

} // namespace

std::optional<Model> shellFor(Call& call, const Model& part, std::span<const PatchId> openings,
                              double thickness) {
    return shellOf(part, openings, thickness, call.stage, [&]() -> std::optional<Model> {
        std::optional<Model> made = openings.empty() ? fittedWall(call, part, thickness) : std::nullopt;
        return made ? std::move(*made) : approximateWall(call, part, openings, thickness);
    });
}

std::optional<Model> wallOfSheet(Call& call, const Model& sheet, double thickness) {
    return shellOfClosed(call, closedSheetFor(sheet, thickness));
}

void keepSelected(Editor& editor, std::span<const FaceName> names) {
    std::vector<PatchId> patches = editor.selection.patches;
    std::erase_if(patches, [&](PatchId id) {
        const TrueFace* face = editor.model().trueFaceOf(id);
        return face == nullptr || std::ranges::find_first_of(face->names, names) == face->names.end();
    });
    if (!patches.empty())
        editor.selection = {.patches = std::move(patches)};
}

bool hasTrueFacesSelected(const Editor& editor) {
    const Selection& selection = editor.selection;
    const Topology& topology = editor.topology();
    if (!editor.hasTrueFaces() || editor.document().settings.symmetry != Symmetry::Off ||
        selection.patches.empty() || selection != Selection{.patches = selection.patches} ||
        editor.model().supportOf(selection.patches[0]) == nullptr)
        return false;
    std::map<std::uint32_t, std::size_t> counts;
    for (const PatchId id : selection.patches)
        ++counts[topology.partOf(id)];
    return std::ranges::none_of(
               counts,
               [&](const auto& each) { return each.second == topology.patchesOf(each.first).size(); }) &&
           patchesOfFaces(editor.model(), topology, selection.patches) == selection.patches &&
           std::ranges::all_of(selection.patches,
                               [&](PatchId id) { return surfaceUnder(editor.model(), id) != nullptr; });
}

std::vector<Declaration> offsetDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    constexpr std::string_view group = "Faces";
    const Parameter angle = Parameter("degrees", Angle).called("angle");
    return {
        {"move-face",
         "Moves the selected faces; their neighbours are extended or cut.",
         {{"offset", Offset}},
         moveFaceCommand,
         Slow | HasRecipe,
         Declaration::Faces},
        {"rotate-face",
         "Turns the selected faces, by default about their centre; their neighbours are extended or cut.",
         {{"axis", axisWords}, angle, Parameter("--about", Point, "The point that stays.").called("centre")},
         rotateFaceCommand,
         Slow | HasRecipe,
         Declaration::Faces},
        {"offset-face",
         "Moves the selected faces along their normals.",
         {Parameter("distance", Length, "Above 0 adds material, so a hole shrinks.").shownAs("D")},
         offsetFaceCommand,
         Slow | HasRecipe,
         Declaration::Faces,
         {group, "Offset face", "Moves faces along their normals."}},
        {"draft",
         "Tilts the selected faces about where they cross a plane.",
         {Parameter("degrees", Angle, "Above 0 they lean inward on its far side.").called("angle"),
          {"axis", axisWords},
          Parameter("at", Length).called("place of the plane").shownAs("D")},
         draftCommand,
         Slow | HasRecipe,
         Declaration::Faces,
         {group, "Draft", "Tilts faces for a mould.", suggestForDraft}},
        {"heal",
         "Takes the selected faces away, and closes the gap.",
         {},
         healCommand,
         Slow | HasRecipe,
         Declaration::Faces,
         {group, "Heal", "Takes out a hole, a boss or a fillet."}},
        {"shell",
         "Leaves a wall of a closed part, with the selected faces as its openings.",
         {Parameter("thickness", Length, "Below 0, the wall is outside the part.").shownAs("T")},
         shellCommand,
         Slow | HasRecipe,
         Declaration::Faces,
         {group, "Shell", "Hollows a part, open at the faces."}},
        {"offset",
         "Grows a solid, or gives the parallel of an open surface.",
         {{"part", Part},
          Parameter("distance", Length, "Below 0, it shrinks.").shownAs("D"),
          {"--round", Flag, "Round the edges."}},
         offsetCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Offset", "Grows or shrinks a part."}},
    };
}

} // namespace loftsman
