// The same work on a small model and on a large one.
#include "app/gl/cpu_tessellator.hpp"
#include "core/analysis/crossings.hpp"
#include "core/build/primitives.hpp"
#include "core/commands/commands.hpp"
#include "core/edit/export.hpp"
#include "core/io/open.hpp"
#include "core/io/save.hpp"
#include "core/mesh/level_mesh.hpp"
#include "core/view/picking.hpp"
#include "tests/bench/bench.hpp"

#include <unistd.h>

namespace loftsman {
namespace {

/// One smooth, rolling surface of 250 × rows patches, all alike in size and shape.
Model landscape(std::size_t rows) {
    Model model = sheet(250, rows);
    const auto wave = [](long step) {
        return std::array{0.0, 1.0, 1.0, 0.0, -1.0, -1.0}[static_cast<std::size_t>(step % 6)];
    };
    for (std::size_t k = 0; k < model.points.size(); ++k) {
        const auto i = static_cast<long>(k % 751);
        const auto j = static_cast<long>(k / 751);
        model.points[k] = {i / 3.0, j / 3.0, 0.2 * wave(i) * wave(j)};
    }
    return model;
}

Model modelOfSize(bool large) {
    return large ? landscape(400) : teapot();
}

struct TemporaryFile {
    explicit TemporaryFile(const char* extension)
        : path(std::filesystem::temp_directory_path() /
               fmt::format("loftsman-bench-{}{}", ::getpid(), extension)) {}
    ~TemporaryFile() { ::unlink(path.c_str()); }

