#include "core/body/stored_faces.hpp"

#include "core/base/limits.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

template <class Thing>
const Thing& itemAt(std::span<const Thing> list, std::uint32_t number, std::string_view what) {
    if (number >= list.size())
        throw Error(fmt::format("there is no {} {}: the file has {}", what, number, list.size()));
    return list[number];
}

template <class Thing>
Thing itemIfAny(const std::vector<Thing>& list, const std::vector<std::uint32_t>& numbers,
                std::string_view what) {
    if (numbers.size() > 1)
        throw Error(fmt::format("a support has more than one {}", what));
    return numbers.empty() ? nullptr : itemAt<Thing>(list, numbers[0], what);
}

double checkedTolerance(double tolerance) {
    if (!(tolerance >= 0 && tolerance <= limits::coordinate))
        throw Error(fmt::format("a tolerance cannot be {}", tolerance));
    return tolerance;
}

} // namespace

std::vector<std::uint32_t> FaceStore::numberOf(const std::shared_ptr<const TrueSurface>& surface) {
    if (!surface)
        return {};
    const auto [found, fresh] = numbers_.try_emplace(surface, lists.surfaces.size());
    if (fresh)
        lists.surfaces.push_back(stored(*surface));
    return {found->second};
}

std::vector<std::uint32_t> FaceStore::numberOf(const std::shared_ptr<const TrueFace>& face) {
    if (!face)
        return {};
    const auto [found, fresh] = numbers_.try_emplace(face, lists.faces.size());
    if (!fresh)
        return {found->second};
    StoredFace& own =
        lists.faces.emplace_back(StoredFace{.assemblies = face->assemblies, .accuracy = face->accuracy});
    for (const std::vector<Coedge>& loop : face->loops)
        std::ranges::transform(loop, std::back_inserter(own.loops.emplace_back()), [](const Coedge& coedge) {
            return 2 * coedge.edge + (coedge.reversed ? 1 : 0);
        });
    for (const FaceName& name : face->names)
        own.names.insert(own.names.end(), {name.step, name.role});
    for (const std::shared_ptr<const TrueEdge>& edge : face->edges) {
        if (numbers_.try_emplace(edge, lists.edges.size()).second)
            lists.edges.push_back(
                {stored(edge->curve), edge->tolerance, edge->vertices[0], edge->vertices[1]});
        own.edges.push_back(numbers_[edge]);
    }
    return {found->second};
}

std::vector<std::uint32_t> FaceStore::add(const Model& model) {
    std::vector<std::uint32_t> ofSupport(model.supports.size(), none);
    std::vector<std::uint32_t> ofPatch(model.size(), none);
    for (PatchId id = 0; id < model.size(); ++id) {
        const Support* own = model.supportOf(id);
        if (own == nullptr)
            continue;
        std::uint32_t& number = ofSupport[model.faces[id].support];
        if (number == none) {
            const auto [found, fresh] = supports_.try_emplace(
                {own->face.get(), own->surface.get(), own->parent.get(), own->tolerance},
                lists.supports.size());
            if (fresh)
                lists.supports.push_back(
                    {numberOf(own->face), numberOf(own->surface), numberOf(own->parent), own->tolerance});
            number = found->second;
        }
        ofPatch[id] = number;
    }
    return ofPatch;
}

std::vector<Support> restoredSupports(const StoredFaces& lists) {
    std::vector<std::shared_ptr<const TrueSurface>> surfaces;
    std::ranges::transform(lists.surfaces, std::back_inserter(surfaces), restoredSurface);
    std::vector<std::shared_ptr<const TrueEdge>> edges;
    std::ranges::transform(lists.edges, std::back_inserter(edges), [](const StoredEdge& edge) {
        return std::make_shared<const TrueEdge>(
            TrueEdge{restoredCurve(edge.curve), checkedTolerance(edge.tolerance), {edge.start, edge.end}});
    });
    std::vector<std::shared_ptr<const TrueFace>> faces;
    for (const StoredFace& own : lists.faces) {
        if (own.names.size() % 2 != 0 || own.assemblies.size() > limits::nesting)
            throw Error("a face has a step without a role, or is in too many assemblies");
        TrueFace face{.assemblies = own.assemblies, .accuracy = checkedTolerance(own.accuracy)};
        for (const std::vector<std::uint32_t>& loop : own.loops) {
            if (loop.empty() || std::ranges::max(loop) / 2 >= own.edges.size())
                throw Error("a loop is empty, or has an edge that its face has not");
            std::ranges::transform(loop, std::back_inserter(face.loops.emplace_back()),
                                   [](std::uint32_t use) {
                                       return Coedge{use / 2, use % 2 == 1};
                                   });
        }
        for (std::size_t k = 0; k < own.names.size(); k += 2)
            face.names.push_back({own.names[k], own.names[k + 1]});
        for (const std::uint32_t edge : own.edges)
            face.edges.push_back(itemAt<std::shared_ptr<const TrueEdge>>(edges, edge, "edge"));
        faces.push_back(std::make_shared<const TrueFace>(std::move(face)));
    }
    std::vector<Support> supports;
    for (const StoredSupport& own : lists.supports) {
        supports.push_back({itemIfAny(faces, own.face, "face"), itemIfAny(surfaces, own.surface, "surface"),
                            itemIfAny(surfaces, own.parent, "surface"), checkedTolerance(own.tolerance)});
        if (supports.back().parent &&
            (supports.back().parent->as<Patch>() == nullptr || !supports.back().surface))
            throw Error("the parent of a support must be a patch, and goes with a surface");
    }
    return supports;
}

void takeSupports(Model& model, std::span<const Support> all) {
    std::map<std::uint32_t, std::uint32_t> numbers;
    model.supports.clear();
    for (Face& face : model.faces) {
        if (face.support == none)
            continue;
        const auto [found, fresh] = numbers.try_emplace(face.support, model.supports.size());
        if (fresh)
            model.supports.push_back(itemAt(all, face.support, "support"));
        face.support = found->second;
    }
}

// This is here, and not with the model, since only this layer can see into supports.
bool Model::operator==(const Model& other) const {
    if (points != other.points || names != other.names ||
        !std::ranges::equal(faces, other.faces, [](Face a, const Face& b) {
            a.support = b.support;
            return a == b;
        }))
        return false;
    if (supports == other.supports && faces == other.faces)
        return true;
    std::array<FaceStore, 2> stores;
    return stores[0].add(*this) == stores[1].add(other) && stores[0].lists == stores[1].lists;
}

} // namespace loftsman
