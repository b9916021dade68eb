#include "core/offset/face_edits.hpp"

#include "core/base/sorted.hpp"
#include "core/offset/parallel.hpp"
#include "core/offset/tangents.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/measure.hpp"
#include "core/surface/patch_box.hpp"
#include <utility>

namespace loftsman {
namespace {

/// A failure at this share of a distance shows that the neighbours are to blame, and not the distance.
constexpr double probingShare = 0.1;
/// Of Brep::effort. After a failure that took more, no larger set of faces is tried, so that a refusal comes
/// soon.
constexpr std::size_t mostEditEffort = 1'000'000;
/// Times the area of flat faces. So much may be offset with them, as the rest of a slot is; more would be
/// another edit than was meant.
constexpr double mostCarriedAreas = 5;

/// Some faces of a part that is ready for a change of a size.
class PickedEdit {
public:
    /// Whether these may be all the faces that change.
    using Allowed = std::function<bool(const FaceChanges&)>;
    PickedEdit(Brep brep, std::span<const PatchId> patches, double size)
        : brep_(std::move(brep)), faces_(facesWith(brep_, patches)) {
        constexpr double leastFeatureShare =
            0.02; // of the part: a small move needs no finer work than a large one
        brep_.resetEffort();
        brep_.prepareFor(std::max(size, leastFeatureShare * brep_.size));
    }

    /// That of all the faces, if they are flat and look one way.
    [[nodiscard]] std::optional<Vec3> commonNormal() const {
        const auto agrees = [&](std::uint32_t face) {
            return brep_.faces[face].surface->kind() == SurfaceKind::Plane &&
                   distance(normalOf(face), normalOf(faces_[0])) * brep_.size < brep_.reach();
        };
        return std::ranges::all_of(faces_, agrees) ? std::optional(normalOf(faces_[0])) : std::nullopt;
    }

    /// Tangent neighbours stay if they can.
    [[nodiscard]] EditedFaces changed(const ChangeOf& changeOf, Stage stage,
                                      const Allowed& allowed = {}) const {
        try {
            return remade(changesBy(changeOf), stage);
        } catch (const Misfit&) {
            if (std::optional<EditedFaces> made = carrying(changeOf, allowed, stage))
                return std::move(*made);
            throw;
        }
    }

    [[nodiscard]] EditedFaces moved(const Affine& map, Stage stage) const {
        return changed(motionBy(map), stage,
                       [&](const FaceChanges& all) { return all.size() < brep_.faces.size(); });
    }

    [[nodiscard]] EditedFaces offset(double distance, Stage stage) const {
        if (const std::optional<Vec3> normal = commonNormal())
            return offsetFlat(*normal, distance, stage);
        if (std::optional<EditedFaces> made = resized(distance, stage))
            return std::move(*made);
        return changed(offsetBy(distance), stage);
    }

    /// A slab on the faces is added or taken away, whatever it runs into. Unless their neighbours stand
    /// square on them, that is another shape, and is made only if those would not follow even a small offset.
    [[nodiscard]] std::optional<EditedFaces> bySlab(double distance, Stage stage) const {
        std::vector<PatchId> patches;
        for (const std::uint32_t face : faces_)
            std::ranges::copy(brep_.faces[face].patches, std::back_inserter(patches));
        std::ranges::sort(patches);
        const bool square = hasSquareNeighbours(*brep_.model, patches);
        if (!square && isFollowed(probingShare * distance, stage.part(0, 0.5)))
            return std::nullopt;
        std::optional<Model> made = withSlabOn(*brep_.model, patches, distance, stage.part(0.5, 1));
        if (!made || made->size() == 0 || solidCount(*made) != solidCount(*brep_.model))
            return std::nullopt;
        return EditedFaces{std::move(*made), 0, !square};
    }

private:
    [[nodiscard]] Vec3 normalOf(std::uint32_t face) const {
        return brep_.footOn(face, pointOfFace(brep_, face)).normal;
    }

    static ChangeOf motionBy(const Affine& map) {
        return [map](const Brep& brep, std::uint32_t face) {
            const Box box = boxOfPatches(*brep.model, brep.faces[face].patches);
            return changeTo(brep, face, brep.faces[face].surface->transformed(map, box), map, map.linear);
        };
    }

    [[nodiscard]] ChangeOf offsetBy(double distance) const {
        return [this, distance](const Brep& brep, std::uint32_t face) {
            FaceChange change = offsetChange(brep, face, distance);
            // Its neighbours would close over it, which is the other way.
            if (!change.surface && containsSorted(faces_, face) && hasTangentNeighbour(brep, face, faces_))
                throw Misfit("the surface is curved more tightly than that", pointOfFace(brep, face));
            return change;
        };
    }

    [[nodiscard]] FaceChanges changesBy(const ChangeOf& changeOf) const {
        FaceChanges changes;
        for (const std::uint32_t face : faces_)
            changes[face] = changeOf(brep_, face);
        return changes;
    }

    [[nodiscard]] EditedFaces remade(const FaceChanges& changes, Stage stage) const {
        return {remadeWith(brep_, changes, filletsToRemake(brep_, changes), stage),
                changes.size() - faces_.size()};
    }

