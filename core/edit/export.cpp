#include "core/edit/export.hpp"

#include "core/base/stopwatch.hpp"
#include "core/base/text.hpp"
#include "core/build/restructure.hpp"
#include "core/document/recipes.hpp"
#include "core/edit/editor.hpp"
#include "core/mesh/level_mesh.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/surface/orientation.hpp"

namespace loftsman {
namespace {

std::vector<std::string> warningsOfGaps(const Model& model, const Topology& topology) {
    const std::vector<CurveMatch> misses =
        nearMisses(model, topology, relativeNearMiss * controlBox(model).diagonal());
    if (misses.empty())
        return {};
    const CurveMatch& widest = *std::ranges::max_element(misses, {}, &CurveMatch::gap);
    return {fmt::format(
        "the mesh has cracks where edges nearly meet: {}, up to {:.2g} apart at {}; 'join' closes them",
        counted(misses.size(), "pair"), widest.gap, placeText(pointAt(sideCurve(model, widest.first), 0.5)))};
}

} // namespace

std::string ExportReport::summary() const {
    return fmt::format("{} triangles, {}, within {:.3g} of the surface", triangles,
                       closed ? "closed" : "not closed", errorBound);
}

ExportReport exportMesh(const std::filesystem::path& path, const Model& model, const Topology& topology,
                        ExportOptions options, Stage stage, const Tessellate& tessellate) {
    const double rounding = storageError(meshExtensions.parse(extensionOf(path)), controlBox(model));
    if (model.faces.empty())
        throw Error("there are no patches to make a mesh of");
    if (options.level == 0) {
        if (options.tolerance == 0)
            options.tolerance = defaultTolerance(model);
        if (options.tolerance > 0 && options.tolerance < 2 * rounding) {
            throw Error(fmt::format("{} holds single precision, which moves these vertices by up to {:.2g}: "
                                    "allow a tolerance above {:.2g}, or write .obj or .ply",
                                    extensionOf(path), rounding, 2 * rounding));
        }
        options.tolerance -= rounding;
    }
    const Stopwatch watch;
    BoundedMesh made;
    if (tessellate)
        made = tessellate(options);
    else if (options.level == 0)
        made = meshWithin(model, topology, {options.tolerance, options.angleDegrees}, stage.part(0, 0.4));
    else
        made.mesh = meshAtLevel(model, topology, options.level, stage.part(0, 0.4));
    turnOver(made.mesh, orient(model, topology).flip);
    const double milliseconds = watch.milliseconds();
    if (options.level > 0)
        made.errorBound = tessellate ? errorBound(model, made.mesh) : errorBoundAtLevel(model, options.level);
    const bool closed = isClosed(made.mesh);
    saveMesh(path, {made.mesh, model, topology, options.yUp, options.unit}, stage.part(0.4, 1));
    return {made.mesh.positions.size(),
            made.mesh.triangles.size(),
            closed,
            made.errorBound + rounding,
            milliseconds,
            warningsOfGaps(model, topology)};
}

ExportReport exportMesh(const std::filesystem::path& path, const Editor& editor, const ExportOptions& options,
                        Stage stage) {
    if (ghostsOf(editor.document()).empty())
        return exportMesh(path, editor.model(), editor.topology(), options, stage);
    const Model model = withoutGhosts(editor.document());
    return exportMesh(path, model, Topology(model), options, stage);
}

} // namespace loftsman
