#include "core/commands/last_resort.hpp"

#include "core/analysis/survey.hpp"
#include "core/blend/chain.hpp"
#include "core/io/cad_work.hpp"
#include "core/offset/changes.hpp"
#include "core/solid/probe.hpp"
#include "core/solid/shells.hpp"
#include "core/surface/patch_tree.hpp"

#include <map>

namespace loftsman {
namespace {

/// Beyond this, writing and reading the part alone take seconds.
constexpr std::size_t mostReworkedPatches = 10'000;

Vec3 middleOfPatch(const Model& model, PatchId id) {
    return position(model.patch(id), Vec2(0.5));
}

/// Finds the patch of a model that a point is on.
class PatchFinder {
public:
    explicit PatchFinder(const Model& model)
        : model_(model), tree_(model), reach_(3 * relativeConversionTolerance * tree_.bounds().diagonal()) {}

    [[nodiscard]] double reach() const { return reach_; }
    /// The nearest within that distance, or `none`.
    [[nodiscard]] PatchId near(const Vec3& point, double within) const {
        std::pair<double, PatchId> best(within, none);
        tree_.search(
            [&](const Box& box) { return box.distanceTo(point) <= best.first; },
            [&](PatchId id) {
                best = std::min(best, {distance(Probe(model_.patch(id)).nearest(point).point, point), id});
            });
        return best.second;
    }
    [[nodiscard]] PatchId under(const Vec3& point) const { return near(point, reach_); }

private:
    const Model& model_;
    PatchTree tree_;
    double reach_;
};

/// Faces that were there before get their names and looks back, and new ones are named after a neighbour.
void inheritFaces(Model& made, const Brep& old) {
    const PatchFinder finder(*old.model);
    std::map<std::uint32_t, std::vector<PatchId>> faces;
    for (PatchId id = 0; id < made.size(); ++id)
        faces[made.faces[id].support].push_back(id);
    std::map<std::uint32_t, std::uint32_t> namesakes;
    made.names = old.model->names;
    for (const auto& [support, patches] : faces) {
        const auto faceOf = [&](PatchId patch) { return facesWith(old, std::array{patch}).at(0); };
        const auto liesOn = [&, &own = patches](std::uint32_t face) {
            return std::ranges::all_of(own, [&](PatchId id) {
                return std::abs(old.heightOver(face, middleOfPatch(made, id))) <= finder.reach();
            });
        };
        std::uint32_t same = none;
        for (std::size_t k = 0; k < patches.size() && same == none; ++k) {
            const PatchId under = finder.under(middleOfPatch(made, patches[k]));
            same = under != none && liesOn(faceOf(under)) ? faceOf(under) : none;
        }
        const std::uint32_t like =
            same != none ? same : faceOf(finder.near(middleOfPatch(made, patches[0]), infinity));
        const TrueFace before = old.faces[like].identity ? *old.faces[like].identity : TrueFace();
        TrueFace face = *made.supports.at(support).face;
        face.names = same != none
                         ? before.names
                         : std::vector<FaceName>{{0, mixedRole(old.roleOf(like), namesakes[like]++)}};
        face.assemblies = before.assemblies;
        made.supports[support].face = std::make_shared<const TrueFace>(std::move(face));
        for (const PatchId id : patches) {
            made.faces[id].name = old.faces[like].look.name;
            made.faces[id].paintLike(old.faces[like].look);
        }
    }
}

/// With the change of volume, if the result is as sound as the part.
std::optional<std::pair<Model, double>> soundRework(const Brep& part, const CadWork& work, Stage stage) {
    const Model& old = *part.model;
    std::optional<Model> made =
        old.size() <= mostReworkedPatches ? reworkByCad(old, work, stage.part(0, 0.7)) : std::nullopt;
    if (!made || std::ranges::any_of(made->faces, &Face::faulty))
        return std::nullopt;
    const Survey before = survey(old, Topology(old), {}, stage.part(0.7, 0.85));
    const Survey after = survey(*made, Topology(*made), {}, stage.part(0.85, 1));
    if (!before.closed() || !after.closed() || after.folded.size() > before.folded.size() ||
        after.intersections.size() > before.intersections.size() || solidCount(*made) != solidCount(old))
        return std::nullopt;
    double change = 0;
    for (const std::optional<double>& volume : after.volumes)
        change += volume.value_or(0);
    for (const std::optional<double>& volume : before.volumes)
        change -= volume.value_or(0);
    inheritFaces(*made, part);
    return std::pair(std::move(*made), change);
}

} // namespace

std::optional<Model> blendByCad(const Model& part, std::span<const SideId> sides, const BlendShape& shape,
                                Stage stage) {
    constexpr int stations = 16;
    /// Ends and corners make a blend's volume differ from its section times its length, but by less than this
    /// share.
    constexpr double volumeMargin = 0.5;
    /// In sizes: no blend reaches farther from its edge, unless that is sharper than 20°.
    constexpr double farthestChange = 6;
    if (shape.kind == BlendShape::Smooth || shape.sizes.x != shape.sizes.y)
        return std::nullopt;
    const bool flat = shape.kind == BlendShape::Flat;
    CadWork work{flat ? CadWork::Chamfer : CadWork::Fillet, shape.sizes.x};
    Brep brep = brepOf(part);
    brep.prepareFor(work.size);
    std::vector<const EdgePath*> paths;
    Vec2 volumes(0); // that it should add, and that it should move
    for (const BlendChain& chain : chainsThrough(brep, edgesWithSides(brep, part, sides))) {
        for (const Coedge& link : chain.links) {
            const EdgePath& path = *paths.emplace_back(&brep.edges[link.edge].path);
            work.places.push_back(path.atShare(0.47).point);
            for (int k = 0; k < stations; ++k) {
                const double angle = std::abs(brep.angleAt(
                    brep.edges[link.edge], path.parameterAtLength((k + 0.5) / stations * path.length())));
                const double section =
                    work.size * work.size * (flat ? std::sin(angle) / 2 : std::tan(angle / 2) - angle / 2);
                volumes += Vec2(-chain.sense, 1) * section * path.length() / (1.0 * stations);
            }
        }
    }
    std::optional<std::pair<Model, double>> made = soundRework(brep, work, stage);
    if (!made || std::abs(made->second - volumes.x) > volumeMargin * volumes.y)
        return std::nullopt;
    const auto keepsFarFaces = [&](const Model& one, const Model& other) {
        const PatchFinder finder(other);
        for (PatchId id = 0; id < one.size(); ++id) {
            const Vec3 point = middleOfPatch(one, id);
            if (finder.under(point) == none && std::ranges::none_of(paths, [&](const EdgePath* path) {
                    return path->nearest(point).distance <= farthestChange * work.size;
                }))
                return false;
        }
        return true;
    };
    return keepsFarFaces(part, made->first) && keepsFarFaces(made->first, part)
               ? std::optional(std::move(made->first))
               : std::nullopt;
}

std::optional<Model> healByCad(const Model& part, std::span<const PatchId> patches, Stage stage) {
    Brep brep = brepOf(part);
    brep.prepareFor(brep.size / 10);
    CadWork work{CadWork::Heal};
    for (const std::uint32_t face : facesWith(brep, patches))
        work.places.push_back(middleOfPatch(*brep.model, brep.faces[face].patches[0]));
    std::optional<std::pair<Model, double>> made = soundRework(brep, work, stage);
    if (!made)
        return std::nullopt;
    const PatchFinder finder(made->first);
    return std::ranges::all_of(work.places, [&](const Vec3& place) { return finder.under(place) != none; })
               ? std::nullopt
               : std::optional(std::move(made->first));
}

} // namespace loftsman
