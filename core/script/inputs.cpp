#include "core/script/inputs.hpp"

#include "core/base/text.hpp"

namespace loftsman {

PatchId patchNumbered(const Editor& editor, double number, std::string_view what) {
    if (editor.model().faces.empty())
        throw Error("the document has no patches");
    return static_cast<PatchId>(wholeWithin(number, what, 0, editor.model().size() - 1));
}

PatchId patchOf(const Editor& editor, const Given& given, std::string_view name) {
    return patchNumbered(editor, given.number(name),
                         std::ranges::find(given.declaration().parameters, name, &Parameter::name)->what());
}

std::uint32_t curveNamed(const Editor& editor, const std::string& name) {
    const std::vector<Curve>& curves = editor.document().curves;
    const auto found = std::ranges::find(curves, name, &Curve::name);
    if (found == curves.end())
        throw Error("there is no curve named " + inQuotes(name));
    return static_cast<std::uint32_t>(found - curves.begin());
}

std::vector<CurveSource> curvesOf(const Editor& editor, const Given& given) {
    const std::vector<std::string>& words =
        given.words(given.declaration().parameterOf(Parameter::Curves)->name);
    std::vector<CurveSource> sources = words.empty() ? selectedCurves(editor) : std::vector<CurveSource>();
    for (const std::string& word : words)
        std::ranges::move(curvesNamed(editor, word), std::back_inserter(sources));
    if (sources.empty())
        throw Error("select some curves or edges first");
    return sources;
}

} // namespace loftsman
