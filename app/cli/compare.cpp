#include "app/cli/subcommand.hpp"
#include "app/gl/comparison.hpp"
#include "core/base/parallel.hpp"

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
                {"--csv", &csv_, "Print the table as CSV"}};
    }

    int run(const Invocation& invocation) override {
        requireRange("--threads", threads_, 1, 4096);
        if (csv_ && invocation.json)
            throw UsageError("give either --csv or --json");
        if (std::count(methods_.begin(), methods_.end(), "all") > 0)
            methods_ = methodNames.all();
        for (const double level : levels_) {
            requireRange("--level", level, 1, highestGpuLevel);
            if (level != std::floor(level))
                throw UsageError("--level must be whole");
        }
        const Model model = invocation.open().document.model;
        if (model.faces.empty())
            throw Error("there are no patches to compare");
        const Topology topology(model);
        const PatchTree tree(model);
        const HeadlessContext context;
        GpuSession session({model, topology, tree}, context.driver);
        std::vector<std::vector<Report::Member>> rows;
        for (const double level : levels_) {
            std::optional<GpuReport> gpu;
            for (const std::string& method : methods_) {
                MethodReport cpu;
                withThreads(threads_.value_or(0), [&] {
                    cpu = measureMethod(model, methodNames.parse(method), static_cast<int>(level));
                });
                if (!gpu)
                    gpu = measureGpu(session, GpuLevels::fixed(level, level, Spacing::Equal));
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
                if (csv_)
                    rows.back().push_back({"renderer", context.driver.renderer});
            }
        }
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
    std::vector<double> levels_{16};
    std::vector<std::string> methods_{"simd"};
    std::optional<int> threads_;
    bool csv_ = false;
};

} // namespace

std::unique_ptr<Subcommand> compareCommand() {
    return std::make_unique<Compare>();
}

} // namespace loftsman
