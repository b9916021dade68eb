// How opening and fitting a mesh grow with its triangles.
#include "core/fit/fit.hpp"
#include "core/io/open.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/scans.hpp"

namespace loftsman {

void addFitBenchmarks(Suite& suite) {
    for (const auto& [name, along] : {std::pair("200k", 447U), {"2M", 1414U}}) {
        Suite::time(fmt::format("scan/open/{}", name), [&suite, name = name, along = along] {
            auto open = [bytes = binaryStlOf(ringMesh(along))] {
                static_cast<void>(openBytes(bytes, "ring.stl"));
            };
            suite.figures[fmt::format("scan/memory/{}", name)] = peakMemoryOf(open);
            return open;
        });
        Suite::time(fmt::format("scan/fit/{}", name), [along = along] {
            return [mesh = ringMesh(along)] {
                if (const Fitted fitted = fitCage(mesh, {});
                    fitted.distance > fitted.tolerance || fitted.unsound)
                    throw Error("the fit of the ring is wrong");
            };
        });
    }
    suite.ratio("Opening ten times the triangles, over the time before", "scan/open/2M", {"scan/open/200k"},
                "");
    suite.ratio("Its memory, likewise", "scan/memory/2M", {"scan/memory/200k"}, "");
    suite.ratio("Fitting ten times the triangles, over the time before", "scan/fit/2M", {"scan/fit/200k"},
                "at most 12");
}

} // namespace loftsman
