#pragma once

#include "app/gl/image.hpp"
#include "core/mesh/method_report.hpp"

namespace loftsman {

/// What `compare --report` tells.
struct Comparison {
    struct Run {
        double level = 0; ///< 0 for a mesh to a tolerance
        double errorBound = 0;
        std::size_t triangles = 0;
        double milliseconds = 0;
        Discrepancy discrepancy;
        std::size_t cracks = 0; ///< vertices on a seam that its patches do not share, bit for bit
        double pixelError = 0;  ///< against the exact picture, where that was cast
    };
    struct Way {
        std::string name;
        std::vector<Run> runs;
    };

    std::string title;
    std::vector<std::pair<std::string, std::string>> facts;
    bool software = false;
    std::vector<Way> ways;
    std::vector<Way> againstExact;
    std::vector<std::pair<std::string, Image>> pictures;
};

/// One page of HTML that refers to nothing else.
std::string pageOf(const Comparison& comparison);

} // namespace loftsman
