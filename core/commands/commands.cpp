#include "core/commands/commands.hpp"

#include "core/base/text.hpp"
#include "core/commands/offset_commands.hpp"
#include "core/commands/table.hpp"
#include "core/edit/new_crossing.hpp"
#include "core/file/source.hpp"
#include "core/recipe/recording.hpp"
#include "core/script/inputs.hpp"
#include "core/surface/faces.hpp"
#include "core/surface/placed_error.hpp"

#include <fmt/core.h>

namespace loftsman {

namespace {

bool namesCurveForPart(const Editor& editor, const Declaration& form, const Arguments& args) try {
    // Parts come first among the arguments.
    Arguments words = args;
    std::string word;
    for (const Parameter& parameter : form.parameters) {
        while (parameter.type == Parameter::Part && (word = words.word("part")).starts_with("--") &&
               word != "--selected") {
        }
    }
    return std::ranges::none_of(allPatchesOf(editor.model()),
                                [&](PatchId id) { return editor.model().nameOf(id) == word; }) &&
           (word == "--selected" || (!toNumber(word) && !curvesNamed(editor, word).empty()));
} catch (const Error&) {
    return false;
}

const Declaration& formFor(const Editor& editor, const Declaration& typed, const Arguments& args) {
    if (!typed.onFaces.empty() && hasTrueFacesSelected(editor))
        return formOf(typed.onFaces, args);
    return !typed.onCurves.empty() && namesCurveForPart(editor, typed, args) ? formOf(typed.onCurves, args)
                                                                             : typed;
}

} // namespace

const std::vector<Declaration>& declarations() {
    static const std::vector<Declaration> all = [] {
        std::vector<Declaration> list;
        for (const auto part :
             {documentDeclarations, faceDeclarations,    selectionDeclarations, sculptDeclarations,
              buildDeclarations,    repairDeclarations,  curveDeclarations,     sketchDeclarations,
              surfaceDeclarations,  networkDeclarations, solidDeclarations,     projectionDeclarations,
              bendingDeclarations,  arrayDeclarations,   blendDeclarations,     offsetDeclarations,
              cageDeclarations,     meshDeclarations,    dimensionDeclarations, historyDeclarations})
            std::ranges::move(part(), std::back_inserter(list));
        return list;
    }();
    return all;
}

Reply execute(Editor& editor, std::string_view line, Stage stage) {
    Arguments args(line);
    if (args.empty())
        return {};
    const std::string name = args.word("command");
    const Declaration& form = formFor(editor, formOf(name, args), args);
    Call call{editor, args, stage, {}};
    const auto countCages = [&] {
        return std::ranges::count(editor.document().cages, 0U, &Cage::recipe) +
               std::ranges::count_if(editor.document().recipes,
                                     [](const Recipe& each) { return each.cage.has_value(); });
    };
    const auto cages = countCages();
    try {
        const Given given(form, args, editor.document().values);
        if (form.has(Declaration::OutsideHistory))
            form.run(call, given);
        else
            editor.transact(name, [&, whole = !editor.inGesture()] {
                runRecorded(call, given);
                if (const auto warning = whole && editor.version > 2
                                             ? warningOfNewCrossing(editor, editor.gestureSteps())
                                             : std::nullopt)
                    call.reply.warnings.push_back(*warning);
            });
        if (!call.leftSelected.empty())
            keepSelected(editor, call.leftSelected);
    } catch (const Cancelled&) {
        throw;
    } catch (const PlacedError& error) {
        throw PlacedError(fmt::format("{}: {}", name, error.what()), error.line);
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", name, error.what()));
    }
    if (!form.has(Declaration::OutsideHistory | Declaration::DropsCages) && countCages() < cages)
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
