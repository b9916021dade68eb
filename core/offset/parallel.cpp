#include "core/offset/parallel.hpp"

#include "core/analysis/seam.hpp"
#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"
#include "core/body/true_face.hpp"
#include "core/build/restructure.hpp"
#include "core/offset/changes.hpp"
#include "core/offset/parallel_check.hpp"
#include "core/offset/rim_faces.hpp"
#include "core/offset/shell.hpp"
#include "core/solid/boolean.hpp"
#include "core/solid/shells.hpp"
#include "core/solid/wall.hpp"
#include "core/surface/differential.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/ray_cast.hpp"

#include <map>
#include <set>

namespace loftsman {
namespace {

/// Each takes a boolean or two, and a refusal must not take long.
constexpr std::size_t mostCollidingSheets = 40;
/// In degrees. A slab's walls stand square on its sheet, and must lie on the faces beside that.
constexpr double mostNeighbourSlant = 0.5;

using NameSet = std::set<FaceName>;

/// Faces that are joined by smooth edges.
struct SmoothSheet {
    NameSet names;
    bool collides = false; ///< it has more of the part before it than leaves room for both to move
    double lead = 0;       ///< how far it stands out along its way
};

/// Without the openings, and the foremost first, so that none lands on one that has yet to move. None if a
/// face has no name.
std::vector<SmoothSheet> smoothSheetsOf(const Model& part, std::span<const PatchId> openings, double distance,
                                        Stage stage) {
    const Topology topology(part);
    const PatchTree tree(part);
    DisjointSets groups(part.size());
    for (const EdgeId seam : seamsOf(topology, allPatchesOf(part))) {
        if (seamDegrees(part, topology, seam) < toDegrees(leastSharpAngle))
            groups.unite(patchOfSide(topology.sidesOf(seam)[0]), patchOfSide(topology.sidesOf(seam)[1]));
    }
    const double hair = 10 * relativeConversionTolerance * tree.bounds().diagonal();
    const auto isOpening = [&](PatchId id) { return std::ranges::binary_search(openings, id); };
    std::vector<std::atomic<bool>> collides(part.size());
    std::vector<std::size_t> sheetOf(part.size());
    for (PatchId id = 0; id < part.size(); ++id)
        sheetOf[id] = groups.find(id);
    std::vector<double> leads(part.size());
    parallelFor(part.size(), 4, [&](std::size_t id) {
        stage.report(0);
        if (isOpening(static_cast<PatchId>(id)))
            return;
        samplePatch(part.patch(id), std::abs(distance), [&](const Vec3& point, const Vec3& up) {
            const Vec3 way = std::copysign(1.0, distance) * up;
            leads[id] = dot(point, way);
            const std::optional<SurfaceHit> hit =
                collides[sheetOf[id]]
                    ? std::nullopt
                    : castRay({part, topology, tree}, point + hair * way, way, true, 2 * std::abs(distance));
            if (hit && hit->distance < (isOpening(hit->patch) ? 1 : 2) * std::abs(distance))
                collides[sheetOf[id]] = true;
        });
    });
    std::map<std::size_t, SmoothSheet> sheets;
    for (PatchId id = 0; id < part.size(); ++id) {
        if (isOpening(id))
            continue;
        if (part.trueFaceOf(id) == nullptr || part.trueFaceOf(id)->names.empty())
            return {};
        SmoothSheet& sheet = sheets[sheetOf[id]];
        sheet.names.insert(part.trueFaceOf(id)->names.begin(), part.trueFaceOf(id)->names.end());
        sheet.collides = collides[sheetOf[id]];
        sheet.lead = leads[id];
    }
    std::vector<SmoothSheet> all;
    std::ranges::transform(sheets, std::back_inserter(all), [](const auto& each) { return each.second; });
    std::ranges::stable_sort(all, std::greater(), &SmoothSheet::lead);
    return all;
}

std::vector<PatchId> patchesWithNames(const Model& model, const NameSet& names) {
    std::vector<PatchId> patches = allPatchesOf(model);
    std::erase_if(patches, [&](PatchId id) {
        const TrueFace* face = model.trueFaceOf(id);
        return face == nullptr ||
               std::ranges::none_of(face->names, [&](const FaceName& name) { return names.contains(name); });
    });
    return patches;
}

Model offsetAllBut(const Model& model, std::span<const PatchId> fixed, double distance, Stage stage) {
    Brep brep = brepOf(model);
    return soundModelOf(parallelOf(brep, distance, facesWith(brep, fixed), stage.part(0, 0.2)),
                        stage.part(0.2, 1));
}

/// A wall on some patches, whose faces are new.
struct Slab {
    Model model;
    /// The supports of its far side, each with the face that it is over.
    std::map<std::uint32_t, std::shared_ptr<const TrueFace>> far;

