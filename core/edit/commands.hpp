#pragma once

#include "core/base/progress.hpp"
#include "core/edit/arguments.hpp"
#include "core/edit/editor.hpp"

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
    /// What it has taken as inputs, for its recipe.
    struct Used {
        std::vector<std::string> words;    ///< those that named them
        std::vector<std::uint32_t> curves; ///< `none` for edges
        std::vector<std::vector<PatchId>> parts;
    };
    Used used{};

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

struct Command {
    std::string_view name;
    std::string_view usage; ///< its arguments
    std::string_view help;
    void (*run)(Call&);
    bool recorded = true; ///< false for those that act on the history or on files
};

/// By name.
const std::vector<Command>& commands();

/// The one entry point for edits. A command that cannot be done throws, and changes nothing.
Reply execute(Editor& editor, std::string_view line, Stage stage = {});

/// Runs a script a line at a time. An error reads "name:line: cause", and stops it.
void runScript(Editor& editor, std::string text, const std::string& name,
               const std::function<void(const Reply&)>& report);

/// The parts of commands(), one for each file.
std::vector<Command> documentCommands();
std::vector<Command> selectionCommands();
std::vector<Command> sculptCommands();
std::vector<Command> buildCommands();
std::vector<Command> repairCommands();
std::vector<Command> curveCommands();
std::vector<Command> sketchCommands();
std::vector<Command> surfaceCommands();
std::vector<Command> solidCommands();
std::vector<Command> cageCommands();
std::vector<Command> historyCommands();

} // namespace loftsman
