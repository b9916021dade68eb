#pragma once

#include "app/ui/state/job.hpp"
#include "core/base/stopwatch.hpp"
#include "core/edit/commands.hpp"

namespace loftsman {

/// Makes parts follow a drag on another thread. Each step of the drag leaves recipes stale, and shows the
/// newest shapes that are ready.
class Follower {
public:
    /// After a step of the drag, which has started afresh or gone on from the last.
    void step(Editor& editor, bool rewound);
    /// Shows a result that has come in, and starts on the newest step. Returns whether any work is left.
    bool advance(Editor& editor);
    /// Brings the parts up to the last step, inside the drag's own gesture.
    Reply finish(Editor& editor);
    void forget();

private:
    struct Order {
        std::vector<Recipe> recipes;
        std::vector<Curve> curves;
    };
    void show(Editor& editor) const;

    std::optional<Order> last_;
    bool waiting_ = false; ///< no job has begun on the last step
    std::vector<Recipe> newest_;
    Stopwatch running_;
    std::unique_ptr<Job> job_;
};

} // namespace loftsman
