#include "core/edit/import.hpp"

namespace loftsman {

void importInto(Editor& editor, const Document& given) {
    Document other = given;
    rescale(other, unitFactor(other.unit, editor.document().unit));
    const bool wasEmpty = editor.bounds().empty();
    editor.transact("import", [&] {
        const auto firstPoint = static_cast<PointId>(editor.model().points.size());
        const auto firstPatch = static_cast<PatchId>(editor.model().size());
        editor.editModel([&](Model& model) { append(model, other.model); });
        editor.editRest([&](Document& document) {
            if (wasEmpty && !document.unit)
                document.unit = other.unit;
            for (const PointId point : other.pinned)
                document.pinned.push_back(firstPoint + point);
            for (Curve curve : other.curves) {
                curve.name = freeCurveName(document.curves, curve.name);
                document.curves.push_back(std::move(curve));
            }
        });
        editor.selection = {};
        for (PatchId id = firstPatch; id < editor.model().size(); ++id)
            editor.selection.patches.push_back(id);
    });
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
