#pragma once

#include "core/script/call.hpp"

namespace loftsman {

/// The highest that the command `version` takes.
inline constexpr int newestVersion = 3;

/// By name.
const std::vector<Command>& commands();

/// The one entry point for edits. A command that cannot be done throws, and changes nothing.
Reply execute(Editor& editor, std::string_view line, Stage stage = {});

/// Runs a script a line at a time. An error reads "name:line: cause", and stops it.
void runScript(Editor& editor, std::string text, const std::string& name,
               const std::function<void(const Reply&)>& report);

/// The parts of commands(), by subject.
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
