#include "core/script/curve_source.hpp"

#include "core/base/text.hpp"
#include "core/build/outline.hpp"
#include "core/build/rim.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

CurveSource sourceOf(const Editor& editor, std::uint32_t index) {
    const Curve& curve = editor.document().curves[index];
    return {curve.name, Profile::of(toSpline(curve)), index, {}};
}

std::vector<CurveSource> sourcesAlong(const Editor& editor, const std::vector<SideId>& sides) {
    std::vector<CurveSource> sources;
    for (Profile& profile : curvesAlong(editor.model(), editor.topology(), sides)) {
        CurveSource& source = sources.emplace_back(CurveSource{{}, std::move(profile), none, sides});
        const double noise = 1e-7 * source.profile.hull().diagonal();
        std::erase_if(source.sides, [&](SideId side) {
            return distanceTo(source.profile, pointAt(sideCurve(editor.model(), side), 0.5)) > noise;
        });
        source.name = editor.model().nameOf(patchOfSide(source.sides.at(0)));
    }
    return sources;
}

SideId sideNamed(const Editor& editor, Arguments& parts, bool open) {
    if (editor.model().faces.empty())
        throw Error("the document has no patches");
    const std::size_t patch = parts.whole("patch", 0, editor.model().size() - 1);
    const auto side = static_cast<SideId>(4 * patch + parts.whole("side", 0, 3));
    const EdgeKind kind = editor.topology().kind(editor.topology().edgeOf(side));
    if (kind == EdgeKind::Collapsed || (open && kind != EdgeKind::Open))
        throw Error(fmt::format("side {} of patch {} is {}", side % 4, patch,
                                open ? "not an open edge" : "only a point"));
    return side;
}

std::vector<CurveSource> rimThrough(const Editor& editor, SideId side) {
    const Topology& topology = editor.topology();
    std::vector<SideId> sides = openSides(topology);
    std::erase_if(sides, [&](SideId each) {
        return topology.partOf(patchOfSide(each)) != topology.partOf(patchOfSide(side));
    });
    std::vector<CurveSource> sources = sourcesAlong(editor, sides);
    std::erase_if(sources,
                  [&](const CurveSource& source) { return std::ranges::count(source.sides, side) == 0; });
    return sources;
}

std::vector<CurveSource> edgesNamed(const Editor& editor, std::string word) {
    const bool back = word.ends_with(":back");
    word.resize(back ? word.rfind(':') : word.size());
    std::replace(word.begin(), word.end(), ':', ' ');
    Arguments parts(word);
    const bool rim = parts.word("kind") == "rim";
    std::vector<SideId> sides{sideNamed(editor, parts, rim)};
    while (!rim && parts.left() > 0)
        sides.push_back(sideNamed(editor, parts, false));
    parts.requireEnd();
    std::vector<CurveSource> sources = rim ? rimThrough(editor, sides[0]) : sourcesAlong(editor, sides);
    for (CurveSource& source : back ? std::span(sources) : std::span<CurveSource>())
        source.profile = source.profile.reversed();
    return sources;
}

} // namespace

std::vector<CurveSource> curvesNamed(const Editor& editor, const std::string& word) {
    const std::vector<Curve>& curves = editor.document().curves;
    std::vector<CurveSource> sources;
    for (std::uint32_t index = 0; index < curves.size(); ++index) {
        const std::string& name = curves[index].name;
        if (name == word)
            return {sourceOf(editor, index)};
        if (name.starts_with(word + ".") &&
            name.find_first_not_of("0123456789", word.size() + 1) == std::string::npos) {
            sources.push_back(sourceOf(editor, index));
            sources.back().name = word;
        }
    }
    if (sources.empty() && (word.starts_with("edge:") || word.starts_with("rim:")))
        return edgesNamed(editor, word);
    if (sources.empty())
        throw Error("there is no curve named " + inQuotes(word));
    return sources;
}

std::vector<CurveSource> selectedCurves(const Editor& editor) {
    std::vector<CurveSource> sources;
    sources.reserve(editor.selection.curves.size());
    for (const std::uint32_t index : editor.selection.curves)
        sources.push_back(sourceOf(editor, index));
    if (sources.empty() && !editor.selection.handles.empty())
        sources.push_back(sourceOf(editor, editor.selection.handles.back().curve));
    for (CurveSource& source : sourcesAlong(editor, editor.selection.sides))
        sources.push_back(std::move(source));
    return sources;
}

std::vector<CurveSource> takeCurves(Call& call, std::size_t spare) {
    std::vector<CurveSource> sources;
    if (call.args.flag("--selected")) {
        call.used.words.emplace_back("--selected");
        sources = selectedCurves(call.editor);
        if (sources.empty())
            throw Error("select some curves or edges first");
    } else {
        do {
            for (CurveSource& source :
                 curvesNamed(call.editor, call.used.words.emplace_back(call.args.word("name of the curve"))))
                sources.push_back(std::move(source));
        } while (call.args.left() > spare);
    }
    for (const CurveSource& source : sources)
        call.used.curves.push_back(source.curve);
    return sources;
}

std::vector<Profile> profilesOf(const std::vector<CurveSource>& sources) {
    std::vector<Profile> profiles(sources.size());
    std::transform(sources.begin(), sources.end(), profiles.begin(),
                   [](const CurveSource& source) { return source.profile; });
    return profiles;
}

} // namespace loftsman
