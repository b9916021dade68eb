#include "app/ui/state/layout.hpp"
#include "app/ui/state/make.hpp"
#include "app/ui/tools/gizmo.hpp"
#include "app/ui/tools/tool.hpp"
#include "core/base/sorted.hpp"
#include "core/body/edges.hpp"
#include "core/cage/cage_surface.hpp"
#include "core/curve/joints.hpp"
#include "core/edit/cage_sculpt.hpp"
#include "core/view/cage_view.hpp"
#include "core/view/colour_map.hpp"
#include "core/view/guides.hpp"

namespace loftsman {
namespace {

bool isOpenForEditing(const Selection& selection, std::uint32_t curve) {
    return std::count(selection.curves.begin(), selection.curves.end(), curve) > 0 ||
           std::any_of(selection.handles.begin(), selection.handles.end(),
                       [&](const CurveHandle& handle) { return handle.curve == curve; });
}

/// Their whole faces, unless the patches of a face are told apart on the screen.
Selection pickedFaces(const Editor& editor, const std::vector<PatchId>& patches) {
    Selection result{.patches = editor.document().display.innerBorders
                                    ? patches
                                    : patchesOfFaces(editor.model(), editor.topology(), patches)};
    std::erase_if(result.patches, [&](PatchId id) { return editor.model().faces[id].hidden; });
    return result;
}

/// Their whole edges, likewise.
Selection pickedEdges(const Editor& editor, const std::vector<SideId>& sides) {
    if (editor.document().display.innerBorders)
        return {.sides = sides};
    std::vector<SideId> all;
    for (const BodyEdge& edge : edgesThrough(editor.model(), editor.topology(), sides)) {
        if (isFaceBorder(editor.model(), editor.topology(), editor.topology().edgeOf(edge.sides[0].side)))
            std::ranges::copy(sidesOf(editor.topology(), edge), std::back_inserter(all));
    }
    return {.sides = sortedUnique(std::move(all))};
}

Selection partsOf(const Editor& editor, const std::vector<PatchId>& patches) {
    std::vector<std::uint32_t> parts(patches.size());
    std::transform(patches.begin(), patches.end(), parts.begin(),
                   [&](PatchId id) { return editor.topology().partOf(id); });
    Selection result;
    for (const std::uint32_t part : sortedUnique(std::move(parts))) {
        for (const PatchId id : editor.topology().patchesOf(part)) {
            if (!editor.model().faces[id].hidden)
                result.patches.push_back(id);
        }
    }
    std::sort(result.patches.begin(), result.patches.end());
    return result;
}

/// The vertices of cages, or their edges by the middle, that are not hidden.
Selection cagePartsWhere(const Editor& editor, bool edges, const std::function<bool(const Vec3&)>& holds) {
    Selection found;
    for (std::uint32_t cage = 0; cage < editor.document().cages.size(); ++cage) {
        const HalfEdges& mesh = editor.cageSurface(cage).mesh();
        const std::vector<Vec3>& points = editor.document().cages[cage].vertices;
        CageParts parts;
        for (const std::uint32_t h : edges ? mesh.along : mesh.leaving) {
            if (h != none && !editor.model().faces[editor.firstPatchOf(cage) + 4 * h].hidden &&
                holds(between(points[mesh.vertex[h]], points[mesh.target(h)], edges ? 0.5 : 0)))
                edges ? parts.edges.push_back(mesh.edge[h]) : parts.vertices.push_back(mesh.vertex[h]);
        }
        found.add(selectionOf(editor, {cage, parts}));
    }
    return found;
}

/// Everything within the box, also behind the surface.
Selection inBox(const Session& session, const Sight& sight, const ToolSettings& tools, Vec2 low, Vec2 high) {
    const Editor& editor = session.editor;
    const PickMode mode = tools.pick;
    const auto inside = [&](const Vec3& point) {
        const Vec2 pixel = sight.projection.toPixel(point);
        return sight.projection.isAhead(point) && pixel == glm::clamp(pixel, low, high);
    };
    Selection found;
    for (const PatchId id : patchesInRectangle(editor.shape(), sight.projection, low, high)) {
        const Patch patch = editor.model().patch(id);
        for (unsigned k = 0; k < 16 && mode <= PickMode::Rows; ++k) {
            if (inside(patch[k]))
                found.points.push_back(editor.model().faces[id].points[k]);
        }
        for (unsigned side = 0; side < 4 && mode == PickMode::Edges; ++side) {
            if (inside(pointAt(sideRow(patch, side), 0.5)))
                found.sides.push_back(
                    editor.topology().sidesOf(editor.topology().edgeOf(4 * id + side)).front());
        }
        if (mode >= PickMode::Patches && inside(position(patch, Vec2(0.5))))
            found.patches.push_back(id);
    }
    if (mode < PickMode::Patches) {
        found = withoutCages(editor, std::move(found));
        found.sides = pickedEdges(editor, found.sides).sides;
        found.add(cagePartsWhere(editor, mode == PickMode::Edges, inside));
    }
    if (mode >= PickMode::Patches)
        found = (mode == PickMode::Parts ? partsOf : pickedFaces)(editor, found.patches);
    const std::vector<Curve>& curves = editor.document().curves;
    for (std::uint32_t curve = 0; curve < curves.size(); ++curve) {
        std::vector<CurveHandle> handles;
        for (std::uint32_t k = 0; k < curves[curve].points.size() && !curves[curve].hidden; ++k) {
            if (inside(handlePosition(curves[curve], k)))
                handles.push_back({curve, k});
        }
        if (handles.size() == curves[curve].points.size())
            found.curves.push_back(curve);
        else if (isOpenForEditing(editor.selection, curve))
            found.handles.insert(found.handles.end(), handles.begin(), handles.end());
    }
    for (std::uint32_t k = 0; k < editor.document().meshes.size(); ++k) {
        if (const ReferenceMesh& mesh = editor.document().meshes[k];
            !mesh.hidden && mode >= PickMode::Patches &&
            std::ranges::all_of(boxOfMesh(mesh).corners(), inside))
            found.meshes.push_back(k);
    }
    Selection sorted;
    sorted.add(found);
    return sorted;
}

void drawItems(const Editor& editor, const Selection& all, Colour colour, Drawing& drawing) {
    for (const CagePick& pick : cagePicksOf(editor, all))
        drawCageParts(drawing, editor, pick, colour);
    const Selection items = withoutCages(editor, {all.points, all.sides, {}, all.handles});
    constexpr std::size_t most = 20'000;
    for (std::size_t k = 0; k < items.sides.size(); k += items.sides.size() / (most / 20) + 1)
        drawing.cubic(sideCurve(editor.model(), items.sides[k]), colour, 4);
    for (std::size_t k = 0; k < items.points.size(); k += items.points.size() / most + 1)
        drawing.dot(editor.model().points[items.points[k]], colour, 8);
    for (const CurveHandle& handle : items.handles)
        drawing.dot(handlePosition(editor.document().curves[handle.curve], handle.index), colour, 9);
}

} // namespace

class SelectTool : public Tool {
public:
    SelectTool(Session& session, const Sight& sight, ToolSettings& tools, PanelLayout& layout)
        : session_(session), sight_(sight), tools_(tools), layout_(layout) {}

