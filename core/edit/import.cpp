#include "core/edit/import.hpp"

#include "core/base/text.hpp"
#include "core/body/true_face.hpp"
#include "core/document/meshes.hpp"

#include <set>

namespace loftsman {

void importInto(Editor& editor, const Document& given) {
    Document other = given;
    rescale(other, unitFactor(other.unit, editor.document().unit));
    nameAsCopies(other.model, allPatchesOf(other.model));
    dropUnusedSupports(other.model);
    const bool wasEmpty = editor.bounds().empty();
    editor.transact("import", [&] {
        const auto firstPoint = static_cast<PointId>(editor.model().points.size());
        const auto firstPatch = static_cast<PatchId>(editor.model().size());
        editor.editModel([&](Model& model) { append(model, other.model); });
        std::vector<Cage> cages = editor.document().cages;
        for (const Cage& cage : other.cages)
            cages.emplace_back(cage).firstPoint += firstPoint;
        editor.setCages(cages);
        editor.editRest([&](Document& document) {
            if (wasEmpty && !document.unit)
                document.unit = other.unit;
            for (const PointId point : other.pinned)
                document.pinned.push_back(firstPoint + point);
            for (const ReferenceMesh& mesh : other.meshes)
                addMesh(document.meshes, mesh);
            std::ranges::copy(other.dimensions, std::back_inserter(document.dimensions));
            std::set<std::string> taken;
            for (const Curve& curve : document.curves)
                taken.insert(curve.name);
            for (Curve curve : other.curves) {
                curve.id = 0;
                if (taken.contains(curve.name))
                    curve.name = freeCurveName(document.curves, curve.name);
                taken.insert(curve.name);
                document.curves.push_back(std::move(curve));
            }
        });
        editor.selection = {};
        for (PatchId id = firstPatch; id < editor.model().size(); ++id)
            editor.selection.patches.push_back(id);
        for (std::size_t k = other.model.faces.empty() ? other.meshes.size() : 0; k > 0; --k)
            editor.selection.meshes.push_back(
                static_cast<std::uint32_t>(editor.document().meshes.size() - k));
        // A drawing has only curves.
        for (std::size_t k = other.model.faces.empty() ? other.curves.size() : 0; k > 0; --k)
            editor.selection.curves.push_back(
                static_cast<std::uint32_t>(editor.document().curves.size() - k));
    });
}

void addNewCurves(Editor& editor, const std::vector<Curve>& curves) {
    Selection added;
    editor.editRest([&](Document& document) {
        std::set<std::string> taken;
        for (const Curve& curve : document.curves)
            taken.insert(curve.name);
        for (const Curve& curve : curves) {
            if (!taken.insert(curve.name).second)
                throw Error("there is already a curve named " + inQuotes(curve.name));
            added.curves.push_back(static_cast<std::uint32_t>(document.curves.size()));
            document.curves.push_back(curve);
        }
    });
    editor.selection = added;
}

std::string freeCurveName(const std::vector<Curve>& curves, const std::string& wanted) {
    std::string name = wanted;
    for (int number = 2;
         std::any_of(curves.begin(), curves.end(), [&](const Curve& curve) { return curve.name == name; });
         ++number) {
        name = wanted + std::to_string(number);
    }
    return name;
}

} // namespace loftsman
