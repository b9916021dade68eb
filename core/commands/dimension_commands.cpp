#include "core/commands/table.hpp"
#include "core/edit/dimensions.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// One for each selected edge, or else for each round face.
std::vector<Dimension> dimensionsOfSelection(const Editor& editor) {
    const Model& model = editor.model();
    std::vector<Dimension> found;
    for (const BodyEdge& edge : edgesThrough(model, editor.topology(), editor.selection.sides)) {
        const EdgeFacts facts = factsOfEdge(model, editor.topology(), edge);
        if (facts.circle)
            found.push_back({{pointAt(cubicOf(model, edge.sides[0]), 0.5)}});
        else if (facts.direction)
            found.push_back({{model.points[edge.vertices[0]], model.points[edge.vertices[1]]}});
    }
    for (const std::vector<PatchId>& face : facesAmong(model, editor.topology(), editor.selection.patches)) {
        const Vec3 middle = position(model.patch(face[0]), Vec2(0.5));
        if (surfaceUnder(model, face[0]) != nullptr && roundAt(editor.shape(), middle))
            found.push_back({{middle}});
    }
    if (found.empty())
        throw Error("select a straight or round edge, a cylinder or a sphere; or give two or three points");
    return found;
}

void addDimension(Call& call, const Given& given) {
    const std::vector<Dimension> made = given.has("point") ? std::vector{Dimension{given.vectors("point")}}
                                                           : dimensionsOfSelection(call.editor);
    for (const Dimension& dimension : made) {
        requireValid(dimension);
        const std::string text = textOfDimension(call.editor.shape(), dimension);
        if (text.empty())
            throw Error("there is no round edge, cylinder or sphere at " + placeText(dimension.points[0]));
        call.reply.notes.push_back(withUnit(text, call.editor.document().unit));
    }
    call.editor.editRest(
        [&](Document& document) { std::ranges::copy(made, std::back_inserter(document.dimensions)); });
}

void removeDimension(Call& call, const Given& given) {
    call.editor.editRest([&](Document& document) {
        std::vector<Dimension>& all = document.dimensions;
        if (!given.has("number"))
            all.clear();
        else if (given.whole("number") < all.size())
            all.erase(all.begin() + given.whole("number"));
        else
            throw Error(
                fmt::format("there is no dimension {}: there are {}", given.whole("number"), all.size()));
    });
}

} // namespace

std::vector<Declaration> dimensionDeclarations() {
    using enum Parameter::Type;
    return {
        {"dimension remove",
         "Takes dimension K away, or all of them.",
         {Parameter("number", Count).optional().shownAs("K")},
         removeDimension,
         Declaration::Light},
        {"dimension",
         "Leaves a dimension on the selected edges or round faces; or the diameter at a point, the distance "
         "between two, or the angle at the second of three.",
         {Parameter("point", Point).repeated(0, 3)},
         addDimension,
         Declaration::Light,
         Declaration::Anything},
    };
}

} // namespace loftsman
