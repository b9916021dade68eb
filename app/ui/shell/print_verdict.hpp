#pragma once

#include "app/ui/state/job.hpp"
#include "core/analysis/thickness.hpp"
#include "core/edit/editor.hpp"

namespace loftsman {

/// The lines of the export dialog that say whether the model can be printed. They are worked out on another
/// thread, while the dialog can be used.
class PrintVerdict {
public:
    explicit PrintVerdict(const Editor& editor);

    /// Returns whether it needs no more frames.
    bool draw();

private:
    std::optional<Unit> unit_;
    std::optional<Printability> found_;
    std::unique_ptr<Job> job_;
};

} // namespace loftsman
