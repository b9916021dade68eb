#pragma once

#include "core/edit/editor.hpp"

/// The parts of a cage are selected by what stands for them on its surface: a vertex by its point, an edge by
/// its sides, and a face by its patches.
namespace loftsman {

struct CagePick {
    std::uint32_t cage;
    CageParts parts;
};

/// In the order of the cages.
std::vector<CagePick> cagePicksOf(const Editor& editor, const Selection& selection);
/// What is selected besides.
Selection withoutCages(const Editor& editor, Selection selection);
Selection selectionOf(const Editor& editor, const CagePick& pick);
/// The box around the selection, with the cages' own vertices in place of their surface.
Box selectedBox(const Editor& editor);

/// The vertex that is its image under the document's symmetry; `none` if there is none.
std::uint32_t mirrorVertex(const Editor& editor, std::uint32_t cage, std::uint32_t vertex);
/// The images of those parts that have one.
CageParts mirrorParts(const Editor& editor, const CagePick& pick);

} // namespace loftsman
