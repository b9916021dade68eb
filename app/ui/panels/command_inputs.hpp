#pragma once

#include "core/script/curve_source.hpp"
#include "core/script/declaration.hpp"

namespace loftsman {

/// The selection, as the inputs of a command.
class CommandInputs {
public:
    /// Call in every frame, so that the order in which parts were picked is known.
    void watch(const Editor& editor);

    [[nodiscard]] std::size_t partCount() const { return picked_.size(); }
    [[nodiscard]] std::size_t curveCount(const Editor& editor);
    /// Empty if the command can take them.
    [[nodiscard]] std::string whyNotFor(const Editor& editor, const Declaration& form);

    /// What a command has taken, which stays the same while its preview changes the document.
    struct Taken {
        struct Input {
            std::string word; ///< empty where only --selected can name it
            std::string label;
            PatchId patch = none;
        };
        std::vector<Input> inputs; ///< curves, if it takes any, and else parts
        std::string partBeside;    ///< the word for the part that goes with the curves
        std::vector<Profile> profiles;
        Box box;
        bool closed = false;

        /// The words for one of the command's parameters.
        [[nodiscard]] std::string wordsFor(const Declaration& form, const Parameter& parameter) const;
    };
    [[nodiscard]] Taken takenBy(const Editor& editor, const Declaration& form);

private:
    const std::vector<CurveSource>& curves(const Editor& editor);

    std::pair<std::uint64_t, Selection> read_;
    std::vector<PatchId> picked_; ///< the first patch of each selected part, in the order of selection
    std::optional<std::vector<CurveSource>> curves_; ///< worked out only when they are asked for
};

} // namespace loftsman
