#include "app/gl/context.hpp"
#include "core/base/vec.hpp"
#include "tests/bench/bench.hpp"

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <fstream>

namespace loftsman {
namespace {

class Collector : public benchmark::ConsoleReporter {
public:
    explicit Collector(Suite& suite) : ConsoleReporter(OO_Tabular), suite_(suite) {}

    void ReportRuns(const std::vector<Run>& runs) override {
        const Run* best = nullptr;
        for (const Run& run : runs) {
            if (run.run_type == Run::RT_Iteration &&
                (best == nullptr || run.GetAdjustedRealTime() < best->GetAdjustedRealTime()))
                best = &run;
        }
        if (best == nullptr)
            return;
        suite_.figures[best->run_name.function_name] = best->GetAdjustedRealTime();
        ConsoleReporter::ReportRuns({*best});
    }

private:
    Suite& suite_;
};

/// The work of the benchmark that is running, which its repetitions share.
std::pair<std::string, Suite::Work> prepared;

double memoryStatus(const std::string& key) {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with(key))
            return 1024 * std::stod(line.substr(key.size()));
    }
    return 0;
}

} // namespace

void Suite::time(const std::string& name, std::function<Work()> prepare) {
    benchmark::RegisterBenchmark(name.c_str(),
                                 [name, prepare = std::move(prepare)](benchmark::State& state) {
                                     if (prepared.first != name) {
                                         prepared = {};
                                         prepared = {name, prepare()};
                                     }
                                     const Work& work = prepared.second;
                                     while (state.KeepRunning()) {
                                         work();
                                         benchmark::ClobberMemory();
                                     }
                                 })
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond)
        ->MinTime(0.2)
        ->Repetitions(3);
}

void Suite::printRatios() const {
    for (const Ratio& each : ratios_) {
        double least = infinity;
        for (const std::string& name : each.below)
            least = std::min(least, figures.contains(name) ? figures.at(name) : -1);
        if (figures.contains(each.above) && least > 0)
            fmt::print("{:66}{:9.2f}   {}\n", each.what, figures.at(each.above) / least, each.target);
    }
}

double peakMemoryOf(const Suite::Work& work) {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";
    const double before = memoryStatus("VmRSS:");
    work();
    return memoryStatus("VmHWM:") - before;
}

} // namespace loftsman

int main(int count, char** words) try {
    using namespace loftsman;
    benchmark::Initialize(&count, words);
    if (benchmark::ReportUnrecognizedArguments(count, words))
        return 2;
    Suite suite;
    suite.figures["one"] = 1;
    addGridBenchmarks(suite);
    addMeshBenchmarks(suite);
    addScaleBenchmarks(suite);
    addCadBenchmarks(suite);
    addSolidBenchmarks(suite);
    addFinishingBenchmarks(suite);
    addFitBenchmarks(suite);
    addOperandBenchmarks(suite);
    Collector collector(suite);
    benchmark::RunSpecifiedBenchmarks(&collector);
    prepared = {};
    fmt::print("\nUploads went to {}.\n\n", HeadlessContext().driver.description());
    suite.printRatios();
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
}
