#pragma once

#include "core/geometry/affine.hpp"
#include "core/script/call.hpp"
#include "core/script/given.hpp"

/// Curves keep the dimensions that they were drawn with, until they are reshaped in another way.
namespace loftsman {

/// The number of the sketch that made the curve of an id, or `none`.
std::uint32_t sketchOf(const Document& document, std::uint32_t curveId);

/// For a command that has just drawn the selected curves from number `first` on, from the curves with some
/// numbers and the recipes with some ids.
void recordSketch(Editor& editor, const Given& given, std::size_t first = 0,
                  std::span<const std::uint32_t> inputs = {}, std::vector<std::uint32_t> parts = {});

/// Moves its points by a rigid motion, after which its plane has that normal.
void turnSketch(Sketch& sketch, const Affine& map, const Vec3& normal);

/// Puts a sketch in place of the one of that number, and draws its curves again. If they are more or fewer,
/// the recipes that had them all get the new ones.
void redrawSketch(Editor& editor, std::uint32_t index, Sketch sketch);

/// Gives copies of curves the sketches of their originals. Both are numbers of curves.
void copySketches(Document& document, std::span<const std::uint32_t> originals,
                  std::span<const std::uint32_t> copies);

/// After a command, given how things were before it: a sketch whose curves have all moved alike moves too,
/// and one whose curves have changed in any other way is dropped.
void reconcileSketches(Call& call, const std::vector<Sketch>& sketches, const std::vector<Curve>& curves);

} // namespace loftsman
