#include "app/cli/level_options.hpp"
#include "app/gl/gpu_session.hpp"
#include "core/edit/export.hpp"

namespace loftsman {
namespace {

class MeshCommand : public Subcommand {
public:
    std::vector<Option> options() override {
        return levels_.after({
            {"-o,--output", &output_, "The file to write; its extension names the format", true},
            {"--tolerance", &tolerance_,
             "No point of the mesh is farther from the surface; by default 5e-4 of the diagonal"},
            {"--angle", &angle_, "With a tolerance: the most degrees that the normal turns along an edge"},
            {"--y-up", &yUp_, "The model's up axis is Y, so a GLB is not turned"},
        });
    }

    int run(const Invocation& invocation) override {
        const Tessellation how = levels_.settle(Backend::Cpu);
        requireRange("--tolerance", tolerance_, 1e-300, 1e300);
        requireRange("--angle", angle_, 0.01, 180);
        if (levels_.level && (tolerance_ || angle_))
            throw UsageError("--level goes with neither --tolerance nor --angle");
        if (angle_ && how.backend == Backend::Gpu)
            throw UsageError("--angle needs --backend cpu");
        const Document document = invocation.open().document;
        const Topology topology(document.model);
        const ExportOptions options{levels_.level ? static_cast<int>(std::ceil(how.level)) : 0,
                                    tolerance_.value_or(0), angle_.value_or(0), yUp_ || document.camera.yUp,
                                    document.unit};
        std::optional<HeadlessContext> context;
        PatchTree tree;
        std::optional<GpuSession> session;
        Tessellate onGpu;
        if (how.backend == Backend::Gpu) {
            context.emplace();
            tree = PatchTree(document.model);
            session.emplace(Shape{document.model, topology, tree}, context->driver);
            session->tessellator().warmUp(levels_.level ? how.spacing : Spacing::Equal);
            onGpu = [&](const ExportOptions& settled) {
                return levels_.level
                           ? BoundedMesh{session->mesh(GpuLevels::fixed(how.level, how.outer(), how.spacing))}
                           : session->meshWithin(settled.tolerance);
            };
        }
        ExportReport made;
        invocation.withProgress([&](Stage stage) {
            made = exportMesh(output_, document.model, topology, options, stage, onGpu);
        });
        invocation.warn(made.warnings);
        std::vector<Report::Member> members{{"vertices", made.vertices},
                                            {"triangles", made.triangles},
                                            {"closed", made.closed},
                                            {"error_bound", made.errorBound},
                                            {"tessellate_ms", made.milliseconds}};
        if (context)
            members.push_back({"renderer", context->driver.renderer});
        invocation.print(Report::object(members));
        return 0;
    }

private:
    LevelOptions levels_;
    std::string output_;
    std::optional<double> tolerance_;
    std::optional<double> angle_;
    bool yUp_ = false;
};

} // namespace

std::unique_ptr<Subcommand> meshCommand() {
    return std::make_unique<MeshCommand>();
}

} // namespace loftsman
