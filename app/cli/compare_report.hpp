#pragma once

#include "app/cli/compare_page.hpp"
#include "app/cli/exact_check.hpp"
#include "app/gl/comparison.hpp"

namespace loftsman {

/// Powers of two up to 64, as far as they give at most two million triangles.
std::vector<double> reportLevels(const Model& model);

/// Gathers what the report tells beyond the table that `compare` prints. A context must be current.
class CompareReport {
public:
    CompareReport(const Document& document, GpuSession& session, const Driver& driver,
                  const std::string& title, int threads);

    void addGpu(int level, const GpuReport& gpu);
    void addCpu(int level, Method method, const MethodReport& cpu);
    /// The levels that have been added, and some adaptive ones.
    void addExact(ExactCheck& exact, Tessellation uniform);
    void write(const std::filesystem::path& path);

private:
    void add(const std::string& way, const Comparison::Run& run);
    double boundAt(int level);
    void addPictures();

    const Document& document_;
    GpuSession& session_;
    const Driver& driver_;
    int threads_;
    std::map<int, double> bounds_;
    Comparison comparison_;
};

} // namespace loftsman
