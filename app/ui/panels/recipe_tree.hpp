#pragma once

#include "app/ui/state/session.hpp"

#include <map>

namespace loftsman {

/// The part of the outliner that shows how the parts were made, and edits the step that is picked.
class RecipeTree {
public:
    explicit RecipeTree(Session& session) : session_(session) {}

    void draw();

private:
    void drawStep(std::uint32_t id, int depth);
    void drawCurve(std::uint32_t id, int depth);
    void pick(std::uint32_t id);
    void drawArguments(const Recipe& recipe);

    Session& session_;
    std::uint32_t picked_ = 0;
    std::vector<Recipe> recipes_; ///< a copy for this frame, since a click may change the document's
    std::map<std::string, std::string> typed_;
    std::pair<std::uint64_t, std::uint32_t> read_; ///< the revision and the step that `typed_` is of
};

} // namespace loftsman
