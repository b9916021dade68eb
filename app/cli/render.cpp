#include "app/cli/level_options.hpp"
#include "app/gl/renderer.hpp"
#include "core/base/text.hpp"
#include "core/document/camera_path.hpp"
#include "core/file/output_file.hpp"
#include "core/view/framing.hpp"
#include "core/view/guides.hpp"

namespace loftsman {
namespace {

Vec2 parseSize(const std::string& text) {
    const std::size_t cross = lowercase(text).find('x');
    const Vec2 size(toNumber(text.substr(0, cross)).value_or(0),
                    cross == std::string::npos ? 0 : toNumber(text.substr(cross + 1)).value_or(0));
    if (size != glm::clamp(glm::floor(size), 1.0, 16384.0))
        throw UsageError("--size is WIDTHxHEIGHT, each from 1 to 16384, not " + inQuotes(text));
    return size;
}

class Render : public Subcommand {
public:
    std::vector<Option> options() override {
        return levels_.after({
            {"-o,--output", &output_, "The PNG file to write", true},
            {"--pixel-error", &pixelError_,
             "The most pixels that the mesh is from the surface; 0.5 by default"},
            {"--shading", &shading_, "How to colour the surface", false, shadingNames.all()},
            {"--view", &view_, "Where to look from; iso by default", false, viewNames.all()},
            {"--size", &size_, "WIDTHxHEIGHT in pixels; 1280x720 by default"},
            {"--show",
             &show_,
             "What to draw over the surface",
             false,
             {"net", "faces", "borders", "needles", "grid", "seams", "curves", "isolines", "sections",
              "combs", "pictures"}},
            {"--background", &background_, "RRGGBB, or none for a transparent one"},
            {"--clip", &clip_, "x|y|z D: keep what is below that plane, and cap it", false, {}, 2},
            {"--camera", &ownCamera_, "Look through the document's camera"},
            {"--stripes", &stripes_, "For zebra and isophotes: how many in half a turn"},
            {"--range", &range_, "The value at the end of a colour map; by default it is fitted"},
            {"--orthographic", &orthographic_, "Without perspective"},
            {"--y-up", &yUp_, "The model's up axis is Y"},
            {"--frames", &frames_,
             "Write this many frames of the document's animation, numbered before .png"},
            {"--turntable", &turntable_, "With --frames: one turn around the model instead"},
        });
    }

