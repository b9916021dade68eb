#pragma once

#include "app/ui/pointer.hpp"

namespace loftsman {

/// Pulling the surface, and the brushes.
class SculptTool {
public:
    /// Returns the drag that a press starts, if it starts one. A stroke of the other brushes runs its own
    /// dabs.
    DragLine update(Workspace& workspace, const Pointer& pointer);
    void cancel() { lastDab_.reset(); }
    [[nodiscard]] bool stroking() const { return lastDab_.has_value(); }

    void draw(const Workspace& workspace, Drawing& drawing) const;

private:
    std::optional<Vec2> lastDab_;
    double radius_ = 1;
};

} // namespace loftsman
