#include "core/solid/vicinity.hpp"

#include "core/analysis/crossings.hpp"
#include "core/base/sorted.hpp"
#include "core/body/true_face.hpp"
#include "core/build/restructure.hpp"
#include "core/region/convert.hpp"
#include "core/solid/regrouping.hpp"
#include "core/surface/orientation.hpp"
#include "core/surface/patch_box.hpp"
#include "core/surface/patch_list.hpp"
#include "core/surface/winding.hpp"

#include <deque>
#include <map>
#include <utility>

namespace loftsman {
namespace {

/// In conversion tolerances: beyond the widest reach within which a boolean takes surfaces to touch.
constexpr double toolMargin = 4;

/// Whether the patches are whole closed parts, of which all but one are cavities of that one.
bool isOneSolid(const Topology& topology, const Orientation& orientation, std::span<const PatchId> patches) {
    std::vector<std::uint32_t> parts;
    for (const PatchId id : patches) {
        if (topology.patchesOf(topology.partOf(id))[0] == id)
            parts.push_back(topology.partOf(id));
    }
    std::vector<std::uint32_t> solids;
    std::size_t count = 0;
    for (const std::uint32_t part : parts) {
        if (!orientation.solid[part] || !std::ranges::includes(patches, topology.patchesOf(part)))
            return false;
        count += topology.patchesOf(part).size();
        solids.push_back(orientation.cavityOf[part] == none ? part : orientation.cavityOf[part]);
    }
    solids = sortedUnique(std::move(solids));
    return count == patches.size() && solids.size() == 1 && containsSorted(parts, solids[0]);
}

/// Finds the patches within some seams of others. What a cut lays out afresh as one counts as one patch.
class Surroundings {
public:
    Surroundings(const Shape& shape, unsigned most)
        : model_(shape.model), topology_(shape.topology), most_(most), seams_(model_.size(), none) {}

    std::vector<PatchId> of(std::span<const PatchId> seeds) {
        std::deque<PatchId> waiting(seeds.begin(), seeds.end());
        std::vector<PatchId> all(seeds.begin(), seeds.end());
        for (const PatchId id : seeds)
            seams_[id] = 0;
        for (; !waiting.empty(); waiting.pop_front()) {
            const PatchId id = waiting.front();
            for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
                if (topology_.across(side) == none)
                    continue;
                const PatchId other = patchOfSide(topology_.across(side));
                const bool one = seams_[other] > seams_[id] && seams_[id] < most_ && areOne(id, other);
                const unsigned seams = seams_[id] + (one ? 0U : 1U);
                if (seams > most_ || seams >= seams_[other])
                    continue;
                if (std::exchange(seams_[other], seams) == none)
                    all.push_back(other);
                waiting.insert(one ? waiting.begin() + 1 : waiting.end(), other);
            }
        }
        std::ranges::sort(all);
        return all;
    }

private:
    bool areOne(PatchId a, PatchId b) {
        if (!sharesFace(model_, a, b))
            return false;
        const Support* own = model_.supportOf(a);
        const Support* other = model_.supportOf(b);
        // A face of the user's own patches is given a surface, for which all of it is needed.
        if (own == nullptr || other == nullptr || !own->surface || !other->surface)
            return true;
        return (own->surface->kind() == SurfaceKind::Plane ||
                (own->parent && own->parent == other->parent)) &&
               groups_.isSmall(a);
    }

    const Model& model_;
    const Topology& topology_;
    unsigned most_;
    std::vector<std::uint32_t> seams_;
    GroupSizes groups_{model_, topology_};
};

/// Puts some faces last and takes others out. Returns where the first of them now is.
std::size_t moveToEnd(std::vector<Face>& faces, std::span<const PatchId> moved,
                      std::span<const PatchId> dropped) {
    enum Fate : std::uint8_t { Stays, Moves, Goes };
    std::vector<Fate> fates(faces.size(), Stays);
    for (const PatchId id : moved)
        fates[id] = Moves;
    for (const PatchId id : dropped)
        fates[id] = Goes;
    // Those that stay are set aside, since the solid is usually the larger.
    std::vector<Face> staying;
    std::size_t count = 0;
    for (std::size_t id = 0; id < faces.size(); ++id) {
        if (fates[id] == Stays)
            staying.push_back(faces[id]);
        else if (fates[id] == Moves)
            faces[count++] = faces[id];
    }
    faces.resize(count);
    faces.insert(faces.begin(), staying.begin(), staying.end());
    return staying.size();
}

bool hasUnnumberedFace(const Model& model) {
    return std::ranges::any_of(model.supports, [](const Support& support) {
        return support.face && std::ranges::count(support.face->names, 0U, &FaceName::step) > 0;
    });
}

} // namespace

