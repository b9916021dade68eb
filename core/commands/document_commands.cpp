#include "core/base/text.hpp"
#include "core/commands/commands.hpp"
#include "core/commands/table.hpp"
#include "core/document/camera_path.hpp"
#include "core/edit/export.hpp"
#include "core/edit/import.hpp"
#include "core/file/picture_file.hpp"
#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/script/usage.hpp"

namespace loftsman {
namespace {

constexpr int oldestVersion = 2;

Document load(Call& call, const Given& given) {
    OpenOptions options{.tolerance = given.numberIfAny("--tolerance").value_or(0),
                        .degrees = given.number("--angle")};
    if (given.has("--format"))
        options.format = given.whole<Format>("--format");
    if (given.has("--as"))
        options.polygons = given.whole<PolygonsAs>("--as");
    Opened opened = openModel(given.word("file"), options, call.stage);
    call.reply.warnings = opened.warnings;
    if (!opened.conversionNote().empty())
        call.reply.notes.push_back(opened.conversionNote());
    if (opened.mostlyTriangles)
        call.reply.notes.emplace_back(triangleCageNote);
    return std::move(opened.document);
}

void startWith(Editor& editor, Document document) {
    const int version = editor.version;
    editor = Editor(std::move(document));
    editor.version = version;
}

void openCommand(Call& call, const Given& given) {
    const Editor::RecipeMode mode = call.editor.recipeMode;
    startWith(call.editor, load(call, given));
    call.editor.recipeMode = mode;
    if (call.editor.model().faces.empty())
        execute(call.editor, "select curves");
}

void save(Call& call, const Given& given) {
    const std::optional<Unit> unit =
        given.has("--unit") ? std::optional(given.whole<Unit>("--unit")) : std::nullopt;
    const std::string& path = given.word("file");
    call.reply.warnings = saveDocument(path, call.editor.document(), unit, call.stage,
                                       given.has("--patches") ? StepFaces::Patches : StepFaces::True);
    if (extensionOf(path) == ".loft")
        call.editor.markSaved();
}

void exportCommand(Call& call, const Given& given) {
    const ExportOptions options{
        given.has("--level") ? given.whole<int>("--level") : 0, given.numberIfAny("--tolerance").value_or(0),
        given.numberIfAny("--angle").value_or(0), call.editor.camera().yUp, call.editor.document().unit};
    const ExportReport report = exportMesh(given.word("file"), call.editor, options, call.stage);
    call.reply = {{report.summary()}, report.warnings};
}

void units(Call& call, const Given& given) {
    const std::size_t chosen = given.whole("unit");
    call.editor.editRest([&](Document& document) {
        document.unit =
            chosen < unitNames.words.size() ? std::optional(static_cast<Unit>(chosen)) : std::nullopt;
    });
}

void picture(Call& call, const Given& given) {
    const auto view = given.whole<ViewPreset>("view");
    const std::string file = given.has("file") ? given.word("file") : "";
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
        found->x = given.has("--at") ? given.vector("--at").x : found->x;
        found->y = given.has("--at") ? given.vector("--at").y : found->y;
        found->width = given.numberIfAny("--width").value_or(found->width);
        found->opacity = given.numberIfAny("--opacity").value_or(found->opacity);
        if (file == "none")
            document.pictures.erase(found);
    });
}

