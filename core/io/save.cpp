#include "core/io/save.hpp"

#include "core/base/text.hpp"
#include "core/document/recipes.hpp"
#include "core/exchange/step_bodies.hpp"
#include "core/loft/loft.hpp"
#include "core/patch_files/writers.hpp"

namespace loftsman {

std::vector<std::string> saveDocument(const std::filesystem::path& path, const Document& document,
                                      std::optional<Unit> unit, Stage stage, StepFaces faces) {
    enum Kind : std::uint8_t { Loft, Bpt, Obj, Rib, Bv, Step, Stp };
    const Kind kind =
        Names<Kind, 7>{"kind of patch file", {".loft", ".bpt", ".obj", ".rib", ".bv", ".step", ".stp"}}.parse(
            extensionOf(path));
    const Model real = ghostsOf(document).empty() ? Model() : withoutGhosts(document);
    const Model& model = real.faces.empty() ? document.model : real;
    if (kind != Loft && model.faces.empty())
        throw Error("there are no patches to write; only .loft keeps an empty document, or curves");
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
    if (kind == Loft || document.curves.empty())
        return {};
    return {fmt::format("{} holds the patches, without the {}: only .loft keeps curves", path.string(),
                        counted(document.curves.size(), "curve"))};
}

} // namespace loftsman