    [[nodiscard]] Model combinedWith(const Model& part, double distance, Stage stage) const {
        return combine(part, model, distance > 0 ? Boolean::Union : Boolean::Difference, 0, stage,
                       CutFrom::TrueFaces);
    }
};

/// Nothing if none fits. Several of one step are told apart by their numbers.
std::optional<Slab> slabOn(const Model& model, const std::vector<PatchId>& sheet, double distance,
                           std::uint32_t number, Stage stage) {
    constexpr double depthNoise = 0.01;
    Model base = extracted(model, sheet);
    // A boolean joins the lists of names, which would double with each slab.
    base.names = {std::string(model.nameOf(sheet[0]))};
    for (Face& face : base.faces)
        face.name = face.name == none ? none : 0;
    std::optional<Model> wall = wallIfAny(base, distance, stage);
    if (!wall)
        return std::nullopt;
    Slab slab{std::move(*wall)};
    nameAsCopies(slab.model, allPatchesOf(slab.model), number);
    const Topology topology(base);
    const PatchTree tree(base);
    for (PatchId id = 0; id < slab.model.size(); ++id) {
        const Patch patch = slab.model.patch(id);
        const std::optional<SurfaceHit> hit =
            castRay({base, topology, tree}, position(patch, Vec2(0.5)), -normal(patch, Vec2(0.5)), true);
        if (hit && std::abs(hit->distance / std::abs(distance) - 1) < depthNoise &&
            slab.model.trueFaceOf(id) != nullptr)
            slab.far.emplace(slab.model.faces[id].support, base.supportOf(hit->patch) != nullptr
                                                               ? base.supportOf(hit->patch)->face
                                                               : nullptr);
    }
    return slab;
}

/// A slab on it is added or taken away, whatever that runs into, and its new face joins those that have
/// `moved`. Where none fits, its neighbours are extended.
Model withSheetOffset(const Model& model, const std::vector<PatchId>& sheet, double distance, NameSet& moved,
                      Stage stage) {
    if (const std::optional<Slab> slab =
            hasSquareNeighbours(model, sheet)
                ? slabOn(model, sheet, distance, static_cast<std::uint32_t>(moved.size()), stage)
                : std::nullopt) {
        for (const auto& [support, source] : slab->far)
            moved.insert(slab->model.supports[support].face->names.begin(),
                         slab->model.supports[support].face->names.end());
        return slab->combinedWith(model, distance, stage);
    }
    std::vector<PatchId> others;
    std::ranges::set_difference(allPatchesOf(model), sheet, std::back_inserter(others));
    return offsetAllBut(model, others, distance, stage);
}

/// The sheets that collide move one by one, after all the others have moved together.
std::optional<Model> offsetInTurn(const Model& part, std::span<const PatchId> openings,
                                  std::span<const SmoothSheet> sheets, double distance, Stage stage) try {
    NameSet waiting;
    NameSet moved;
    for (const SmoothSheet& sheet : sheets)
        (sheet.collides ? waiting : moved).insert(sheet.names.begin(), sheet.names.end());
    std::vector<PatchId> fixed = patchesWithNames(part, waiting);
    fixed.insert(fixed.end(), openings.begin(), openings.end());
    Model made = moved.empty() ? part : offsetAllBut(part, fixed, distance, stage.part(0, 0.3));
    for (const PatchId id : openings) {
        if (const TrueFace* face = part.trueFaceOf(id))
            moved.insert(face->names.begin(), face->names.end());
    }
    for (std::size_t k = 0; k < sheets.size(); ++k) {
        const std::vector<PatchId> sheet =
            sheets[k].collides ? patchesWithNames(made, sheets[k].names) : std::vector<PatchId>();
        // A face that has become one with it would move twice.
        if (std::ranges::find_first_of(sheet, patchesWithNames(made, moved)) != sheet.end())
            return std::nullopt;
        const double done = 0.3 + 0.6 * static_cast<double>(k) / static_cast<double>(sheets.size());
        if (!sheet.empty())
            made = withSheetOffset(made, sheet, distance, moved, stage.part(done, done));
        moved.insert(sheets[k].names.begin(), sheets[k].names.end());
    }
    const ParallelCheck check(part, openings, distance, stage.part(0.9, 1));
    if (!check.keepsDistance(made) || check.placeWithoutParallel(made))
        return std::nullopt;
    return made;
} catch (const Cancelled&) {
    throw;
} catch (const Error&) {
    return std::nullopt;
}

/// For solids that grow into each other.
std::optional<Model> unionOfParallels(const Model& part, std::span<const std::vector<PatchId>> solids,
                                      double distance, Stage stage) try {
    Model all;
    for (const std::vector<PatchId>& patches : solids) {
        const Model own = offsetPart(extracted(part, patches), distance, false, stage.part(0, 0));
        all = all.size() == 0 ? own : combine(all, own, Boolean::Union, 0, stage, CutFrom::TrueFaces);
    }
    return all;
} catch (const Cancelled&) {
    throw;
} catch (const Error&) {
    return std::nullopt;
}

} // namespace

Brep parallelOf(Brep& brep, double distance, const std::vector<std::uint32_t>& openings, Stage stage) {
    constexpr double leastFeatureShare =
        0.01; // of the part: a thin wall needs no finer work than a thick one
    brep.prepareFor(std::max(std::abs(distance), leastFeatureShare * brep.size));
    FaceChanges changes;
    for (std::uint32_t face = 0; face < brep.faces.size(); ++face) {
        if (!containsSorted(openings, face))
            changes[face] = offsetChange(brep, face, distance);
    }
    Brep rimmed = brep;
    addRimFaces(rimmed, openings, distance);
    return reshaped(rimmed, changes, stage).brep;
}

bool hasSquareNeighbours(const Model& model, const std::vector<PatchId>& sheet) {
    const Topology topology(model);
    return std::ranges::all_of(seamsOf(topology, sheet), [&](EdgeId seam) {
        const std::span<const SideId> sides = topology.sidesOf(seam);
        if (containsSorted(sheet, patchOfSide(sides[0])) && containsSorted(sheet, patchOfSide(sides[1])))
            return true;
        return std::ranges::all_of(std::array{0.1, 0.5, 0.9}, [&](double t) {
            const auto normalAt = [&](SideId side) {
                return normal(model.patch(patchOfSide(side)),
                              sideParameter(side % 4, topology.runsAgainstEdge(side) ? 1 - t : t));
            };
            return std::abs(dot(normalAt(sides[0]), normalAt(sides[1]))) < toRadians(mostNeighbourSlant);
        });
    });
}

std::optional<Model> withSlabOn(const Model& part, const std::vector<PatchId>& sheet, double distance,
                                Stage stage) try {
    std::optional<Slab> slab = slabOn(part, sheet, distance, 0, stage.part(0, 0.3));
    if (!slab)
        return std::nullopt;
    std::map<const TrueFace*, std::shared_ptr<const TrueFace>> renamed;
    for (const auto& [support, source] : slab->far) {
        if (source)
            renamed.try_emplace(slab->model.supports[support].face.get(),
                                std::make_shared<const TrueFace>(TrueFace{.names = source->names}));
    }
    for (Support& support : slab->model.supports) {
        if (const auto found = renamed.find(support.face.get()); found != renamed.end())
            support.face = found->second;
    }
    return slab->combinedWith(part, distance, stage.part(0.3, 1));
} catch (const Cancelled&) {
    throw;
} catch (const Error&) {
    return std::nullopt;
}

std::optional<Model> parallelByBooleans(const Model& part, std::span<const PatchId> openings, double distance,
                                        Stage stage) {
    Model outward = part;
    // A boolean takes a slab that is thinner than its tolerance for none.
    if (std::abs(distance) < relativeConversionTolerance * controlBox(part).diagonal() ||
        Topology(part).count(EdgeKind::Open) > 0)
        return std::nullopt;
    faceOutward(outward);
    if (const std::vector<std::vector<PatchId>> solids = solidsOf(outward, Topology(outward));
        solids.size() > 1 && distance > 0)
        return openings.empty() ? unionOfParallels(outward, solids, distance, stage) : std::nullopt;
    std::vector<SmoothSheet> sheets = smoothSheetsOf(outward, openings, distance, stage);
    const auto colliding = static_cast<std::size_t>(std::ranges::count(sheets, true, &SmoothSheet::collides));
    std::optional<Model> made;
    if (colliding > 0 && colliding <= mostCollidingSheets)
        made = offsetInTurn(outward, openings, sheets, distance, stage.part(0, 0.5));
    if (made || colliding == sheets.size() || sheets.size() > mostCollidingSheets)
        return made;
    // No ray finds faces that meet only with their corners, or only once they have been extended.
    for (SmoothSheet& sheet : sheets)
        sheet.collides = true;
    return offsetInTurn(outward, openings, sheets, distance, stage.part(0.5, 1));
}

} // namespace loftsman
