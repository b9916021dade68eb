#include "app/ui/state/long_work.hpp"

#include "core/script/given.hpp"

namespace loftsman {

const Declaration* lastCommandOf(const std::string& lines) {
    return formOfLine(std::string_view(lines).substr(lines.rfind('\n') + 1));
}

bool mayRestructure(const std::string& lines) {
    const Declaration* form = lastCommandOf(lines);
    return form != nullptr && !form->has(Declaration::Light);
}

bool mayTakeLong(const Editor& editor, const std::string& lines) {
    const Declaration* form = lastCommandOf(lines);
    if (form == nullptr || form->has(Declaration::Slow) || !isLarge(editor))
        return form != nullptr && form->has(Declaration::Slow);
    if (form->has(Declaration::Undoes | Declaration::Redoes)) {
        const std::size_t entry = editor.done() - (form->has(Declaration::Undoes) ? 1 : 0);
        return entry < editor.history().size() &&
               std::ranges::any_of(editor.history()[entry].steps, [](const Step& step) {
                   return step.changesStructure() || step.size() > largeModel;
               });
    }
    return !form->has(Declaration::Light) ||
           (form->has(Declaration::Sculpts) &&
            9 * editor.selection.patches.size() + editor.selection.points.size() > largeModel);
}

} // namespace loftsman
