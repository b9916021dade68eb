#include "app/cli/compare_report.hpp"
#include "app/cli/subcommand.hpp"
#include "core/base/parallel.hpp"
#include "core/file/output_file.hpp"

#include <ostream>

namespace loftsman {
namespace {

class Compare : public Subcommand {
public:
    std::vector<Option> options() override {
        std::vector<std::string> methods = methodNames.all();
        methods.emplace_back("all");
        return {{"--level", &levels_,
                 "Segments along each side, from 1 to 64; 16 by default. Several make a table"},
                {"--method", &methods_, "How the CPU evaluates; simd by default. Several make a table", false,
                 methods},
                {"--threads", &threads_, "The most threads that the CPU uses"},
                {"--outer-level", &outerLevel_,
                 "On the GPU: segments along the sides, if not the same as inside"},
                {"--spacing", &spacing_, "On the GPU: how a level that is not whole is spent", false,
                 spacingNames.all()},
                {"--exact", &exact_,
                 "Also cast a ray at the patches for each pixel, and give the triangles' largest error"},
                {"--pixel-error", &pixelError_,
                 "With --exact: judge adaptive levels for this many pixels, and not the uniform ones"},
                {"--csv", &csv_, "Print the table as CSV"},
                {"--report", &page_,
                 "Also write a page of HTML with plots and pictures; by default of all methods, at levels 1 "
                 "to 64"}};
    }

    int run(const Invocation& invocation) override {
        requireRange("--threads", threads_, 1, 4096);
        if (csv_ && invocation.json)
            throw UsageError("give either --csv or --json");
        if (!page_.empty() && extensionOf(page_) != ".html" && extensionOf(page_) != ".htm")
            throw Error("the report is written as .html");
        if (methods_.empty())
            methods_ = {page_.empty() ? "simd" : "all"};
        if (std::count(methods_.begin(), methods_.end(), "all") > 0)
            methods_ = methodNames.all();
        requireRange("--outer-level", outerLevel_, 1, highestGpuLevel);
        requireRange("--pixel-error", pixelError_, 0.01, 100);
        if (pixelError_ && !exact_)
            throw UsageError("--pixel-error needs --exact");
        Tessellation uniform{.detail = Detail::Uniform,
                             .outerLevel = outerLevel_.value_or(0),
                             .spacing = spacingNames.parse(spacing_)};
        for (const double level : levels_) {
            requireRange("--level", level, 1, highestGpuLevel);
            if (level != std::floor(level) && uniform.spacing == Spacing::Equal)
                throw UsageError("--level must be whole, unless the spacing is fractional");
        }
        const Document document = invocation.open().document;
        const Model& model = document.model;
        if (model.faces.empty())
            throw Error("there are no patches to compare");
        const Topology topology(model);
        const PatchTree tree(model);
        const HeadlessContext context;
        GpuSession session({model, topology, tree}, context.driver);
        std::optional<CompareReport> report;
        if (!page_.empty())
            report.emplace(document, session, context.driver,
                           std::filesystem::path(invocation.model).filename().string(), threads_.value_or(0));
        if (levels_.empty())
            levels_ = report ? reportLevels(model) : std::vector{16.0};
        std::optional<ExactCheck> exact;
        if (exact_)
            exact.emplace(document, session, context.driver);
        std::vector<std::vector<Report::Member>> rows;
        for (const double level : levels_) {
            uniform.level = level;
            const auto whole = static_cast<int>(std::ceil(level));
            const std::vector<Report::Member> errors =
                exact ? errorsOf(*exact, pixelError_ ? Tessellation{.pixelError = *pixelError_} : uniform)
                      : std::vector<Report::Member>();
            std::optional<GpuReport> gpu;
            for (const std::string& method : methods_) {
                MethodReport cpu;
                withThreads(threads_.value_or(0),
                            [&] { cpu = measureMethod(model, methodNames.parse(method), whole); });
                if (!gpu)
                    gpu = measureGpu(session, GpuLevels::fixed(level, uniform.outer(), uniform.spacing));
                rows.push_back({{"level", level},
                                {"method", method},
                                {"cpu_triangles", cpu.triangles},
                                {"gpu_triangles", gpu->triangles},
                                {"max_position_difference", gpu->discrepancy.position},
                                {"max_normal_degrees", gpu->discrepancy.normalDegrees},
                                {"cpu_position_error", cpu.discrepancy.position},
                                {"cpu_normal_degrees", cpu.discrepancy.normalDegrees},
                                {"cpu_ms", cpu.milliseconds},
                                {"gpu_ms", gpu->milliseconds}});
                std::ranges::copy(errors, std::back_inserter(rows.back()));
                if (csv_)
                    rows.back().push_back({"renderer", context.driver.renderer});
                if (report)
                    report->addCpu(whole, methodNames.parse(method), cpu);
            }
            if (report && gpu)
                report->addGpu(whole, *gpu);
        }
        if (report && exact)
            report->addExact(*exact, uniform);
        if (report)
            report->write(page_);
        const Report table = Report::list(rows, Report::object);
        std::vector<Report::Member> members =
            rows.size() == 1 ? rows[0] : std::vector<Report::Member>{{"rows", table}};
        members.insert(members.begin(), {{"renderer", context.driver.renderer},
                                         {"software", context.driver.software},
                                         {"diagonal", tree.bounds().diagonal()}});
        if (csv_)
            invocation.streams.out << table.csv();
        else
            invocation.print(Report::object(members));
        return 0;
    }

private:
    static std::vector<Report::Member> errorsOf(ExactCheck& exact, Tessellation tessellation) {
        const double gpu = exact.of(tessellation).errors.largest;
        tessellation.backend = Backend::Cpu;
        const double cpu = exact.of(tessellation).errors.largest;
        return {{"max_pixel_error", std::max(cpu, gpu)}, {"cpu_pixel_error", cpu}, {"gpu_pixel_error", gpu}};
    }

    std::vector<double> levels_;
    std::vector<std::string> methods_;
    std::string page_;
    std::optional<int> threads_;
    std::optional<double> outerLevel_;
    std::optional<double> pixelError_;
    std::string spacing_ = "equal";
    bool exact_ = false;
    bool csv_ = false;
};

} // namespace

std::unique_ptr<Subcommand> compareCommand() {
    return std::make_unique<Compare>();
}

} // namespace loftsman
