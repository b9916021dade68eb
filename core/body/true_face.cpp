#include "core/body/true_face.hpp"

#include "core/base/disjoint_sets.hpp"
#include "core/base/parallel.hpp"
#include "core/base/sorted.hpp"

#include <map>
#include <utility>

namespace loftsman {
namespace {

/// Surfaces that differ by less than this share of the model's diagonal are one. Booleans tell them apart
/// only at ten times as much.
constexpr double relativeCoincidence = 1e-6;

/// Gives each thing one image, so that what was shared stays so.
template <class Thing>
class Images {
public:
    template <class Make>
    std::shared_ptr<const Thing> of(const std::shared_ptr<const Thing>& thing, const Make& make) {
        if (!thing)
            return nullptr;
        const auto [found, fresh] = known_.try_emplace(thing);
        if (fresh)
            found->second = make(*thing);
        return found->second;
    }

private:
    std::map<std::shared_ptr<const Thing>, std::shared_ptr<const Thing>> known_;
};

void replaceSupports(Model& model, std::span<const PatchId> patches,
                     const std::function<Support(std::uint32_t)>& replacement) {
    std::vector<std::uint32_t> numbers(model.supports.size(), none);
    for (const PatchId id : patches) {
        std::uint32_t& own = model.faces[id].support;
        if (own < numbers.size())
            own = numbers[own] = numbers[own] != none ? numbers[own] : model.addSupport(replacement(own));
    }
}

} // namespace

void measureSupports(Model& model, std::size_t firstSupport, double reach) {
    std::vector<double> found(model.size());
    parallelFor(model.size(), 64, [&](std::size_t id) {
        const Support* support = model.supportOf(id);
        if (support != nullptr && support->surface && model.faces[id].support >= firstSupport)
            found[id] = deviation(model.patch(id), *support->surface, std::max(reach, support->tolerance));
    });
    std::vector<double> limits;
    for (Support& support : std::span(model.supports).subspan(firstSupport))
        limits.push_back(std::max(reach, std::exchange(support.tolerance, 0)));
    // A patch that is farther off than it could be is not on the surface, and must not make it seem so.
    for (PatchId id = 0; id < model.size(); ++id) {
        if (const std::uint32_t own = model.faces[id].support;
            found[id] > 0 && found[id] <= limits[own - firstSupport])
            model.supports[own].tolerance = std::max(model.supports[own].tolerance, found[id]);
    }
}

std::vector<std::pair<std::uint32_t, Support>>
transformedSupports(const Model& model, std::span<const PatchId> patches, const Affine& map) {
    std::vector<std::uint32_t> numbers;
    Box box;
    for (const PatchId id : model.supports.empty() ? std::span<const PatchId>() : patches) {
        if (model.supportOf(id) == nullptr)
            continue;
        if (numbers.empty() || numbers.back() != model.faces[id].support)
            numbers.push_back(model.faces[id].support);
        if (model.supportOf(id)->surface)
            box.add(boxAround(model.patch(id)));
    }
    const double stretch = map.stretch();
    const bool flattens = glm::determinant(map.linear) == 0;
    Images<TrueSurface> surfaces;
    Images<TrueEdge> edges;
    Images<TrueFace> faces;
    const auto surfaceImage = [&](const TrueSurface& surface) { return surface.transformed(map, box); };
    const auto edgeImage = [&](const TrueEdge& edge) {
        return std::make_shared<const TrueEdge>(TrueEdge{edge.curve.transformed(map),
                                                         stretch * edge.tolerance,
                                                         {map(edge.vertices[0]), map(edge.vertices[1])}});
    };
    const auto faceImage = [&](TrueFace face) {
        if (flattens)
            face = {face.names, {}, face.assemblies};
        face.accuracy *= stretch;
        for (std::shared_ptr<const TrueEdge>& edge : face.edges)
            edge = edges.of(edge, edgeImage);
        return std::make_shared<const TrueFace>(std::move(face));
    };
    std::vector<std::pair<std::uint32_t, Support>> moved;
    for (const std::uint32_t number : sortedUnique(std::move(numbers))) {
        const Support& old = model.supports[number];
        const bool plain = old.face && old.face->edges.empty();
        moved.emplace_back(number, Support{plain ? old.face : faces.of(old.face, faceImage),
                                           surfaces.of(old.surface, surfaceImage),
                                           surfaces.of(old.parent, surfaceImage),
                                           stretch * old.tolerance + box.roundingError()});
    }
    return moved;
}

void transformSupports(Model& model, std::span<const PatchId> patches, const Affine& map) {
    const std::vector<std::pair<std::uint32_t, Support>> moved = transformedSupports(model, patches, map);
    replaceSupports(model, patches, [&](std::uint32_t number) {
        return std::ranges::lower_bound(moved, number, {}, &std::pair<std::uint32_t, Support>::first)->second;
    });
}

void nameAsCopies(Model& model, std::span<const PatchId> patches, std::uint32_t copy) {
    Images<TrueFace> faces;
    replaceSupports(model, patches, [&](std::uint32_t number) {
        Support support = model.supports[number];
        support.face = faces.of(support.face, [&](TrueFace face) {
            for (FaceName& name : face.names) {
                name = {0, name.step == 0 ? name.role : mixedRole(name.step, name.role)};
                name.role = copy == 0 ? name.role : mixedRole(name.role, copy);
            }
            return std::make_shared<const TrueFace>(std::move(face));
        });
        return support;
    });
}

void numberFaces(Model& model, std::size_t firstSupport, std::uint32_t step) {
    Images<TrueFace> faces;
    for (Support& support : std::span(model.supports).subspan(firstSupport)) {
        if (!support.face || std::ranges::count(support.face->names, 0U, &FaceName::step) == 0)
            continue;
        support.face = faces.of(support.face, [&](TrueFace face) {
            for (FaceName& name : face.names)
                name.step = name.step == 0 ? step : name.step;
            return std::make_shared<const TrueFace>(std::move(face));
        });
    }
}

std::uint32_t lastStepIn(const Model& model) {
    std::uint32_t last = 0;
    for (const Support& support : model.supports) {
        for (const FaceName& name :
             support.face ? std::span(support.face->names) : std::span<const FaceName>())
            last = std::max(last, name.step);
    }
    return last;
}

void mergeFaces(Model& model, const std::function<bool(PatchId, PatchId)>& mayMerge) {
    if (model.supports.empty())
        return;
    const Topology topology(model);
    const double size = controlBox(model).diagonal();
    const auto analyticOf = [&](PatchId id) {
        const Support* support = model.supportOf(id);
        return support != nullptr && support->face && support->surface ? support->surface->as<Analytic>()
                                                                       : nullptr;
    };
    std::vector<std::array<PatchId, 2>> pairs;
    for (SideId side = 0; side < 4 * model.size(); ++side) {
        const SideId other = topology.across(side);
        const PatchId a = patchOfSide(side);
        const PatchId b = patchOfSide(other);
        if (other == none || other < side || analyticOf(a) == nullptr || analyticOf(b) == nullptr ||
            (analyticOf(a) == analyticOf(b) && sharesFace(model, a, b)) ||
            !analyticOf(a)->coincides(*analyticOf(b), relativeCoincidence * size, size) || !mayMerge(a, b))
            continue;
        // Not the two sides of a fold.
        const auto facing = [&](PatchId id) {
            const Patch patch = model.patch(id);
            return dot(areaVector(patch, Vec2(0.5)),
                       analyticOf(a)->nearest(position(patch, Vec2(0.5))).normal) > 0;
        };
        if ((facing(a) == facing(b)) == topology.orientedAlike(topology.edgeOf(side)) &&
            surfaceUnder(model, a) != nullptr && surfaceUnder(model, b) != nullptr)
            pairs.push_back({a, b});
    }
    if (pairs.empty())
        return;
    const std::vector<std::vector<PatchId>> faces = facesOf(model, topology);
    std::vector<std::uint32_t> faceOf(model.size());
    for (std::uint32_t k = 0; k < faces.size(); ++k) {
        for (const PatchId id : faces[k])
            faceOf[id] = k;
    }
    DisjointSets same(faces.size());
    for (const auto& [a, b] : pairs)
        same.unite(faceOf[a], faceOf[b]);
    std::map<std::uint32_t, std::vector<std::uint32_t>> groups;
    std::map<std::uint32_t, std::shared_ptr<const TrueSurface>> surfaces;
    for (const auto& [a, b] : pairs) {
        std::vector<std::uint32_t>& group = groups[same.find(faceOf[a])];
        group.insert(group.end(), {faceOf[a], faceOf[b]});
        surfaces.try_emplace(same.find(faceOf[a]), model.supportOf(a)->surface);
    }
    for (const auto& [first, members] : groups) {
        TrueFace all;
        std::vector<PatchId> patches;
        for (const std::uint32_t k : sortedUnique(members)) {
            const TrueFace& own = *model.trueFaceOf(faces[k][0]);
            std::ranges::copy_if(own.names, std::back_inserter(all.names), [&](const FaceName& name) {
                return std::ranges::count(all.names, name) == 0;
            });
            all.edges.insert(all.edges.end(), own.edges.begin(), own.edges.end());
            all.accuracy = std::max(all.accuracy, own.accuracy);
            all.assemblies = all.assemblies.empty() ? own.assemblies : all.assemblies;
            patches.insert(patches.end(), faces[k].begin(), faces[k].end());
        }
        const auto face = std::make_shared<const TrueFace>(std::move(all));
        const std::shared_ptr<const TrueSurface>& surface = surfaces[first];
        const std::size_t firstSupport = model.supports.size();
        replaceSupports(model, patches, [&](std::uint32_t number) {
            const Support& old = model.supports[number];
            return Support{face,
                           old.surface && old.surface->kind() == surface->kind() ? surface : old.surface,
                           old.parent, unsampledFactor * old.tolerance + 4 * relativeCoincidence * size};
        });
        measureSupports(model, firstSupport, 0);
    }
}

} // namespace loftsman