    /// First the tangent faces go along that are no fillets, and then all.
    [[nodiscard]] std::optional<EditedFaces> carrying(const ChangeOf& changeOf, const Allowed& allowed,
                                                      Stage stage) const {
        std::size_t tried = faces_.size();
        for (const bool filletsToo : {false, true}) {
            try {
                FaceChanges changes = changesBy(changeOf);
                carryTangents(brep_, changes, changeOf, filletsToo);
                if (std::exchange(tried, changes.size()) < changes.size() && *brep_.effort < mostEditEffort &&
                    (!allowed || allowed(changes)))
                    return remade(changes, stage);
            } catch (const Misfit&) {
                continue;
            }
        }
        return std::nullopt;
    }

    /// What goes along with a flat face is moved, so that fillets keep their radii, unless some of it looks
    /// the other way.
    [[nodiscard]] EditedFaces offsetFlat(const Vec3& normal, double distance, Stage stage) const {
        const auto areaOf = [&](const FaceChanges& changes) {
            double sum = 0;
            for (const auto& [face, change] : changes) {
                for (const PatchId id : brep_.faces[face].patches)
                    sum += area(brep_.model->patch(id));
            }
            return sum;
        };
        const ChangeOf motion = motionBy({glm::dmat3(1), distance * normal});
        const auto isModest = [&, own = areaOf(changesBy(motion))](const FaceChanges& all) {
            return areaOf(all) < (1 + mostCarriedAreas) * own;
        };
        try {
            return changed(motion, stage, [&](const FaceChanges& all) {
                return isModest(all) && std::ranges::all_of(all, [&](const auto& each) {
                           return dot(normalOf(each.first), normal) > -leastSharpAngle;
                       });
            });
        } catch (const Misfit&) {
            if (std::optional<EditedFaces> made = carrying(offsetBy(distance), isModest, stage))
                return std::move(*made);
            throw;
        }
    }

    [[nodiscard]] std::optional<EditedFaces> resized(double distance, Stage stage) const try {
        const Fillets fillets = filletsResized(brep_, faces_, distance);
        if (fillets.empty())
            return std::nullopt;
        return EditedFaces{remadeWith(brep_, {}, fillets, stage), fillets.size() - faces_.size()};
    } catch (const Misfit&) {
        return std::nullopt;
    }

    [[nodiscard]] bool isFollowed(double distance, Stage stage) const try {
        static_cast<void>(commonNormal() ? offset(distance, stage)
                                         : remade(changesBy(offsetBy(distance)), stage));
        return true;
    } catch (const Misfit&) {
        return false;
    }

    Brep brep_;
    std::vector<std::uint32_t> faces_;
};

} // namespace

EditedFaces moveFaces(const Model& model, std::span<const PatchId> patches, const Affine& map, Stage stage) {
    double size = 0;
    for (const Vec3& corner : boxOfPatches(model, patches).corners())
        size = std::max(size, distance(corner, map(corner)));
    const PickedEdit edit(brepOf(model), patches, size);
    const std::optional<Vec3> normal = map.linear == glm::dmat3(1) ? edit.commonNormal() : std::nullopt;
    const double distance = normal ? dot(*normal, map.shift) : 0;
    // A flat face that is shifted is offset by as much as it leaves its plane.
    if (std::abs(distance) <= leastSharpAngle * size)
        return edit.moved(map, stage);
    try {
        return edit.offset(distance, stage);
    } catch (const Misfit&) {
        if (std::optional<EditedFaces> made = edit.bySlab(distance, stage))
            return std::move(*made);
        throw;
    }
}

EditedFaces offsetFaces(const Model& model, std::span<const PatchId> patches, double distance, Stage stage) {
    const Brep part = brepOf(model);
    EditedFaces made;
    const auto keep = [&](EditedFaces edited) { return std::move((made = std::move(edited)).model); };
    made.model = withAdvice(
        "an offset", distance,
        [&](double size, Stage own) {
            return keep(PickedEdit(part, patches, std::abs(size)).offset(size, own));
        },
        stage,
        [&] {
            std::optional<EditedFaces> other =
                PickedEdit(part, patches, std::abs(distance)).bySlab(distance, stage);
            return other ? std::optional(keep(std::move(*other))) : std::nullopt;
        });
    return made;
}

EditedFaces draftFaces(const Model& model, std::span<const PatchId> patches, const Draft& draft,
                       Stage stage) {
    constexpr double steepest = 85;
    if (!(std::abs(draft.degrees) <= steepest))
        throw Error("the angle must be from -85 to 85 degrees");
    const Brep part = brepOf(model);
    return PickedEdit(part, patches, part.size * std::abs(std::tan(toRadians(draft.degrees))))
        .changed([&](const Brep& brep, std::uint32_t face) { return draftChange(brep, face, draft); }, stage);
}

Model healFaces(const Model& model, std::span<const PatchId> patches, Stage stage) {
    return PickedEdit(brepOf(model), patches, boxOfPatches(model, patches).diagonal() / 2)
        .changed([](const Brep&, std::uint32_t) { return FaceChange(); }, stage)
        .model;
}

} // namespace loftsman
