#include "app/cli/subcommand.hpp"
#include "core/base/limits.hpp"
#include "core/base/parallel.hpp"
#include "core/commands/mesh_commands.hpp"
#include "core/io/save.hpp"
#include "core/patch_files/cage_obj.hpp"

#include <numeric>

namespace loftsman {
namespace {

class Fit : public Subcommand {
public:
    std::vector<Option> options() override {
        return {{"-o,--output", &output_,
                 "The file to write: .loft or .obj for the cage, or .step, .bpt, .rib or .bv for its patches",
                 true},
                {"--tolerance", &tolerance_,
                 "How far apart the surface and the mesh may be; by default 0.3% of the diagonal"},
                {"--faces", &faces_,
                 fmt::format("The most that the cage may have; {} by default", FitOptions().faces)},
                {"--angle", &degrees_,
                 fmt::format("Edges that are sharper become creases; {} degrees by default",
                             FitOptions().degrees)},
                {"--close", &holes_, "Close the holes that are up to this far across"},
                {"--threads", &threads_, "How many to use; all by default"}};
    }

    int run(const Invocation& invocation) override {
        requireRange("--tolerance", tolerance_, 1e-300, 1e300);
        requireRange("--faces", faces_, fewestFitFaces, static_cast<double>(limits::cageCorners) / 4);
        requireRange("--angle", degrees_, 1, 180);
        requireRange("--close", holes_, 1e-300, 1e300);
        requireRange("--threads", threads_, 1, 1024);
        requirePatchExtension(output_);
        Invocation asMesh = invocation;
        asMesh.polygons = polygonsNames[PolygonsAs::Mesh];
        Editor editor(asMesh.open().document);
        std::vector<std::uint32_t> meshes(editor.document().meshes.size());
        if (meshes.empty())
            throw Error(invocation.model + " has no mesh to fit");
        std::iota(meshes.begin(), meshes.end(), 0U);
        const FitOptions options{tolerance_.value_or(0),
                                 faces_ ? static_cast<std::size_t>(*faces_) : FitOptions().faces,
                                 degrees_.value_or(FitOptions().degrees), holes_.value_or(0)};
        const std::size_t before = editor.document().cages.size();
        Reply reply;
        double distance = 0;
        invocation.withProgress([&](Stage stage) {
            withThreads(threads_.value_or(0), [&] {
                editor.transact("fit", [&] { distance = fitMeshes(editor, meshes, options, reply, stage); });
            });
        });
        for (const std::string& note : reply.notes)
            invocation.streams.err << "note: " << note << '\n';
        invocation.warn(reply.warnings);
        invocation.warn(write(editor.document()));
        std::size_t faces = 0;
        for (const Cage& cage : std::span(editor.document().cages).subspan(before))
            faces += cage.faces.size();
        invocation.print(Report::object({{"cage_faces", faces},
                                         {"patches", editor.model().size()},
                                         {"distance", distance},
                                         {"closed", editor.topology().count(EdgeKind::Open) == 0}}));
        return 0;
    }

private:
    [[nodiscard]] std::vector<std::string> write(Document document) const {
        document.meshes.clear();
        if (extensionOf(output_) != ".obj")
            return saveDocument(output_, document);
        OutputFile out(output_);
        writeCageObj(out, document);
        out.commit();
        return {};
    }

    std::string output_;
    std::optional<double> tolerance_;
    std::optional<int> faces_;
    std::optional<double> degrees_;
    std::optional<double> holes_;
    std::optional<int> threads_;
};

} // namespace

std::unique_ptr<Subcommand> fitCommand() {
    return std::make_unique<Fit>();
}

} // namespace loftsman
