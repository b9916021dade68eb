#include "core/commands/cage_commands.hpp"
#include "core/base/limits.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/cage/cage_edits.hpp"
#include "core/cage/cage_shapes.hpp"
#include "core/cage/cage_shaping.hpp"
#include "core/commands/history_commands.hpp"
#include "core/commands/symmetry.hpp"
#include "core/commands/table.hpp"
#include "core/edit/cage_sculpt.hpp"
#include "core/edit/cage_selection.hpp"
#include "core/edit/import.hpp"
#include "core/patch_files/cage_obj.hpp"

#include <fmt/core.h>
#include <set>

namespace loftsman {
namespace {

/// The cage that has something selected, or else the last.
CagePick currentCage(const Editor& editor) {
    if (editor.document().cages.empty())
        throw Error("the document has no cage; 'add cage box' makes one");
    const std::vector<CagePick> picks = cagePicksOf(editor, editor.selection);
    return picks.empty() ? CagePick{static_cast<std::uint32_t>(editor.document().cages.size() - 1), {}}
                         : picks.back();
}

CageParts joinedParts(CageParts parts, const CageParts& more) {
    for (const auto list : {&CageParts::vertices, &CageParts::edges, &CageParts::faces}) {
        (parts.*list).insert((parts.*list).end(), (more.*list).begin(), (more.*list).end());
        parts.*list = sortedUnique(std::move(parts.*list));
    }
    return parts;
}

/// One edit of the current cage.
class CageCall {
public:
    explicit CageCall(Editor& editor) : CageCall(editor, currentCage(editor)) {}
    CageCall(Editor& editor, const CagePick& pick)
        : cage(editor.document().cages[pick.cage]), surface(editor.cageSurface(pick.cage)),
          mesh(surface.mesh()), own(pick.parts), images(mirrorParts(editor, pick)),
          both(joinedParts(own, images)), editor_(editor), index_(pick.cage) {
        if (cagePicksOf(editor, editor.selection).size() > 1)
            throw Error("parts of several cages are selected; select those of one");
    }

    /// The selected edges and their images; of faces, their border. Throws if there are none.
    [[nodiscard]] std::vector<std::uint32_t> edgesOrBorder() const {
        std::vector<std::uint32_t> edges = both.edges;
        for (std::uint32_t h = 0; h < mesh.size(); ++h) {
            if (containsSorted(both.faces, mesh.face[h]) && mesh.twin[h] != none &&
                (both.faces.size() == mesh.faceCount() ||
                 !containsSorted(both.faces, mesh.face[mesh.twin[h]])))
                edges.push_back(mesh.edge[h]);
        }
        if (edges.empty())
            throw Error("select some edges or faces of a cage first");
        return sortedUnique(std::move(edges));
    }

    /// The references above are stale afterwards.
    void commit(EditedCage edited) const {
        if (editor_.document().settings.stick)
            stickNewVertices(edited.cage);
        editor_.replaceCage(index_, edited);
        if (edited.cage.faces.empty())
            return;
        CagePick pick{index_, edited.selected};
        for (const auto& [a, b] : edited.selectedEdges)
            pick.parts.edges.push_back(editor_.cageSurface(index_).mesh().edgeBetween(a, b));
        editor_.selection = selectionOf(editor_, pick);
    }

    const Cage& cage;
    const CageSurface& surface;
    const HalfEdges& mesh;
    CageParts own;
    CageParts images; ///< under the document's symmetry
    CageParts both;

private:
    void stickNewVertices(Cage& next) const {
        std::set<std::array<double, 3>> olds;
        for (const Vec3& vertex : cage.vertices)
            olds.insert({vertex.x, vertex.y, vertex.z});
        for (Vec3& vertex : next.vertices) {
            if (!olds.contains({vertex.x, vertex.y, vertex.z}))
                vertex = stuckToMeshes(editor_.document(), vertex,
                                       editor_.document().settings.symmetry != Symmetry::Off);
        }
    }

