#include "app/ui/state/long_work.hpp"

namespace loftsman {
namespace {

bool isAmong(const std::string& name, std::initializer_list<const char*> names) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

} // namespace

std::string lastCommandOf(const std::string& lines) {
    const std::size_t start = lines.rfind('\n') + 1;
    return lines.substr(start, lines.find(' ', start) - start);
}

bool mayRestructure(const std::string& lines) {
    const std::string name = lastCommandOf(lines);
    return !name.starts_with("curve") &&
           !isAmong(name, {"",     "animation", "arc",    "brush",      "cage-select", "circle",  "helix",
                           "help", "history",   "keep",   "key",        "move",        "picture", "pin",
                           "pull", "push",      "recipe", "rectangle",  "rotate",      "scale",   "select",
                           "soft", "symmetry",  "text",   "tolerances", "turntable",   "units",   "unpin"});
}

bool mayTakeLong(const Editor& editor, const std::string& lines) {
    const std::string name = lastCommandOf(lines);
    if (isAmong(name, {"smooth", "fair", "export", "save", "import", "union", "difference", "intersection",
                       "slice", "cut", "thicken", "fillet", "set"}))
        return true;
    if (!isLarge(editor))
        return false;
    if (isAmong(name, {"undo", "redo"})) {
        const std::size_t entry = editor.done() - (name == "undo" ? 1 : 0);
        return entry < editor.history().size() &&
               std::ranges::any_of(editor.history()[entry].steps, [](const Step& step) {
                   return step.changesStructure() || step.size() > largeModel;
               });
    }
    if (isAmong(name, {"move", "rotate", "scale", "push"}) &&
        9 * editor.selection.patches.size() + editor.selection.points.size() > largeModel)
        return true;
    return mayRestructure(lines);
}

} // namespace loftsman