void help(Call& call, const Given& given) {
    const std::string wanted = given.has("command") ? given.word("command") : "";
    for (const Declaration* form : listedForms()) {
        if (form->name().starts_with(wanted))
            call.reply.notes.push_back(helpOf(*form, form->name() == wanted));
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

void key(Call& call, const Given& given) {
    const bool remove = given.has("--delete");
    const double time = given.number("time");
    Camera camera = call.editor.camera();
    if (given.has("yaw")) {
        if (!given.has("distance"))
            throw Error("a yaw goes with a pitch and a distance");
        camera.yaw = given.number("yaw");
        camera.pitch = given.number("pitch");
        camera.distance = given.number("distance");
        camera.target = given.has("target") ? given.vector("target") : camera.target;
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

void animation(Call& call, const Given& given) {
    editAnimation(call, [&](Animation& animation) {
        animation.loop = given.has("--loop");
        animation.kind = given.whole<CurveKind>("kind");
        const double duration = given.number("duration");
        for (CameraKey& each : animation.keys)
            each.time = each.time / animation.duration * duration;
        animation.duration = duration;
    });
}

void turntableCommand(Call& call, const Given& given) {
    editAnimation(call, [&](Animation& animation) {
        animation = turntable(call.editor.camera(), given.number("duration"));
    });
}

void versionCommand(Call& call, const Given& given) {
    if (given.number("version") > newestVersion)
        throw Error(
            fmt::format("this Loftsman runs scripts up to version {}: use a newer Loftsman", newestVersion));
    call.editor.version =
        static_cast<int>(wholeWithin(given.number("version"), "version", oldestVersion, newestVersion));
}

} // namespace

std::vector<Declaration> documentDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    const std::vector<Parameter> reading{
        Parameter("file", File).shownAs("MODEL"),
        Parameter("--format", formatNames, "Reads it as this, whatever it looks like.").shownAs("NAME"),
        Parameter("--tolerance", Length, "How near what is not bicubic is matched.").shownAs("T"),
        Parameter("--angle", Angle, "Between the normals of a face and of its patches.")
            .otherwise(fmt::format("{}", defaultConversionDegrees)),
        {"--as", polygonsNames, "What the polygons of an OBJ file become."}};
    std::vector<std::string> unitsOrNone = unitNames.all();
    unitsOrNone.emplace_back("none");
    return {
        {"new",
         "Starts an empty document.",
         {},
         [](Call& call, const Given&) { startWith(call.editor, {}); },
         OutsideHistory | NewDocument},
        {"open", "Opens a file, or the built-in teapot.", reading, openCommand,
         OutsideHistory | NewDocument | Slow},
        {"import", "Adds a file's patches, curves and meshes to the document, in its unit.", reading,
         [](Call& call, const Given& given) { importInto(call.editor, load(call, given)); },
         OutsideHistory | Slow},
        {"save",
         "Writes .loft, .bpt, .obj, .rib, .bv or .step.",
         {{"file", File},
          {"--unit", unitNames, "That of a STEP file."},
          {"--patches", Flag, "In a STEP file, a face for each patch."}},
         save,
         OutsideHistory | Slow},
        {"export",
         "Writes a mesh: .obj, .stl, .ply, .glb or .3mf.",
         {{"file", File},
          Parameter("--level", Count, "Segments along each side of a patch, in place of a tolerance.")
              .within(1, 100'000)
              .shownAs("N"),
          Parameter("--tolerance", Length, "How far the mesh may be from the surface.").shownAs("T"),
          {"--angle", Angle, "How far the normal may turn along an edge."}},
         exportCommand,
         OutsideHistory | Slow},
        {"picture",
         "Puts a PNG or JPEG behind a view, changes it, or takes it away.",
         {{"view", viewNames},
          Parameter("file", File).orWords({"none"}).optional(),
          {"--at", Pair, "Its centre."},
          Parameter("--width", Length).shownAs("W"),
          Parameter("--opacity", Number, "From 0 to 1.").shownAs("O")},
         picture,
         Light},
        {"units",
         "Says what the document's numbers mean, and moves nothing.",
         {{"unit", unitsOrNone}},
         units,
         Light},
        {"undo",
         "Takes back the last step.",
         {},
         [](Call& call, const Given&) { call.editor.undo(); },
         OutsideHistory | Undoes},
        {"redo",
         "Does it again.",
         {},
         [](Call& call, const Given&) { call.editor.redo(); },
         OutsideHistory | Redoes},
        {"help",
         "Lists the commands, or explains one.",
         {Parameter("command", Word).optional()},
         help,
         OutsideHistory | Light},
        {"version",
         "Chooses how the lines after it are meant. Without it a script is of version 2.",
         {Parameter("version", Count).shownAs("2|3")},
         versionCommand,
         OutsideHistory | Light},
        {"key",
         "Sets a camera key at a time in seconds, by default from the current view.",
         {{"time", Number},
          Parameter("yaw", Angle).optional().shownAs("YAW"),
          Parameter("pitch", Angle).optional().shownAs("PITCH"),
          Parameter("distance", Length).optional(),
          Parameter("target", Point).optional().shownAs("TARGET"),
          {"--delete", Flag, "Takes the key at that time away."}},
         key,
         Light},
        {"animation",
         "Sets the spline that the camera follows, and stretches the keys to a duration.",
         {Parameter("kind", curveKindNames).shownAs("KIND"),
          {"duration", Number, "In seconds."},
          {"--loop", Flag, "Returns to the first key."}},
         animation,
         Light},
        {"turntable",
         "Replaces the keys by one even turn about the view's target.",
         {Parameter("duration", Number, "In seconds.").otherwise(fmt::format("{}", Animation().duration))},
         turntableCommand,
         Light},
    };
}

} // namespace loftsman
