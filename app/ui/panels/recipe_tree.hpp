#pragma once

#include "app/ui/state/session.hpp"
#include "core/recipe/steps.hpp"

#include <map>

namespace loftsman {

/// The part of the outliner that shows how the parts were made, and edits the step that is picked.
class RecipeTree {
public:
    explicit RecipeTree(Session& session) : session_(session) {}

    void draw();
    /// At the end of the outliner, so that it can scroll as far as the picked step needs.
    void leaveRoom() const;
    /// The dimensions of the curve that is selected, if it has any.
    void drawDimensions();

private:
    void drawStep(std::uint32_t id, int depth);
    void drawCurve(std::uint32_t id, int depth);
    void pick(std::uint32_t id);
    void holdAnchor();
    /// `target` is what `set` knows the step or the sketch by.
    void drawArguments(const std::string& target, const Declaration& form, const KeptArguments& arguments);

    Session& session_;
    std::uint32_t picked_ = 0;
    /// A click shows other parts above and other fields beside the step, which is kept at its height
    /// meanwhile.
    std::uint32_t anchored_ = 0;
    float anchorHeight_ = 0;
    float gap_ = 0;               ///< above the tree, where scrolling is not enough
    std::vector<Recipe> recipes_; ///< a copy for this frame, since a click may change the document's
    std::map<std::string, std::string> typed_; ///< by the start of the line that would set it
    std::uint64_t revision_ = 0;               ///< that `typed_` is of
};

} // namespace loftsman
