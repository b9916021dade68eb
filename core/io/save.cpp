#include "core/io/save.hpp"

#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/exchange/step_bodies.hpp"
#include "core/loft/loft.hpp"
#include "core/patch_files/writers.hpp"

namespace loftsman {

namespace {

enum class SavedKind : std::uint8_t { Loft, Bpt, Obj, Rib, Bv, Step, Stp };
constexpr Names<SavedKind, 7> savedExtensions{"kind of patch file",
                                              {".loft", ".bpt", ".obj", ".rib", ".bv", ".step", ".stp"}};

} // namespace

void requirePatchExtension(const std::filesystem::path& path) {
    static_cast<void>(savedExtensions.parse(extensionOf(path)));
}

std::vector<std::string> saveDocument(const std::filesystem::path& path, const Document& document,
                                      std::optional<Unit> unit, Stage stage, StepFaces faces) {
    using enum SavedKind;
    const SavedKind kind = savedExtensions.parse(extensionOf(path));
    const Model real = ghostsOf(document).empty() ? Model() : withoutGhosts(document);
    const Model& model = real.faces.empty() ? document.model : real;
    if (kind != Loft && model.faces.empty())
        throw Error(document.meshes.empty()
                        ? "there are no patches to write; only .loft keeps an empty document, or curves"
                        : "there are no patches to write; 'fit' makes some from a mesh");
    OutputFile out(path, stage);
    switch (kind) {
    case Loft: writeLoft(out, document); break;
    case Bpt: writeBpt(out, model); break;
    case Obj: writeObj(out, model); break;
    case Rib: writeRib(out, model); break;
    case Bv: writeBezierView(out, model); break;
    default:
        Document scaled{model};
        rescale(scaled, unitFactor(document.unit, unit));
        (faces == StepFaces::True ? writeStepBodies : writeStep)(
            out, scaled.model, unit.value_or(document.unit.value_or(Unit::Millimetre)));
    }
    out.commit();
    std::vector<std::string> warnings;
    if (kind != Loft && !document.curves.empty())
        warnings.push_back(fmt::format("{} holds the patches, without the {}: only .loft keeps curves",
                                       path.string(), counted(document.curves.size(), "curve")));
    if (kind != Loft && !std::ranges::all_of(document.meshes, &ReferenceMesh::hidden))
        warnings.push_back(path.string() + " holds the patches, without the meshes: only .loft keeps those");
    return warnings;
}

} // namespace loftsman
