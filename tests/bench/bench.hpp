#pragma once

#include <fmt/core.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace loftsman {

/// The benchmarks of one run, and the ratios that are drawn from them at its end.
class Suite {
public:
    using Work = std::function<void()>;

    /// `prepare` is not timed. It returns the work, and throws if its output is wrong.
    static void time(const std::string& name, std::function<Work()> prepare);
    /// `above` divided by the least of `below`.
    void ratio(const std::string& what, const std::string& above, const std::vector<std::string>& below,
               const std::string& target) {
        ratios_.push_back({what, above, below, target});
    }
    void printRatios() const;

    /// The best time of each benchmark, and whatever else they measure.
    std::map<std::string, double> figures;

private:
    struct Ratio {
        std::string what;
        std::string above;
        std::vector<std::string> below;
        std::string target;
    };
    std::vector<Ratio> ratios_;
};

/// By how many bytes the resident memory rises, at most, during the work.
double peakMemoryOf(const Suite::Work& work);

void addGridBenchmarks(Suite& suite);
void addMeshBenchmarks(Suite& suite);
void addScaleBenchmarks(Suite& suite);
void addCadBenchmarks(Suite& suite);
void addSolidBenchmarks(Suite& suite);
void addFinishingBenchmarks(Suite& suite);
void addFitBenchmarks(Suite& suite);
void addOperandBenchmarks(Suite& suite);

} // namespace loftsman
