#pragma once

#include "core/base/progress.hpp"
#include "core/curve/bspline.hpp"
#include "core/region/region.hpp"
#include "core/surface/rational_patch.hpp"

namespace loftsman {

/// A curve in the (u, v) of a surface, between two of its parameters; the second may be the lower.
struct TrimCurve {
    std::shared_ptr<const Path> plan;
    double from;
    double to;

    /// Points are (wu, wv, w). Throws for a weight that is not positive, or a range outside the knots.
    static TrimCurve of(const std::vector<Vec3>& points, const KnotVector& knots, double from, double to);
};

/// A surface of an OBJ or RIB file that has trimming loops.
struct TrimmedSurface {
    std::shared_ptr<const Surface> surface;
    Domain range;
    /// What an odd number of them surround is kept, as far as the range goes.
    std::vector<std::vector<TrimCurve>> loops;
    bool withinBorder = false; ///< the border of the range counts as one more loop
    bool reversed = false;
    std::string name;
    std::size_t line = 0;
    std::size_t patchesBefore = 0;            ///< how many untrimmed patches come before it
    std::shared_ptr<const TrueSurface> truth; ///< the same surface, as the model keeps it

    /// Throws as PatchList::add does.
    static TrimmedSurface of(RationalPatch net, const KnotVector& u, const KnotVector& v, Vec2 from, Vec2 to);
};

struct OpenOptions;
struct Opened;
struct Reading;

/// Sews all the surfaces of a file that has trimmed ones, and converts them together.
Opened convertTrimmed(const Reading& reading, const OpenOptions& options, Stage stage);

} // namespace loftsman
