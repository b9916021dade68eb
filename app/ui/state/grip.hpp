#pragma once

#include "core/edit/editor.hpp"
#include "core/script/declaration.hpp"

namespace loftsman {

/// The handle by which the size of a previewed command is dragged in the view, and the edges that it acts on.
/// Both are of the document as it was before the preview.
struct Grip {
    Vec3 foot{0};
    Vec3 way{0, 0, 1}; ///< in which the size grows
    double size = 0;
    bool positive = false; ///< the size must stay above 0
    bool dragged = false;  ///< since the form last read it
    std::vector<SideId> sides;
    std::string reselection; ///< a line that selects those, once they have been changed

    /// Nothing unless the command takes edges or faces, and a length first.
    static std::optional<Grip> of(const Editor& editor, const Declaration& form);
    /// Adds the whole edge that has a side, or takes it away. The last one stays.
    void toggleEdge(const Editor& editor, SideId side);
};

} // namespace loftsman
