#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/loft/loft_fields.hpp"

#include <fmt/core.h>

#include <numeric>

namespace loftsman {
namespace {

std::vector<Face> looksOf(Model& model, const StoredCage& stored) {
    std::vector<Face> looks(stored.faces.size());
    for (std::size_t k = 0; k < stored.looks.size(); ++k) {
        const StoredCage::Look& look = stored.looks[k];
        if (!look.colour.empty() &&
            (look.colour.size() != 7 || look.colour[0] != '#' ||
             look.colour.find_first_not_of("0123456789abcdefABCDEF", 1) != std::string::npos))
            throw Error("expected a colour as #rrggbb, not " + inQuotes(look.colour));
        const Face face{.name = model.nameIndex(look.name),
                        .hidden = look.hidden,
                        .colour = look.colour.empty() ? none
                                                      : static_cast<std::uint32_t>(
                                                            std::stoul(look.colour.substr(1), nullptr, 16)),
                        .material = look.material};
        const std::size_t end = k + 1 < stored.looks.size() ? stored.looks[k + 1].firstFace : looks.size();
        for (std::size_t f = look.firstFace; f < std::min(end, looks.size()); ++f)
            looks[f] = face;
    }
    return looks;
}

} // namespace

StoredCage storedCage(const Document& document, const Cage& cage) {
    std::size_t patch = patchesOfCage(document.model, cage).first;
    StoredCage stored{
        .firstPatch = static_cast<int>(patch), .vertices = cage.vertices, .recipe = cage.recipe};
    for (const std::vector<std::uint32_t>& face : cage.faces) {
        const Face& own = document.model.faces[patch];
        const StoredCage::Look look{
            static_cast<int>(stored.faces.size()), std::string(document.model.nameOf(patch)),
            own.colour == none ? "" : fmt::format("#{:06x}", own.colour), own.hidden, own.material};
        if (stored.looks.empty() || !look.continues(stored.looks.back()))
            stored.looks.push_back(look);
        stored.faces.emplace_back(face.begin(), face.end());
        for (const std::uint32_t v : face) {
            if (containsSorted(document.pinned, document.model.faces[patch].points[0]))
                stored.pinned.push_back(static_cast<int>(v));
            patch += 4;
        }
    }
    stored.pinned = sortedUnique(std::move(stored.pinned));
    for (const CageCrease& crease : cage.creases)
        stored.creases.push_back(
            {static_cast<int>(crease.ends[0]), static_cast<int>(crease.ends[1]), crease.sharpness});
    return stored;
}

void restoreCages(Document& document, const std::vector<StoredCage>& cages) {
    std::vector<std::size_t> order(cages.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, {}, [&](std::size_t k) { return cages[k].firstPatch; });
    document.cages.resize(cages.size());
    std::size_t free = 0;
    for (const std::size_t k : order) {
        const StoredCage& stored = cages[k];
        const auto first = static_cast<std::size_t>(stored.firstPatch);
        if (first < free || first > document.model.size() || stored.faces.empty())
            throw Error(fmt::format("cage {} has no faces, or its patches cannot start at {}", k, first));
        Cage& cage = document.cages[k] = {.vertices = stored.vertices, .recipe = stored.recipe};
        for (const std::vector<int>& face : stored.faces)
            cage.faces.emplace_back(face.begin(), face.end());
        for (const StoredCage::Crease& crease : stored.creases)
            cage.creases.push_back({{static_cast<std::uint32_t>(std::min(crease.from, crease.to)),
                                     static_cast<std::uint32_t>(std::max(crease.from, crease.to))},
                                    crease.sharpness});
        const CageSurface surface(cage);
        placeCage(document.model, cage, surface, looksOf(document.model, stored), first);
        free = first + surface.patchCount();
        for (const int v : stored.pinned) {
            if (static_cast<std::size_t>(v) >= cage.vertices.size())
                throw Error(fmt::format("cage {} has no vertex {} to pin", k, v));
            document.pinned.push_back(cage.firstPoint + surface.pointOfVertex(v));
        }
    }
}

} // namespace loftsman
