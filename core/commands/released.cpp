// The commands as programs that use the library see them, made from the declarations.
#include "core/commands/cage_commands.hpp"
#include "core/commands/table.hpp"
#include "core/recipe/recorder.hpp"
#include "core/recipe/recording.hpp"
#include "core/script/usage.hpp"

#include <utility>

namespace loftsman {
namespace {

/// A Command holds a plain function, so there is one ready for each of this many names.
constexpr std::size_t mostCommands = 256;

Given takeGiven(const Declaration& form, Call& call) {
    return {form, std::exchange(call.args, Arguments("")), call.editor.document().values};
}

void runNumber(std::size_t number, Call& call) {
    const Declaration& form = formOf(commands().at(number).name, call.args);
    form.run(call, takeGiven(form, call));
}

template <std::size_t... Numbers>
constexpr std::array<void (*)(Call&), mostCommands> runnersOf(std::index_sequence<Numbers...> /*numbers*/) {
    return {[](Call& call) { runNumber(Numbers, call); }...};
}

std::vector<Command> commandsAmong(const std::vector<Declaration>& forms) {
    std::vector<Command> some = commands();
    std::erase_if(some, [&](const Command& command) {
        return std::ranges::count(forms, command.name, &Declaration::name) == 0;
    });
    return some;
}

} // namespace

const std::vector<Command>& commands() {
    static std::map<std::string_view, std::string> usages;
    static const std::vector<Command> all = [] {
        constexpr auto runners = runnersOf(std::make_index_sequence<mostCommands>());
        std::vector<Command> list;
        for (const Declaration* form : listedForms()) {
            std::string& usage = usages[form->name()];
            if (list.empty() || list.back().name != form->name())
                list.push_back({form->name(),
                                {},
                                form->help,
                                runners.at(list.size()),
                                !form->has(Declaration::OutsideHistory)});
            list.back().usage = usage += (usage.empty() ? "" : " | ") + usageOf(*form);
        }
        return list;
    }();
    return all;
}

void runWithRecipes(const Command& command, Call& call) {
    if (std::ranges::count(commands(), command.run, &Command::run) > 0)
        runRecorded(call, takeGiven(formOf(command.name, call.args), call));
    else
        watchRecipes(call, [&] { command.run(call); });
}

void addCage(Call& call) {
    const Declaration& form = *formOfLine("add cage");
    form.run(call, takeGiven(form, call));
}

std::vector<Command> documentCommands() {
    return commandsAmong(documentDeclarations());
}

std::vector<Command> selectionCommands() {
    return commandsAmong(selectionDeclarations());
}

std::vector<Command> sculptCommands() {
    return commandsAmong(sculptDeclarations());
}

std::vector<Command> buildCommands() {
    return commandsAmong(buildDeclarations());
}

std::vector<Command> repairCommands() {
    return commandsAmong(repairDeclarations());
}

std::vector<Command> curveCommands() {
    return commandsAmong(curveDeclarations());
}

std::vector<Command> sketchCommands() {
    return commandsAmong(sketchDeclarations());
}

std::vector<Command> surfaceCommands() {
    return commandsAmong(surfaceDeclarations());
}

std::vector<Command> solidCommands() {
    std::vector<Declaration> forms = solidDeclarations();
    std::ranges::move(blendDeclarations(), std::back_inserter(forms));
    return commandsAmong(forms);
}

std::vector<Command> cageCommands() {
    return commandsAmong(cageDeclarations());
}

std::vector<Command> historyCommands() {
    return commandsAmong(historyDeclarations());
}

} // namespace loftsman
