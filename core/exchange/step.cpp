#include "core/exchange/step.hpp"

#include "core/exchange/step_file.hpp"
#include "core/surface/join.hpp"
#include "core/surface/orientation.hpp"

#include <fmt/format.h>

#include <map>

namespace loftsman {
namespace {

class StepWriter {
public:
    StepWriter(OutputFile& out, const Model& model, Unit unit)
        : out_(out), file_(out, unit, joinTolerance(controlBox(model)) / 10), model_(model), topology_(model),
          orientation_(orient(model, topology_)), points_(model.points.size()),
          vertices_(model.points.size()), edges_(topology_.edgeCount()) {}

    void write() {
        for (std::size_t part = 0; part < topology_.partCount(); ++part) {
            const std::string name = stepString(partName(model_, topology_, part));
            if (const StepEntity shape = representation(part, name, file_.context()); shape != 0)
                file_.product(name, shape);
        }
        file_.finish();
    }

private:
    StepEntity point(PointId id) {
        if (points_[id] == 0)
            points_[id] = file_.point(model_.points[id]);
        return points_[id];
    }

    StepEntity vertex(PointId id) {
        if (vertices_[id] == 0)
            vertices_[id] = file_.add("VERTEX_POINT('',#{})", point(id));
        return vertices_[id];
    }

    std::string row(const std::array<PointId, 4>& ids) {
        return stepList(std::array{point(ids[0]), point(ids[1]), point(ids[2]), point(ids[3])});
    }

    StepEntity edge(EdgeId id) {
        if (edges_[id] != 0)
            return edges_[id];
        const std::array<PointId, 4> ids = sidePoints(model_, topology_.sidesOf(id).front());
        const StepEntity curve = file_.add(
            "B_SPLINE_CURVE_WITH_KNOTS('',3,{},.UNSPECIFIED.,.F.,.F.,(4,4),(0.,1.),.PIECEWISE_BEZIER_KNOTS.)",
            row(ids));
        const StepEntity start = vertex(ids[0]);
        return edges_[id] = file_.add("EDGE_CURVE('',#{},#{},#{},.T.)", start, vertex(ids[3]), curve);
    }

    /// 0 for a patch that has no edge at all.
    StepEntity face(PatchId id, bool turned) {
        std::vector<StepEntity> loop;
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (topology_.kind(topology_.edgeOf(side)) == EdgeKind::Collapsed)
                continue;
            const bool forward = runsAnticlockwise(side % 4) != topology_.runsAgainstEdge(side);
            loop.push_back(file_.add("ORIENTED_EDGE('',*,*,#{},{})", edge(topology_.edgeOf(side)),
                                     forward ? ".T." : ".F."));
        }
        if (loop.empty())
            return 0;
        std::array<std::string, 4> columns;
        for (unsigned i = 0; i < 4; ++i)
            columns[i] = row(sidePoints(model_, 4 * id + 3, i));
        const StepEntity surface =
            file_.add("B_SPLINE_SURFACE_WITH_KNOTS('',3,3,({}),.UNSPECIFIED.,.F.,.F.,.F.,(4,4),("
                      "4,4),(0.,1.),(0.,1.),.PIECEWISE_BEZIER_KNOTS.)",
                      fmt::join(columns, ","));
        const char* sense = turned ? ".F." : ".T.";
        const StepEntity bound =
            file_.add("FACE_OUTER_BOUND('',#{},{})", file_.add("EDGE_LOOP('',{})", stepList(loop)), sense);
        return file_.add("ADVANCED_FACE('',(#{}),#{},{})", bound, surface, sense);
    }

    /// A cavity is written facing outward, and its solid turns it over.
    std::vector<StepEntity> facesOf(std::size_t part) {
        std::vector<StepEntity> faces;
        for (const PatchId id : topology_.patchesOf(part)) {
            out_.progress(done_++, model_.size());
            const StepEntity made = face(id, orientation_.flip[id] != (orientation_.cavityOf[part] != none));
            if (made == 0)
                continue;
            faces.push_back(made);
            if (model_.faces[id].colour != none)
                file_.paint(made, model_.faces[id].colour);
        }
        return faces;
    }

    StepEntity representation(std::size_t part, const std::string& name, StepEntity context) {
        const std::vector<StepEntity> faces =
            orientation_.cavityOf[part] == none ? facesOf(part) : std::vector<StepEntity>();
        if (faces.empty())
            return 0;
        if (orientation_.solid[part]) {
            const StepEntity shell = file_.add("CLOSED_SHELL('',{})", stepList(faces));
            std::vector<StepEntity> voids;
            for (std::size_t other = 0; other < topology_.partCount(); ++other) {
                if (orientation_.cavityOf[other] == part)
                    voids.push_back(file_.add("ORIENTED_CLOSED_SHELL('',*,#{},.F.)",
                                              file_.add("CLOSED_SHELL('',{})", stepList(facesOf(other)))));
            }
            const StepEntity solid = file_.solid(name, shell, voids);
            return file_.add("ADVANCED_BREP_SHAPE_REPRESENTATION({},(#{}),#{})", name, solid, context);
        }
        const StepEntity shells = file_.add("SHELL_BASED_SURFACE_MODEL({},(#{}))", name,
                                            file_.add("OPEN_SHELL('',{})", stepList(faces)));
        return file_.add("MANIFOLD_SURFACE_SHAPE_REPRESENTATION({},(#{}),#{})", name, shells, context);
    }

    OutputFile& out_;
    StepFile file_;
    const Model& model_;
    Topology topology_;
    Orientation orientation_;
    std::vector<StepEntity> points_;
    std::vector<StepEntity> vertices_;
    std::vector<StepEntity> edges_;
    std::size_t done_ = 0;
};

} // namespace

void writeStep(OutputFile& out, const Model& model, Unit unit) {
    StepWriter(out, model, unit).write();
}

} // namespace loftsman
