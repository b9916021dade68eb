#include "core/recipe/sketches.hpp"

#include "core/base/text.hpp"
#include "core/edit/import.hpp"
#include "core/recipe/recording.hpp"
#include "core/recipe/rerun.hpp"
#include "core/recipe/steps.hpp"
#include "core/script/expression.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// The numbers of a sketch's curves; fewer than it has if some are gone.
std::vector<std::uint32_t> curvesOfSketch(const Sketch& sketch, const std::vector<Curve>& curves) {
    std::map<std::uint32_t, std::uint32_t> numbers;
    for (const std::uint32_t id : sketch.curves)
        numbers[id] = none;
    for (std::uint32_t k = 0; k < curves.size(); ++k) {
        if (const auto found = numbers.find(curves[k].id); found != numbers.end())
            found->second = k;
    }
    std::vector<std::uint32_t> found;
    for (const std::uint32_t id : sketch.curves) {
        if (numbers[id] != none)
            found.push_back(numbers[id]);
    }
    return found;
}

std::vector<Curve> drawnAfresh(const Sketch& sketch, const Document& document) {
    Editor editor(documentOfInputs(sketch.inputs, sketch.parts, document.curves, document.recipes));
    rerun(editor, declarationOf(sketch), sketch.arguments, sketch.values);
    return {editor.document().curves.begin() + std::ssize(sketch.inputs), editor.document().curves.end()};
}

/// The one offset by which all the points have moved, if there is one.
std::optional<Vec3> shiftOf(const Sketch& sketch, const std::vector<Curve>& before,
                            const std::vector<Curve>& now) {
    if (sketch.hasInputs()) {
        // Its inputs may change as they like, but it can only move together with them.
        Sketch all{.curves = sketch.curves};
        const std::optional<Vec3> own = shiftOf(all, before, now);
        all.curves.insert(all.curves.end(), sketch.inputs.begin(), sketch.inputs.end());
        return own == Vec3(0) ? own : (sketch.parts.empty() ? shiftOf(all, before, now) : std::nullopt);
    }
    const std::vector<std::uint32_t> olds = curvesOfSketch(sketch, before);
    const std::vector<std::uint32_t> news = curvesOfSketch(sketch, now);
    if (news.empty() || news.size() != sketch.curves.size() || olds.size() != news.size())
        return std::nullopt;
    const Vec3 shift = now[news[0]].points[0] - before[olds[0]].points[0];
    for (std::size_t k = 0; k < news.size(); ++k) {
        Curve old = before[olds[k]];
        const std::vector<Vec3>& points = now[news[k]].points;
        const double noise = boxAround(points).roundingError() + boxAround(old.points).roundingError();
        if (!std::ranges::equal(old.points, points, [&](const Vec3& a, const Vec3& b) {
                return distance(a + shift, b) <= noise;
            }))
            return std::nullopt;
        old.points = points;
        if (!haveOneShape(std::move(old), now[news[k]]))
            return std::nullopt;
    }
    return shift;
}

/// Adds an offset to each point among the arguments. A coordinate that is an expression stays one.
void shiftSketch(Sketch& sketch, const Vec3& shift) {
    const Declaration& form = declarationOf(sketch);
    const Given given = givenOf(form, sketch.arguments, sketch.values);
    for (const Parameter& parameter : form.parameters) {
        if (parameter.type != Parameter::Point || !parameter.isKept())
            continue;
        std::vector<std::string> coordinates;
        for (const std::string& word : given.words(parameter.name)) {
            const std::vector<std::string> parts = coordinatesOf(word);
            coordinates.insert(coordinates.end(), parts.begin(), parts.end());
            coordinates.resize(coordinates.size() + (parts.size() == 2 ? 1 : 0), "0");
        }
        std::vector<std::string> points(coordinates.size() / 3);
        for (std::size_t k = 0; k < coordinates.size(); ++k) {
            // Fifteen digits leave out the rounding of the subtraction that found the offset.
            const double by = shift[static_cast<int>(k % 3)];
            const std::optional<double> plain = toNumber(coordinates[k]);
            points[k / 3] +=
                (k % 3 == 0 ? "" : ",") + (by == 0 ? coordinates[k]
                                                   : (plain ? fmt::format("{:.15g}", *plain + by)
                                                            : fmt::format("{}{:+.15g}", coordinates[k], by)));
        }
        setArgument(sketch.arguments, parameter, std::move(points));
    }
}

} // namespace

std::uint32_t sketchOf(const Document& document, std::uint32_t curveId) {
    const auto found = std::ranges::find_if(
        document.sketches, [&](const Sketch& each) { return std::ranges::count(each.curves, curveId) > 0; });
    return found == document.sketches.end() ? none
                                            : static_cast<std::uint32_t>(found - document.sketches.begin());
}

void recordSketch(Editor& editor, const Given& given, std::size_t first,
                  std::span<const std::uint32_t> inputs, std::vector<std::uint32_t> parts) {
    editor.editRest([&](Document& document) {
        Sketch& sketch = document.sketches.emplace_back(Sketch{
            std::string(given.declaration().name()), given.kept(), given.values(), {}, {}, std::move(parts)});
        std::uint32_t id = freeIdIn(document.curves);
        for (const std::uint32_t index : inputs) {
            std::uint32_t& own = document.curves[index].id;
            sketch.inputs.push_back(own = own > 0 ? own : id++);
        }
        for (const std::uint32_t index : editor.selection.curves) {
            if (index >= first)
                sketch.curves.push_back(document.curves[index].id = id++);
        }
    });
}