    int run(const Invocation& invocation) override {
        const Vec2 size = parseSize(size_);
        Display display = settleDisplay();
        requireRange("--frames", frames_, 1, 100'000);
        if (turntable_ && !frames_)
            throw UsageError("--turntable needs --frames");
        if (ownCamera_ && (!view_.empty() || orthographic_ || yUp_))
            throw UsageError("--camera goes with none of --view, --orthographic and --y-up");
        if (extensionOf(output_) != ".png")
            throw Error("a picture is written as .png, not as " + inQuotes(extensionOf(output_)));
        Document document = invocation.open().document;
        document.display = display;
        const Box scene = controlBox(document);
        if (!shows("curves") && !document.model.faces.empty())
            document.curves.clear();
        const Camera camera = ownCamera_ ? document.camera : framed(document, size);
        const Animation animation = turntable_ ? turntable(camera, 1) : document.animation;
        const std::optional<CameraPath> path = frames_ ? std::optional(CameraPath(animation)) : std::nullopt;

        const HeadlessContext context;
        if (levels_.backend == "gpu")
            context.driver.requireTessellation();
        const Topology topology(document.model);
        const PatchTree tree(document.model);
        const Shape shape{document.model, topology, tree};
        Renderer renderer(context.driver);
        Framebuffer target;
        // Each patch takes up to a few hundred strokes.
        constexpr std::size_t mostGuided = 100'000;
        if (document.model.size() > mostGuided)
            renderer.patches().marking = Marking{display.seams, document.settings.smooth};
        renderer.update(shape, {true, {}});
        if (document.model.size() > mostGuided && (display.net || display.needles || display.isolines > 0))
            invocation.warn(
                {fmt::format("above {} patches, --show draws no net, needles or isolines", mostGuided)});
        if (display.combs && display.isolines + display.sections == 0)
            invocation.warn({"combs stand on isolines and sections: --show one of those too"});
        renderer.setLayer(Renderer::Guides, guides(shape, document, {}, mostGuided));
        if (display.grid)
            renderer.setLayer(Renderer::Ground, Ground(camera).drawing());
        Frame frame{Projection(camera, size, scene), display, {}, std::max(1.0, size.y / 900)};
        frame.meshes = document.meshes;
        if (shows("pictures")) {
            frame.pictures = document.pictures;
            if (std::ranges::none_of(document.pictures,
                                     [&](const Picture& each) { return isSeenSquarely(each, camera); }))
                invocation.warn({"no reference picture is behind this view"});
        }
        if (display.shading == Shading::MeshDistance && document.meshes.empty())
            throw Error("the document has no mesh to measure the distance to");
        frame.legend = legendFor(document.model, display, frame.projection, document.meshes);
        if (frame.legend)
            frame.legend->unit = withUnit(frame.legend->unit, document.unit);
        const int count = frames_.value_or(1);
        invocation.withProgress([&](Stage stage) {
            for (int k = 0; k < count; ++k) {
                stage.report(k, count);
                // The last frame of a loop is the one before the first comes again.
                if (path)
                    frame.projection = Projection(
                        path->at(animation.duration * k / std::max(animation.loop ? count : count - 1, 1)),
                        size, scene);
                renderer.renderWhole(shape, frame, target);
                Image image = target.read();
                if (frame.legend)
                    paintLegend(image, *frame.legend);
                savePng(path ? fmt::format("{}{:04}.png", output_.substr(0, output_.size() - 4), k) : output_,
                        image);
            }
        });
        const RenderStats stats = renderer.stats(renderer.backendFor(display.tessellation));
        if (stats.limited)
            invocation.warn({"that pixel error would take too many triangles, so it is not kept everywhere"});
        std::vector<Report::Member> members{{"triangles", stats.triangles},
                                            {"renderer", context.driver.renderer},
                                            {"backend", backendNames[stats.backend]},
                                            {"frames", count}};
        if (frame.legend)
            members.push_back({"range", frame.legend->range});
        invocation.print(Report::object(members));
        return 0;
    }

private:
    [[nodiscard]] bool shows(const char* what) const {
        return std::find(show_.begin(), show_.end(), what) != show_.end();
    }

    [[nodiscard]] Display settleDisplay() const {
        if (levels_.level && pixelError_)
            throw UsageError("give either --level or --pixel-error");
        requireRange("--pixel-error", pixelError_, 0.01, 100);
        requireRange("--stripes", stripes_, 1, 500);
        requireRange("--range", range_, 1e-300, 1e300);
        Display display{.tessellation = levels_.settle(Backend::Gpu),
                        .shading = shadingNames.parse(shading_),
                        .range = range_.value_or(0),
                        .net = shows("net"),
                        .borders = shows("borders") || shows("faces"),
                        .needles = shows("needles"),
                        .grid = shows("grid"),
                        .seams = shows("seams"),
                        .isolines = shows("isolines") ? 3 : 0,
                        .sections = shows("sections") ? 12 : 0,
                        .combs = shows("combs"),
                        .innerBorders = shows("borders")};
        display.stripes = stripes_.value_or(display.stripes);
        display.tessellation.pixelError = pixelError_.value_or(display.tessellation.pixelError);
        display.background = background_;
        try {
            if (!clip_.empty())
                display.clipping = {true, Names<int, 3>{"axis for --clip", {"x", "y", "z"}}.parse(clip_[0]),
                                    parseNumber(clip_.at(1))};
            requireValid(Display{.background = display.background, .clipping = display.clipping});
        } catch (const Error& error) {
            throw UsageError(error.what());
        }
        return display;
    }

    [[nodiscard]] Camera framed(const Document& document, Vec2 size) const {
        Camera camera{.orthographic = orthographic_, .yUp = yUp_ || document.camera.yUp};
        camera.look(view_.empty() ? ViewPreset::Iso : viewNames.parse(view_));
        std::vector<Vec3> outline = outlineOf(document);
        // Room for the shadow.
        if (document.display.shading == Shading::Photo) {
            const Vec3 centre = boxAround(outline).centre();
            for (Vec3& point : outline)
                point = between(centre, point, 1.12);
        }
        camera.frame(outline, size.x / size.y);
        for (int step = 1; turntable_ && step < 24; ++step) {
            Camera turned = camera;
            turned.yaw += 15 * step;
            turned.frame(outline, size.x / size.y);
            camera.distance = std::max(camera.distance, turned.distance);
        }
        return camera;
    }

    LevelOptions levels_;
    std::string output_;
    std::string shading_ = "studio";
    std::string view_;
    std::string background_;
    std::vector<std::string> clip_;
    std::string size_ = "1280x720";
    std::vector<std::string> show_;
    std::optional<double> pixelError_;
    std::optional<double> stripes_;
    std::optional<double> range_;
    std::optional<int> frames_;
    bool orthographic_ = false;
    bool yUp_ = false;
    bool turntable_ = false;
    bool ownCamera_ = false;
};

} // namespace

std::unique_ptr<Subcommand> renderCommand() {
    return std::make_unique<Render>();
}

} // namespace loftsman
