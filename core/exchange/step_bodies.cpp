#include "core/exchange/step_bodies.hpp"

#include "core/body/body.hpp"
#include "core/body/pcurves.hpp"
#include "core/exchange/assembly_tree.hpp"
#include "core/exchange/step_geometry.hpp"
#include "core/surface/join.hpp"

namespace loftsman {
namespace {

/// The faces of one part.
class ShellWriter {
public:
    ShellWriter(StepFile& file, const Model& model, const Topology& topology, std::size_t part,
                const std::vector<bool>& flip)
        : file_(file), model_(model), body_(bodyOf(model, topology, topology.patchesOf(part), flip)),
          edges_(body_.edges.size()), pcurves_(body_.edges.size()) {
        for (const BodyFace& face : body_.faces) {
            const StepEntity surface = surfaces_.emplace_back(writeSurface(file_, *face.surface));
            if (!needsPcurves(*face.surface))
                continue;
            for (const std::vector<Coedge>& loop : face.loops) {
                for (const Coedge& coedge : loop) {
                    if (const std::optional<NurbsCurve> pcurve =
                            pcurveOf(model, topology, body_, face, coedge, flip))
                        pcurves_[coedge.edge].emplace_back(surface, writePcurve(file_, *pcurve, surface));
                }
            }
        }
    }

    std::vector<StepEntity> run() {
        std::vector<StepEntity> faces;
        for (std::size_t k = 0; const BodyFace& face : body_.faces) {
            const StepEntity surface = surfaces_[k++];
            const std::vector<StepEntity> bounds = boundsOf(face);
            if (bounds.empty())
                continue;

            faces.push_back(file_.add("ADVANCED_FACE('',{},#{},{})", stepList(bounds), surface,
                                      stepBool(!face.reversed)));
            if (const std::uint32_t colour = model_.faces[face.patches[0]].colour; colour != none)
                file_.paint(faces.back(), colour);
        }
        return faces;
    }

private:
    /// Where a loop could bound either of two pieces of a surface, readers go wrong without them.
    static bool needsPcurves(const TrueSurface& surface) {
        return surface.kind() == SurfaceKind::Sphere || surface.kind() == SurfaceKind::Torus ||
               surface.as<NurbsNet>() != nullptr;
    }

    StepEntity curve(std::uint32_t id) {
        const StepEntity own = writeCurve(file_, body_.curves[id].curve);
        const std::vector<std::pair<StepEntity, StepEntity>>& pcurves = pcurves_[id];
        if (pcurves.empty() || pcurves.size() > 2)
            return own;
        return file_.add("{}_CURVE('',#{},{},.CURVE_3D.)",
                         pcurves.size() == 2 && pcurves[0].first == pcurves[1].first ? "SEAM" : "SURFACE",
                         own,
                         stepList(pcurves.size() == 1 ? std::vector{pcurves[0].second}
                                                      : std::vector{pcurves[0].second, pcurves[1].second}));
    }

    StepEntity vertex(PointId id) {
        StepEntity& known = vertices_[id];
        return known =
                   known != 0 ? known : file_.add("VERTEX_POINT('',#{})", file_.point(body_.vertices.at(id)));
    }

    StepEntity edge(std::uint32_t id) {
        if (edges_[id] != 0)
            return edges_[id];
        // Readers expect a closed edge to run with its curve.
        const bool turned = body_.curves[id].reversed;
        const std::array parts{vertex(body_.edges[id].vertices[turned ? 1 : 0]),
                               vertex(body_.edges[id].vertices[turned ? 0 : 1]), curve(id)};
        return edges_[id] = file_.add("EDGE_CURVE('',#{},#{},#{},.T.)", parts[0], parts[1], parts[2]);
    }

    std::vector<StepEntity> boundsOf(const BodyFace& face) {
        std::vector<StepEntity> bounds;
        for (const std::vector<Coedge>& loop : face.loops) {
            std::vector<StepEntity> coedges;
            coedges.reserve(loop.size());
            for (const Coedge& coedge : loop)
                coedges.push_back(file_.add("ORIENTED_EDGE('',*,*,#{},{})", edge(coedge.edge),
                                            stepBool(coedge.reversed == body_.curves[coedge.edge].reversed)));
            bounds.push_back(file_.add(
                "{}('',#{},.T.)", face.hasOuterLoop && bounds.empty() ? "FACE_OUTER_BOUND" : "FACE_BOUND",
                file_.add("EDGE_LOOP('',{})", stepList(coedges))));
        }
        // A whole surface that has no seam to show still needs a bound.
        if (const Patch patch = model_.patch(face.patches[0]);
            bounds.empty() && face.surface->periods() != Vec2(0))
            bounds.push_back(
                file_.add("FACE_BOUND('',#{},.T.)",
                          file_.add("VERTEX_LOOP('',#{})",
                                    file_.add("VERTEX_POINT('',#{})",
                                              file_.point(face.surface->nearest(patch[0], 0).on.point)))));
        return bounds;
    }

    StepFile& file_;
    const Model& model_;
    Body body_;
    std::map<PointId, StepEntity> vertices_;
    std::vector<StepEntity> edges_;
    std::vector<std::vector<std::pair<StepEntity, StepEntity>>>
        pcurves_; ///< of each edge, with their surfaces
    std::vector<StepEntity> surfaces_;
};

class ProductWriter {
public:
    ProductWriter(OutputFile& out, const Model& model, Unit unit)
        : out_(out), file_(out, unit, joinTolerance(controlBox(model)) / 10), model_(model), topology_(model),
          orientation_(orient(model, topology_)), flip_(orientation_.flip),
          nodes_(assemblyTree(model, topology_, orientation_)), written_(nodes_.size()) {
        // A cavity is written facing outward, and its solid turns it over.
        for (PatchId id = 0; id < model.size(); ++id)
            flip_[id] = flip_[id] != (orientation_.cavityOf[topology_.partOf(id)] != none);
    }

