#pragma once

#include "core/geometry/true_surface.hpp"

/// Curves and surfaces as a word and a list of numbers, for files. docs/formats.md has the layouts.
namespace loftsman {

struct StoredGeometry {
    std::string kind;
    std::vector<double> numbers;
    bool operator==(const StoredGeometry&) const = default;
};

StoredGeometry stored(const TrueCurve& curve);
StoredGeometry stored(const TrueSurface& surface);

/// These throw, naming the cause, unless the numbers make such a thing.
TrueCurve restoredCurve(const StoredGeometry& geometry);
std::shared_ptr<const TrueSurface> restoredSurface(const StoredGeometry& geometry);

} // namespace loftsman
