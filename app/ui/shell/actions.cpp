#include "app/ui/shell/actions.hpp"

#include "app/ui/panels/command_inputs.hpp"
#include "app/ui/shell/needs.hpp"
#include "app/ui/widgets/icons.hpp"
#include "app/ui/widgets/widgets.hpp"
#include "core/script/given.hpp"
#include "core/view/cut_faces.hpp"

namespace loftsman {
namespace {

constexpr int ctrl = GLFW_MOD_CONTROL;
constexpr int shift = GLFW_MOD_SHIFT;
constexpr int alt = GLFW_MOD_ALT;

class ActionList {
public:
    explicit ActionList(Workspace& workspace) : w(workspace) {}

    void in(std::string menu) { menu_ = std::move(menu); }
    /// These hold for the actions that follow.
    void need(Need need) { need_ = need; }
    void context(std::optional<std::string> submenu) { context_ = std::move(submenu); }
    void line() { separate_ = true; }

    Action& add(std::string label, std::function<void()> run, KeyPress shortcut = {},
                std::function<bool()> checked = {}) {
        Action& action = actions.emplace_back(Action{menu_,
                                                     std::move(label),
                                                     std::move(run),
                                                     shortcut,
                                                     std::move(checked),
                                                     {},
                                                     std::exchange(separate_, false)});
        action.hindrance = [&session = w.session, need = need_] { return whyUnmet(need, session); };
        action.context = context_;
        action.idle = need_ < Need::Anything;
        return action;
    }

    void command(const std::string& label, const std::string& commandLine, KeyPress shortcut = {},
                 std::function<bool()> checked = {}) {
        Action& action = add(
            label, [&workspace = w, commandLine] { workspace.session.run(commandLine); }, shortcut,
            std::move(checked));
        if (const Declaration* form = formOfLine(commandLine))
            action.help = form->help;
    }

    /// One for each command that has a button in that group.
    void forms(std::string_view group) {
        for (const Declaration& form : declarations()) {
            if (form.button.group != group)
                continue;
            Action& action = add(fmt::format("{}…", form.button.label),
                                 [&layout = w.layout, &form] { layout.wantedForm = &form; });
            action.help = form.button.hint;
            action.hindrance = [&editor = w.session.editor, inputs = inputs_, &form] {
                inputs->watch(editor);
                return inputs->whyNotFor(editor, form);
            };
            action.context = group;
            action.idle = false;
        }
    }

    /// The document is replaced in place, so references into it stay good.
    void flag(std::string label, bool& value, KeyPress shortcut = {}) {
        add(
            std::move(label), [&value] { value = !value; }, shortcut, [&value] { return value; });
    }

    template <class Enum>
    void choice(const std::string& label, Enum& value, Enum wanted, KeyPress shortcut = {}) {
        add(
            label, [&value, wanted] { value = wanted; }, shortcut,
            [&value, wanted] { return value == wanted; });
    }

