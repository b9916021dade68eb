#include "app/cli/compare_report.hpp"

#include "app/gl/renderer.hpp"
#include "app/system/system.hpp"
#include "core/base/parallel.hpp"
#include "core/base/stopwatch.hpp"
#include "core/file/output_file.hpp"
#include "core/mesh/level_mesh.hpp"
#include "core/mesh/tolerance_mesh.hpp"
#include "core/view/framing.hpp"

#include <thread>

namespace loftsman {
namespace {

std::size_t cracksOf(const Shape& shape, Method method, int level) {
    const BasisTable<float> table(uniformKnots(static_cast<std::size_t>(level)));
    const std::size_t count = table.size();
    std::vector<Vec3f> positions(count * count);
    std::vector<Vec3f> normals(positions.size());
    std::vector<Vec3f> onEdges(shape.topology.edgeCount() * count);
    std::size_t cracks = 0;
    for (const bool first : {true, false}) {
        for (PatchId id = 0; id < shape.model.size(); ++id) {
            evaluateUniform(method, shape.model.patch(id), shape.tree.bounds().centre(), table,
                            {positions, normals});
            for (std::size_t k = 0; k < 4 * count; ++k) {
                const auto side = static_cast<SideId>(4 * id + k / count);
                const EdgeId edge = shape.topology.edgeOf(side);
                const glm::uvec2 at(
                    glm::round(sideParameter(side % 4, table.knot(k % count)) * static_cast<double>(level)));
                Vec3f& shared =
                    onEdges[edge * count +
                            (shape.topology.runsAgainstEdge(side) ? count - 1 - k % count : k % count)];
                if (first)
                    shared = positions[at.y * count + at.x];
                cracks += shared == positions[at.y * count + at.x] ? 0 : 1;
            }
        }
    }
    return cracks;
}

} // namespace

std::vector<double> reportLevels(const Model& model) {
    std::vector<double> levels{1};
    for (std::size_t level = 2; level <= 64 && 2 * level * level * model.size() <= 2'000'000; level *= 2)
        levels.push_back(static_cast<double>(level));
    return levels;
}

CompareReport::CompareReport(const Document& document, GpuSession& session, const Driver& driver,
                             const std::string& title, int threads)
    : document_(document), session_(session), driver_(driver), threads_(threads) {
    const Shape& shape = session.shape();
    std::string parts;
    for (std::size_t part = 0; part < std::min<std::size_t>(shape.topology.partCount(), 20); ++part)
        parts += (part > 0 ? ", " : "") + partName(shape.model, shape.topology, part);
    const auto cores = static_cast<int>(std::thread::hardware_concurrency());
    comparison_ = {
        title,
        {{"Model", fmt::format("{} patches, {} seams, {} open edges; {:.4g} across", shape.model.size(),
                               shape.topology.count(EdgeKind::Seam), shape.topology.count(EdgeKind::Open),
                               shape.tree.bounds().diagonal())},
         {"Parts", parts + (shape.topology.partCount() > 20 ? ", …" : "")},
         {"Machine", fmt::format("{}; {} of {} threads", machineDescription(),
                                 threads > 0 ? std::min(threads, cores) : cores, cores)},
         {"Renderer", driver.renderer},
         {"OpenGL", driver.version},
         {"Loftsman", LOFTSMAN_VERSION}},
        driver.software};
}

double CompareReport::boundAt(int level) {
    if (!bounds_.contains(level))
        bounds_[level] = errorBoundAtLevel(document_.model, level);
    return bounds_[level];
}

void CompareReport::add(const std::string& way, const Comparison::Run& run) {
    const auto found = std::ranges::find(comparison_.ways, way, &Comparison::Way::name);
    std::vector<Comparison::Run>& runs = found == comparison_.ways.end()
                                             ? comparison_.ways.emplace_back(Comparison::Way{way}).runs
                                             : found->runs;
    runs.insert(std::ranges::upper_bound(runs, run.level, {}, &Comparison::Run::level), run);
}

void CompareReport::addCpu(int level, Method method, const MethodReport& cpu) {
    add(std::string("CPU, ") + methodNames[method],
        {static_cast<double>(level), boundAt(level), cpu.triangles, cpu.milliseconds, cpu.discrepancy,
         cracksOf(session_.shape(), method, level)});
}

void CompareReport::addGpu(int level, const GpuReport& gpu) {
    // Its vertices are merged only where their bits agree, so each crack leaves one more.
    const Mesh mesh = session_.mesh(GpuLevels::fixed(level, level, Spacing::Equal));
    const std::size_t wanted =
        meshAtLevel(document_.model, session_.shape().topology, level).positions.size();
    add(driver_.software ? "Shaders, in software" : "GPU",
        {static_cast<double>(level), errorBound(document_.model, mesh), gpu.triangles, gpu.milliseconds,
         gpu.discrepancy, std::max(mesh.positions.size(), wanted) - wanted});
}

void CompareReport::addExact(ExactCheck& exact, Tessellation uniform) {
    comparison_.pictures.emplace_back("Exact: a ray for each pixel",
                                      shadedImage(document_.model, exact.picture()));
    for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
        const std::string name = backend == Backend::Cpu ? "CPU" : "Shaders";
        const auto runOf = [&](const Tessellation& tessellation) {
            ExactCheck::Result result = exact.of(tessellation);
            if (tessellation.detail == Detail::Adaptive && tessellation.pixelError == 0.5)
                comparison_.pictures.emplace_back(
                    fmt::format("{}: asked for 0.5 pixels, and off by {:.2f} at most", name,
                                result.errors.largest),
                    std::move(result.errors.image));
            return Comparison::Run{.triangles = result.triangles,
                                   .milliseconds = result.milliseconds,
                                   .pixelError = result.errors.largest};
        };
        uniform.backend = backend;
        Comparison::Way levels{name + ", uniform"};
        for (const auto& entry : bounds_) {
            uniform.level = entry.first;
            levels.runs.push_back(runOf(uniform));
        }
        Comparison::Way adaptive{name + ", adaptive"};
        for (const double pixels : {8.0, 2.0, 0.5, 0.125})
            adaptive.runs.push_back(runOf({.backend = backend, .pixelError = pixels}));
        comparison_.againstExact.insert(comparison_.againstExact.end(), {levels, adaptive});
    }
}

