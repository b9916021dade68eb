#include "core/io/detect.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/exchange/cad_text.hpp"
#include "core/svg/svg.hpp"

#include <functional>

namespace loftsman {
namespace {

struct Grammar {
    Format format;
    bool plausible;
    std::function<Reading()> read;
};

/// Whether the lines hold whole points, as in a point list, apart from a count before them and a cut last
/// line.
bool holdsOnlyPoints(const std::vector<std::size_t>& lines) {
    return lines.size() > 2 && (lines[0] == 1 || lines[0] % 3 == 0) &&
           std::all_of(lines.begin() + 1, lines.end() - 1, [](std::size_t n) { return n % 3 == 0; });
}

std::vector<Grammar> grammarsFor(const NumberFile& file) {
    const auto allWhole = [&](std::size_t first, std::size_t count, double low, double high) {
        bool all = true;
        for (std::size_t k = first; k < first + count; ++k)
            all = all && file.isWhole(k, low, high);
        return all;
    };
    const std::vector<std::size_t> lines = file.lineLengths();
    const std::string& header = file.header;
    const bool plain = header.empty() && file.groups.empty();
    const bool structured = plain && !holdsOnlyPoints(lines);
    const bool counted = file.isWhole(0, 1, infinity);
    const std::size_t afterVertices =
        file.isWhole(0, 1, limits::points) ? 1 + 3 * static_cast<std::size_t>(file.numbers[0]) : 0;
    const bool indicesFollow = std::find(lines.begin(), lines.end(), 16) != lines.end();
    const bool patchesFirst =
        counted &&
        (allWhole(1, 16, 0, infinity) || (lines.size() > 1 && lines[1] == 16 && allWhole(1, 4, 0, infinity)));
    const bool pointsNext = lines.size() < 3 || lines[0] > 1 || (lines[1] != 16 && lines[1] != 2);
    const bool verticesFirst = afterVertices > 0 && pointsNext &&
                               (allWhole(afterVertices, 5, 0, infinity) ||
                                (indicesFollow && !patchesFirst && lines.size() > 1 && lines[1] == 3));
    const bool degreesSecond = counted && (allWhole(1, 2, 1, limits::degree) ||
                                           (lines.size() > 1 && lines[0] == 1 && lines[1] == 2));
    const bool degreesFirst = allWhole(0, 2, 1, limits::degree);
    // After BezierView's kind 1 come the counts of a polyhedron, and after the others a degree.
    const bool kindFirst = file.numbers[0] == 1
                               ? allWhole(1, 2, 1, limits::points)
                               : degreesFirst && (file.isWhole(0, 3, 5) || file.numbers[0] == 8);

    std::vector<Grammar> grammars{
        {Format::Newell, header == "y" || header == "n" || (structured && patchesFirst),
         [&] { return readNewellPatchesFirst(file); }},
        {Format::Newell, header == "bez" || (structured && verticesFirst),
         [&] { return readNewellVerticesFirst(file); }},
        {Format::Geomview, header.size() > 1 && header != "bez", [&] { return readGeomview(file); }}};
    for (const BptLayout layout : {BptLayout{true, false}, {false, false}, {true, true}, {false, true}}) {
        const bool uncounted = degreesFirst && lines[0] != 1 && (!layout.orders || allWhole(0, 2, 4, 4));
        grammars.push_back({Format::Bpt, structured && (layout.counted ? degreesSecond : uncounted),
                            [&file, layout] { return readBpt(file, layout); }});
    }
    grammars.push_back(
        {Format::BezierView,
         !file.groups.empty() || (structured && kindFirst) || (plain && kindFirst && lines[0] == 3),
         [&] { return readBezierView(file); }});
    // A point list fits one count of numbers in 24, so it must not be what a damaged file of another kind
    // becomes.
    const bool unrivalled = std::none_of(grammars.begin(), grammars.end(),
                                         [](const Grammar& grammar) { return grammar.plausible; });
    const bool evenLines = lines.size() < 4 || lines[1] == lines[lines.size() - 2];
    const bool countFits =
        counted && evenLines && 48 * file.numbers[0] + 1 == static_cast<double>(file.numbers.size());
    grammars.push_back({Format::Points, plain && (unrivalled || !structured || countFits),
                        [&] { return readPoints(file); }});
    return grammars;
}

} // namespace

std::optional<Format> detectByKeywords(std::string_view text) {
    const std::string_view start = trimmed(text);
    if (start.starts_with('{') && trimmed(start.substr(1)).starts_with('"')) {
        if (text.find("\"bufferViews\"") != std::string_view::npos &&
            text.find("\"format_version\"") == std::string_view::npos)
            throw ParseError(0, "this is glTF as text, which Loftsman does not read: export it as GLB");
        return Format::Loft;
    }
    if (looksLikeStep(text))
        return Format::Step;
    if (looksLikeIges(text))
        return Format::Iges;
    if (looksLikeSvg(text))
        return Format::Svg;
    if (start.starts_with("solid") && start.substr(0, 1000).find("facet normal") != std::string_view::npos)
        return Format::Stl;
    while (!text.empty()) {
        const std::string_view line = trimmed(takeLine(text));
        if (line.empty() || !isLetter(line[0]))
            continue;
        const std::string_view word = line.substr(
            0, static_cast<std::size_t>(std::find_if_not(line.begin(), line.end(), isLetter) - line.begin()));
        const std::string rest(trimmed(plainSpacing(line.substr(word.size(), 64))));
        const bool numberFollows =
            line.size() > word.size() && !isDigit(line[word.size()]) && rest.find_first_of("0123456789") <= 2;
        if ((word == "v" && numberFollows) || word == "cstype")
            return Format::Obj;
        if (word == "WorldBegin" || word == "AttributeBegin" || word == "TransformBegin" ||
            word == "NuPatch" || ((word == "Patch" || word == "PatchMesh") && rest.starts_with("\"bi"))) {
            return Format::Rib;
        }
        if (line == "OFF")
            throw ParseError(
                0,
                "this is a polygon mesh in OFF, which Loftsman does not read: export it as PLY, STL or OBJ");
        if (lowercase(word) == "facet" && lowercase(rest).starts_with("normal"))
            return Format::Stl;
    }
    return std::nullopt;
}

Detected readNumbers(const NumberFile& file, std::optional<Format> forced, std::string_view extension) {
    if (file.numbers.empty())
        throw ParseError(1, "the file holds no numbers, and so no patches");
    std::vector<Grammar> grammars = grammarsFor(file);
    if (forced)
        std::erase_if(grammars, [&](const Grammar& grammar) { return grammar.format != *forced; });
    if (std::any_of(grammars.begin(), grammars.end(),
                    [](const Grammar& grammar) { return grammar.plausible; })) {
        std::erase_if(grammars, [](const Grammar& grammar) { return !grammar.plausible; });
    }
    const auto named = [&](const Grammar& grammar) {
        return extension == std::string(".") + formatNames[grammar.format];
    };
    std::stable_partition(grammars.begin(), grammars.end(), named);
    std::optional<Detected> doubtful;
    std::optional<ParseError> farthest;
    for (const Grammar& grammar : grammars) {
        try {
            Detected result{grammar.format, grammar.read()};
            if (result.reading.warnings.empty() || named(grammar))
                return result;
            if (!doubtful)
                doubtful = std::move(result);
        } catch (const ParseError& error) {
            // BezierView's skipped kinds, 1 and 3, take any numbers, so how far they come says nothing.
            const bool skips = grammar.format == Format::BezierView && file.numbers[0] < 4;
            if (!farthest ||
                (error.line > farthest->line && !skips && (named(grammar) || !named(grammars[0]))))
                farthest = error;
        }
    }
    if (doubtful)
        return std::move(*doubtful);
    const char* hint =
        "; if the file has decimal commas, they cannot be told from the commas between its numbers";
    throw ParseError(farthest->line, farthest->what() + std::string(file.commasAreDoubtful() ? hint : ""));
}

} // namespace loftsman