    Workspace& w;
    std::vector<Action> actions;

private:
    std::string menu_;
    bool separate_ = false;
    Need need_ = Need::Nothing;
    std::optional<std::string> context_;
    std::shared_ptr<CommandInputs> inputs_ = std::make_shared<CommandInputs>();
};

void fileMenu(ActionList& list, Files& files, std::function<void()> quit) {
    list.in("File");
    list.add("New", [&] { files.startNew(); }, {GLFW_KEY_N, ctrl});
    list.add("Open…", [&] { files.open(); }, {GLFW_KEY_O, ctrl});
    list.add("Import…", [&] { files.import(); }, {GLFW_KEY_I, ctrl});
    list.line();
    list.add("Save", [&] { files.save(); }, {GLFW_KEY_S, ctrl});
    list.add("Save as…", [&] { files.saveAs(); }, {GLFW_KEY_S, ctrl | shift});
    list.add("Save picture…", [&] { files.savePicture(); });
    list.need(Need::Model);
    list.add("Export mesh…", [&] { files.exportMesh(); }, {GLFW_KEY_E, ctrl});
    list.add("Export patches…", [&] { files.exportPatches(); }, {GLFW_KEY_E, ctrl | shift});
    list.need(Need::Cage);
    list.add("Export cage…", [&] { files.exportCage(); });
    list.need(Need::Nothing);
    list.line();
    for (const ViewPreset view : {ViewPreset::Front, ViewPreset::Side, ViewPreset::Top})
        list.add(fmt::format("Picture behind the {} view…", viewNames[view]),
                 [&files, view] { files.placePicture(view); });
    list.line();
    list.add("Quit", std::move(quit), {GLFW_KEY_Q, ctrl});
}

void editMenu(ActionList& list) {
    Workspace& w = list.w;
    list.in("Edit");
    list.context("");
    list.need(Need::Done);
    list.command("Undo", "undo", {GLFW_KEY_Z, ctrl});
    list.need(Need::Undone);
    list.command("Redo", "redo", {GLFW_KEY_Z, ctrl | shift});
    list.line();
    list.need(Need::Nothing);
    list.command("Select all", "select all", {GLFW_KEY_A, ctrl});
    list.context({});
    list.command("Select all curves", "select curves", {GLFW_KEY_A, ctrl | shift});
    list.command("Select none", "select none", {GLFW_KEY_A, alt});
    list.line();
    list.context("");
    list.need(Need::Objects);
    list.command("Duplicate", "duplicate", {GLFW_KEY_D, ctrl});
    list.need(Need::Removable);
    list.command("Delete", "delete", {GLFW_KEY_DELETE});
    list.need(Need::Objects);
    list.command("Hide", "hide", {GLFW_KEY_H});
    list.command("Isolate", "isolate", {GLFW_KEY_H, shift});
    list.need(Need::Hidden);
    list.command("Show all", "show", {GLFW_KEY_H, alt});
    list.line();
    list.need(Need::EdgesOrPatches);
    list.command("Leave a dimension", "dimension", {GLFW_KEY_D});
    list.in("Edit/Material");
    list.context("Material");
    list.need(Need::Patches);
    for (const char* material : materialNames.words)
        list.command(titled(material), std::string("material ") + material);
    list.in("Edit");
    list.line();
    list.context("Patches");
    list.need(Need::Points);
    list.command("Pin points", "pin");
    list.need(Need::EdgesOrPatches);
    list.command("Mark crease", "crease");
    list.command("Clear crease", "uncrease");
    list.context({});
    list.need(Need::Nothing);
    list.command("Unpin points", "unpin");
    list.line();
    list.add(
        "Remember how parts are made",
        [&w] { w.session.run(w.session.editor.recipeMode.on ? "history off" : "history on"); }, {},
        [&w] { return w.session.editor.recipeMode.on; });
    list.command("Hide the sources", "sources none");
    list.add("Copy as a script", [&w] {
        ImGui::SetClipboardText(w.session.transcript.script().c_str());
        w.session.say(Message::Note, "All that was done to this document is on the clipboard, as a script");
    });
    list.in("Edit/Keep continuity");
    for (const Keep keep : {Keep::None, Keep::G1, Keep::C1, Keep::G2}) {
        list.command(titled(keepNames[keep]), std::string("keep ") + keepNames[keep], {},
                     [&w, keep] { return w.session.editor.document().settings.keep == keep; });
    }
    list.in("Edit/Unit");
    constexpr std::array unitWords{"Millimetres", "Centimetres", "Metres", "Inches"};
    for (std::size_t k = 0; k < unitWords.size(); ++k) {
        list.command(unitWords[k], std::string("units ") + unitNames.words[k], {},
                     [&w, k] { return w.session.editor.document().unit == static_cast<Unit>(k); });
    }
    list.command("None", "units none", {}, [&w] { return !w.session.editor.document().unit; });
    list.in("Edit/Symmetry");
    for (const Symmetry plane : {Symmetry::Off, Symmetry::X, Symmetry::Y, Symmetry::Z}) {
        list.command(titled(symmetryNames[plane]), std::string("symmetry ") + symmetryNames[plane], {},
                     [&w, plane] { return w.session.editor.document().settings.symmetry == plane; });
    }
}

void toolsMenu(ActionList& list, const ToolBox& toolBox) {
    Workspace& w = list.w;
    ToolSettings& tools = w.tools;
    list.in("Tools");
    const auto gizmo = [&](const char* label, GizmoMode mode, int key, const char* help, const char* icon) {
        const auto choose = [&tools, mode] {
            tools.tool = selectTool;
            tools.gizmo = mode;
        };
        Action& action = list.add(label, choose, {key},
                                  [&tools, mode] { return tools.tool == selectTool && tools.gizmo == mode; });
        action.help = help;
        action.icon = icon;
        action.group = "Transform";
    };
    gizmo("Move", GizmoMode::Move, GLFW_KEY_G, "Select, and move the selection.", icons::move);
    gizmo("Rotate", GizmoMode::Rotate, GLFW_KEY_R, "Select, and turn the selection.", icons::rotate);
    gizmo("Scale", GizmoMode::Scale, GLFW_KEY_S, "Select, and scale the selection.", icons::scale);
    for (const ToolEntry& entry : toolBox.entries) {
        const auto choose = [&w, name = entry.name] {
            w.tools.tool = name;
            w.layout.raiseSide = "Edit";
        };
        if (entry.name == selectTool)
            continue;
        const bool grouped =
            std::string_view(entry.group) == "Draw" || std::string_view(entry.group) == "Solids";
        list.in(grouped ? std::string("Tools/") + entry.group : "Tools");
        Action& action = list.add(std::string(entry.name), choose, entry.shortcut,
                                  [&tools, name = entry.name] { return tools.tool == name; });
        action.help = entry.help;
        action.icon = entry.icon;
        action.group = entry.group;
    }
    list.in("Tools");
    list.line();
    for (int k = 0; k < 5; ++k)
        list.choice(std::string("Select ") + pickModeNames.words[k], tools.pick, static_cast<PickMode>(k),
                    {GLFW_KEY_1 + k});
    list.line();
    list.flag("Snap to the grid", tools.snapToGrid);
    list.flag("Snap to points", tools.snapToPoints);
    list.line();
    list.add("Command palette…", [&w] { w.layout.palette = true; }, {GLFW_KEY_P, ctrl});
    list.add("Console",
             [&w] {
                 w.layout.showBottom("Console");
                 w.layout.focusConsole = true;
             },
             {GLFW_KEY_K, ctrl});
}

void modelMenus(ActionList& list) {
    Workspace& w = list.w;
    list.in("Add");
    list.command("Sheet", "add sheet 4 4");
    for (const char* kind : {"sphere", "torus", "cylinder", "cone", "box"})
        list.command(titled(kind), std::string("add ") + kind);
    list.line();
    list.add("Surface from curves…", [&w] { w.layout.showSide("Surface"); });
    list.need(Need::Focus);
    list.in("Model");
    for (const char* axis : {"u", "v"}) {
        list.add(fmt::format("Split in {}", axis),
                 [&w, axis] {
                     if (w.session.focus == none)
                         w.session.say(Message::Failure, "click a patch first");
                     else
                         w.session.run(fmt::format("split {} {} 0.5", w.session.focus, axis));
                 })
            .help = "Cuts the patch in the inspector in half, and carries the cut on through its neighbours.";
    }
    list.need(Need::Model);
    list.command("Subdivide", "subdivide");
    list.line();
    list.context("Patches");
    list.need(Need::OpenEdges);
    list.command("Grow from edge", "grow");
    list.need(Need::TwoOpenEdges);
    list.command("Bridge two edges", "bridge");
    list.need(Need::Patches);
    list.command("Detach", "detach");
    list.command("Flip", "flip");
    list.context({});
    list.line();
    list.need(Need::Model);
    list.command("Join near edges", "join");
    list.command("Cap holes", "cap");
    list.command("Cap holes smoothly", "cap --smooth");
    for (const char* axis : axisNames.words)
        list.command("Mirror in " + titled(axis), std::string("mirror ") + axis);
    list.command("Orient", "orient");
    list.line();
    for (const std::string_view group :
         {"Surface from curves", "Curves on parts", "Curve from curves", "Solids", "Faces", "Deform"}) {
        list.in(fmt::format("Model/{}", group));
        list.forms(group);
    }
    list.in("Model");
    list.line();
    list.add("Check and match…", [&w] { w.layout.showSide("Check"); });
    list.command("Smooth seams", "smooth");
    list.command("Fair", "fair");
    list.need(Need::Nothing);
}

void cageMenu(ActionList& list) {
    Workspace& w = list.w;
    list.in("Cage");
    for (const char* kind : {"box", "plane", "cylinder", "sphere"})
        list.command(fmt::format("Add a {} cage", kind), std::string("add cage ") + kind);
    list.line();
    list.flag("Box view", w.session.editor.display().boxes, {GLFW_KEY_TAB});
    list.line();
    list.forms("Cage");
    list.context("Cage");
    list.need(Need::OnCage);
    list.command("Bridge faces or holes", "cage-bridge");
    list.command("Weld vertices", "cage-weld");
    list.line();
    list.command("Crease sharply", "cage-crease");
    list.command("Crease softly", "cage-crease 1.5");
    list.command("Make smooth", "cage-crease 0");
    list.context({});
    list.line();
    list.need(Need::Cage);
    list.command("Fill holes", "cage-fill");
    list.command("Subdivide the cage", "cage-subdivide");
    list.command("Apply the cage", "cage-apply");
    list.need(Need::Nothing);
}

void viewMenu(ActionList& list) {
    Workspace& w = list.w;
    Display& display = w.session.editor.display();
    list.in("View");
    list.context("");
    list.need(Need::Anything);
    list.add("Frame selection", [&w] { w.session.frame(); }, {GLFW_KEY_F});
    list.need(Need::Nothing);
    list.add("Frame all", [&w] { w.session.frame(false); }, {GLFW_KEY_HOME});
    list.add(
        "Clipping plane",
        [&editor = w.session.editor] {
            Clipping& clipping = editor.display().clipping;
            clipping = clipping.on ? Clipping() : clippingThrough(editor.bounds(), editor.camera());
        },
        {GLFW_KEY_K}, [&display] { return display.clipping.on; });
    list.context({});
    list.line();
    for (int k = 0; k < 5; ++k) {
        const auto look = [&w, preset = static_cast<ViewPreset>(k)] {
            w.session.editor.camera().look(preset);
            // Without perspective, what lies in a row is seen in one, and a box takes all of it.
            w.session.editor.camera().orthographic = preset != ViewPreset::Iso;
        };
        list.add(titled(viewNames.words[k]), look, {GLFW_KEY_1 + k, ctrl});
    }
    list.flag("Four views", w.layout.fourViews, {GLFW_KEY_F4});
    list.actions.back().help = "Top, perspective, front and side.";
    list.actions.back().icon = icons::fourViews;
    list.actions.back().group = "Aids";
    list.flag("Orthographic", w.session.editor.camera().orthographic, {GLFW_KEY_O});
    list.flag("Y is up", w.session.editor.camera().yUp);
    list.line();
    list.in("View/Shading");
    for (std::size_t k = 0; k < shadingNames.words.size(); ++k) {
        constexpr std::array keys{GLFW_KEY_F5, GLFW_KEY_F6, GLFW_KEY_F7, GLFW_KEY_F8};
        list.choice(
            titled(shadingNames.words[k]), display.shading, static_cast<Shading>(k),
            {k < keys.size() ? keys[k] : (static_cast<Shading>(k) == Shading::Photo ? GLFW_KEY_F12 : 0)});
    }
    list.in("View/Tessellate on");
    list.choice("CPU", display.tessellation.backend, Backend::Cpu);
    list.choice("GPU", display.tessellation.backend, Backend::Gpu);
    list.in("View");
    list.flag("Control net", display.net, {GLFW_KEY_N});
    list.flag("Edges of faces", display.borders);
    list.flag("Patch borders", display.innerBorders, {GLFW_KEY_N, shift});
    list.flag("Normal needles", display.needles);
    list.flag("Seam colours", display.seams);
    list.flag("Ground grid", display.grid);
    list.line();
    list.add(
        "Compare CPU and GPU",
        [&w] {
            w.layout.compare = !w.layout.compare;
            if (w.layout.compare)
                w.layout.showBottom("Compare");
            else
                w.layout.bottom = false;
        },
        {GLFW_KEY_F9}, [&w] { return w.layout.compare; });
    list.add("Turntable", [&w] {
        if (w.session.run("turntable"))
            w.session.playhead = 0;
        w.layout.showBottom("Timeline");
    });
    list.in("Window");
    list.flag("Outliner", w.layout.outliner);
    list.flag("Inspector", w.layout.inspector);
    list.flag("Bottom panel", w.layout.bottom, {GLFW_KEY_J, ctrl});
    list.line();
    list.add("Study a patch", [&w] { w.layout.showBottom("Study"); }, {GLFW_KEY_F2});
    list.add("History", [&w] { w.layout.showBottom("History"); });
    list.add("Timeline", [&w] { w.layout.showBottom("Timeline"); });
}

} // namespace

std::string Action::shortcutText() const {
    const int key = shortcut.key;
    if (key == 0)
        return {};
    const std::string name = key >= GLFW_KEY_F1       ? fmt::format("F{}", key - GLFW_KEY_F1 + 1)
                             : key == GLFW_KEY_TAB    ? "Tab"
                             : key == GLFW_KEY_HOME   ? "Home"
                             : key == GLFW_KEY_DELETE ? "Del"
                                                      : std::string(1, static_cast<char>(key));
    const auto held = [&](int modifier, const char* text) {
        return (shortcut.modifiers & modifier) != 0 ? text : "";
    };
    return fmt::format("{}{}{}{}", held(ctrl, "Ctrl+"), held(alt, "Alt+"), held(shift, "Shift+"), name);
}

std::vector<Action> contextActions(const std::vector<Action>& actions, bool idle) {
    std::vector<std::string> submenus;
    for (const Action& action : actions) {
        if (action.context && action.idle == idle && std::ranges::count(submenus, *action.context) == 0 &&
            action.whyNot().empty())
            submenus.push_back(*action.context);
    }
    // The plain items come last.
    std::ranges::stable_partition(submenus, [](const std::string& name) { return !name.empty(); });
    std::vector<Action> found;
    for (const std::string& submenu : submenus) {
        for (const Action& action : actions) {
            if (action.context != submenu || action.idle != idle)
                continue;
            found.push_back(action);
            found.back().menu = submenu;
            found.back().separated = false;
        }
    }
    return found;
}

std::vector<Action> makeActions(Workspace& workspace, const ToolBox& toolBox, Files& files,
                                std::function<void()> quit) {
    ActionList list(workspace);
    fileMenu(list, files, std::move(quit));
    editMenu(list);
    toolsMenu(list, toolBox);
    modelMenus(list);
    cageMenu(list);
    viewMenu(list);
    list.in("Examples");
    list.add("Utah teapot", [&files] { files.guard([&files] { files.load("teapot"); }); });
    for (const EmbeddedFile& script : examples()) {
        list.add(titled(script.name.substr(0, script.name.find('.'))),
                 [&files, script] { files.guard([&files, script] { files.loadExample(script); }); });
    }
    list.in("Help");
    list.flag("Mouse and keys", workspace.layout.shortcuts, {GLFW_KEY_F1});
    list.add("List the commands", [&workspace] {
        workspace.session.run("help");
        workspace.session.status.reset();
        workspace.layout.showBottom("Console");
    });
    return list.actions;
}

} // namespace loftsman