    std::filesystem::path path;
};

Suite::Work dragStep(Editor editor, const Tessellation& how, const std::string& line = "move 0.01 0.02 0.1") {
    struct Rig {
        Editor editor;
        HeadlessContext context{};
        PatchBuffer patches{};
        CpuTessellator cpu{patches};
    };
    const std::shared_ptr<Rig> rig(new Rig{std::move(editor)});
    rig->editor.recipeMode = {.on = true, .lenient = true, .deferred = true};
    rig->editor.beginGesture();
    Suite::Work work = [=] {
        rig->editor.rewindGesture();
        execute(rig->editor, line);
        const Changes changes = rig->editor.takeChanges();
        rig->patches.update(rig->editor.shape(), changes, rig->editor.gliding());
        rig->cpu.invalidate(changes);
        if (how.backend == Backend::Cpu)
            rig->cpu.prepare(rig->editor.shape(), how, {}, 0);
    };
    work();
    return work;
}

/// The model, with a corner selected where four patches meet smoothly.
Editor withCorner(Model model) {
    Editor editor({std::move(model)});
    execute(editor, editor.model().size() > 32 ? fmt::format("select {} 3 3", editor.model().size() / 2 + 125)
                                               : "select 4 3 3");
    return editor;
}

Model flattened(Model model) {
    for (Vec3& point : model.points)
        point.z = 0;
    return model;
}

/// To and fro, with dabs a fifth of the radius apart, as in the window.
Suite::Work stroke(Editor start, double radius) {
    const auto editor = std::make_shared<Editor>(std::move(start));
    editor->beginGesture();
    return [=, dab = 0]() mutable {
        execute(*editor, fmt::format("brush inflate {} 50 0 {} 0.01",
                                     60 + 0.2 * radius * std::abs(dab++ % 40 - 20), radius));
    };
}

void addDragBenchmarks(Suite& suite) {
    const Tessellation onGpu{Backend::Gpu};
    for (const bool large : {false, true}) {
        const char* size = large ? "100000" : "teapot";
        Suite::time(fmt::format("drag/{}", size), [=] {
            return dragStep(withCorner(modelOfSize(large)), {Backend::Cpu, Detail::Uniform, 1, 8});
        });
        Suite::time(fmt::format("tolerance-drag/{}", size), [=] {
            return dragStep(withCorner(modelOfSize(large)),
                            {.backend = Backend::Cpu, .detail = Detail::Tolerance, .tolerance = 0.01});
        });
        Suite::time(large ? "gpu-drag/1000000" : "gpu-drag/teapot", [=, &suite] {
            Suite::Work work;
            suite.figures["memory/drag"] =
                peakMemoryOf(
                    [&] { work = dragStep(withCorner(large ? landscape(4000) : teapot()), onGpu); }) /
                1e6;
            return work;
        });
        Suite::time(large ? "cage-drag/20000" : "cage-drag/100", [=] {
            Editor editor;
            execute(editor, large ? "add cage plane 200 100" : "add cage plane 10 10");
            execute(editor, large ? "cage-select vertex 10150" : "cage-select vertex 60");
            return dragStep(std::move(editor), {Backend::Cpu, Detail::Uniform, 1, 2});
        });
        // A disc of that radius holds so many points, at nine to a unit square.
        const double radius = std::sqrt((large ? 20'000 : 200) / (9 * pi));
        Suite::time(fmt::format("soft-drag/{}", large ? 20'000 : 200), [=] {
            Editor editor = withCorner(landscape(100));
            execute(editor, fmt::format("soft {}", radius));
            return dragStep(std::move(editor), onGpu);
        });
        Suite::time(fmt::format("brush/{}", large ? 20'000 : 200), [=] {
            return dragStep(Editor({landscape(100)}), onGpu,
                            fmt::format("brush grab 125 50 0 {} 1 0.01 0.02 0.1", radius));
        });
        Suite::time(fmt::format("dab/{}", large ? 20'000 : 200),
                    [=] { return stroke(Editor({landscape(100)}), radius); });
        Suite::time(fmt::format("g2-dab/{}", large ? 20'000 : 200), [=] {
            Editor editor({flattened(landscape(100))});
            execute(editor, "keep g2");
            return stroke(std::move(editor), radius);
        });
        Suite::time(fmt::format("recipe-drag/{}", size), [=] {
            Editor editor({modelOfSize(large)});
            editor.recipeMode.on = true;
            execute(editor, "add cylinder");
            return dragStep(std::move(editor), onGpu);
        });
    }
    Suite::time("grab/teapot",
                [=] { return dragStep(Editor({teapot()}), onGpu, "brush grab 2 0 0.9 1 1 0.1 0 0"); });
    Suite::time("grab/keycap", [=] {
        Editor editor(openModel(LOFTSMAN_ROOT "/tests/cad/keycap.step").document);
        execute(editor, "version 3");
        return dragStep(std::move(editor), onGpu, "brush grab 9 9 5.5 3.7 1 0 0 1");
    });
    suite.ratio("A step of a Grab, after the first: the keycap against the teapot", "grab/keycap",
                {"grab/teapot"}, "at most 10");
    if (const char* file = LOFTSMAN_ROOT "/../shared/corpus/step/fusion-keycap-sculpted.step";
        std::filesystem::exists(file)) {
        Suite::time("grab/sculpted-keycap", [=] {
            Editor editor(openModel(file).document);
            execute(editor, "version 3");
            return dragStep(std::move(editor), onGpu, "brush grab 0 0 4.6 3.7 1 0 0 1");
        });
    }
    suite.ratio("  the corpus's sculpted keycap", "grab/sculpted-keycap", {"grab/teapot"}, "at most 10");
    suite.ratio("One step of a drag: 100,000 patches against the teapot", "drag/100000", {"drag/teapot"},
                "at most 2");
    suite.ratio("  with the mesh to a tolerance", "tolerance-drag/100000", {"tolerance-drag/teapot"},
                "at most 2");
    suite.ratio("  a million patches against the teapot, on the GPU", "gpu-drag/1000000", {"gpu-drag/teapot"},
                "at most 1.2");
    suite.ratio("  their peak memory in MB, with the driver's", "memory/drag", {"one"}, "");
    suite.ratio("  of a part with a recipe, beside 100,000 patches or the teapot", "recipe-drag/100000",
                {"recipe-drag/teapot"}, "at most 2");
    suite.ratio("  on a cage: 20,000 faces against 100", "cage-drag/20000", {"cage-drag/100"}, "at most 2");
    suite.ratio("  a soft drag: 20,000 points against 200", "soft-drag/20000", {"soft-drag/200"},
                "at most 300");
    suite.ratio("  the grab brush: the same", "brush/20000", {"brush/200"}, "at most 300");
    suite.ratio("  a dab of the inflate brush, on the move: the same", "dab/20000", {"dab/200"},
                "at most 300");
    suite.ratio("  under keep g2: the same", "g2-dab/20000", {"g2-dab/200"}, "at most 300");
}

Suite::Work picking(bool large, bool points) {
    const auto editor = std::make_shared<Editor>(Document{modelOfSize(large)});
    Camera camera{.pitch = 50};
    camera.frame(editor->bounds(), 16.0 / 9);
    const Projection view(camera, {1600, 900}, editor->bounds());
    std::vector<Vec2> pixels;
    for (std::size_t k = 0; k < 32; ++k) {
        const Patch patch = editor->model().patch(k * (editor->model().size() / 32) + (large ? 17 : 0));
        pixels.push_back(view.toPixel(points ? patch[5] : position(patch, {0.3, 0.4})) +
                         (points ? Vec2(1, 2) : Vec2(0)));
    }
    return [=] {
        for (const Vec2& pixel : pixels) {
            if (points ? pickPoint(editor->shape(), view, pixel, 9) == none
                       : !pickSurface(editor->shape(), view.rayThrough(pixel)))
                throw Error("nothing was picked");
        }
    };
}

Suite::Work pipeline(Suite& suite, std::size_t rows) {
    const auto source = std::make_shared<TemporaryFile>(".bpt");
    const auto target = std::make_shared<TemporaryFile>(".stl");
    saveDocument(source->path, {landscape(rows)});
    Suite::Work work = [=] {
        const Model model = openModel(source->path).document.model;
        exportMesh(target->path, model, Topology(model), {0, 0.05});
    };
    suite.figures[fmt::format("memory/pipeline/{}", 250 * rows)] = peakMemoryOf(work);
    return work;
}

/// Half of the patches are a copy of the others, tilted so that it crosses them along the first rows.
Suite::Work intersecting(std::size_t rows) {
    Model model = landscape(rows / 2);
    Model tilted = model;
    for (Vec3& point : tilted.points)
        point += Vec3(0.4, 0.3, 0.5 * (point.y - static_cast<double>(rows) / 4));
    append(model, tilted);
    const auto editor = std::make_shared<Editor>(Document{model});
    return [=] {
        if (findIntersections(editor->model(), editor->topology()).empty())
            throw Error("no intersection was found");
    };
}

Suite::Work writing(Suite& suite, const char* extension) {
    const auto editor = std::make_shared<Editor>(Document{teapot()});
    const auto mesh = std::make_shared<Mesh>(meshAtLevel(editor->model(), editor->topology(), 100));
    const auto target = std::make_shared<TemporaryFile>(extension);
    Suite::Work work = [=] { saveMesh(target->path, {*mesh, editor->model(), editor->topology()}); };
    const auto bytes =
        static_cast<double>(std::span(mesh->positions).size_bytes() + std::span(mesh->corners).size_bytes() +
                            std::span(mesh->triangles).size_bytes());
    suite.figures["memory/mesh"] = bytes;
    suite.figures[fmt::format("memory/write{}", extension)] = bytes + peakMemoryOf(work);
    return work;
}

} // namespace

void addScaleBenchmarks(Suite& suite) {
    addDragBenchmarks(suite);
    for (const bool large : {false, true}) {
        const char* size = large ? "100000" : "teapot";
        Suite::time(fmt::format("pick-point/{}", size), [=] { return picking(large, true); });
        Suite::time(fmt::format("pick-surface/{}", size), [=] { return picking(large, false); });
        Suite::time(large ? "pipeline/100000" : "pipeline/10000",
                    [&suite, large] { return pipeline(suite, large ? 400 : 40); });
        Suite::time(large ? "intersections/100000" : "intersections/10000",
                    [=] { return intersecting(large ? 400 : 40); });
    }
    Suite::time("editor/100000", [&suite]() -> Suite::Work {
        Suite::Work work = [model = landscape(400)] { const Editor editor({model}); };
        suite.figures["memory/editor"] = peakMemoryOf(work);
        suite.figures["patches"] = 100'000;
        return work;
    });
    suite.ratio("Picking a control point: 100,000 patches against the teapot", "pick-point/100000",
                {"pick-point/teapot"}, "at most 5");
    suite.ratio("Picking a surface point: the same", "pick-surface/100000", {"pick-surface/teapot"},
                "at most 5");
    suite.ratio("Open, join, mesh, export: 100,000 against 10,000, in time", "pipeline/100000",
                {"pipeline/10000"}, "at most 12");
    suite.ratio("  in peak memory", "memory/pipeline/100000", {"memory/pipeline/10000"}, "at most 12");
    suite.ratio("Finding intersections: 100,000 patches against 10,000", "intersections/100000",
                {"intersections/10000"}, "at most 12");
    suite.ratio("Bytes a patch: model, seams and search tree", "memory/editor", {"patches"}, "under 1000");
    for (const char* extension : meshExtensions.words) {
        Suite::time(fmt::format("write{}", extension),
                    [&suite, extension] { return writing(suite, extension); });
        suite.ratio(fmt::format("Peak memory while writing {}, against the mesh", extension),
                    fmt::format("memory/write{}", extension), {"memory/mesh"}, "at most 2");
    }
}

} // namespace loftsman