void CompareReport::addPictures() {
    const Shape& shape = session_.shape();
    Renderer renderer(driver_);
    renderer.update(shape, {true, {}});
    Framebuffer target;
    for (const Shading shading : {Shading::Wire, Shading::Zebra}) {
        for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
            Display display{.shading = shading, .borders = false};
            display.tessellation.backend = backend;
            display.tessellation.pixelError = shading == Shading::Wire ? 2 : 0.5;
            renderer.render(shape, {comparedView(document_, shape), display}, target);
            comparison_.pictures.emplace_back(
                fmt::format("{}: {} triangles, within {} pixels", backend == Backend::Cpu ? "CPU" : "Shaders",
                            renderer.stats(backend).triangles, display.tessellation.pixelError),
                target.read());
        }
    }
}

void CompareReport::write(const std::filesystem::path& path) {
    for (const auto& entry : bounds_) {
        // A flat model has no error to speak of.
        if (entry.second < 1e-7 * session_.shape().tree.bounds().diagonal() +
                               4 * session_.shape().tree.bounds().roundingError())
            continue;
        BoundedMesh made;
        double milliseconds = 0;
        withThreads(threads_, [&] {
            milliseconds = bestTime(
                2, [&] { made = meshWithin(document_.model, session_.shape().topology, {entry.second}); });
        });
        add("CPU, to a tolerance, with its proof",
            {0, entry.second, made.mesh.triangles.size(), milliseconds});
    }
    addPictures();
    OutputFile out(path);
    out.write(pageOf(comparison_));
    out.commit();
}

} // namespace loftsman
