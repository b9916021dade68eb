#include "core/body/instances.hpp"

#include "core/base/parallel.hpp"
#include "core/build/restructure.hpp"
#include "core/surface/room.hpp"

#include <map>
#include <numeric>
#include <utility>

namespace loftsman {
namespace {

/// Instances are made this many at a time, which bounds the memory of those that wait.
constexpr std::size_t instancesAtOnce = 64;

void requireFitting(bool fits) {
    if (!fits)
        throw Error("an instance does not fit its part, or the patches and points around it");
}

const Instance* instanceOf(const Model& model, std::size_t id) {
    return model.trueFaceOf(id) != nullptr ? model.trueFaceOf(id)->instance.get() : nullptr;
}

/// What the patches from one on would be stored as, if they are an instance.
std::optional<StoredInstance> describedAt(const Model& model, std::span<const PointId> numbers,
                                          PatchId first) {
    const auto& [part, placement] = *instanceOf(model, first);
    if (model.size() - first < part->size() || model.faces[first].source == none)
        return std::nullopt;
    const Face& head = model.faces[first];
    StoredInstance stored{.axes = {placement.linear[0], placement.linear[1], placement.linear[2]},
                          .origin = placement.shift,
                          .firstPatch = first,
                          .firstPoint = numbers[head.points[0]],
                          .firstSource = head.source,
                          .name = head.name == none ? std::vector<std::uint32_t>() : std::vector{head.name},
                          .assemblies = model.trueFaceOf(first)->assemblies,
                          .material = head.material,
                          .hidden = true};
    bool counting = true;
    for (PatchId k = 0; k < part->size(); ++k) {
        const Face& face = model.faces[first + k];
        if (instanceOf(model, first + k) != instanceOf(model, first) ||
            model.trueFaceOf(first + k)->names.size() != 1)
            return std::nullopt;
        stored.hidden = stored.hidden && face.hidden;
        if (face.colour != part->faces[k].colour) {
            stored.colour = {face.colour};
            stored.repainted = stored.repainted || part->faces[k].colour != none;
        }
        if (2 * std::size_t{part->faces[k].support} != stored.faceNames.size())
            continue;
        const FaceName& name = model.trueFaceOf(first + k)->names[0];
        stored.faceNames.insert(stored.faceNames.end(), {name.step, name.role});
        counting = counting && name.step == stored.faceNames[0] &&
                   name.role == stored.faceNames[1] + part->faces[k].support;
    }
    stored.faceNames.resize(counting ? 2 : stored.faceNames.size());
    return stored;
}

bool givesBack(const Model& model, std::span<const PointId> numbers, const StoredInstance& stored) try {
    const Model placed = placedInstance(instanceOf(model, stored.firstPatch)->part, stored);
    std::vector<PatchId> patches(placed.size());
    std::iota(patches.begin(), patches.end(), stored.firstPatch);
    for (std::size_t k = 0; k < 16 * placed.size(); ++k) {
        if (numbers[model.faces[patches[k / 16]].points[k % 16]] !=
            stored.firstPoint + placed.faces[k / 16].points[k % 16])
            return false;
    }
    Model own = extracted(model, patches);
    own.names.clear();
    return own == placed;
} catch (const Error&) {
    return false;
}

} // namespace

Model placedInstance(const std::shared_ptr<const Model>& part, const StoredInstance& stored) {
    const bool counting = stored.faceNames.size() == 2;
    requireFitting(stored.axes.size() == 3 && stored.name.size() <= 1 && stored.colour.size() <= 1 &&
                   (stored.colour.empty() || stored.colour[0] <= 0xFFFFFF) &&
                   stored.assemblies.size() <= limits::nesting &&
                   (counting || stored.faceNames.size() == 2 * part->supports.size()));
    const Affine placement{glm::dmat3(stored.axes[0], stored.axes[1], stored.axes[2]), stored.origin};
    for (const Vec3& each : {stored.axes[0], stored.axes[1], stored.axes[2], stored.origin})
        requireUsable(each);
    requireFitting(glm::determinant(placement.linear) > 0);
    Model model{part->points, part->faces, {}, part->supports};
    for (Vec3& point : model.points)
        requireUsable(point = placement(point));
    const auto instance = std::make_shared<const Instance>(Instance{part, placement});
    for (auto& [number, support] : transformedSupports(*part, allPatchesOf(*part), placement)) {
        requireFitting(support.face != nullptr);
        TrueFace face = *support.face;
        face.names = {counting ? FaceName{stored.faceNames[0], stored.faceNames[1] + number}
                               : FaceName{stored.faceNames[2 * number], stored.faceNames[2 * number + 1]}};
        face.assemblies = stored.assemblies;
        face.instance = instance;
        support.face = std::make_shared<const TrueFace>(std::move(face));
        model.supports[number] = std::move(support);
    }
    for (Face& face : model.faces) {
        requireFitting(face.support != none);
        face.source = stored.firstSource + face.support;
        face.name = stored.name.empty() ? none : stored.name[0];
        face.colour = !stored.colour.empty() && (face.colour == none || stored.repainted) ? stored.colour[0]
                                                                                          : face.colour;
        face.material = stored.material;
        face.hidden = face.hidden || stored.hidden;
    }
    return model;
}

Instances findInstances(const Model& model, std::span<const PointId> numbers) {
    std::vector<std::optional<StoredInstance>> described;
    for (PatchId id = 0; id < model.size();) {
        const std::optional<StoredInstance> stored =
            instanceOf(model, id) != nullptr &&
                    (id == 0 || instanceOf(model, id) != instanceOf(model, id - 1))
                ? describedAt(model, numbers, id)
                : std::nullopt;
        if (stored)
            described.push_back(stored);
        id += stored ? static_cast<PatchId>(instanceOf(model, id)->part->size()) : 1;
    }
    parallelFor(described.size(), 1, [&](std::size_t k) {
        if (!givesBack(model, numbers, *described[k]))
            described[k].reset();
    });
    Instances found;
    std::map<const Model*, std::uint32_t> parts;
    std::size_t freePoint = 0;
    for (std::optional<StoredInstance>& stored : described) {
        if (!stored || stored->firstPoint < freePoint)
            continue;
        const std::shared_ptr<const Model>& part = instanceOf(model, stored->firstPatch)->part;
        const auto [known, fresh] = parts.try_emplace(part.get(), found.parts.size());
        if (fresh)
            found.parts.push_back(part);
        stored->part = known->second;
        freePoint = stored->firstPoint + part->points.size();
        found.instances.push_back(std::move(*stored));
    }
    return found;
}

Model withoutInstances(const Model& model, const Instances& found, std::vector<PointId>& points) {
    std::vector<PatchId> patches;
    for (const StoredInstance& stored : found.instances) {
        const Model& part = *found.parts[stored.part];
        for (PatchId k = 0; k < part.size(); ++k)
            patches.push_back(stored.firstPatch + k);
        std::fill_n(points.begin() + stored.firstPoint, part.points.size(), none);
    }
    std::erase(points, none);
    Model rest = model;
    removePatches(rest, patches);
    return rest;
}

void restoreInstances(Model& model, const Instances& stored) {
    if (stored.instances.empty())
        return;
    std::size_t patches = model.size();
    std::size_t points = model.points.size();
    for (const StoredInstance& each : stored.instances) {
        requireFitting(each.part < stored.parts.size() &&
                       (each.name.empty() || each.name[0] < model.names.size()));
        requireRoom(patches += stored.parts[each.part]->size());
        points += stored.parts[each.part]->points.size();
    }
    const std::vector<Vec3> otherPoints = std::exchange(model.points, {});
    const std::vector<Face> otherFaces = std::exchange(model.faces, {});
    model.points.reserve(points);
    model.faces.reserve(patches);
    std::span<const Vec3> pointsLeft = otherPoints;
    std::span<const Face> facesLeft = otherFaces;
    const auto fillTo = [](auto& list, auto& left, std::size_t size) {
        requireFitting(size >= list.size() && size - list.size() <= left.size());
        const auto taken = left.first(size - list.size());
        list.insert(list.end(), taken.begin(), taken.end());
        left = left.subspan(taken.size());
    };
    for (std::size_t first = 0; first < stored.instances.size(); first += instancesAtOnce) {
        std::vector<Model> placed(std::min(instancesAtOnce, stored.instances.size() - first));
        parallelFor(placed.size(), 1, [&](std::size_t k) {
            const StoredInstance& each = stored.instances[first + k];
            placed[k] = placedInstance(stored.parts[each.part], each);
        });
        for (std::size_t k = 0; k < placed.size(); ++k) {
            const StoredInstance& each = stored.instances[first + k];
            fillTo(model.points, pointsLeft, each.firstPoint);
            fillTo(model.faces, facesLeft, each.firstPatch);
            for (Face face : placed[k].faces) {
                for (PointId& point : face.points)
                    point += each.firstPoint;
                face.support += static_cast<std::uint32_t>(model.supports.size());
                model.faces.push_back(face);
            }
            model.points.insert(model.points.end(), placed[k].points.begin(), placed[k].points.end());
            std::ranges::move(placed[k].supports, std::back_inserter(model.supports));
        }
    }
    fillTo(model.points, pointsLeft, points);
    fillTo(model.faces, facesLeft, patches);
    dropUnusedSupports(model);
}

} // namespace loftsman
