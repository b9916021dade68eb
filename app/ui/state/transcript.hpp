#pragma once

#include "core/edit/editor.hpp"

#include <map>

namespace loftsman {

/// What has been done to a document in the window, as a script that does it again.
class Transcript {
public:
    /// Some lines, and what a script needs before them.
    struct Passage {
        std::string text;
        bool inStep = false;   ///< the script's selection is the window's when they start
        std::size_t steps = 0; ///< of undo that they are in a script
    };

    /// For lines that are about to be run. The mouse selects without a command, so the selection is put first
    /// where they use it.
    [[nodiscard]] Passage passageFor(const Editor& editor, const std::string& lines) const;
    /// Once they have been run, as one step.
    void add(const Editor& editor, const Passage& passage);

    [[nodiscard]] const std::string& script() const { return script_; }

private:
    std::string script_;
    std::optional<Selection> selection_; ///< that the script leaves, if it is known
    std::map<std::uint64_t, std::size_t>
        steps_; ///< of the entries of the history that are several in the script
};

} // namespace loftsman
