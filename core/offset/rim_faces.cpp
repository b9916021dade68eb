#include "core/offset/rim_faces.hpp"

#include "core/base/sorted.hpp"
#include "core/blend/strip_fit.hpp"

namespace loftsman {

void addRimFaces(Brep& brep, const std::vector<std::uint32_t>& openings, double distance) {
    constexpr double spare = 0.2; // of its height, at each side
    const std::size_t count = brep.edges.size();
    for (std::size_t id = 0; id < count; ++id) {
        const BrepEdge edge = brep.edges[id];
        const std::size_t side = containsSorted(openings, edge.faces[0]) ? 0 : 1;
        const std::uint32_t opening = edge.faces[side];
        if (containsSorted(openings, edge.faces[0]) == containsSorted(openings, edge.faces[1]) ||
            std::abs(brep.angleAt(edge, edge.path.atShare(0.5).t)) >= leastSharpAngle)
            continue;
        // It is ruled, like a chamfer. Its front is away from the opening if the wall is inside the part.
        const auto sectionAt = [&](double t) {
            const Foot foot = brep.footOn(opening, edge.path.pointAt(t));
            BlendSection section{{}, {foot, foot}, {.along = t}};
            section.feet[side].on.point -= spare * distance * foot.normal;
            section.feet[1 - side].on.point += (1 + spare) * distance * foot.normal;
            return section;
        };
        std::vector<BlendSection> sections;
        std::ranges::transform(edge.path.samples(), std::back_inserter(sections), sectionAt);
        const StripFit fit = fitStrip(
            brep, std::move(sections),
            [&](const BlendSection& a, const BlendSection& b) {
                return sectionAt((a.guide.along + b.guide.along) / 2);
            },
            BlendShape::Flat, 1);
        const std::uint32_t face =
            brep.addFace(fit.surface, fit.reversed, opening,
                         mixedRole(brep.roleOf(opening), brep.roleOf(edge.faces[1 - side])));
        brep.faces[face].extended = nullptr;
        BrepEdge inner{edge.path, edge.vertices, edge.faces};
        inner.faces[side] = face;
        brep.edges[id] = {edge.path, edge.vertices, edge.faces};
        brep.edges[id].faces[1 - side] = face;
        brep.edges.push_back(std::move(inner));
    }
}

} // namespace loftsman