    void run() {
        // Only an assembly can place a product.
        nodes_[0].name = "Assembly";
        const std::vector<std::size_t>& roots = nodes_[0].children;
        const auto isShared = [&](std::size_t root) {
            return nodes_[root].original != root ||
                   (!nodes_[root].parts.empty() &&
                    std::ranges::count(nodes_, root, &AssemblyNode::original) > 1);
        };
        for (const std::size_t id :
             std::ranges::any_of(roots, isShared) ? std::vector<std::size_t>{0} : roots)
            product(id);
        file_.finish();
    }

private:
    struct Written {
        StepEntity definition = 0, shape = 0, origin = 0;
    };

    std::string shellOf(std::size_t part) {
        out_.progress(done_ += topology_.patchesOf(part).size(), model_.size());
        const std::vector<StepEntity> faces = ShellWriter(file_, model_, topology_, part, flip_).run();
        return faces.empty() ? "" : stepList(faces);
    }

    /// 0 for a part that has no edge at all.
    StepEntity item(std::uint32_t part) {
        const std::string name = stepString(partName(model_, topology_, part));
        const std::string faces = shellOf(part);
        if (faces.empty())
            return 0;
        if (!orientation_.solid[part])
            return file_.add("SHELL_BASED_SURFACE_MODEL({},(#{}))", name,
                             file_.add("OPEN_SHELL('',{})", faces));
        const StepEntity shell = file_.add("CLOSED_SHELL('',{})", faces);
        std::vector<StepEntity> voids;
        for (std::size_t other = 0; other < topology_.partCount(); ++other) {
            if (orientation_.cavityOf[other] == part)
                voids.push_back(file_.add("ORIENTED_CLOSED_SHELL('',*,#{},.F.)",
                                          file_.add("CLOSED_SHELL('',{})", shellOf(other))));
        }
        return file_.solid(name, shell, voids);
    }

    const Written& product(std::size_t id) {
        Written& own = written_[id];
        if (own.shape != 0)
            return own;
        const AssemblyNode& node = nodes_[id];
        std::vector<StepEntity> items{own.origin = writeAxes(file_, {})};
        for (const std::size_t child : node.children) {
            const Affine& map = nodes_[child].placement;
            product(nodes_[child].original);
            items.push_back(writeAxes(file_, Axes::along(map.shift, map.linear[2], map.linear[0])));
        }
        for (const std::uint32_t part : node.parts) {
            if (const StepEntity made = item(part); made != 0)
                items.push_back(made);
        }
        const auto solids = static_cast<std::size_t>(
            std::ranges::count_if(node.parts, [&](std::uint32_t part) { return orientation_.solid[part]; }));
        const char* kind = !node.children.empty() || (solids > 0 && solids < node.parts.size())
                               ? ""
                               : (solids > 0 ? "ADVANCED_BREP_" : "MANIFOLD_SURFACE_");
        // A reader joins a file's loose edges as it did before, if it is told the same.
        double accuracy = 0;
        for (const std::uint32_t part : node.parts) {
            for (const PatchId patch : topology_.patchesOf(part))
                accuracy = std::max(
                    accuracy, model_.trueFaceOf(patch) != nullptr ? model_.trueFaceOf(patch)->accuracy : 0);
        }
        own.shape = file_.add("{}SHAPE_REPRESENTATION({},{},#{})", kind, stepString(node.name),
                              stepList(items), accuracy > 0 ? file_.contextWith(accuracy) : file_.context());
        own.definition = file_.product(stepString(node.name), own.shape);
        for (std::size_t k = 0; k < node.children.size(); ++k)
            use(own, written_[nodes_[node.children[k]].original], items[k + 1],
                nodes_[node.children[k]].name);
        return own;
    }

    void use(const Written& assembly, const Written& component, StepEntity place, const std::string& name) {
        const StepEntity usage = file_.add("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}',{},'',#{},#{},$)", ++usages_,
                                           stepString(name), assembly.definition, component.definition);
        const StepEntity relation =
            file_.add("(REPRESENTATION_RELATIONSHIP('','',#{},#{})REPRESENTATION_RELATIONSHIP_WITH_"
                      "TRANSFORMATION(#{})SHAPE_REPRESENTATION_RELATIONSHIP())",
                      component.shape, assembly.shape,
                      file_.add("ITEM_DEFINED_TRANSFORMATION('','',#{},#{})", component.origin, place));
        file_.add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{},#{})", relation,
                  file_.add("PRODUCT_DEFINITION_SHAPE('','',#{})", usage));
    }

    OutputFile& out_;
    StepFile file_;
    const Model& model_;
    Topology topology_;
    Orientation orientation_;
    std::vector<bool> flip_;
    std::vector<AssemblyNode> nodes_;
    std::vector<Written> written_;
    std::size_t done_ = 0;
    std::size_t usages_ = 0;
};

} // namespace

void writeStepBodies(OutputFile& out, const Model& model, Unit unit) {
    ProductWriter(out, model, unit).run();
}

} // namespace loftsman
