#include "app/cli/subcommand.hpp"
#include "core/analysis/true_measures.hpp"
#include "core/body/facts.hpp"
#include "core/document/meshes.hpp"
#include "core/surface/measure.hpp"

namespace loftsman {
namespace {

class Info : public Subcommand {
public:
    std::vector<Option> options() override { return {}; }

    int run(const Invocation& invocation) override {
        const Opened opened = invocation.open();
        const Model& model = opened.document.model;
        const Topology topology(model);
        std::vector<std::string> names(topology.partCount());
        for (std::size_t part = 0; part < names.size(); ++part)
            names[part] = partName(model, topology, part);
        constexpr std::size_t mostShown = 12;
        if (!invocation.json && names.size() > mostShown) {
            names.resize(mostShown);
            names.back() = "...";
        }
        Box box = surfaceBounds(model);
        std::size_t triangles = 0;
        double area = trueArea(model, topology, allPatchesOf(model));
        for (const ReferenceMesh& mesh : opened.document.meshes) {
            triangles += mesh.triangles->mesh.triangles.size();
            // The area and the bounds are the patches', if there are any.
            if (const TriangleMesh placed = model.faces.empty() ? trianglesOf(mesh) : TriangleMesh();
                !placed.points.empty()) {
                box.add(boxAround(placed.points));
                area += placed.area();
            }
        }
        const std::array<std::size_t, 6> kinds = faceKindCounts(model, topology);
        const auto countOf = [&](SurfaceKind kind) {
            return Report::Member{surfaceKindNames[kind], kinds[static_cast<std::size_t>(kind)]};
        };
        invocation.print(Report::object({
            {"format", formatNames[opened.format]},
            {"patches", model.size()},
            {"faces", std::accumulate(kinds.begin(), kinds.end(), std::size_t{0})},
            {"face_kinds", Report::object({countOf(SurfaceKind::Plane), countOf(SurfaceKind::Cylinder),
                                           countOf(SurfaceKind::Cone), countOf(SurfaceKind::Sphere),
                                           countOf(SurfaceKind::Torus), countOf(SurfaceKind::Freeform)})},
            {"unit", opened.document.unit ? Report(unitNames[*opened.document.unit]) : Report()},
            {"curves", opened.document.curves.size()},
            {"cages", opened.document.cages.size()},
            {"meshes", opened.document.meshes.size()},
            {"mesh_triangles", triangles},
            {"parts", topology.partCount()},
            {"part_names", Report::list(names)},
            {"seams", topology.count(EdgeKind::Seam)},
            {"open_edges", topology.count(EdgeKind::Open)},
            {"collapsed_edges", topology.count(EdgeKind::Collapsed)},
            {"branching_edges", topology.count(EdgeKind::Branching)},
            {"area", area},
            {"bounds", Report::object({{"min", box.empty() ? Vec3(0) : box.min},
                                       {"max", box.empty() ? Vec3(0) : box.max}})},
            {"conversion_error", opened.conversionError},
            {"conversion_degrees", opened.conversionDegrees},
            {"widest_gap", opened.widestGap},
            {"strained_patches", opened.strainedPatches},
        }));
        return 0;
    }
};

} // namespace

std::unique_ptr<Subcommand> infoCommand() {
    return std::make_unique<Info>();
}

} // namespace loftsman
