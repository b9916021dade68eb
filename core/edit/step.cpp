#include "core/edit/step.hpp"

#include <set>

namespace loftsman {

void Step::toggle(Document& document) {
    points.toggle(document.model.points);
    faces.toggle(document.model.faces);
    names.toggle(document.model.names);
    supports.toggle(document.model.supports);
    curves.toggle(document.curves);
    pinned.toggle(document.pinned);
    pictures.toggle(document.pictures);
    meshes.toggle(document.meshes);
    dimensions.toggle(document.dimensions);
    cages.toggle(document.cages);
    recipes.toggle(document.recipes);
    values.toggle(document.values);
    sketches.toggle(document.sketches);
    if (cage != none)
        cageVertices.toggle(document.cages[cage].vertices);
    if (settings)
        std::swap(*settings, document.settings);
    if (animation)
        std::swap(*animation, document.animation);
    if (unit)
        std::swap(*unit, document.unit);
}

void compact(std::vector<Step>& steps) {
    std::vector<Step> merged;
    std::array<std::set<std::size_t>, 2> seen;
    const auto keepEarliest = [](auto& earliest, const auto& later, std::set<std::size_t>& known) {
        for (std::size_t k = known.size(); k < earliest.size(); ++k)
            known.insert(earliest[k].first);
        for (const auto& entry : later) {
            if (known.insert(entry.first).second)
                earliest.push_back(entry);
        }
    };
    for (Step& step : steps) {
        if (merged.empty() || !merged.back().onlyMovesPoints() || !step.onlyMovesPoints()) {
            merged.push_back(std::move(step));
            seen = {};
            continue;
        }
        keepEarliest(merged.back().points.swapped, step.points.swapped, seen[0]);
        keepEarliest(merged.back().supports.swapped, step.supports.swapped, seen[1]);
    }
    steps = std::move(merged);
}

} // namespace loftsman
