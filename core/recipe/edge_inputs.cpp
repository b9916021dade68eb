#include "core/recipe/edge_inputs.hpp"

#include "core/base/sorted.hpp"
#include "core/body/edge_names.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

Vec3 middleOfSide(const Model& model, SideId side) {
    return pointAt(sideCurve(model, side), 0.5);
}

} // namespace

std::optional<EdgeInput> edgeInputOf(const Model& parts, const CurveSource& source, std::uint32_t position) {
    const Topology topology(parts);
    const Box box = controlBox(parts);
    EdgeInput input{position, namesOfEdges(parts, source.sides), sharesOfBox(box, source.profile.start())};
    const std::vector<SideId> whole = namedSides(parts, input.edges);
    std::vector<SideId> taken;
    taken.reserve(source.sides.size());
    for (const SideId side : source.sides)
        taken.push_back(topology.sidesOf(topology.edgeOf(side))[0]);
    taken = sortedUnique(std::move(taken));
    if (!std::ranges::includes(whole, taken))
        return std::nullopt;
    if (taken.size() < whole.size()) {
        input.sides = static_cast<std::uint32_t>(whole.size());
        for (const SideId side : taken)
            input.marks.push_back(sharesOfBox(box, middleOfSide(parts, side)));
    }
    return input;
}

std::string wordForEdges(const Editor& editor, const EdgeInput& input) {
    const Model& model = editor.model();
    const Box box = controlBox(model);
    const std::vector<SideId> whole = namedSides(model, input.edges);
    if (whole.empty() || (!input.marks.empty() && whole.size() != input.sides))
        throw Error("it takes only some of an edge, which is divided in another way now");
    std::vector<SideId> sides = input.marks.empty() ? whole : std::vector<SideId>();
    for (const Vec3& mark : input.marks)
        sides.push_back(std::ranges::min(whole, {}, [&](SideId side) {
            return distance(sharesOfBox(box, middleOfSide(model, side)), mark);
        }));
    std::string word = "edge";
    for (const SideId side : sides)
        word += fmt::format(":{}:{}", patchOfSide(side), side % 4);
    const std::vector<CurveSource> found = curvesNamed(editor, word);
    if (found.size() != 1 || sortedUnique(sides).size() < sides.size())
        throw Error("the edges that were selected no longer make one curve");
    const Profile& curve = found[0].profile;
    const bool turned = distance(sharesOfBox(box, curve.end()), input.start) <
                        distance(sharesOfBox(box, curve.start()), input.start);
    return turned ? word + ":back" : word;
}

} // namespace loftsman
