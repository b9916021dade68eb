#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/body/true_face.hpp"
#include "core/build/shapes.hpp"
#include "core/commands/operands.hpp"
#include "core/commands/table.hpp"
#include "core/edit/import.hpp"
#include "core/surfacing/extrusions.hpp"

#include <fmt/core.h>
#include <glm/gtc/quaternion.hpp>

#include <set>

namespace loftsman {
namespace {

/// In all. A slip of the keyboard should be an error, and not a long wait.
constexpr std::uint32_t mostCopies = 10'000;

/// Of all but the original.
std::vector<Affine> placesOf(const Given& given) {
    const std::uint32_t count = given.whole("count");
    std::vector<Affine> places;
    if (given.declaration().parameterOf("around") != nullptr) {
        Vec3 axis(0);
        axis[given.whole<int>("--around")] = 1;
        const double degrees = given.number("degrees");
        if (degrees == 0 || std::abs(degrees) > 360)
            throw Error("the angle must be from -360 to 360 degrees, and not 0");
        for (std::uint32_t k = 1; k < count; ++k) {
            const glm::dmat3 turn = glm::mat3_cast(glm::angleAxis(
                toRadians(degrees * k / (std::abs(degrees) == 360 ? count : count - 1)), axis));
            places.push_back({turn, given.vector("--about") - turn * given.vector("--about")});
        }
        return places;
    }
    if (given.has("count2") != given.has("offset2"))
        throw Error("a grid needs both a second count and a second offset");
    const std::uint32_t rows = given.has("count2") ? given.whole("count2") : 1;
    const Vec3 across = given.has("offset2") ? given.vector("offset2") : Vec3(0);
    if (count * rows > mostCopies)
        throw Error(fmt::format("an array holds at most {}", mostCopies));
    if ((count > 1 && given.vector("offset") == Vec3(0)) || (rows > 1 && across == Vec3(0)))
        throw Error("the offset cannot be zero");
    for (std::uint32_t k = 1; k < count * rows; ++k) {
        const std::uint32_t row = k / count;
        places.push_back({.shift = 1.0 * (k % count) * given.vector("offset") + 1.0 * row * across});
        requireUsable(places.back().shift);
    }
    return places;
}

void arrayOfParts(Call& call, const Given& given) {
    const NamedPart part = partNamed(call, given.word("part"));
    const std::vector<Affine> places = placesOf(given);
    if (call.editor.model().size() + places.size() * part.model.size() > limits::patches)
        throw Error(fmt::format("this would be beyond the limit of {} patches", limits::patches));
    Model all = part.model;
    for (std::uint32_t k = 0; k < places.size(); ++k) {
        call.stage.report(k, places.size());
        Model copy = movedBy(part.model, places[k]);
        nameAsCopies(copy, allPatchesOf(copy), k + 1);
        append(all, copy);
    }
    replaceParts(call, part.patches, part.model.nameOf(0).empty() ? underName(std::move(all), "array") : all);
}

/// NAME becomes NAME.1, so that the one word stands for them all.
void arrayOfCurves(Call& call, const Given& given) {
    const std::vector<CurveSource> sources = curvesOf(call.editor, given);
    const std::vector<Affine> places = placesOf(given);
    if (places.empty() || places.size() * sources.size() > mostCopies)
        throw Error(fmt::format("an array of curves holds from 2 to {}", mostCopies));
    std::string stem = sources[0].curve == none ? "Edge" : sources[0].name;
    if (const std::size_t dot = stem.find_last_not_of("0123456789");
        dot != std::string::npos && stem[dot] == '.')
        stem.resize(dot);
    Selection made;
    call.editor.editRest([&](Document& document) {
        std::set<std::string> taken;
        for (const Curve& curve : document.curves)
            taken.insert(curve.name);
        std::size_t number = 0;
        const auto freeName = [&] {
            while (taken.contains(fmt::format("{}.{}", stem, ++number))) {
            }
            return fmt::format("{}.{}", stem, number);
        };
        std::vector<Curve> originals;
        for (const CurveSource& source : sources) {
            originals.push_back(source.curve == none ? curveOf(source.profile, stem)
                                                     : document.curves[source.curve]);
            if (source.curve == none)
                continue;
            made.curves.push_back(source.curve);
            if (document.curves[source.curve].name == stem)
                document.curves[source.curve].name = freeName();
        }
        for (const Affine& place : places) {
            for (const Curve& original : originals) {
                made.curves.push_back(static_cast<std::uint32_t>(document.curves.size()));
                Curve& copy = document.curves.emplace_back(movedBy(original, place));
                copy.name = freeName();
                copy.id = copy.seat = 0;
            }
        }
    });
    call.editor.selection = made;
}

Suggestions suggestForRow(const Occasion& occasion) {
    const double step = occasion.roundSize(0.1);
    return {{"count", "3"},
            {"offset",
             fmt::format("{:g} 0 0",
                         step * (std::ceil(1.2 * (occasion.box.max.x - occasion.box.min.x) / step) + 1))}};
}

Suggestions suggestForRing(const Occasion& occasion) {
    return {{"count", "6"}, {"--around", occasion.editor.document().camera.yUp ? "y" : "z"}};
}

} // namespace

std::vector<Declaration> arrayDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    const Parameter count =
        Parameter("count", Count, "With the original.").within(1, mostCopies).shownAs("N");
    const auto ring = [&](const Parameter& input) {
        return std::vector{
            input, count, Parameter("--around", axisWords).repeated(1, 1),
            Parameter("degrees", Angle, "Of less than a turn, both ends are used.")
                .called("angle")
                .otherwise("360")
                .within(1, 360),
            Parameter("--about", Point, "A point of the axis.").called("centre").otherwise("0,0,0")};
    };
    const auto row = [&](const Parameter& input) {
        return std::vector{
            input, count, Parameter("offset", Offset),
            Parameter("count2", Count, "Of rows, for a grid.")
                .within(1, mostCopies)
                .optional()
                .called("second count")
                .shownAs("N2"),
            Parameter("offset2", Offset, "From row to row.").optional().called("second offset")};
    };
    const Parameter part("part", Part);
    const Parameter curves = Parameter("curves", Curves).called("name of the curve");
    return {
        {"array",
         "Repeats a part or a curve in a circle, under its name.",
         ring(part),
         arrayOfParts,
         Slow | HasRecipe,
         Declaration::Nothing,
         {"Deform", "Ring", "Repeats a part round an axis.", suggestForRing},
         {},
         "curve-array"},
        {"array",
         "Repeats a part or a curve in a row or a grid, under its name.",
         row(part),
         arrayOfParts,
         Slow | HasRecipe,
         Declaration::Nothing,
         {"Deform", "Row", "Repeats a part in a row or a grid.", suggestForRow},
         {},
         "curve-array"},
        {"curve-array",
         "Repeats a curve in a circle, as NAME.1, NAME.2 and so on.",
         ring(curves),
         arrayOfCurves,
         Light | HasSketch,
         Declaration::Nothing,
         {"Curve from curves", "Ring", "Repeats curves round an axis.", suggestForRing}},
        {"curve-array",
         "Repeats a curve in a row or a grid.",
         row(curves),
         arrayOfCurves,
         Light | HasSketch,
         Declaration::Nothing,
         {"Curve from curves", "Row", "Repeats curves in a row or a grid.", suggestForRow}},
    };
}

} // namespace loftsman
