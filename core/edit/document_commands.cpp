#include "core/base/text.hpp"
#include "core/document/camera_path.hpp"
#include "core/edit/commands.hpp"
#include "core/edit/export.hpp"
#include "core/edit/import.hpp"
#include "core/io/open.hpp"
#include "core/io/picture_file.hpp"
#include "core/io/save.hpp"

namespace loftsman {
namespace {

std::string lastWord(Call& call, std::string_view what) {
    std::string word = call.args.word(what);
    call.args.requireEnd();
    return word;
}

Document load(Call& call) {
    OpenOptions options;
    if (std::optional<Arguments> value = call.args.option("--format", 1))
        options.format = value->choice(formatNames);
    if (std::optional<Arguments> value = call.args.option("--tolerance", 1))
        options.tolerance = value->number("tolerance");
    if (std::optional<Arguments> value = call.args.option("--angle", 1))
        options.degrees = value->number("angle");
    Opened opened = openModel(lastWord(call, "file"), options, call.stage);
    call.reply.warnings = opened.warnings;
    if (!opened.conversionNote().empty())
        call.reply.notes.push_back(opened.conversionNote());
    return std::move(opened.document);
}

void openCommand(Call& call) {
    const Editor::RecipeMode mode = call.editor.recipeMode;
    call.editor = Editor(load(call));
    call.editor.recipeMode = mode;
    if (call.editor.model().faces.empty())
        execute(call.editor, "select curves");
}

void save(Call& call) {
    std::optional<Arguments> given = call.args.option("--unit", 1);
    const std::optional<Unit> unit = given ? std::optional(given->choice(unitNames)) : std::nullopt;
    const std::string path = lastWord(call, "file");
    call.reply.warnings = saveDocument(path, call.editor.document(), unit, call.stage);
    if (extensionOf(path) == ".loft")
        call.editor.markSaved();
}

void exportCommand(Call& call) {
    ExportOptions options{.yUp = call.editor.camera().yUp, .unit = call.editor.document().unit};
    if (std::optional<Arguments> value = call.args.option("--level", 1))
        options.level = static_cast<int>(value->whole("level", 1, 100'000));
    if (std::optional<Arguments> value = call.args.option("--tolerance", 1))
        options.tolerance = value->number("tolerance");
    if (std::optional<Arguments> value = call.args.option("--angle", 1))
        options.angleDegrees = value->number("angle");
    const ExportReport report = exportMesh(lastWord(call, "file"), call.editor, options, call.stage);
    call.reply = {{report.summary()}, report.warnings};
}

void units(Call& call) {
    const std::size_t chosen =
        call.args.choice(Names<std::size_t, 5>{"unit", {"mm", "cm", "m", "in", "none"}});
    call.editor.editRest([&](Document& document) {
        document.unit =
            chosen < unitNames.words.size() ? std::optional(static_cast<Unit>(chosen)) : std::nullopt;
    });
}

void picture(Call& call) {
    std::optional<Arguments> at = call.args.option("--at", 2);
    std::optional<Arguments> width = call.args.option("--width", 1);
    std::optional<Arguments> opacity = call.args.option("--opacity", 1);
    const ViewPreset view = call.args.choice(viewNames);
    const std::string file = call.args.empty() ? "" : call.args.word("file");
    if (!file.empty() && file != "none" && !checkPictureFile(file))
        call.reply.warnings.push_back("the picture " + asUtf8(file) + " is missing; its place is kept");
    const double size = call.editor.bounds().empty() ? 4 : call.editor.bounds().diagonal();
    call.editor.editRest([&](Document& document) {
        auto found = std::ranges::find(document.pictures, view, &Picture::view);
        if (found == document.pictures.end() && (file.empty() || file == "none"))
            throw Error(fmt::format("the {} view has no picture", viewNames[view]));
        if (found == document.pictures.end())
            found = document.pictures.insert(found, {.view = view, .width = size > 0 ? size : 4});
        std::error_code ignored;
        found->file = file.empty() ? found->file : std::filesystem::absolute(file, ignored).string();
        found->x = at ? at->number("X") : found->x;
        found->y = at ? at->number("Y") : found->y;
        found->width = width ? width->number("width") : found->width;
        found->opacity = opacity ? opacity->number("opacity") : found->opacity;
        if (file == "none")
            document.pictures.erase(found);
    });
}

void help(Call& call) {
    const std::string wanted = call.args.empty() ? "" : lastWord(call, "command");
    for (const Command& command : commands()) {
        if (command.name.starts_with(wanted))
            call.reply.notes.push_back(
                fmt::format("{} {}\n    {}", command.name, command.usage, command.help));
    }
    if (call.reply.notes.empty())
        throw Error("there is no command " + inQuotes(wanted));
}

void editAnimation(Call& call, const std::function<void(Animation&)>& change) {
    call.editor.editRest([&](Document& document) {
        change(document.animation);
        requireValid(document.animation);
        if (!document.animation.keys.empty())
            CameraPath{document.animation};
    });
}

void key(Call& call) {
    const bool remove = call.args.flag("--delete");
    const double time = call.args.number("time");
    Camera camera = call.editor.camera();
    if (!call.args.empty()) {
        camera.yaw = call.args.number("yaw");
        camera.pitch = call.args.number("pitch");
        camera.distance = call.args.number("distance");
        if (!call.args.empty())
            camera.target = call.args.vector("target");
    }
    editAnimation(call, [&](Animation& animation) {
        std::vector<CameraKey>& keys = animation.keys;
        if (std::erase_if(keys, [&](const CameraKey& each) { return each.time == time; }) == 0 && remove)
            throw Error(fmt::format("there is no key at {} s", time));
        if (remove)
            return;
        keys.insert(
            std::find_if(keys.begin(), keys.end(), [&](const CameraKey& each) { return each.time > time; }),
            {time, camera});
        animation.duration = std::max(animation.duration, time);
    });
}

void animation(Call& call) {
    editAnimation(call, [&](Animation& animation) {
        animation.loop = call.args.flag("--loop");
        animation.kind = call.args.choice(curveKindNames);
        const double duration = call.args.number("duration");
        for (CameraKey& each : animation.keys)
            each.time = each.time / animation.duration * duration;
        animation.duration = duration;
    });
}

template <void (Editor::*Travel)()>
void travel(Call& call) {
    call.args.requireEnd();
    (call.editor.*Travel)();
}

} // namespace

std::vector<Command> documentCommands() {
    return {
        {"new", "", "Starts an empty document.",
         [](Call& call) {
             call.args.requireEnd();
             call.editor = Editor();
         },
         false},
        {"open", "MODEL [--format NAME] [--tolerance T] [--angle DEGREES]",
         "Opens a file, or the built-in teapot.", openCommand, false},
        {"import", "MODEL [--format NAME] [--tolerance T] [--angle DEGREES]",
         "Adds a file's patches and curves to the document, in its unit.",
         [](Call& call) { importInto(call.editor, load(call)); }, false},
        {"save", "FILE [--unit mm|cm|m|in]", "Writes .loft, .bpt, .obj, .rib, .bv or .step.", save, false},
        {"export", "FILE [--level N | --tolerance T] [--angle DEGREES]",
         "Writes a mesh: .obj, .stl, .ply, .glb or .3mf.", exportCommand, false},
        {"picture", "front|side|top [FILE|none] [--at X Y] [--width W] [--opacity O]",
         "Puts a PNG or JPEG behind a view, changes it, or takes it away.", picture},
        {"units", "mm|cm|m|in|none", "Says what the document's numbers mean, and moves nothing.", units},
        {"undo", "", "Takes back the last step.", travel<&Editor::undo>, false},
        {"redo", "", "Does it again.", travel<&Editor::redo>, false},
        {"help", "[COMMAND]", "Lists the commands.", help, false},
        {"key", "TIME [YAW PITCH DISTANCE [X Y Z]] [--delete]",
         "Sets a camera key at a time in seconds, by default from the current view.", key},
        {"animation", "KIND DURATION [--loop]",
         "Sets the spline that the camera follows, and stretches the keys to a duration.", animation},
        {"turntable", "[DURATION]", "Replaces the keys by one even turn about the view's target.",
         [](Call& call) {
             const double duration = call.args.empty() ? Animation().duration : call.args.number("duration");
             editAnimation(
                 call, [&](Animation& animation) { animation = turntable(call.editor.camera(), duration); });
         }},
    };
}

} // namespace loftsman
