#pragma once

#include <cstddef>

/// Sizes beyond which a request is refused before memory is reserved. docs/formats.md lists them.
namespace loftsman::limits {

inline constexpr std::size_t fileBytes = std::size_t{3} << 30U;
inline constexpr std::size_t unpackedBytes = std::size_t{1} << 30U;
inline constexpr std::size_t patches = 4'000'000;
inline constexpr std::size_t points = 16 * patches;
inline constexpr std::size_t triangles = 50'000'000;
inline constexpr std::size_t displayTriangles = 20'000'000;
/// Of the meshes in a file, and the points of each.
inline constexpr std::size_t meshTriangles = 30'000'000;
inline constexpr std::size_t meshes = 10'000;
inline constexpr int degree = 30;
inline constexpr std::size_t bezierPoints = 200;
/// Of a patch that is converted to bicubics.
inline constexpr std::size_t cellsPerSide = 256;
/// Of a cage, whose every corner becomes four patches.
inline constexpr std::size_t cageCorners = 120'000;
/// The corners of one face, and the faces at one vertex.
inline constexpr std::size_t cageValence = 128;
inline constexpr std::size_t nesting = 1000;
inline constexpr std::size_t archivedRequests = 20'000'000;
inline constexpr std::size_t xmlNesting = 256;
/// Of an SVG file, counting each use of an element again.
inline constexpr std::size_t svgElements = 1'000'000;
inline constexpr std::size_t svgSegments = 1'000'000;
/// Of brackets in an expression, and of values that name values.
inline constexpr std::size_t expressionNesting = 100;
inline constexpr std::size_t values = 10'000;
/// Of all the sources in a document's recipes.
inline constexpr std::size_t sourcePatches = 4 * patches;
/// Of one `text`.
inline constexpr std::size_t letters = 2000;
/// The distance of a parallel curve, as a share of the curve's size. Its tolerance is a thousandth of the
/// distance, and must stay above rounding.
inline constexpr double leastParallelShare = 1e-6;
inline constexpr double mostParallelShare = 1e6;
/// Curvature takes a length to the sixth power, and the GPU squares floats.
inline constexpr double coordinate = 1e15;

} // namespace loftsman::limits
