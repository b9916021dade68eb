#pragma once

#include "core/analysis/crossings.hpp"
#include "core/base/progress.hpp"
#include "core/brep/brep.hpp"

namespace loftsman {

struct Patched {
    Model model;
    std::vector<std::uint32_t> faceOf; ///< for each patch
    std::vector<bool> fresh;           ///< it is of a face that has changed
};

/// Converts the faces that have changed. The others keep their patches, which are split only as far as their
/// neighbours need it. Throws a Misfit where a face cannot be converted.
Patched patchesOf(const Brep& brep, Stage stage = {});

/// Makes one face of those that have come to lie on one surface, and drops what is left of cavities and loose
/// parts that the change has swallowed.
Model finished(Patched result);

/// Where the faces that have changed cross any other, apart from where the part did so already.
std::vector<Intersection> newCrossingsOf(const Brep& brep, const Patched& result, Stage stage = {});

} // namespace loftsman
