#pragma once

#include "core/edit/editor.hpp"
#include "core/script/declaration.hpp"

namespace loftsman {

/// An arrow by which one number of a previewed command is dragged in the view.
struct Handle {
    const Parameter* parameter = nullptr;
    std::size_t index = 0; ///< among its numbers; that of an offset is its length
    double value = 0;
    Vec3 foot{0};      ///< where the arrow starts
    Vec3 way{0, 0, 1}; ///< in which the value grows
    double stride = 1; ///< the length by which it grows with 1
    double atFoot = 0; ///< the value for which it has no length
    Vec2 range{-infinity, infinity};
    bool positive = false; ///< the value must stay above 0
    std::string typed{};   ///< the expression that has given the value, if one has
};

/// The handles of a previewed command, and the edges that it acts on. Both are of the document as it was
/// before the preview.
struct Grip {
    struct Stand {
        Vec3 foot{0};
        Vec3 way{0, 0, 1};
    };
    Box box;                   ///< around the inputs
    std::vector<Stand> stands; ///< on them: one, or one for each chain of open edges
    double faceSize = 0;       ///< of the faces of a cage that it stands on, if it does
    std::vector<Handle> handles;
    std::optional<Handle> dragged; ///< since the form last read it
    std::vector<SideId> sides;
    std::string reselection; ///< a line that selects those, once they have been changed

    static Grip of(const Editor& editor, const Declaration& form, const Box& box,
                   std::span<const Profile> profiles);
    /// Adds those for a parameter that has these numbers. `axis` is the one that the command has chosen, if
    /// any.
    void addHandles(const Parameter& parameter, std::span<const double> numbers, std::optional<int> axis);
    /// Adds the whole edge that has a side, or takes it away. The last one stays.
    void toggleEdge(const Editor& editor, SideId side);
};

} // namespace loftsman