void turnSketch(Sketch& sketch, const Affine& map, const Vec3& normal) {
    const Declaration& form = declarationOf(sketch);
    const Given given = givenOf(form, sketch.arguments, sketch.values);
    for (const Parameter& parameter : form.parameters) {
        std::string words;
        for (const Vec3& point :
             parameter.type == Parameter::Point ? given.vectors(parameter.name) : std::vector<Vec3>())
            words += " " + asWords(map(point));
        if (parameter.isKept() && (!words.empty() || parameter.type == Parameter::Direction))
            setArgument(sketch.arguments, parameter,
                        Arguments(words.empty() ? asWords(normal) : words).rest());
    }
}

void redrawSketch(Editor& editor, std::uint32_t index, Sketch sketch) {
    std::vector<Curve> drawn = drawnAfresh(sketch, editor.document());
    const std::vector<std::uint32_t> oldIds = sketch.curves;
    const std::vector<std::uint32_t> places = curvesOfSketch(sketch, editor.document().curves);
    const bool sameCount = drawn.size() == places.size();
    if (!sameCount)
        editor.selection = {editor.selection.points, editor.selection.sides, editor.selection.patches};
    editor.editRest([&](Document& document) {
        std::vector<Curve>& curves = document.curves;
        const Curve first = curves[places.at(0)];
        for (std::size_t k = 0; k < drawn.size() && sameCount; ++k) {
            Curve& old = curves[places[k]];
            std::tie(drawn[k].name, drawn[k].id, drawn[k].hidden, drawn[k].seat) =
                std::tie(old.name, old.id, old.hidden, old.seat);
            old = drawn[k];
        }
        if (!sameCount) {
            const std::string stem = places.size() > 1 || sketch.hasInputs()
                                         ? first.name.substr(0, first.name.rfind('.'))
                                         : first.name;
            std::uint32_t id = freeIdIn(curves);
            std::erase_if(curves, [&](const Curve& each) { return std::ranges::count(oldIds, each.id) > 0; });
            sketch.curves.clear();
            for (Curve& curve : drawn) {
                curve.name = freeCurveName(
                    curves, stem + curve.name.substr(std::min(curve.name.rfind('.'), curve.name.size())));
                curve.seat = first.seat;
                curve.hidden = first.hidden;
                sketch.curves.push_back(
                    curve.id = sketch.curves.size() < oldIds.size() ? oldIds[sketch.curves.size()] : id++);
            }
            curves.insert(curves.begin() + std::ranges::min(places), drawn.begin(), drawn.end());
        }
        document.sketches[index] = sketch;
    });
    std::vector<Recipe> recipes = sameCount ? std::vector<Recipe>() : editor.document().recipes;
    for (Recipe& recipe : recipes) {
        if (const auto run = std::ranges::search(recipe.curves, oldIds); !run.empty()) {
            recipe.curves.insert(recipe.curves.erase(run.begin(), run.end()), sketch.curves.begin(),
                                 sketch.curves.end());
            recipe.stale = true;
        }
    }
    if (!sameCount)
        editor.setRecipes(recipes, editor.document().curves);
}

void copySketches(Document& document, std::span<const std::uint32_t> originals,
                  std::span<const std::uint32_t> copies) {
    std::map<std::uint32_t, std::uint32_t> copyOf;
    for (std::size_t k = 0; k < originals.size(); ++k)
        copyOf[document.curves[originals[k]].id] = copies[k];
    for (Sketch sketch : std::vector(document.sketches)) {
        if (sketch.hasInputs() ||
            !std::ranges::all_of(sketch.curves, [&](std::uint32_t id) { return copyOf.contains(id); }))
            continue;
        for (std::uint32_t free = freeIdIn(document.curves); std::uint32_t & id : sketch.curves)
            id = document.curves[copyOf[id]].id = free++;
        document.sketches.push_back(std::move(sketch));
    }
}

void reconcileSketches(Call& call, const std::vector<Sketch>& sketches, const std::vector<Curve>& curves) {
    const Document& document = call.editor.document();
    if (document.sketches.empty() || document.curves == curves)
        return;
    std::vector<Sketch> kept;
    for (std::size_t k = 0; k < document.sketches.size(); ++k) {
        Sketch sketch = document.sketches[k];
        // One that is new, or has been drawn again, is right already.
        const std::optional<Vec3> shift =
            k < sketches.size() && sketches[k] == sketch ? shiftOf(sketch, curves, document.curves) : Vec3(0);
        const std::vector<std::uint32_t> left =
            shift ? std::vector<std::uint32_t>() : curvesOfSketch(sketch, document.curves);
        if (!left.empty() && mayBorrow(call.editor))
            call.reply.notes.push_back(inQuotes(document.curves[left[0]].name) +
                                       " is a plain curve now; undo brings its dimensions back");
        if (shift && shift != Vec3(0))
            shiftSketch(sketch, *shift);
        if (shift)
            kept.push_back(std::move(sketch));
    }
    if (kept != document.sketches)
        call.editor.editRest([&](Document& next) { next.sketches = kept; });
}

} // namespace loftsman
