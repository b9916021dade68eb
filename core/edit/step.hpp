#pragma once

#include "core/document/document.hpp"
#include "core/edit/list_diff.hpp"

#include <optional>

namespace loftsman {

/// One change to a document, holding only what differs. toggle() does it or undoes it.
struct Step {
    ListDiff<Vec3> points;
    ListDiff<Face> faces;
    ListDiff<std::string> names;
    ListDiff<Curve> curves;
    ListDiff<PointId> pinned;
    std::optional<EditSettings> settings;
    std::optional<Animation> animation;
    std::optional<std::optional<Unit>> unit;
    ListDiff<Picture> pictures;
    ListDiff<Cage> cages;
    ListDiff<Recipe> recipes;
    std::uint32_t cage = none; ///< the one whose vertices move
    ListDiff<Vec3> cageVertices;
    ListDiff<NamedValue> values;
    ListDiff<Sketch> sketches;
    ListDiff<Support> supports;
    ListDiff<ReferenceMesh> meshes;
    ListDiff<Dimension> dimensions;

    void toggle(Document& document);

    /// How many items it holds: the measure of its memory.
    [[nodiscard]] std::size_t size() const {
        return points.size() + faces.size() + names.size() + curves.size() + pinned.size() + pictures.size() +
               recipes.size() + cages.size() + cageVertices.size() + values.size() + sketches.size() +
               supports.size() + meshes.size() + dimensions.size() + (settings ? 1 : 0) +
               (animation ? 1 : 0) + (unit ? 1 : 0);
    }
    [[nodiscard]] bool onlyMovesPoints() const {
        return size() == points.swapped.size() + supports.swapped.size();
    }
    [[nodiscard]] bool changesStructure() const {
        return faces.size() > 0 || cages.size() > 0 || points.resizes();
    }
};

/// Merges each run of steps that only move points, all of them done, into one.
void compact(std::vector<Step>& steps);

} // namespace loftsman
