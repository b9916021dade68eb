#include "app/ui/state/transcript.hpp"

#include "core/commands/selection_lines.hpp"
#include "core/script/given.hpp"

namespace loftsman {

Transcript::Passage Transcript::passageFor(const Editor& editor, const std::string& lines) const {
    const std::string first = lines.substr(0, lines.find('\n'));
    const Declaration* form = formOfLine(first);
    if (form != nullptr && form->has(Declaration::Undoes | Declaration::Redoes)) {
        const std::size_t entry = editor.done() - (form->has(Declaration::Undoes) ? 1 : 0);
        const auto found =
            entry < editor.history().size() ? steps_.find(editor.history()[entry].id) : steps_.end();
        Passage passage{lines};
        for (std::size_t k = 1; found != steps_.end() && k < found->second; ++k)
            passage.text += "\n" + lines;
        return passage;
    }
    const bool inStep = selection_ == editor.selection;
    const bool uses = form != nullptr &&
                      (form->takes != Declaration::Nothing || first.find("--selected") != std::string::npos ||
                       first.find("--add") != std::string::npos);
    return {uses && !inStep ? selectionLines(editor) + lines : lines, uses || inStep};
}

void Transcript::add(const Editor& editor, const Passage& passage) {
    script_ += passage.text + "\n";
    selection_ = passage.inStep ? std::optional(editor.selection) : std::nullopt;
    if (passage.steps > 1 && editor.done() > 0)
        steps_[editor.history()[editor.done() - 1].id] = passage.steps;
}

} // namespace loftsman
