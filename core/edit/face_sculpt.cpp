#include "core/edit/face_sculpt.hpp"

#include "core/base/sorted.hpp"
#include "core/body/true_face.hpp"
#include "core/document/recipes.hpp"
#include "core/geometry/displaced.hpp"
#include "core/solid/refinement.hpp"
#include "core/solve/bump_steps.hpp"
#include "core/solve/dab_bump.hpp"
#include "core/solve/deform.hpp"
#include "core/solve/mirror_map.hpp"
#include "core/surface/glide.hpp"
#include "core/surface/patch_box.hpp"
#include "core/surface/patch_list.hpp"

#include <fmt/core.h>

#include <map>
#include <utility>

namespace loftsman {

/// What the steps of a drag have in common.
struct DragMemory::Sculpting {
    std::vector<double> request; ///< all of the command but its offset
    Bump bump;
    double height = 0; ///< of the bump that `glide` is for, along each axis; 0 if it is for `bump` itself
    std::shared_ptr<const Glide> glide;
    double strain = 0;                        ///< as in BumpSteps
    std::vector<std::uint32_t> supports;      ///< of the faces that it displaces
    std::vector<std::array<Vec3, 2>> normals; ///< a point of each patch, and its normal there
};

namespace {

/// Of its part's diagonal: how far a pull reaches unless it is told.
constexpr double usualPullShare = 0.15;

/// A brush that is smaller than this share of its part would need patches as small as the tolerance.
constexpr double leastReachShare = 2e-3;

bool isWithinReach(const Patch& patch, const std::vector<Vec3>& centres, double reach) {
    // The box around a long, slanting patch is far larger than the patch.
    const Box box = boxAround(patch);
    if (std::ranges::none_of(centres, [&](const Vec3& centre) { return box.distanceTo(centre) < reach; }))
        return false;
    if (box.diagonal() < 0.25 * reach)
        return true;
    const bool alongU = polygonLength(sideRow(patch, 0)) + polygonLength(sideRow(patch, 2)) >
                        polygonLength(sideRow(patch, 1)) + polygonLength(sideRow(patch, 3));
    return isWithinReach(subPatch(patch, Vec2(0), alongU ? Vec2(0.5, 1) : Vec2(1, 0.5)), centres, reach) ||
           isWithinReach(subPatch(patch, alongU ? Vec2(0.5, 0) : Vec2(0, 0.5), Vec2(1)), centres, reach);
}

/// The patches within reach, of parts that show there and have no cage. A ghost lies on what was made from
/// it, and a tool that reaches both means the ghost.
std::vector<PatchId> patchesUnder(const Editor& editor, const Bump& bump) {
    const std::vector<Vec3> centres = bump.centres();
    std::vector<PatchId> found;
    std::vector<std::uint32_t> shown;
    editor.shape().tree.search(
        [&](const Box& box) {
            return std::ranges::any_of(
                centres, [&](const Vec3& centre) { return box.distanceTo(centre) < bump.reach; });
        },
        [&](PatchId id) {
            if (editor.cageOf(id) != none || !isWithinReach(editor.model().patch(id), centres, bump.reach))
                return;
            found.push_back(id);
            if (!editor.model().faces[id].hidden)
                shown.push_back(editor.topology().partOf(id));
        });
    shown = sortedUnique(std::move(shown));
    std::erase_if(found, [&](PatchId id) { return !containsSorted(shown, editor.topology().partOf(id)); });
    const std::vector<PatchId> ghosts = ghostsOf(editor.document(), editor.topology());
    const auto isGhost = [&](PatchId id) { return containsSorted(ghosts, id); };
    if (std::ranges::any_of(found, isGhost))
        std::erase_if(found, std::not_fn(isGhost));
    return sortedUnique(std::move(found));
}

std::vector<PatchId> wholeParts(const Topology& topology, std::span<const PatchId> patches) {
    std::vector<std::uint32_t> parts;
    std::ranges::transform(patches, std::back_inserter(parts),
                           [&](PatchId id) { return topology.partOf(id); });
    std::vector<PatchId> all;
    for (const std::uint32_t part : sortedUnique(std::move(parts)))
        all.insert(all.end(), topology.patchesOf(part).begin(), topology.patchesOf(part).end());
    return sortedUnique(std::move(all));
}

bool standForFaces(const Editor& editor, std::span<const PatchId> patches) {
    const Model& model = editor.model();
    const auto isDerived = [&](PatchId id) {
        return model.faces[id].smoothDegrees > 0 ||
               (model.supportOf(id) != nullptr && model.supportOf(id)->surface);
    };
    if (!editor.hasTrueFaces() || editor.document().settings.keep != Keep::G1)
        return false;
    return std::ranges::any_of(patches, isDerived) ||
           (std::ranges::any_of(model.supports,
                                [](const Support& support) { return support.surface != nullptr; }) &&
            std::ranges::any_of(wholeParts(editor.topology(), patches), isDerived));
}

bool hasPins(const Editor& editor, const std::vector<PatchId>& patches) {
    return std::ranges::any_of(editor.topology().patchesAt(editor.document().pinned),
                               [&](PatchId id) { return containsSorted(patches, id); });
}

Bump bumpAt(const Editor& editor, const Vec3& centre, double reach, const Vec3& offset) {
    const Symmetry symmetry = editor.document().settings.symmetry;
    return {.centre = centre,
            .reach = reach,
            .offset = offset,
            .mirrorAxis = symmetry == Symmetry::Off ? -1 : static_cast<int>(symmetry)};
}

/// Gives the faces that a bump moves supports of their own, without the parents and the given edges that it
/// would leave behind.
void releaseFaces(Editor& editor, const Bump& bump, const std::vector<PatchId>& moved) {
    const std::vector<Vec3> centres = bump.centres();
    const auto isNear = [&](const Box& box) {
        return std::ranges::any_of(centres,
                                   [&](const Vec3& centre) { return box.distanceTo(centre) < bump.reach; });
    };
    const auto isNearEdge = [&](const std::shared_ptr<const TrueEdge>& edge) {
        return isNear(edge->curve.box()) && std::ranges::any_of(centres, [&](const Vec3& centre) {
                   return edge->curve.distanceTo(centre) < bump.reach;
               });
    };
    const auto hasNearParent = [&](const Support& support) {
        return support.parent && isNear(boxAround(*support.parent->as<Patch>()));
    };
    const auto isHeld = [&](PatchId id) {
        const Support* support = editor.model().supportOf(id);
        return support != nullptr && support->face &&
               ((support->surface && support->surface->as<Displaced>() == nullptr) ||
                hasNearParent(*support) || std::ranges::any_of(support->face->edges, isNearEdge));
    };
    if (std::ranges::none_of(moved, isHeld))
        return;
    editor.editModel([&](Model& model) {
        for (const std::vector<PatchId>& patches : facesAmong(model, editor.topology(), moved)) {
            if (model.trueFaceOf(patches[0]) == nullptr)
                continue;
            TrueFace own = *model.trueFaceOf(patches[0]);
            own.loops.clear();
            std::erase_if(own.edges, isNearEdge);
            const auto face = std::make_shared<const TrueFace>(std::move(own));
            std::map<std::uint32_t, std::uint32_t> numbers;
            for (const PatchId id : patches) {
                const Support old = *model.supportOf(id);
                const auto [found, fresh] = numbers.try_emplace(model.faces[id].support);
                model.faces[id].support = found->second =
                    fresh ? model.addSupport(
                                {face, old.surface, hasNearParent(old) ? nullptr : old.parent, old.tolerance})
                          : found->second;
            }
        }
    });
}

/// Parts that were selected whole stay so, and so does what was selected of others.
void refineParts(Editor& editor, const std::vector<PatchId>& parts,
                 const std::function<bool(const Patch&)>& isCoarse, Stage stage) {
    const std::vector<PatchId> selected = sortedUnique(editor.selection.patches);
    const std::size_t others = editor.model().size() - parts.size();
    editor.editModel([&](Model& model) { refinePatches(model, parts, isCoarse, stage); });
    const auto made = static_cast<PatchId>(editor.model().size() - others);
    std::vector<PatchId> kept;
    for (const PatchId id : selected) {
        const auto before = static_cast<PatchId>(std::ranges::lower_bound(parts, id) - parts.begin());
        if (!containsSorted(parts, id))
            kept.push_back(before == 0 ? id : id - before + made);
    }
    const PatchId count = std::ranges::includes(selected, parts) ? made : 0;
    for (PatchId k = 0; k < count; ++k)
        kept.push_back(parts[0] + k);
    editor.selection.patches = sortedUnique(std::move(kept));
    editor.selection.sides.clear();
}

/// Makes the patches under a bump fine enough for it. Returns those that it moves.
std::vector<PatchId> prepareFor(Editor& editor, const Bump& bump, Stage stage) {
    const std::vector<Vec3> centres = bump.centres();
    const auto isCoarse = [&, size = patchSizeFor(bump)](const Patch& patch) {
        double longest = 0;
        for (unsigned side = 0; side < 4; ++side)
            longest = std::max(longest, polygonLength(sideRow(patch, side)));
        return longest > size && isWithinReach(patch, centres, bump.reach);
    };
    std::vector<PatchId> under = patchesUnder(editor, bump);
    if (std::ranges::any_of(under, [&](PatchId id) { return isCoarse(editor.model().patch(id)); })) {
        const std::vector<PatchId> parts = wholeParts(editor.topology(), under);
        if (const double least = leastReachShare * boxOfPatches(editor.model(), parts).diagonal();
            bump.reach < least)
            throw Error(
                fmt::format("on a part of this size the radius must be at least {:.2g}", 1.1 * least));
        refineParts(editor, parts, isCoarse, stage);
        under = patchesUnder(editor, bump);
    }
    std::erase_if(under, [&](PatchId id) {
        const Patch patch = editor.model().patch(id);
        return std::ranges::none_of(std::array{0, 3, 12, 15}, [&](int slot) {
            return std::ranges::any_of(
                centres, [&](const Vec3& centre) { return distance(patch[slot], centre) < bump.reach; });
        });
    });
    releaseFaces(editor, bump, under);
    return under;
}

void learnPatches(const Editor& editor, const std::vector<PatchId>& patches, DragMemory::Sculpting& memory) {
    const Model& model = editor.model();
    std::vector<const TrueSurface*> surfaces;
    surfaces.reserve(patches.size());
    for (const PatchId id : patches)
        surfaces.push_back(model.supportOf(id) != nullptr ? model.supportOf(id)->surface.get() : nullptr);
    surfaces = sortedUnique(std::move(surfaces));
    for (const PatchId id : patchesOfFaces(model, editor.topology(), patches)) {
        if (model.supportOf(id) != nullptr && model.supportOf(id)->surface &&
            containsSorted<const TrueSurface*>(surfaces, model.supportOf(id)->surface.get()))
            memory.supports.push_back(model.faces[id].support);
    }
    memory.supports = sortedUnique(std::move(memory.supports));
    Bump bump = memory.bump;
    bump.offset = memory.height > 0 ? Vec3(memory.height) : bump.offset;
    BumpSteps steps = stepsUnder(editor.shape(), patches, bump);
    memory.strain = steps.strain;
    memory.glide = std::make_shared<const Glide>(model, editor.topology(), std::move(steps.points),
                                                 std::move(steps.steps));
    for (const PatchId id : patches)
        memory.normals.push_back(
            {position(editor.model().patch(id), Vec2(0.5)), normal(editor.model().patch(id), Vec2(0.5))});
}

void displace(Editor& editor, DragMemory::Sculpting& memory) {
    if (const int axis = memory.bump.mirrorAxis; axis >= 0) {
        double share = 1;
        for (const Vec3& from : memory.glide->starts) {
            if (std::abs(from[axis]) > relativeConversionTolerance * memory.bump.reach)
                share = std::min(share, shareBeforeMirror(from[axis], memory.bump.at(from).motion[axis]));
        }
        memory.bump.offset[axis] *= share;
    }
    for (const auto& [point, up] :
         mayFold(memory.bump) ? std::span(memory.normals) : std::span<std::array<Vec3, 2>>()) {
        if (foldsAt(memory.bump, point, up))
            throw Error("the surface would fold at " + placeText(point) +
                        "; use a larger radius, or move it less");
    }
    const Vec3 scale = memory.height > 0 ? memory.bump.offset / memory.height : Vec3(1);
    const double error = bumpErrorShare * memory.bump.height() + largestMagnitude(scale) * memory.strain;
    std::map<const TrueSurface*, std::shared_ptr<const TrueSurface>> surfaces;
    std::vector<std::pair<std::size_t, Support>> supports;
    for (const std::uint32_t number : memory.supports) {
        const Support& old = editor.model().supports[number];
        std::shared_ptr<const TrueSurface>& surface = surfaces[old.surface.get()];
        surface = surface ? surface : trueSurface(displacedBy(old.surface, memory.bump));
        supports.emplace_back(number, Support{old.face, surface, old.parent, old.tolerance + error});
    }
    editor.glide({memory.glide, scale}, std::move(supports));
}

/// `aim` gives the bump, or nothing if this is not the way to sculpt there. It is asked once in a drag.
bool drag(Editor& editor, const std::vector<double>& request, const Vec3& offset,
          const std::function<std::optional<Bump>()>& aim, Stage stage) {
    const std::shared_ptr<DragMemory> kept = editor.gestureMemory();
    std::shared_ptr<DragMemory::Sculpting> memory = std::exchange(kept->sculpting, nullptr);
    if (memory)
        memory->bump.offset = offset;
    if (!memory || !editor.isOnlyPrepared() || memory->request != request ||
        memory->height != heightStepOf(memory->bump)) {
        const bool first = editor.undoPreparation();
        const std::optional<Bump> bump = aim();
        if (!bump)
            return false;
        memory = std::make_shared<DragMemory::Sculpting>(
            DragMemory::Sculpting{request, *bump, heightStepOf(*bump)});
        learnPatches(editor, prepareFor(editor, *bump, stage), *memory);
        if (first)
            editor.keepAsPreparation();
        else
            memory->request.clear();
    }
    kept->sculpting = memory;
    displace(editor, *memory);
    return true;
}

/// Those that hang together within the list.
std::vector<std::vector<PatchId>> islandsOf(const Topology& topology, const std::vector<PatchId>& patches) {
    std::vector<std::vector<PatchId>> islands;
    std::vector<bool> seen(patches.size());
    const auto enter = [&](PatchId id) {
        const auto found = std::ranges::lower_bound(patches, id);
        if (found == patches.end() || *found != id || seen[found - patches.begin()])
            return;
        seen[found - patches.begin()] = true;
        islands.back().push_back(id);
    };
    for (std::size_t first = 0; first < patches.size(); ++first) {
        if (seen[first])
            continue;
        islands.emplace_back();
        enter(patches[first]);
        for (std::size_t k = 0; k < 4 * islands.back().size(); ++k)
            enter(patchOfSide(topology.across(4 * islands.back()[k / 4] + k % 4)));
    }
    return islands;
}

} // namespace

bool brushFaces(Editor& editor, const Dab& dab, Stage stage) {
    const Bump grab = bumpAt(editor, dab.centre, bumpReach * dab.radius, dab.strength * dab.offset);
    const auto aim = [&] {
        const std::vector<PatchId> under =
            editor.hasTrueFaces() ? patchesUnder(editor, grab) : std::vector<PatchId>();
        return standForFaces(editor, under) && !hasPins(editor, under) ? std::optional(grab) : std::nullopt;
    };
    if (dab.brush == Brush::Grab)
        return drag(editor, {dab.centre.x, dab.centre.y, dab.centre.z, dab.radius}, grab.offset, aim, stage);
    if (!aim())
        return false;
    // The two sides of a wall each have their own outward, and their own middle.
    for (std::vector<PatchId>& island : islandsOf(editor.topology(), prepareFor(editor, grab, stage))) {
        std::ranges::sort(island);
        const Box box = boxOfPatches(editor.model(), island);
        Dab own = dab;
        own.centre = std::ranges::min(grab.centres(), {}, [&](const Vec3& centre) {
            return distance(box.centre(), centre) + (centre == dab.centre ? 0 : 0.1 * dab.radius);
        });
        DragMemory::Sculpting sculpting{.bump = bumpOf(editor.model(), editor.inward(), island, own)};
        sculpting.bump.mirrorAxis = grab.mirrorAxis;
        learnPatches(editor, island, sculpting);
        displace(editor, sculpting);
    }
    return true;
}

bool pullFaces(Editor& editor, double patchNumber, Vec2 uv, const Vec3& offset, double radius, Stage stage) {
    const auto aim = [&]() -> std::optional<Bump> {
        const auto id = static_cast<PatchId>(patchNumber);
        if (!(patchNumber >= 0 && patchNumber < static_cast<double>(editor.model().size())) ||
            id != patchNumber || editor.cageOf(id) != none ||
            (radius == 0 && !standForFaces(editor, std::array{id})))
            return std::nullopt;
        const Bump bump = bumpAt(
            editor, position(editor.model().patch(id), uv),
            radius > 0
                ? radius
                : usualPullShare *
                      boxOfPatches(editor.model(), wholeParts(editor.topology(), std::array{id})).diagonal(),
            offset);
        return hasPins(editor, patchesUnder(editor, bump)) ? std::nullopt : std::optional(bump);
    };
    return drag(editor, {patchNumber, uv.x, uv.y, radius, 0}, offset, aim, stage);
}

} // namespace loftsman
