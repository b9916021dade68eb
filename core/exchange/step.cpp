#include "core/exchange/step.hpp"

#include "core/base/text.hpp"
#include "core/surface/join.hpp"
#include "core/surface/orientation.hpp"

#include <fmt/format.h>

#include <map>

namespace loftsman {
namespace {

using Entity = std::size_t;

/// A real always has its point, and its exponent is a capital.
std::string real(double value) {
    std::string text = fmt::format("{}", value);
    const std::size_t exponent = std::min(text.find('e'), text.size());
    if (exponent < text.size())
        text[exponent] = 'E';
    if (text.find('.') == std::string::npos)
        text.insert(exponent, ".");
    return text;
}

/// ISO 10303-21 allows a string 32,769 bytes, and Open CASCADE fails above half of that. A longer name is cut
/// short.
constexpr std::size_t longestStepString = 16'300;

std::string stepString(const std::string& name) {
    const std::string valid = asUtf8(name);
    std::string result = "'";
    int open = 0; // the bytes of each character in the run of hexadecimal that is under way
    for (std::string_view text = valid; !text.empty() && result.size() < longestStepString;) {
        const auto code = static_cast<std::uint32_t>(*takeUtf8(text));
        const int bytes =
            code > 0xFFFF ? 4 : (code < ' ' || code > '~' || code == '\'' || code == '\\' ? 2 : 0);
        if (bytes != open)
            result += (open > 0 ? R"(\X0\)" : "") + (bytes > 0 ? fmt::format(R"(\X{}\)", bytes) : "");
        open = bytes;
        result +=
            bytes > 0 ? fmt::format("{:0{}X}", code, 2 * bytes) : std::string(1, static_cast<char>(code));
    }
    return result + (open > 0 ? R"(\X0\')" : "'");
}

template <class Entities>
std::string list(const Entities& entities) {
    return fmt::format("(#{})", fmt::join(entities, ",#"));
}

class StepWriter {
public:
    StepWriter(OutputFile& out, const Model& model)
        : out_(out), model_(model), topology_(model), orientation_(orient(model, topology_)),
          points_(model.points.size()), vertices_(model.points.size()), edges_(topology_.edgeCount()) {}

    void write(Unit unit) {
        out_.write("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Bezier patch model'),'2;1');\n"
                   "FILE_NAME('','',(''),(''),'Loftsman','Loftsman','');\n"
                   "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n");
        const Entity application =
            add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        add("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#{})",
            application);
        const Entity productContext = add("PRODUCT_CONTEXT('',#{},'mechanical')", application);
        const Entity definitionContext =
            add("PRODUCT_DEFINITION_CONTEXT('part definition',#{},'design')", application);
        const Entity context = geometricContext(unit);
        for (std::size_t part = 0; part < topology_.partCount(); ++part) {
            const std::string name = stepString(partName(model_, topology_, part));
            const Entity shape = representation(part, name, context);
            if (shape == 0)
                continue;
            const Entity product = add("PRODUCT({0},{0},'',(#{1}))", name, productContext);
            add("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{}))", product);
            const Entity definition =
                add("PRODUCT_DEFINITION('design','',#{},#{})",
                    add("PRODUCT_DEFINITION_FORMATION('','',#{})", product), definitionContext);
            add("SHAPE_DEFINITION_REPRESENTATION(#{},#{})",
                add("PRODUCT_DEFINITION_SHAPE('','',#{})", definition), shape);
        }
        if (!styled_.empty())
            add("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},#{})", list(styled_), context);
        out_.write("ENDSEC;\nEND-ISO-10303-21;\n");
    }

private:
    template <class... Values>
    Entity add(fmt::format_string<Values...> format, Values&&... values) {
        out_.print("#{}={};\n", ++last_, fmt::format(format, std::forward<Values>(values)...));
        return last_;
    }

    Entity geometricContext(Unit unit) {
        constexpr std::array prefixes{".MILLI.", ".CENTI.", "$", ".MILLI."};
        Entity length =
            add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({},.METRE.))", prefixes[static_cast<std::size_t>(unit)]);
        if (unit == Unit::Inch) {
            const Entity factor = add("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#{})", length);
            length = add("(CONVERSION_BASED_UNIT('INCH',#{})LENGTH_UNIT()NAMED_UNIT(#{}))", factor,
                         add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)"));
        }
        const Entity angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        const Entity solidAngle = add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
        const Entity accuracy =
            add("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#{},'distance_accuracy_value','')",
                real(joinTolerance(controlBox(model_)) / 10), length);
        return add("(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#{}))GLOBAL_"
                   "UNIT_ASSIGNED_CONTEXT((#{},#{},#{}))"
                   "REPRESENTATION_CONTEXT('','3D'))",
                   accuracy, length, angle, solidAngle);
    }

    Entity point(PointId id) {
        const Vec3& p = model_.points[id];
        if (points_[id] == 0)
            points_[id] = add("CARTESIAN_POINT('',({},{},{}))", real(p.x), real(p.y), real(p.z));
        return points_[id];
    }

    Entity vertex(PointId id) {
        if (vertices_[id] == 0)
            vertices_[id] = add("VERTEX_POINT('',#{})", point(id));
        return vertices_[id];
    }

    std::string row(const std::array<PointId, 4>& ids) {
        return list(std::array{point(ids[0]), point(ids[1]), point(ids[2]), point(ids[3])});
    }