std::optional<Vicinity> Vicinity::around(const Shape& shape, std::span<const PatchId> solid,
                                         std::span<const Operand> tools, unsigned seams) {
    const Model& model = shape.model;
    Orientation orientation = orient(model, shape.topology);
    if (!isOneSolid(shape.topology, orientation, solid))
        return std::nullopt;
    const double size = boxOfPatches(model, solid).diagonal();
    std::vector<PatchId> seeds;
    for (const Operand& tool : tools) {
        const Box box = controlBox(tool.model);
        const double margin = toolMargin * relativeConversionTolerance * std::max(size, tool.size);
        shape.tree.search([&](const Box& other) { return overlaps(box, other, margin); },
                          [&](PatchId id) {
                              if (std::ranges::binary_search(solid, id))
                                  seeds.push_back(id);
                          });
    }
    seeds = sortedUnique(std::move(seeds));

    Vicinity vicinity;
    vicinity.solid_ = solid;
    vicinity.patches_ = Surroundings(shape, seams).of(seeds.empty() ? solid.first(1) : seeds);
    vicinity.flips_ = std::move(orientation.flip);
    Model part = extracted(model, vicinity.patches_);
    std::vector<bool> near(part.size());
    for (PatchId id = 0; id < part.size(); ++id) {
        if (vicinity.flips_[vicinity.patches_[id]])
            flip(part.faces[id]);
        near[id] = containsSorted(seeds, vicinity.patches_[id]);
    }
    const Topology topology(part);
    if (hasRings(part, topology) || !findIntersections(part, topology, {}, [&](PatchId a, PatchId b) {
                                         return near[a] && near[b];
                                     }).empty())
        return std::nullopt;
    vicinity.operand_.emplace(
        std::move(part), size,
        [&model, solid, own = vicinity.patches_, flips = vicinity.flips_](const Vec3& point) {
            double sum = 0;
            for (const PatchId id : solid)
                sum +=
                    containsSorted(own, id) ? 0 : (flips[id] ? -1 : 1) * windingShare(model.patch(id), point);
            return sum;
        });
    return vicinity;
}

void Vicinity::splice(Model& model, const Model& made, std::span<const PatchId> others) const {
    const Model& before = operand_->model;
    std::vector<PointId> points(made.points.size(), none);
    // Faces are numbered as their supports are added, so those of one face must all be new, or none.
    const bool renewsSupports = hasUnnumberedFace(before);
    using Contents = std::tuple<const void*, const void*, const void*, double>;
    const auto contentsOf = [](const Support& support) {
        return Contents(support.face.get(), support.surface.get(), support.parent.get(), support.tolerance);
    };
    std::map<Contents, std::uint32_t> supports;
    const auto numberOf = [&](const Support& support) {
        const auto [found, fresh] = supports.try_emplace(contentsOf(support));
        return fresh ? found->second = model.addSupport(support) : found->second;
    };
    const std::uint32_t freeSource = nextSource(model);
    std::vector<Face>& faces = model.faces;
    std::vector<std::size_t> slots;
    for (std::size_t at = moveToEnd(faces, solid_, others); const PatchId id : solid_) {
        Face& face = faces[at++];
        const Support* support = model.supportOf(at - 1);
        if (flips_[id])
            flip(face);
        if (slots.size() == patches_.size() || patches_[slots.size()] != id) {
            face.support = renewsSupports && support != nullptr ? numberOf(*support) : face.support;
            continue;
        }
        for (unsigned k = 0; k < 16; ++k)
            points[before.faces[slots.size()].points[k]] = face.points[k];
        if (!renewsSupports && support != nullptr)
            supports.try_emplace(contentsOf(*support), face.support);
        slots.push_back(at - 1);
    }
    // The rest keep their places, so that the step of the history is small.
    const std::uint32_t firstNewSource = nextSource(before);
    for (PatchId id = 0; id < made.size(); ++id) {
        Face& face = id < slots.size() ? faces[slots[id]] : faces.emplace_back();
        face = made.faces[id];
        for (PointId& point : face.points)
            point = points[point] =
                points[point] != none ? points[point] : model.addPoint(made.points[point]);
        face.support = made.supportOf(id) != nullptr ? numberOf(*made.supportOf(id)) : none;
        if (face.source != none && face.source >= firstNewSource)
            face.source += freeSource - firstNewSource;
    }
    for (; slots.size() > made.size(); slots.pop_back()) {
        faces[slots.back()] = faces.back();
        faces.pop_back();
    }
}

} // namespace loftsman
