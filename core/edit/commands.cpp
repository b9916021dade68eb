#include "core/edit/commands.hpp"

#include "core/analysis/soundness.hpp"
#include "core/base/text.hpp"
#include "core/edit/recorder.hpp"
#include "core/io/source.hpp"

#include <fmt/core.h>

#include <numeric>

namespace loftsman {

PatchId Call::patch(std::string_view what) {
    if (editor.model().faces.empty())
        throw Error("the document has no patches");
    return static_cast<PatchId>(args.whole(what, 0, editor.model().size() - 1));
}

std::uint32_t Call::curve() {
    const std::string name = args.word("name of the curve");
    const std::vector<Curve>& curves = editor.document().curves;
    const auto found =
        std::find_if(curves.begin(), curves.end(), [&](const Curve& each) { return each.name == name; });
    if (found == curves.end())
        throw Error("there is no curve named " + inQuotes(name));
    used.words.push_back(name);
    return used.curves.emplace_back(static_cast<std::uint32_t>(found - curves.begin()));
}

const std::vector<PatchId>& Call::selectedPatches() const {
    if (editor.selection.patches.empty())
        throw Error("select some patches first");
    return editor.selection.patches;
}

const std::vector<SideId>& Call::selectedSides() const {
    if (editor.selection.sides.empty())
        throw Error("select some edges first");
    return editor.selection.sides;
}

std::vector<PatchId> Call::patchesOrAll() const {
    if (!editor.selection.patches.empty())
        return editor.selection.patches;
    if (editor.model().faces.empty())
        throw Error("the document has no patches");
    std::vector<PatchId> all(editor.model().size());
    std::iota(all.begin(), all.end(), 0U);
    return all;
}

void Call::judgeFrom(std::size_t first) {
    for (std::string& fault :
         faultsOfNew(editor.model(), editor.topology(), static_cast<PatchId>(first), stage))
        reply.warnings.push_back(std::move(fault));
}

void Call::selectFrom(std::size_t first) const {
    editor.selection = {};
    for (auto id = static_cast<PatchId>(first); id < editor.model().size(); ++id)
        editor.selection.patches.push_back(id);
}

const std::vector<Command>& commands() {
    static const std::vector<Command> all = [] {
        std::vector<Command> list;
        for (const auto part :
             {documentCommands, selectionCommands, sculptCommands, buildCommands, repairCommands,
              curveCommands, sketchCommands, surfaceCommands, solidCommands, cageCommands, historyCommands}) {
            for (const Command& command : part())
                list.push_back(command);
        }
        std::sort(list.begin(), list.end(),
                  [](const Command& a, const Command& b) { return a.name < b.name; });
        return list;
    }();
    return all;
}

Reply execute(Editor& editor, std::string_view line, Stage stage) {
    Arguments args(line);
    if (args.empty())
        return {};
    const std::string name = args.word("command");
    const auto command = std::find_if(commands().begin(), commands().end(),
                                      [&](const Command& each) { return each.name == name; });
    if (command == commands().end())
        throw Error(fmt::format("there is no command {}; 'help' lists them", inQuotes(name)));
    Call call{editor, args, stage, {}};
    const auto countCages = [&] {
        return std::ranges::count(editor.document().cages, 0U, &Cage::recipe) +
               std::ranges::count_if(editor.document().recipes,
                                     [](const Recipe& each) { return each.cage.has_value(); });
    };
    const auto cages = countCages();
    try {
        if (!command->recorded)
            command->run(call);
        else
            editor.transact(name, [&] {
                runWithRecipes(*command, call);
                args.requireEnd();
            });
    } catch (const Cancelled&) {
        throw;
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", name, error.what()));
    }
    if (command->recorded && countCages() < cages && name != "delete" && name != "cage-apply")
        call.reply.notes.emplace_back(
            "this has left plain patches in place of a cage; undo brings the cage back");
    return call.reply;
}

void runScript(Editor& editor, std::string text, const std::string& name,
               const std::function<void(const Reply&)>& report) {
    std::size_t number = 0;
    try {
        text = decodeText(std::move(text));
        for (std::string_view rest = text; !rest.empty();) {
            ++number;
            report(execute(editor, takeLine(rest)));
        }
    } catch (const Error& error) {
        throw Error(number == 0 ? fmt::format("{}: {}", name, error.what())
                                : fmt::format("{}:{}: {}", name, number, error.what()));
    }
}

} // namespace loftsman