    DragLine update(const Pointer& pointer) override;
    void cancel() override {
        boxStart_.reset();
        hover_ = {};
    }

    [[nodiscard]] std::vector<PatchId> hovered() const override { return hover_.what.patches; }
    [[nodiscard]] Selection underCursor() const override { return hover_.what; }
    [[nodiscard]] std::string hint() const override {
        return "Click to select, right-click for a menu. Right drag orbits, with Shift pans; the wheel "
               "zooms. F1 lists the keys.";
    }
    void draw(Drawing& drawing) const override;
    void drawOverlay(const Pointer& pointer, ImDrawList& list, Vec2 corner) const override;
    void drawOptions(double size) override;

private:
    struct Hover {
        Selection what;
        PatchId patch = none;
        std::optional<Vec3> grip; ///< set for what can be dragged at once
        PointId point = none;
    };

    Hover find(const Pointer& pointer);
    bool findOnCurves(const Pointer& pointer, Hover& hover);
    [[nodiscard]] Hover findOnCages(const Pointer& pointer) const;

    Session& session_;
    const Sight& sight_;
    ToolSettings& tools_;
    PanelLayout& layout_;
    Hover hover_;
    int handle_ = Gizmo::nothing;
    std::optional<Vec2> boxStart_;
};

bool SelectTool::findOnCurves(const Pointer& pointer, Hover& hover) {
    const std::vector<Curve>& curves = session_.editor.document().curves;
    double nearestHandle = pointer.reach;
    double nearestCurve = 0.7 * pointer.reach;
    Selection whole;
    for (std::uint32_t curve = 0; curve < curves.size(); ++curve) {
        if (curves[curve].hidden)
            continue;
        for (std::uint32_t k = 0;
             k < curves[curve].points.size() && isOpenForEditing(session_.editor.selection, curve); ++k) {
            const Vec3 point = handlePosition(curves[curve], k);
            const double pixels = nearestOnLine(sight_.projection, pointer.at, point, point).pixels;
            if (pixels >= nearestHandle)
                continue;
            nearestHandle = pixels;
            hover = {{.handles = {{curve, k}}}, none, point};
        }
        const std::vector<Vec3> points = flatten(toSpline(curves[curve]), {.tolerance = 1e-3}).points;
        for (std::size_t k = 1; k < points.size(); ++k) {
            const double pixels =
                nearestOnLine(sight_.projection, pointer.at, points[k - 1], points[k]).pixels;
            if (pixels >= nearestCurve)
                continue;
            nearestCurve = pixels;
            whole.curves = {curve};
        }
    }
    if (!hover.grip)
        hover.what = whole;
    return !hover.what.empty();
}

SelectTool::Hover SelectTool::findOnCages(const Pointer& pointer) const {
    const Editor& editor = session_.editor;
    const PickMode mode = tools_.pick;
    if (const std::optional<CageHit> hit =
            mode == PickMode::Points && editor.document().display.net
                ? pickCageVertex(editor, sight_.projection, pointer.at, pointer.reach)
                : std::nullopt) {
        const Selection vertex = selectionOf(editor, {hit->cage, {.vertices = {hit->item}}});
        return {vertex, none, hit->point, vertex.points[0]};
    }
    if (const std::optional<CageHit> hit =
            mode == PickMode::Rows || mode == PickMode::Edges
                ? pickCageEdge(editor, sight_.projection, pointer.at, 2 * pointer.reach)
                : std::nullopt) {
        const HalfEdges& mesh = editor.cageSurface(hit->cage).mesh();
        CageParts parts{.edges = mode == PickMode::Rows && !pointer.ctrl ? loopThrough(mesh, hit->item)
                                                                         : std::vector{hit->item}};
        for (const auto& [a, b] :
             (mode == PickMode::Rows && pointer.ctrl ? ringThrough(mesh, hit->item) : EdgeRing()).rungs)
            parts.edges.push_back(mesh.edgeBetween(a, b));
        return {selectionOf(editor, {hit->cage, parts})};
    }
    const std::optional<CageHit> hit = mode == PickMode::Edges || editor.document().cages.empty()
                                           ? std::nullopt
                                           : pickCageFace(editor, sight_.projection.rayThrough(pointer.at));
    const Selection face = hit ? selectionOf(editor, {hit->cage, {.faces = {hit->item}}}) : Selection();
    return {hit && mode == PickMode::Parts ? partsOf(editor, {face.patches[0]}) : face};
}

SelectTool::Hover SelectTool::find(const Pointer& pointer) {
    const Editor& editor = session_.editor;
    const Model& model = editor.model();
    const PickMode mode = tools_.pick;
    Hover hover;
    if (findOnCurves(pointer, hover))
        return hover;
    if (Hover onCage = findOnCages(pointer); !onCage.what.empty())
        return onCage;
    if (mode <= PickMode::Rows && editor.document().display.net) {
        const std::vector<PatchId> shown =
            withoutCages(editor,
                         {.patches = legiblePatches(editor.shape(), sight_.projection, legibleSize())})
                .patches;
        const SlotId slot = pickPoint(editor.shape(), sight_.projection, pointer.at, pointer.reach, &shown);
        const PointId point = slot == none ? none : model.faces[slot / 16].points[slot % 16];
        // A hidden point gives way to the patch in front of it, unless the cursor is right on it.
        if (point != none &&
            (distance(sight_.projection.toPixel(model.points[point]), pointer.at) < 0.45 * pointer.reach ||
             !isOccluded(editor.shape(), sight_.projection, model.points[point]))) {
            hover = {{.points = {point}}, slot / 16, model.points[point], point};
        }
        if (hover.grip && mode == PickMode::Rows) {
            // Of the two rows through the point, the one that the cursor is nearer to.
            std::array<double, 2> away{infinity, infinity};
            for (unsigned k = 0; k < 6; ++k) {
                const Cubic row =
                    sideRow(model.patch(slot / 16), k < 3 ? 0 : 3, k < 3 ? slot % 16 / 4 : slot % 4);
                away[k / 3] =
                    std::min(away[k / 3],
                             nearestOnLine(sight_.projection, pointer.at, row[k % 3], row[k % 3 + 1]).pixels);
            }
            hover.what.points = rowThrough(model, editor.topology(), slot, away[0] <= away[1] ? 0 : 1);
        }
        if (hover.grip)
            return hover;
    }
    if (mode == PickMode::Edges) {
        const SideId side = pickSide(editor.shape(), sight_.projection, pointer.at, 1.5 * pointer.reach,
                                     editor.document().display.innerBorders);
        return side == none || editor.cageOf(patchOfSide(side)) != none
                   ? Hover()
                   : Hover{pickedEdges(editor, {side}), patchOfSide(side)};
    }
    if (!session_.probe)
        return session_.meshProbe ? Hover{{.meshes = {session_.meshProbe->mesh}}} : hover;
    const PatchId id = session_.probe->patch;
    return {mode == PickMode::Parts ? partsOf(editor, {id}) : pickedFaces(editor, {id}), id};
}

DragLine SelectTool::update(const Pointer& pointer) {
    const bool isBox = boxStart_ && distance(*boxStart_, pointer.at) > pointer.reach / 2;
    const std::optional<Gizmo> handles = Gizmo::ofSelection(session_, sight_, tools_, pointer);
    hover_ = pointer.inside && !isBox ? find(pointer) : Hover();
    handle_ = pointer.inside && handles && !boxStart_ && !pointer.shift ? handles->handleAt(pointer)
                                                                        : Gizmo::nothing;
    // A point right under the cursor goes before a handle that crosses it.
    if (hover_.grip && distance(sight_.projection.toPixel(*hover_.grip), pointer.at) < 0.45 * pointer.reach &&
        tools_.gizmo == GizmoMode::Move)
        handle_ = Gizmo::nothing;
    if (handle_ != Gizmo::nothing)
        hover_ = {};

    if (boxStart_ && !pointer.held) {
        const Vec2 start = *std::exchange(boxStart_, std::nullopt);
        Selection found =
            isBox ? inBox(session_, sight_, tools_, glm::min(start, pointer.at), glm::max(start, pointer.at))
                  : hover_.what;
        if (isBox && pointer.shift)
            found.add(session_.editor.selection);
        session_.select(found, pointer.shift && !isBox);
        if (!isBox && (hover_.patch != none || !pointer.shift))
            session_.focus = hover_.patch;
        if (!found.curves.empty() && layout_.side == "Edit" && !pointer.shift)
            layout_.raiseSide = "Curve";
    }
    if (!pointer.pressed)
        return {};
    if (handle_ != Gizmo::nothing)
        return handles->drag(session_, sight_, tools_, pointer, handle_);
    if (!hover_.grip || pointer.shift) {
        boxStart_ = pointer.at;
        return {};
    }
    Selection both = session_.editor.selection;
    both.add(hover_.what);
    if (both != session_.editor.selection)
        session_.select(hover_.what);
    const std::vector<PatchId> around = session_.editor.topology().patchesAt(hover_.what.points);
    if (hover_.patch != none && !containsSorted(around, session_.focus))
        session_.focus = hover_.patch;
    const Hover gripped = std::exchange(hover_, {});
    return freeDrag(session_, sight_, tools_, pointer, *gripped.grip, gripped.point);
}

void SelectTool::draw(Drawing& drawing) const {
    const Editor& editor = session_.editor;
    const double radius = editor.document().settings.softRadius;
    std::vector<Vec3> centres;
    for (const PointId point : radius > 0 ? pointsOf(editor.model(), withoutCages(editor, editor.selection))
                                          : std::vector<PointId>())
        centres.push_back(editor.model().points[point]);
    for (const auto& [point, weight] : centres.size() <= 500 ? weightsAround(editor.shape(), centres, radius)
                                                             : std::map<PointId, double>()) {
        drawing.dot(editor.model().points[point], mapColour(weight, false),
                    static_cast<float>(5 + 3 * weight));
    }
    for (const CagePick& pick :
         radius > 0 ? cagePicksOf(editor, editor.selection) : std::vector<CagePick>()) {
        for (const auto& [v, weight] : cageWeights(editor, pick))
            drawing.dot(editor.document().cages[pick.cage].vertices[v], mapColour(weight, false),
                        static_cast<float>(5 + 3 * weight));
    }
    drawItems(editor, editor.selection, colours::selected, drawing);
    drawItems(editor, hover_.what, colours::hover, drawing);
    for (const std::uint32_t curve : hover_.what.curves)
        drawing.polyline(flatten(toSpline(editor.document().curves[curve])).points, colours::hover, 3);
}

void SelectTool::drawOverlay(const Pointer& pointer, ImDrawList& list, Vec2 corner) const {
    if (const std::optional<Gizmo> handles = Gizmo::ofSelection(session_, sight_, tools_, pointer))
        handles->draw(list, corner, handle_);
    if (!boxStart_)
        return;
    const ImVec2 low = toImGui(corner + glm::min(*boxStart_, pointer.at));
    const ImVec2 high = toImGui(corner + glm::max(*boxStart_, pointer.at));
    list.AddRectFilled(low, high, IM_COL32(110, 170, 255, 36));
    list.AddRect(low, high, IM_COL32(130, 185, 255, 220));
}

void SelectTool::drawOptions(double size) {
    combo("Drag", tools_.drag, dragModeNames);
    drawSnapping(session_, tools_);
    double radius = session_.editor.document().settings.softRadius;
    if (slider("Soft radius", radius, 0, std::max(radius, size / 2),
               session_.inUnits(radius > 0 ? "%.3g units" : "off").c_str()))
        session_.adjust([&] { return fmt::format("soft {}", radius); });
}

template std::unique_ptr<Tool> make<Tool, SelectTool>(Session&, const Sight&, ToolSettings&, PanelLayout&);

} // namespace loftsman
