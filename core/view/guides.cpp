#include "core/view/guides.hpp"

#include "core/analysis/section.hpp"
#include "core/base/sorted.hpp"
#include "core/commands/bending_commands.hpp"
#include "core/curve/flatten.hpp"
#include "core/document/meshes.hpp"
#include "core/surface/differential.hpp"
#include "core/view/cage_view.hpp"
#include "core/view/edge_marks.hpp"

namespace loftsman {
namespace {

void drawNet(Drawing& drawing, const Document& document, const std::vector<PatchId>& patches) {
    const Model& model = document.model;
    std::vector<std::pair<PointId, PointId>> legs;
    std::vector<PointId> points;
    std::vector<std::pair<std::size_t, std::size_t>> caged;
    caged.reserve(document.cages.size());
    for (const Cage& cage : document.cages)
        caged.push_back(patchesOfCage(model, cage));
    drawCages(drawing, document);
    for (const PatchId id : patches) {
        if (std::ranges::any_of(caged, [&](const auto& run) { return id - run.first < run.second; }))
            continue;
        const std::array<PointId, 16>& ids = model.faces[id].points;
        for (unsigned k = 0; k < 16; ++k) {
            points.push_back(ids[k]);
            if (k % 4 < 3)
                legs.emplace_back(std::minmax(ids[k], ids[k + 1]));
            if (k < 12)
                legs.emplace_back(std::minmax(ids[k], ids[k + 4]));
        }
    }
    for (const auto& [a, b] : sortedUnique(std::move(legs)))
        drawing.line(model.points[a], model.points[b], colours::net);
    const float size = patches.size() > 100 ? 3.5F : 5.0F;
    for (const PointId point : sortedUnique(std::move(points))) {
        drawing.dot(model.points[point],
                    containsSorted(document.pinned, point) ? colours::pinned : colours::point, size);
    }
}

void drawNeedles(Drawing& drawing, const Patch& patch, double size) {
    for (unsigned k = 0; k < 25; ++k) {
        const Vec2 uv = Vec2(k % 5, k / 5) / 4.0;
        drawing.line(position(patch, uv), position(patch, uv) + 0.02 * size * normal(patch, uv),
                     {120, 220, 200, 230}, 1.2F);
    }
}

void drawEdges(Drawing& drawing, const Shape& shape, const Document& document,
               const std::vector<PatchId>& patches) {
    const int steps = patches.size() > 20'000 ? 6 : 24;
    std::vector<EdgeId> edges;
    for (const PatchId id : patches) {
        for (SideId side = 4 * id; side < 4 * id + 4; ++side)
            edges.push_back(shape.topology.edgeOf(side));
    }
    for (const EdgeId edge : sortedUnique(std::move(edges))) {
        if (const EdgeMark mark = markOf(shape, edge, {document.display.seams, document.settings.smooth});
            mark != EdgeMark::Plain)
            drawing.cubic(sideCurve(shape.model, shape.topology.sidesOf(edge).front()),
                          markColours[static_cast<std::size_t>(mark)], 2.5F, steps);
    }
}

void drawIsolines(Drawing& drawing, const Patch& patch, const Display& display, double size) {
    for (int line = 0; line < 2 * display.isolines; ++line) {
        const int number = line / 2;
        const Cubic curve = isoCurve(patch, line % 2, (number + 1.0) / (display.isolines + 1));
        drawing.cubic(curve, colours::ink, 1.2F);
        std::vector<Vec3> tips;
        for (int k = 0; k <= 16 && display.combs; ++k) {
            const Cubic terms = taylorAt(curve, k / 16.0);
            tips.push_back(drawTooth(drawing, terms[0], curvatureVector(terms[1], 2.0 * terms[2]),
                                     0.002 * display.combScale * size * size, 0.05 * size));
        }
        drawing.polyline(tips, colours::comb);
    }
}

void drawSection(Drawing& drawing, const Patch& patch, const Display& display, double level, double size) {
    const int axis = display.sectionAxis;
    for (const std::array<Vec2, 2>& ends : section(patch, axis, level)) {
        drawing.line(position(patch, ends[0]), position(patch, ends[1]), colours::curve, 1.8F);
        if (!display.combs)
            continue;
        const auto tooth = [&](Vec2 uv) {
            return drawTooth(drawing, position(patch, uv), sectionCurvature(patch, uv, axis),
                             0.008 * display.combScale * size * size, 0.05 * size);
        };
        const Vec3 first = tooth(ends[0]);
        drawing.line(first, tooth(ends[1]), colours::comb);
    }
}

void drawSections(Drawing& drawing, const Shape& shape, const Document& document) {
    const Display& display = document.display;
    const int axis = display.sectionAxis;
    Box bounds = shape.tree.bounds();
    for (const ReferenceMesh& mesh : document.meshes)
        bounds.add(mesh.hidden ? Box() : boxOfMesh(mesh));
    for (int plane = 0; plane < display.sections; ++plane) {
        const double level = between(bounds.min[axis], bounds.max[axis], (plane + 0.5) / display.sections);
        for (const ReferenceMesh& mesh : document.meshes) {
            for (const auto& [from, to] :
                 mesh.hidden ? std::vector<std::array<Vec3, 2>>() : sectionOfMesh(mesh, axis, level))
                drawing.line(from, to, colours::curve, 1.8F);
        }
        shape.tree.search([&](const Box& box) { return box.min[axis] <= level && level <= box.max[axis]; },
                          [&](PatchId id) {
                              if (!shape.model.faces[id].hidden)
                                  drawSection(drawing, shape.model.patch(id), display, level,
                                              bounds.diagonal());
                          });
    }
}

Drawing guidesOn(const Shape& shape, const Document& document, const Display& display,
                 const std::vector<PatchId>& patches, const std::vector<PatchId>& focus, bool edges) {
    const double size = shape.tree.bounds().diagonal();
    Drawing drawing;
    for (const PatchId id : patches) {
        const Patch patch = shape.model.patch(id);
        if (display.needles)
            drawNeedles(drawing, patch, size);
        if (focus.empty() || containsSorted(focus, id))
            drawIsolines(drawing, patch, display, size);
    }
    drawSections(drawing, shape, document);
    if (edges)
        drawEdges(drawing, shape, document, patches);
    if (display.net)
        drawNet(drawing, document, patches);
    for (const Curve& curve : document.curves) {
        if (!curve.hidden)
            drawing.polyline(flatten(toSpline(curve)).points, curve.faulty ? colours::pinned : colours::curve,
                             curve.faulty ? 3 : 2);
    }
    for (const auto& [from, to] : latticeLinks(document))
        drawing.line(from, to, colours::curve, 2);
    return drawing;
}

} // namespace

std::vector<PatchId> guidedPatches(const Model& model, const std::vector<PatchId>& focus, std::size_t most) {
    std::vector<PatchId> patches;
    const bool all = model.size() <= most;
    for (PatchId k = 0; k < (all ? model.size() : std::min(focus.size(), most)); ++k) {
        if (!model.faces[all ? k : focus[k]].hidden)
            patches.push_back(all ? k : focus[k]);
    }
    return patches;
}

Vec3 drawTooth(Drawing& drawing, const Vec3& point, const Vec3& curvature, double scale, double longest) {
    const Vec3 tip = point - std::min(scale * length(curvature), longest) * unitOrZero(curvature);
    drawing.line(point, tip, {colours::comb[0], colours::comb[1], colours::comb[2], 110});
    return tip;
}

bool guidesPatches(const Display& display) {
    return display.net || display.needles || display.seams || display.isolines > 0 || display.sections > 0;
}

Drawing guides(const Shape& shape, const Document& document, const std::vector<PatchId>& focus,
               std::size_t most) {
    return guidesOn(shape, document, document.display, guidedPatches(shape.model, focus, most), focus, true);
}

std::vector<PatchId> legiblePatches(const Shape& shape, const Projection& projection, double pixels) {
    if (shape.model.size() <= mostGuidedPatches)
        return guidedPatches(shape.model, {});
    std::vector<PatchId> patches;
    shape.tree.search(
        [&](const Box& box) {
            const double size = box.diagonal();
            return size >= pixels * projection.pixelSize(projection.toView(box.centre()).z - size / 2) &&
                   projection.maySee(box.corners());
        },
        [&](PatchId id) {
            // A long, thin patch has its points close together too.
            const Patch patch = shape.model.patch(id);
            const double width =
                std::min(polygonLength(sideRow(patch, 0, 1)), polygonLength(sideRow(patch, 1, 1)));
            if (!shape.model.faces[id].hidden && 2 * width >= pixels * projection.pixelSizeAt(patch[5]))
                patches.push_back(id);
        });
    return sortedUnique(std::move(patches));
}

Drawing guidesInView(const Shape& shape, const Document& document, const std::vector<PatchId>& legible,
                     const std::vector<PatchId>& selected) {
    return guidesInView(shape, document, document.display, legible, selected);
}

Drawing guidesInView(const Shape& shape, const Document& document, const Display& display,
                     const std::vector<PatchId>& legible, const std::vector<PatchId>& selected) {
    return guidesOn(shape, document, display, legible, selected, shape.model.size() <= mostGuidedPatches);
}

Ground::Ground(const Camera& camera)
    : spacing(std::pow(10, std::floor(std::log10(camera.distance / 4)))), up(camera.yUp ? 1 : 2) {
    if (camera.distance > 20 * spacing)
        spacing *= 5;
    // Seen square on from the side, the ground would be one line: the grid then faces the camera.
    for (int axis = 0; axis < 3; ++axis) {
        if (std::abs(camera.back()[axis]) > 1 - 1e-9)
            up = axis;
    }
    centre = glm::round(camera.target / (2 * spacing)) * (2 * spacing);
    centre[up] = 0;
}

Drawing Ground::drawing() const {
    constexpr int reach = 12;
    Drawing result;
    for (const int along : {(up + 1) % 3, (up + 2) % 3}) {
        const int across = 3 - up - along;
        for (int line = -reach; line <= reach; ++line) {
            for (int k = -reach; k < reach; ++k) {
                Vec3 from = centre;
                from[across] += line * spacing;
                from[along] += k * spacing;
                Vec3 to = from;
                to[along] += spacing;
                const bool isAxis = std::abs(from[across]) < spacing / 2;
                Colour colour = isAxis ? colours::axes[along] : colours::net;
                colour[3] = static_cast<std::uint8_t>(
                    (isAxis ? 170 : 60) * std::max(0.0, 1 - std::pow(std::hypot(line, k + 0.5) / reach, 2)));
                if (colour[3] > 0)
                    result.line(from, to, colour);
            }
        }
    }
    return result;
}

} // namespace loftsman
