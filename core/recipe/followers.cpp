#include "core/recipe/followers.hpp"

#include "core/base/text.hpp"
#include "core/body/true_face.hpp"
#include "core/build/outline.hpp"
#include "core/document/recipes.hpp"
#include "core/recipe/follow.hpp"
#include "core/recipe/recording.hpp"
#include "core/recipe/sketches.hpp"
#include "core/recipe/steps.hpp"

#include <set>

namespace loftsman {
namespace {

/// Of a face's diagonal: a curve that is as near to its plane lies in it. The window writes six digits.
constexpr double relativeSeatGap = 1e-4;
/// In radians. A face that has turned by less has only been fitted anew.
constexpr double leastTurn = 1e-7;

const Analytic* planeUnder(const Model& model, PatchId id) {
    const Support* support = model.supportOf(id);
    const Analytic* form =
        support != nullptr && support->surface ? support->surface->as<Analytic>() : nullptr;
    return form != nullptr && form->kind == SurfaceKind::Plane && support->face &&
                   !support->face->names.empty()
               ? form
               : nullptr;
}

/// A patch of the flat face that has the curve in its plane, and its middle in its box; or `none`.
PatchId seatIn(const Model& model, const Curve& curve) {
    std::map<const TrueFace*, std::pair<Box, PatchId>> faces;
    for (PatchId id = 0; id < model.size(); ++id) {
        if (planeUnder(model, id) != nullptr)
            faces.try_emplace(model.trueFaceOf(id), Box(), id)
                .first->second.first.add(boxAround(model.patch(id)));
    }
    const Profile profile = Profile::of(toSpline(curve));
    PatchId found = none;
    for (const auto& [face, extent] : faces) {
        const double gap = relativeSeatGap * extent.first.diagonal();
        const Analytic& plane = *planeUnder(model, extent.second);
        const auto isIn = [&](const Cubic& cubic) {
            return std::ranges::all_of(
                cubic, [&](const Vec3& point) { return std::abs(plane.heightOf(point)) <= gap; });
        };
        if (extent.first.distanceTo(profile.hull().centre()) <= gap &&
            std::ranges::all_of(profile.cubics, isIn))
            found = std::min(found, extent.second);
    }
    return found;
}

void staleUsersOf(Editor& editor, const std::vector<Curve>& before) {
    std::vector<Recipe> recipes = editor.document().recipes;
    for (const Curve& curve : editor.document().curves) {
        const auto old = std::ranges::find(before, curve.id, &Curve::id);
        if (curve.id == 0 || old == before.end() || haveOneShape(*old, curve))
            continue;
        for (Recipe& recipe : recipes)
            recipe.stale = recipe.stale || std::ranges::count(recipe.curves, curve.id) > 0;
    }
    editor.setRecipes(recipes, editor.document().curves);
}

} // namespace

void seatCurves(Editor& editor, std::size_t first) {
    std::vector<Curve> curves = editor.document().curves;
    for (Curve& curve : std::span(curves).subspan(std::min(first, curves.size()))) {
        for (const Recipe& recipe : editor.document().recipes) {
            if (!recipe.command.empty() && !recipe.anchors.empty() &&
                consumerOf(editor.document().recipes, recipe.id) == 0 &&
                seatIn(*recipe.shape.model, curve) != none)
                curve.seat = recipe.id;
        }
    }
    if (curves != editor.document().curves)
        editor.editRest([&](Document& document) { document.curves = curves; });
}

CurveFollowers::CurveFollowers(const Document& document) {
    const auto note = [&](std::uint32_t id) {
        if (const std::uint32_t index = id == 0 ? none : indexOfRecipe(document.recipes, id); index != none)
            shapes_[id] = document.recipes[index].shape;
    };
    for (const Curve& curve : document.curves)
        note(curve.seat);
    for (const Sketch& sketch : document.sketches)
        std::ranges::for_each(sketch.parts, note);
}

bool CurveFollowers::hasChanged(Call& call, std::uint32_t id) const {
    const std::vector<Recipe>& recipes = call.editor.document().recipes;
    if (!shapes_.contains(id))
        return false;
    followInputs(call.editor, call.reply, call.stage, id);
    return recipes[indexOfRecipe(recipes, id)].shape.model != shapes_.at(id).model;
}

void CurveFollowers::moveWithFaces(Call& call, std::uint32_t id) const {
    Editor& editor = call.editor;
    const Model& old = *shapes_.at(id).model;
    const Model& now = *editor.document().recipes[indexOfRecipe(editor.document().recipes, id)].shape.model;
    const std::vector<Curve> before = editor.document().curves;
    std::vector<Curve> curves = before;
    std::vector<Sketch> sketches = editor.document().sketches;
    std::set<std::uint32_t> turned;
    for (Curve& curve : curves) {
        const PatchId seat = curve.seat == id ? seatIn(old, curve) : none;
        PatchId heir = 0;
        while (seat != none && heir < now.size() &&
               (planeUnder(now, heir) == nullptr ||
                std::ranges::count(now.trueFaceOf(heir)->names, old.trueFaceOf(seat)->names[0]) == 0))
            ++heir;
        if (seat != none && heir == now.size())
            call.reply.warnings.push_back("the face that " + inQuotes(curve.name) +
                                          " was drawn on is gone, so it stays where it is");
        if (seat == none || heir == now.size()) {
            curve.seat = curve.seat == id ? 0 : curve.seat;
            continue;
        }
        // It keeps its place as seen from the middle of the old face, which goes straight to the new one.
        const Axes& from = planeUnder(old, seat)->axes;
        const Axes& to = planeUnder(now, heir)->axes;
        const Vec3 up = dot(from.z, to.z) < 0 ? -to.z : to.z;
        const Vec3 pivot = planeUnder(old, seat)->nearest(controlBox(old).centre()).on.point;
        const auto carried = [&](const Vec3& way) {
            return reflect(reflect(way, normalize(from.z + up)), up);
        };
        const glm::dmat3 turn = distance(from.z, up) < leastTurn
                                    ? glm::dmat3(1)
                                    : glm::dmat3(carried({1, 0, 0}), carried({0, 1, 0}), carried({0, 0, 1}));
        const Affine map{turn, pivot + dot(to.origin - pivot, up) / std::max(dot(from.z, up), 0.1) * from.z -
                                   turn * pivot};
        curve = movedBy(curve, map);
        const std::uint32_t sketch = curve.id == 0 ? none : sketchOf(editor.document(), curve.id);
        if (turn != glm::dmat3(1) && sketch != none && turned.insert(sketch).second)
            turnSketch(sketches[sketch], map, Profile::of(toSpline(curve)).normal());
    }
    const std::vector<Sketch> unmoved = editor.document().sketches;
    editor.editRest([&](Document& document) {
        document.curves = curves;
        document.sketches = sketches;
    });
    reconcileSketches(call, unmoved, before);
}

void CurveFollowers::follow(Call& call, const std::vector<Curve>& curvesBefore) {
    Editor& editor = call.editor;
    const Document& document = editor.document();
    const auto isGone = [&](std::uint32_t id) {
        return id != 0 && indexOfRecipe(document.recipes, id) == none;
    };
    const auto isLost = [&](const Sketch& sketch) {
        return std::ranges::any_of(sketch.parts, isGone) ||
               std::ranges::any_of(sketch.inputs, [&](std::uint32_t id) {
                   return std::ranges::count(document.curves, id, &Curve::id) == 0;
               });
    };
    if (std::ranges::any_of(document.curves, isGone, &Curve::seat) ||
        std::ranges::any_of(document.sketches, isLost))
        editor.editRest([&](Document& next) {
            std::erase_if(next.sketches, isLost);
            for (Curve& curve : next.curves)
                curve.seat = isGone(curve.seat) ? 0 : curve.seat;
        });
    // Whatever a curve follows is older than it is.
    std::set<std::uint32_t> seats{0};
    const bool anyMade = std::ranges::any_of(document.sketches, &Sketch::hasInputs);
    for (std::size_t k = 0; k < document.curves.size() && (anyMade || !shapes_.empty()); ++k) {
        const std::uint32_t seat = document.curves[k].seat;
        const bool moves = seats.insert(seat).second && hasChanged(call, seat);
        const auto sketch = std::ranges::find(document.sketches, document.curves[k].id,
                                              [](const Sketch& each) { return each.curves[0]; });
        const auto index = static_cast<std::uint32_t>(sketch - document.sketches.begin());
        const Sketch own = sketch != document.sketches.end() && sketch->hasInputs() ? *sketch : Sketch();
        const bool redrawn =
            std::ranges::count_if(own.parts, [&](std::uint32_t id) { return hasChanged(call, id); }) > 0 ||
            std::ranges::any_of(own.inputs, [&](std::uint32_t id) {
                const auto old = std::ranges::find(curvesBefore, id, &Curve::id);
                return old != curvesBefore.end() &&
                       !haveOneShape(*old, *std::ranges::find(document.curves, id, &Curve::id));
            });
        if (!moves && !redrawn)
            continue;
        const std::vector<Curve> before = document.curves;
        try {
            moves ? moveWithFaces(call, seat) : redrawSketch(editor, index, own);
        } catch (const Cancelled&) {
            throw;
        } catch (const Error& error) {
            const std::string text = inQuotes(before[k].name) + " cannot follow: " + error.what();
            if (!editor.recipeMode.lenient)
                throw Error(text);
            call.reply.warnings.push_back(text);
        }
        staleUsersOf(editor, before);
    }
}

} // namespace loftsman
