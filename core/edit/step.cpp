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
    std::set<std::size_t> seen;
    for (Step& step : steps) {
        if (merged.empty() || !merged.back().onlyMovesPoints() || !step.onlyMovesPoints()) {
            merged.push_back(std::move(step));
            seen.clear();
            continue;
        }
        std::vector<ListDiff<Vec3>::Entry>& earliest = merged.back().points.swapped;
        for (std::size_t k = seen.size(); k < earliest.size(); ++k)
            seen.insert(earliest[k].first);
        for (const ListDiff<Vec3>::Entry& entry : step.points.swapped) {
            if (seen.insert(entry.first).second)
                earliest.push_back(entry);
        }
    }
    steps = std::move(merged);
}

} // namespace loftsman
