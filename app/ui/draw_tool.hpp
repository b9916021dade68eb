#pragma once

#include "app/ui/pointer.hpp"

namespace loftsman {

/// Drawing a new curve, a click for each point.
class DrawTool {
public:
    void update(Workspace& workspace, const Pointer& pointer);
    void finish(Workspace& workspace, bool closed);
    void takeBack() { points_.resize(std::max<std::size_t>(points_.size(), 1) - 1); }
    void cancel() { points_.clear(); }
    [[nodiscard]] bool started() const { return !points_.empty(); }

    void draw(const Workspace& workspace, Drawing& drawing) const;
    /// Where a click would put a point.
    [[nodiscard]] const std::optional<Vec3>& next() const { return next_; }

private:
    std::vector<Vec3> points_;
    std::optional<Vec3> next_;
    bool closing_ = false;
};

} // namespace loftsman