    Editor& editor_;
    std::uint32_t index_;
};

void require(bool selected, const char* what) {
    if (!selected)
        throw Error(fmt::format("select {} of a cage first", what));
}

/// The faces across which an edge's ring runs are a face's loop.
void extendToLoops(const HalfEdges& mesh, CageParts& parts, bool ring) {
    CageParts more;
    for (const std::uint32_t id : parts.edges) {
        more = joinedParts(std::move(more),
                           {.edges = ring ? std::vector<std::uint32_t>() : loopThrough(mesh, id)});
        for (const auto& [a, b] : ring ? ringThrough(mesh, id).rungs : EdgeRing().rungs)
            more.edges.push_back(mesh.edgeBetween(a, b));
    }
    for (std::size_t k = 0; k < parts.faces.size(); ++k) {
        const std::uint32_t first = mesh.first[parts.faces[k]];
        std::uint32_t through = ring ? first + 1 : first;
        for (std::uint32_t h = first; h < mesh.first[parts.faces[k] + 1]; ++h)
            through =
                mesh.twin[h] != none && containsSorted(parts.faces, mesh.face[mesh.twin[h]]) ? h : through;
        more = joinedParts(std::move(more), {.faces = ringThrough(mesh, mesh.edge[through]).faces});
    }
    for (const std::uint32_t v : parts.vertices) {
        std::uint32_t through = mesh.edge[mesh.leaving[v]];
        mesh.forEdgesAt(v, [&](std::uint32_t id, std::uint32_t other) {
            through = containsSorted(parts.vertices, other) ? id : through;
        });
        more = joinedParts(std::move(more),
                           {.vertices = verticesOf(mesh, {.edges = loopThrough(mesh, through)})});
    }
    parts = joinedParts(std::move(parts), more);
}

void cageSelect(Call& call, const Given& given) {
    Editor& editor = call.editor;
    const bool add = given.has("--add");
    const bool loop = given.has("--loop");
    const bool ring = given.has("--ring");
    if (editor.document().cages.empty())
        showSourceWhere(editor, [](const Recipe& source) { return source.cage.has_value(); });
    CagePick pick{currentCage(editor).cage, {}};
    if (given.has("--cage"))
        pick.cage = static_cast<std::uint32_t>(
            wholeWithin(given.number("--cage"), "cage", 0, editor.document().cages.size() - 1));
    const HalfEdges& mesh = editor.cageSurface(pick.cage).mesh();
    const std::size_t kind = given.whole("kind");
    std::vector<std::uint32_t>& list =
        *std::array{&pick.parts.vertices, &pick.parts.edges, &pick.parts.faces}[kind];
    for (const double number : given.numbers("numbers")) {
        list.push_back(static_cast<std::uint32_t>(
            wholeWithin(number, given.word("kind"), 0,
                        std::array{mesh.vertexCount(), mesh.edgeCount(), mesh.faceCount()}[kind] - 1)));
        if (kind == 0 && mesh.leaving[list.back()] == none)
            throw Error(fmt::format("vertex {} is in no face", list.back()));
    }
    list = sortedUnique(std::move(list));
    if (loop || ring)
        extendToLoops(mesh, pick.parts, ring);
    if (!add)
        editor.selection = {};
    editor.selection.add(selectionOf(editor, pick));
}

void cageExtrude(Call& call, const Given& given) {
    warnOfMissingImages(call);
    const CageCall on(call.editor);
    const double distance = given.number("distance");
    require(!on.own.faces.empty() || !on.own.edges.empty(), "some faces or open edges");
    EditedCage edited = on.own.faces.empty() ? extrudeEdges(on.cage, on.mesh, on.both.edges, distance)
                                             : extrudeFaces(on.cage, on.mesh, on.both.faces, distance);
    edited.selected.faces = on.own.faces;
    on.commit(edited);
}

void cageInset(Call& call, const Given& given) {
    warnOfMissingImages(call);
    const CageCall on(call.editor);
    const double share = given.number("share");
    if (!(share > 0 && share < 1))
        throw Error(fmt::format("the share must be between 0 and 1, not {:g}", share));
    require(!on.own.faces.empty(), "some faces");
    EditedCage edited = insetFaces(on.cage, on.mesh, on.both.faces, share);
    if (edited.cage.faces.size() == on.cage.faces.size())
        throw Error("the selected faces have no border to inset");
    edited.selected.faces = on.own.faces;
    on.commit(edited);
}

void cageLoop(Call& call, const Given& given) {
    warnOfMissingImages(call);
    const CageCall on(call.editor);
    const double share = given.number("share");
    if (!(share > 0 && share < 1))
        throw Error(fmt::format("T must be between 0 and 1, not {:g}", share));
    require(!on.own.edges.empty(), "an edge");
    const std::uint32_t index = currentCage(call.editor).cage;
    const std::uint32_t h = on.mesh.along[on.own.edges[0]];
    std::vector<std::pair<EdgeRing, double>> rings{{ringThrough(on.mesh, on.mesh.edge[h]), share}};
    for (const std::uint32_t image : mirrorParts(call.editor, {index, {.edges = {on.mesh.edge[h]}}}).edges) {
        const std::array ends{mirrorVertex(call.editor, index, on.mesh.vertex[h]),
                              mirrorVertex(call.editor, index, on.mesh.target(h))};
        const auto has = [&](const std::array<std::uint32_t, 2>& rung) {
            return std::ranges::count(rings[0].first.rungs, rung) > 0;
        };
        // A loop round the plane of symmetry can only lie in it.
        if (has({ends[1], ends[0]}))
            rings[0].second = 0.5;
        else if (!has(ends))
            rings.emplace_back(ringThrough(on.mesh, image),
                               on.mesh.vertex[on.mesh.along[image]] == ends[0] ? share : 1 - share);
    }
    if (given.whole("--count") == 1) {
        on.commit(cutLoops(on.cage, on.mesh, rings));
        return;
    }
    if (share != 0.5)
        throw Error("several loops are evenly spaced, and take no T");
    std::vector<EdgeRing> whole;
    std::ranges::transform(rings, std::back_inserter(whole), &std::pair<EdgeRing, double>::first);
    on.commit(cutEvenLoops(on.cage, std::move(whole), given.whole("--count")));
}

void cageBevel(Call& call, const Given& given) {
    warnOfMissingImages(call);
    const CageCall on(call.editor);
    const std::vector<std::uint32_t> edges = on.edgesOrBorder();
    on.commit(bevelEdges(on.cage, on.mesh, edges, given.number("width")));
}

void cageSlide(Call& call, const Given& given) {
    warnOfMissingImages(call);
    const CageCall on(call.editor);
    const double share = given.number("share");
    if (!(std::abs(share) < 1))
        throw Error(fmt::format("T must be between -1 and 1, not {:g}", share));
    require(!on.own.edges.empty(), "some edges");
    moveCageVertices(call.editor, currentCage(call.editor).cage,
                     slideOf(on.cage, on.mesh, on.own.edges, share));
}

void cageSymmetrize(Call& call, const Given& given) {
    const CageCall on(call.editor);
    on.commit(symmetrized(on.cage, given.whole<int>("axis"), given.has("--negative") ? -1 : 1));
}

void cageBridge(Call& call, const Given& /*given*/) {
    warnOfMissingImages(call);
    const CageCall on(call.editor);
    require(!on.own.faces.empty() || !on.own.edges.empty(), "two faces or two open edges");
    const bool twice = !on.images.faces.empty() && on.both.faces.size() == 2 * on.own.faces.size() &&
                       on.own.faces.size() > 1;
    std::vector<Vec3> centres;
    for (const std::uint32_t f : twice ? on.images.faces : std::vector<std::uint32_t>())
        centres.push_back(centreOfFace(on.cage, f));
    EditedCage edited =
        bridgeParts(on.cage, on.mesh, on.own.faces.size() + on.own.edges.size() == 1 ? on.both : on.own);
    if (twice) {
        CageParts images;
        for (std::uint32_t f = 0; f < edited.cage.faces.size(); ++f) {
            if (std::ranges::count(centres, centreOfFace(edited.cage, f)) > 0)
                images.faces.push_back(f);
        }
        const std::vector<std::uint32_t> origins = edited.origins;
        edited = bridgeParts(edited.cage, HalfEdges(edited.cage), images);
        for (std::uint32_t& origin : edited.origins)
            origin = origins[origin];
    }
    on.commit(edited);
}

void cageWeld(Call& call, const Given& /*given*/) {
    warnOfMissingImages(call);
    const CageCall on(call.editor);
    std::vector<std::vector<std::uint32_t>> groups{verticesOf(on.mesh, on.own),
                                                   verticesOf(on.mesh, on.images)};
    const std::vector<std::uint32_t> all = verticesOf(on.mesh, on.both);
    require(all.size() > 1, "two or more vertices");
    if (groups[0].size() < 2 || groups[1].size() < 2 || all.size() < groups[0].size() + groups[1].size())
        groups = {groups[1].size() < 2 && groups[0].size() > 1 ? groups[0] : all};
    on.commit(weldVertices(on.cage, groups));
}

void cageCrease(Call& call, const Given& given) {
    const double sharpness = given.number("sharpness");
    if (sharpness < 0)
        throw Error("the sharpness cannot be negative");
    warnOfMissingImages(call);
    creaseCage(call.editor, sharpness);
}

void cageApply(Call& call, const Given& /*given*/) {
    std::vector<Cage> cages = call.editor.document().cages;
    std::vector<CagePick> picks = cagePicksOf(call.editor, call.editor.selection);
    if (picks.empty())
        picks = {currentCage(call.editor)};
    for (auto pick = picks.rbegin(); pick != picks.rend(); ++pick)
        cages.erase(cages.begin() + pick->cage);
    call.editor.setCages(cages);
}

void cageExport(Call& call, const Given& given) {
    const std::string& path = given.word("file");
    static_cast<void>(currentCage(call.editor));
    if (extensionOf(path) != ".obj")
        throw Error("a cage is written as .obj");
    OutputFile out(path, call.stage);
    writeCageObj(out, call.editor.document());
    out.commit();
}

void cageFill(Call& call, const Given& /*given*/) {
    const CageCall on(call.editor);
    on.commit(fillHoles(on.cage, on.mesh, on.both.edges));
}

void cageSubdivide(Call& call, const Given& /*given*/) {
    const CageCall on(call.editor);
    EditedCage edited = subdivideCage(on.cage, on.surface);
    for (std::uint32_t f = 0; f < edited.origins.size(); ++f) {
        if (containsSorted(on.own.faces, edited.origins[f]))
            edited.selected.faces.push_back(f);
    }
    on.commit(edited);
}

void cageAdd(Call& call, const Given& given) {
    const std::size_t kind = given.whole("kind");
    std::array counts =
        std::array<std::array<std::uint32_t, 3>, 4>{{{1, 1, 1}, {4, 4, 0}, {8, 2, 0}, {2, 0, 0}}}[kind];
    for (std::size_t k = 0; k < given.numbers("counts").size(); ++k) {
        if (counts[k] == 0)
            throw Error(inQuotes(given.words("counts")[k]) + " is one word too many");
        const bool around = kind == 2 && k == 0;
        counts[k] =
            static_cast<std::uint32_t>(wholeWithin(given.numbers("counts")[k], "number of faces",
                                                   around ? 3 : 1, around ? limits::cageValence : 500));
        if (k == 0 && kind < 2)
            counts[1] = counts[0];
        if (k == 0 && kind == 0)
            counts[2] = counts[0];
    }
    Document made{.cages = {kind == 0   ? boxCage(counts)
                            : kind == 1 ? planeCage(counts[0], counts[1])
                            : kind == 2 ? cylinderCage(counts[0], counts[1])
                                        : sphereCage(counts[0])}};
    const Vec3 scale = given.vector("--size") / 2.0;
    const Vec3 centre = given.vector("--at");
    for (int axis = 0; axis < 3; ++axis)
        requirePositive("size", scale[axis]);
    for (Vec3& vertex : made.cages[0].vertices)
        vertex = centre + scale * vertex;
    placeCage(made.model, made.cages[0], CageSurface(made.cages[0]),
              std::array{Face{.name = made.model.nameIndex("cage")}}, 0);
    importInto(call.editor, made);
}

} // namespace

Declaration addCageDeclaration() {
    return {"add cage",
            "Adds a polygon cage with its smooth surface, and selects it.",
            {{"kind", Names<std::size_t, 4>{"cage", {"box", "plane", "cylinder", "sphere"}}},
             Parameter("counts", Parameter::Count, "Faces in each direction.")
                 .repeated(0, 3)
                 .called("number of faces")
                 .shownAs("N"),
             Parameter("--size", Parameter::Direction).shownAs("X Y Z").otherwise("2 2 2"),
             Parameter("--at", Parameter::Point, "Its centre.").called("place").otherwise("0,0,0")},
            cageAdd,
            Declaration::KeywordAnywhere};
}

void creaseCage(Editor& editor, double sharpness) {
    const CageCall on(editor);
    on.commit(creaseEdges(on.cage, on.mesh, on.edgesOrBorder(), sharpness));
    editor.selection = selectionOf(editor, {currentCage(editor).cage, on.own});
}

void duplicateWholeCages(Editor& editor, const std::vector<CagePick>& picks) {
    for (const CagePick& pick : picks) {
        std::vector<Cage> cages = editor.document().cages;
        if (pick.parts.faces.size() < cages[pick.cage].faces.size())
            continue;
        std::vector<Face> looks;
        looks.reserve(pick.parts.faces.size());
        for (const std::uint32_t f : pick.parts.faces)
            looks.push_back(editor.model().faces[editor.firstPatchOf(pick.cage) +
                                                 4 * editor.cageSurface(pick.cage).mesh().first[f]]);
        cages.push_back(Cage(cages[pick.cage]));
        cages.back().recipe = 0;
        editor.editModel([&](Model& model) {
            placeCage(model, cages.back(), editor.cageSurface(pick.cage), looks, model.size());
        });
        editor.setCages(cages);
    }
}

void deleteCageParts(Editor& editor, const std::vector<CagePick>& picks) {
    for (auto pick = picks.rbegin(); pick != picks.rend(); ++pick) {
        const CageCall on(editor, *pick);
        on.commit(deleteParts(on.cage, on.mesh, on.both));
    }
}

std::vector<Declaration> cageDeclarations() {
    using enum Parameter::Type;
    using enum Declaration::Trait;
    const Declaration::Takes selected = Declaration::Anything;
    return {
        {"cage-select",
         "Selects parts of the cage that has the selection, or else of the last.",
         {{"kind", Names<std::size_t, 3>{"part of a cage", {"vertex", "edge", "face"}}},
          Parameter("numbers", Count).repeated(1).called("number").shownAs("N"),
          {"--add", Flag, "Keeps what was selected."},
          {"--loop", Flag, "Goes on along the loop."},
          {"--ring", Flag, "Goes on round the ring."},
          Parameter("--cage", Count, "The cage of this number.").shownAs("K")},
         cageSelect,
         Light,
         selected},
        {"cage-extrude",
         "Draws the selected faces out along their normals, or open edges outward.",
         {{"distance", Length}},
         cageExtrude,
         0,
         selected,
         {"Cage", "Extrude", "Draws the selected faces or open edges out.",
          [](const Occasion& occasion) {
              return Suggestions{{"distance", fmt::format("{}", occasion.roundSize(0.05))}};
          }}},
        {"cage-inset",
         "Puts a band of faces inside the border of the selected ones, that share of the way to their "
         "centres.",
         {Parameter("share", Number).within(0.01, 0.99)},
         cageInset,
         0,
         selected,
         {"Cage", "Inset", "Puts a band of faces inside the selected ones.",
          [](const Occasion& /*occasion*/) {
              return Suggestions{{"share", "0.3"}};
          }}},
        {"cage-loop",
         "Cuts a loop across the selected edge, by default in its middle.",
         {Parameter("share", Number).shownAs("T").otherwise("0.5"),
          Parameter("--count", Count, "As many, evenly spaced.").within(1, 100).otherwise("1").shownAs("N")},
         cageLoop,
         0,
         selected,
         {"Cage", "Loops", "Cuts even loops across the selected edge.",
          [](const Occasion&) {
              return Suggestions{{"--count", "2"}};
          }}},
        {"cage-bevel",
         "Makes a face of each selected edge, reaching that far into the faces beside it.",
         {Parameter("width", Length).aboveZero().shownAs("D")},
         cageBevel,
         0,
         selected,
         {"Cage", "Bevel", "Makes a face of each selected edge.",
          [](const Occasion& occasion) {
              return Suggestions{{"width", fmt::format("{}", occasion.roundSize(0.03))}};
          }}},
        {"cage-slide",
         "Moves the selected edges a share of the way to the next loop; below 0, to the other side.",
         {Parameter("share", Number).shownAs("T").within(-0.99, 0.99)},
         cageSlide,
         Light,
         selected,
         {"Cage", "Slide", "Moves a loop towards the next.",
          [](const Occasion&) {
              return Suggestions{{"share", "0.25"}};
          }}},
        {"cage-symmetrize",
         "Replaces the cage's negative side of a plane through the origin by the image of its positive side.",
         {{"axis", axisWords}, {"--negative", Flag, "Keep the negative side."}},
         cageSymmetrize,
         0,
         selected,
         {"Cage", "Symmetrize", "Mirrors one half onto the other."}},
        {"cage-bridge",
         "Joins two selected faces, groups of faces or holes by a tube.",
         {},
         cageBridge,
         0,
         selected},
        {"cage-weld", "Makes one of the selected vertices, at their mean.", {}, cageWeld, 0, selected},
        {"cage-fill",
         "Closes the holes at the selected edges, or all, with one face each.",
         {},
         cageFill,
         0,
         selected},
        {"cage-subdivide",
         "Cuts every face into quads, and keeps the shape.",
         {},
         cageSubdivide,
         0,
         selected},
        {"cage-crease",
         "Sharpens the selected edges, or the border of the selected faces: 0 is smooth, and 10 or none "
         "fully sharp.",
         {Parameter("sharpness", Number).otherwise(fmt::format("{}", fullSharpness))},
         cageCrease,
         0,
         selected},
        {"cage-apply", "Drops the cage, and leaves its patches.", {}, cageApply, DropsCages, selected},
        {"cage-export",
         "Writes the polygons of all cages.",
         {Parameter("file", File).shownAs("FILE.obj")},
         cageExport,
         OutsideHistory},
    };
}

} // namespace loftsman
