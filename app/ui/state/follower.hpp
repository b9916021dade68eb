#pragma once

#include "app/ui/state/job.hpp"
#include "core/base/stopwatch.hpp"
#include "core/commands/commands.hpp"
#include "core/view/drawing.hpp"

namespace loftsman {

/// Makes parts follow a drag on another thread. Each step of the drag leaves recipes stale, and shows the
/// newest shapes that are ready: in a large model only as outlines, since putting them in takes too long.
class Follower {
public:
    /// After a step of the drag, which has started afresh or gone on from the last.
    void step(Editor& editor, bool rewound);
    /// Shows a result that has come in, and starts on the newest step. Returns whether any work is left.
    bool advance(Editor& editor);
    /// Brings the parts up to the last step, inside the drag's own gesture.
    Reply finish(Editor& editor, Stage stage);
    /// Whether finish() has shapes to wait for, or to put into a large model.
    [[nodiscard]] bool behind() const { return last_ && (waiting_ || job_ || outlined_); }
    [[nodiscard]] const Drawing& outlines() const { return outlines_; }
    void forget();

private:
    struct Order {
        std::vector<Recipe> recipes;
        std::vector<Curve> curves;
    };
    void show(Editor& editor);

    std::optional<Order> last_;
    bool waiting_ = false; ///< no job has begun on the last step
    std::vector<Recipe> newest_;
    bool outlined_ = false;
    Drawing outlines_;
    Stopwatch running_;
    std::unique_ptr<Job> job_;
};

} // namespace loftsman
