#include "core/commands/mesh_commands.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/commands/table.hpp"

#include <fmt/format.h>

namespace loftsman {
namespace {

/// By its name, the name of its file, or its number.
std::uint32_t meshNamed(const Editor& editor, const std::string& word) {
    const std::vector<ReferenceMesh>& meshes = editor.document().meshes;
    auto found = std::ranges::find(meshes, word, &ReferenceMesh::name);
    if (found == meshes.end())
        found = std::ranges::find_if(meshes, [&](const ReferenceMesh& mesh) {
            return mesh.file == word || mesh.file.substr(0, mesh.file.rfind('.')) == word;
        });
    if (found != meshes.end())
        return static_cast<std::uint32_t>(found - meshes.begin());
    if (meshes.empty())
        throw Error("the document has no mesh; an OBJ file opens as one with --as mesh");
    if (const std::optional<double> number = toNumber(word))
        return static_cast<std::uint32_t>(wholeWithin(*number, "mesh", 0, meshes.size() - 1));
    throw Error(
        fmt::format("there is no mesh named {}; the first is {}", inQuotes(word), inQuotes(meshes[0].name)));
}

void selectMesh(Call& call, const Given& given) {
    if (!given.has("--add"))
        call.editor.selection = {};
    call.editor.selection.add({.meshes = {meshNamed(call.editor, given.word("mesh"))}});
}

void fitCommand(Call& call, const Given& given) {
    const Editor& editor = call.editor;
    std::vector<std::uint32_t> meshes = editor.selection.meshes;
    if (given.has("mesh") || meshes.empty()) {
        if (!given.has("mesh") && editor.document().meshes.size() > 1)
            throw Error("name a mesh, or select some first");
        meshes = {meshNamed(editor, given.has("mesh") ? given.word("mesh") : "0")};
    }
    const FitOptions options{given.numberIfAny("--tolerance").value_or(0),
                             given.whole<std::size_t>("--faces"), given.number("--angle"),
                             given.numberIfAny("--close").value_or(0)};
    fitMeshes(call.editor, meshes, options, call.reply, call.stage);
}

void stickCommand(Call& call, const Given& given) {
    call.editor.editRest([&](Document& document) { document.settings.stick = given.whole("state") == 0; });
}

void tellOfFit(const Fitted& fitted, const std::string& name, std::size_t limit, Reply& reply) {
    if (!fitted.mended.empty())
        reply.notes.push_back(fmt::format("mended {}: {}", name, fmt::join(fitted.mended, "; ")));
    reply.notes.push_back(fmt::format("fitted {} with {}, within {:.3g}", name,
                                      counted(fitted.cage.faces.size(), "face"), fitted.distance));
    if (fitted.distance > fitted.tolerance)
        reply.warnings.push_back(fmt::format(
            "with at most {} faces the fit of {} misses the tolerance of {:.3g}: it is {:.3g} off at {}",
            limit, name, fitted.tolerance, fitted.distance, placeText(fitted.place)));
    if (fitted.unsound)
        reply.warnings.push_back(fmt::format("the fit of {} {} at {}", name,
                                             fitted.crossesAsMesh ? "crosses itself, as the mesh does,"
                                                                  : "folds or crosses itself",
                                             placeText(*fitted.unsound)));
}

} // namespace

double fitMeshes(Editor& editor, std::span<const std::uint32_t> meshes, FitOptions options, Reply& reply,
                 Stage stage) {
    if (!(options.degrees > 0 && options.degrees <= 180))
        throw Error("the angle must be above 0 and at most 180 degrees");
    std::vector<double> areas;
    Box box;
    for (const std::uint32_t index : meshes) {
        const TriangleMesh mesh = trianglesOf(editor.document().meshes[index]);
        areas.push_back(mesh.area());
        box.add(boxAround(mesh.points));
    }
    options.tolerance = options.tolerance > 0 ? options.tolerance : relativeFitTolerance * box.diagonal();
    const std::size_t first = editor.model().size();
    double farthest = 0;
    for (std::size_t k = 0; k < meshes.size(); ++k) {
        const ReferenceMesh mesh = editor.document().meshes[meshes[k]];
        // Each may have what is left, but for half the fair share of those after it.
        const double later =
            std::accumulate(areas.begin() + static_cast<std::ptrdiff_t>(k) + 1, areas.end(), 0.0);
        FitOptions own = options;
        own.faces -= later > 0 ? static_cast<std::size_t>(0.5 * static_cast<double>(options.faces) * later /
                                                          (later + areas[k]))
                               : 0;
        const auto count = static_cast<double>(meshes.size());
        Fitted fitted =
            fitCage(trianglesOf(mesh), own,
                    stage.part(static_cast<double>(k) / count, static_cast<double>(k + 1) / count));
        options.faces -= fitted.cage.faces.size();
        farthest = std::max(farthest, fitted.distance);
        tellOfFit(fitted, mesh.name, own.faces, reply);
        editor.editModel([&](Model& model) {
            const Face look{.name = model.nameIndex(mesh.name), .colour = mesh.colour};
            placeCage(model, fitted.cage, CageSurface(fitted.cage), {&look, 1}, model.size());
        });
        std::vector<Cage> cages = editor.document().cages;
        cages.push_back(std::move(fitted.cage));
        editor.setCages(cages);
        editor.editRest([&](Document& document) { document.meshes[meshes[k]].hidden = true; });
    }
    editor.selection = {.patches = patchesFrom(editor.model(), first)};
    return farthest;
}

void editSelectedMeshes(Editor& editor, const std::function<void(ReferenceMesh&)>& change) {
    if (editor.selection.meshes.empty())
        return;
    editor.editRest([&](Document& document) {
        for (const std::uint32_t index : editor.selection.meshes)
            change(document.meshes[index]);
    });
}

Declaration selectMeshDeclaration() {
    return {"select mesh",
            "Selects a mesh.",
            {{"mesh", Parameter::Word}, {"--add", Parameter::Flag, "Keeps what was selected."}},
            selectMesh,
            Declaration::Light};
}

std::vector<Declaration> meshDeclarations() {
    using enum Parameter::Type;
    return {
        {"fit",
         "Makes a cage whose surface is near a mesh, or near the selected ones, and hides the mesh.",
         {Parameter("mesh", Word).optional(),
          Parameter("--tolerance", Length, "How far apart the two may be; by default 0.3% of the diagonal.")
              .aboveZero()
              .shownAs("T"),
          Parameter("--faces", Count, "The most that the cage may have.")
              .within(fewestFitFaces, limits::cageCorners / 4.0)
              .otherwise(std::to_string(FitOptions().faces))
              .shownAs("N"),
          Parameter("--angle", Angle, "Edges that are sharper become creases.")
              .otherwise(fmt::format("{}", FitOptions().degrees)),
          Parameter("--close", Length, "Closes the holes that are up to this far across.")
              .aboveZero()
              .shownAs("SIZE")},
         fitCommand,
         Declaration::Slow},
        {"stick",
         "Puts each vertex of a cage that is moved or made on the nearest mesh.",
         {{"state", std::vector<std::string>{"on", "off"}}},
         stickCommand,
         Declaration::Light},
    };
}

} // namespace loftsman
