#pragma once

#include "core/base/progress.hpp"
#include "core/edit/editor.hpp"
#include "core/script/arguments.hpp"

namespace loftsman {

/// What a command has to say.
struct Reply {
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
};

/// One run of a command.
struct Call {
    Editor& editor;
    Arguments& args;
    Stage stage;
    Reply reply;
    /// What patch(), curve() and takeCurves() have taken from `args`.
    struct Used {
        std::vector<std::string> words;    ///< those that named them
        std::vector<std::uint32_t> curves; ///< `none` for edges
        std::vector<std::vector<PatchId>> parts;
    };
    Used used{};
    /// If there are any, only the faces with these names stay selected, of all that the command has made.
    std::vector<FaceName> leftSelected{};

    PatchId patch(std::string_view what = "patch");
    /// By its name.
    std::uint32_t curve();
    /// These throw where none is selected.
    [[nodiscard]] const std::vector<PatchId>& selectedPatches() const;
    [[nodiscard]] const std::vector<SideId>& selectedSides() const;
    /// Those selected, or else all.
    [[nodiscard]] std::vector<PatchId> patchesOrAll() const;
    /// Warns if the patches from this number on fold or cross, and throws if they enclose nothing.
    void judgeFrom(std::size_t first);
    /// Selects the patches from this number on.
    void selectFrom(std::size_t first) const;
};

/// A command as other programs see it. `run` reads its own arguments.
struct Command {
    std::string_view name;
    std::string_view usage; ///< its arguments
    std::string_view help;
    void (*run)(Call&);
    bool recorded = true; ///< false for those that act on the history or on files
};

} // namespace loftsman