    Entity edge(EdgeId id) {
        if (edges_[id] != 0)
            return edges_[id];
        const std::array<PointId, 4> ids = sidePoints(model_, topology_.sidesOf(id).front());
        const Entity curve = add(
            "B_SPLINE_CURVE_WITH_KNOTS('',3,{},.UNSPECIFIED.,.F.,.F.,(4,4),(0.,1.),.PIECEWISE_BEZIER_KNOTS.)",
            row(ids));
        const Entity start = vertex(ids[0]);
        return edges_[id] = add("EDGE_CURVE('',#{},#{},#{},.T.)", start, vertex(ids[3]), curve);
    }

    /// 0 for a patch that has no edge at all.
    Entity face(PatchId id, bool turned) {
        std::vector<Entity> loop;
        for (SideId side = 4 * id; side < 4 * id + 4; ++side) {
            if (topology_.kind(topology_.edgeOf(side)) == EdgeKind::Collapsed)
                continue;
            const bool forward = runsAnticlockwise(side % 4) != topology_.runsAgainstEdge(side);
            loop.push_back(
                add("ORIENTED_EDGE('',*,*,#{},{})", edge(topology_.edgeOf(side)), forward ? ".T." : ".F."));
        }
        if (loop.empty())
            return 0;
        std::array<std::string, 4> columns;
        for (unsigned i = 0; i < 4; ++i)
            columns[i] = row(sidePoints(model_, 4 * id + 3, i));
        const Entity surface = add("B_SPLINE_SURFACE_WITH_KNOTS('',3,3,({}),.UNSPECIFIED.,.F.,.F.,.F.,(4,4),("
                                   "4,4),(0.,1.),(0.,1.),.PIECEWISE_BEZIER_KNOTS.)",
                                   fmt::join(columns, ","));
        const char* sense = turned ? ".F." : ".T.";
        const Entity bound = add("FACE_OUTER_BOUND('',#{},{})", add("EDGE_LOOP('',{})", list(loop)), sense);
        return add("ADVANCED_FACE('',(#{}),#{},{})", bound, surface, sense);
    }

    /// A cavity is written facing outward, and its solid turns it over.
    std::vector<Entity> facesOf(std::size_t part) {
        std::vector<Entity> faces;
        for (const PatchId id : topology_.patchesOf(part)) {
            out_.progress(done_++, model_.size());
            const Entity made = face(id, orientation_.flip[id] != (orientation_.cavityOf[part] != none));
            if (made == 0)
                continue;
            faces.push_back(made);
            if (model_.faces[id].colour != none)
                styled_.push_back(add("STYLED_ITEM('',(#{}),#{})", style(model_.faces[id].colour), made));
        }
        return faces;
    }

    Entity style(std::uint32_t colour) {
        Entity& known = styles_[colour];
        if (known != 0)
            return known;
        const auto channel = [&](unsigned shift) { return real((colour >> shift & 255U) / 255.0); };
        known = add("COLOUR_RGB('',{},{},{})", channel(16), channel(8), channel(0));
        known = add("FILL_AREA_STYLE('',(#{}))", add("FILL_AREA_STYLE_COLOUR('',#{})", known));
        known = add("SURFACE_SIDE_STYLE('',(#{}))", add("SURFACE_STYLE_FILL_AREA(#{})", known));
        return known =
                   add("PRESENTATION_STYLE_ASSIGNMENT((#{}))", add("SURFACE_STYLE_USAGE(.BOTH.,#{})", known));
    }

    Entity representation(std::size_t part, const std::string& name, Entity context) {
        const std::vector<Entity> faces =
            orientation_.cavityOf[part] == none ? facesOf(part) : std::vector<Entity>();
        if (faces.empty())
            return 0;
        if (orientation_.solid[part]) {
            const Entity shell = add("CLOSED_SHELL('',{})", list(faces));
            std::vector<Entity> voids;
            for (std::size_t other = 0; other < topology_.partCount(); ++other) {
                if (orientation_.cavityOf[other] == part)
                    voids.push_back(add("ORIENTED_CLOSED_SHELL('',*,#{},.F.)",
                                        add("CLOSED_SHELL('',{})", list(facesOf(other)))));
            }
            const Entity solid = voids.empty() ? add("MANIFOLD_SOLID_BREP({},#{})", name, shell)
                                               : add("BREP_WITH_VOIDS({},#{},{})", name, shell, list(voids));
            return add("ADVANCED_BREP_SHAPE_REPRESENTATION({},(#{}),#{})", name, solid, context);
        }
        const Entity shells =
            add("SHELL_BASED_SURFACE_MODEL({},(#{}))", name, add("OPEN_SHELL('',{})", list(faces)));
        return add("MANIFOLD_SURFACE_SHAPE_REPRESENTATION({},(#{}),#{})", name, shells, context);
    }

    OutputFile& out_;
    const Model& model_;
    Topology topology_;
    Orientation orientation_;
    std::vector<Entity> points_;
    std::vector<Entity> vertices_;
    std::vector<Entity> edges_;
    std::map<std::uint32_t, Entity> styles_;
    std::vector<Entity> styled_;
    Entity last_ = 0;
    std::size_t done_ = 0;
};

} // namespace

void writeStep(OutputFile& out, const Model& model, Unit unit) {
    StepWriter(out, model).write(unit);
}

} // namespace loftsman
