#include "core/commands/bending_commands.hpp"
#include "core/base/text.hpp"
#include "core/commands/operands.hpp"
#include "core/commands/table.hpp"
#include "core/edit/import.hpp"
#include "core/recipe/recording.hpp"
#include "core/recipe/steps.hpp"
#include "core/surface/measure.hpp"
#include "core/surfacing/bending.hpp"

#include <fmt/core.h>

#include <utility>

namespace loftsman {
namespace {

/// Along an axis. More would be a cloud in which no point can be picked.
constexpr double mostLatticePoints = 16;

void mapPart(Call& call, const Given& given, const std::function<SpaceMap(const MapRange&)>& mapOf) {
    const NamedPart part = partNamed(call, given.word("part"));
    const Box box = surfaceBounds(part.model);
    const int axis = given.whole<int>("axis");
    const MapRange range{box, axis, given.numberIfAny("--from").value_or(box.min[axis]),
                         given.numberIfAny("--to").value_or(box.max[axis])};
    if (!(std::abs(range.to - range.from) > 1e-6 * box.diagonal()))
        throw Error(fmt::format("there is no length along {} to do this over", axisWords[axis]));
    replaceParts(call, part.patches, imageOf(part.model, mapOf(range), call.stage));
}

void twistCommand(Call& call, const Given& given) {
    mapPart(call, given,
            [&](const MapRange& range) { return twistMap(range, toRadians(given.number("degrees"))); });
}

void taperCommand(Call& call, const Given& given) {
    mapPart(call, given, [&](const MapRange& range) { return taperMap(range, given.number("factor")); });
}

void bendCommand(Call& call, const Given& given) {
    mapPart(call, given,
            [&](const MapRange& range) { return bendMap(range, toRadians(given.number("degrees"))); });
}

void followLattice(Call& call, const Given& given) {
    const NamedPart part = partNamed(call, given.word("part"));
    const BendingLattice lattice{{given.vector("low"), given.vector("high")},
                                 {given.whole("NX"), given.whole("NY"), given.whole("NZ")}};
    std::vector<Vec3> points;
    for (const std::string& name : given.words("rows"))
        std::ranges::copy(call.editor.document().curves[curveNamed(call.editor, name)].points,
                          std::back_inserter(points));
    if (points.size() != lattice.size() || glm::any(glm::lessThanEqual(lattice.box.max, lattice.box.min)))
        throw Error(fmt::format("its rows must keep their {} each", counted(lattice.counts[0], "point")));
    bool atRest = true;
    for (std::size_t k = 0; k < points.size(); ++k)
        atRest = atRest && distance(points[k], lattice.restOf(k)) <= 1e-12 * lattice.box.diagonal();
    replaceParts(call, part.patches,
                 atRest ? part.model : imageOf(part.model, latticeMap(lattice, points), call.stage));
}

Parameter latticeCount(std::string_view name) {
    return Parameter(name, Parameter::Count).within(2, mostLatticePoints).called("number of points");
}

const Declaration& latticeStep() {
    static const Declaration form{"lattice-step",
                                  "Bends a part as rows of points have moved from their places in a box.",
                                  {{"part", Parameter::Part},
                                   Parameter("rows", Parameter::Curve).repeated(1),
                                   latticeCount("NX"),
                                   latticeCount("NY"),
                                   latticeCount("NZ"),
                                   {"low", Parameter::Point},
                                   {"high", Parameter::Point}},
                                  followLattice,
                                  Declaration::Slow | Declaration::HasRecipe | Declaration::OnlyInRecipes};
    return form;
}

/// The rows are curves, and the part follows them by a recipe, whether history is on or not.
void latticeCommand(Call& call, const Given& given) {
    Editor& editor = call.editor;
    BendingLattice lattice{surfaceBounds(partNamed(call, given.word("part")).model),
                           {given.whole("NX"), given.whole("NY"), given.whole("NZ")}};
    // A flat part still needs a box.
    const Vec3 pad = glm::max(0.05 * lattice.box.diagonal() - (lattice.box.max - lattice.box.min), 0.0) / 2.0;
    lattice.box = {lattice.box.min - pad, lattice.box.max + pad};
    std::string stem = "lattice";
    for (int k = 2; std::ranges::count(editor.document().curves, stem + ".1", &Curve::name) > 0; ++k)
        stem = fmt::format("lattice{}", k);
    std::vector<Curve> rows(lattice.counts[1] * lattice.counts[2], {.kind = CurveKind::BSpline, .degree = 1});
    std::string line = asWord(given.word("part"));
    for (std::size_t k = 0; k < rows.size(); ++k) {
        rows[k].name = fmt::format("{}.{}", stem, k + 1);
        line += " " + rows[k].name;
        for (std::size_t i = 0; i < lattice.counts[0]; ++i)
            rows[k].points.push_back(lattice.restOf(k * lattice.counts[0] + i));
    }
    addNewCurves(editor, rows);
    const Selection made = editor.selection;
    line += fmt::format(" {} {} {} {} {}", lattice.counts[0], lattice.counts[1], lattice.counts[2],
                        asWords(lattice.box.min), asWords(lattice.box.max));
    const bool wasOn = std::exchange(editor.recipeMode.on, true);
    try {
        runRecorded(call, Given(latticeStep(), Arguments(line), editor.document().values));
    } catch (...) {
        editor.recipeMode.on = wasOn;
        throw;
    }
    editor.recipeMode.on = wasOn;
    editor.selection = made;
    call.reply.notes.push_back(
        fmt::format("move the points of {0}.1 to {0}.{1} to bend the part", stem, rows.size()));
}

/// Along the longest side of the part.
Suggestions alongLongest(const Occasion& occasion, std::string_view key, std::string value) {
    const Vec3 size = occasion.box.max - occasion.box.min;
    return {{"axis", axisWords[size.z == largestMagnitude(size) ? 2 : (size.y > size.x ? 1 : 0)]},
            {key, std::move(value)}};
}

} // namespace

std::vector<std::array<Vec3, 2>> latticeLinks(const Document& document) {
    std::vector<std::array<Vec3, 2>> links;
    for (const Recipe& recipe : document.recipes) {
        if (recipe.command.empty() || declarationOf(recipe).run != followLattice)
            continue;
        const std::size_t across = givenOf(latticeStep(), recipe.arguments, document.values).whole("NY");
        const auto link = [&](std::size_t first, std::size_t second) {
            const auto a = std::ranges::find(document.curves, recipe.curves[first], &Curve::id);
            const auto b = std::ranges::find(document.curves, recipe.curves[second], &Curve::id);
            if (a == document.curves.end() || b == document.curves.end() || a->hidden || b->hidden)
                return;
            for (std::size_t k = 0; k < std::min(a->points.size(), b->points.size()); ++k)
                links.push_back({a->points[k], b->points[k]});
        };
        for (std::size_t row = 0; row < recipe.curves.size(); ++row) {
            if (row % across > 0)
                link(row - 1, row);
            if (row >= across)
                link(row - across, row);
        }
    }
    return links;
}

std::vector<Declaration> bendingDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    constexpr std::string_view group = "Deform";
    const auto with = [](const Parameter& amount) {
        return std::vector<Parameter>{
            {"part", Part},
            {"axis", axisWords},
            amount,
            Parameter("--from", Length, "Where it begins on the axis.").shownAs("A"),
            Parameter("--to", Length, "Where it ends.").shownAs("B")};
    };
    const Parameter angle = Parameter("degrees", Angle).called("angle").within(-360, 360);
    return {
        {"twist",
         "Turns a part more and more along an axis through the middle of its box.",
         with(angle),
         twistCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Twist", "Turns a part along its length.",
          [](const Occasion& occasion) { return alongLongest(occasion, "degrees", "45"); }}},
        {"taper",
         "Scales a part across an axis, from 1 at its low end to the factor at its high end.",
         with(Parameter("factor", Number).aboveZero().within(0.1, 3)),
         taperCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Taper", "Narrows or widens a part along its length.",
          [](const Occasion& occasion) { return alongLongest(occasion, "factor", "0.7"); }}},
        {"bend",
         "Bends a part's length on an axis into an arc, toward the next axis.",
         with(angle),
         bendCommand,
         Slow | HasRecipe,
         Declaration::Nothing,
         {group, "Bend", "Bends a part into an arc.",
          [](const Occasion& occasion) { return alongLongest(occasion, "degrees", "30"); }}},
        {"lattice",
         "Puts a box of points round a part. The part follows when they are moved.",
         {{"part", Part}, latticeCount("NX"), latticeCount("NY"), latticeCount("NZ")},
         latticeCommand,
         Slow | DropsCages,
         Declaration::Nothing,
         {group, "Lattice", "Adds a box of points that bends a part.",
          [](const Occasion&) {
              return Suggestions{{"NX", "3"}, {"NY", "3"}, {"NZ", "3"}};
          }}},
        latticeStep(),
    };
}

} // namespace loftsman
