#pragma once

#include "core/script/call.hpp"
#include "core/script/given.hpp"

/// Curves keep the dimensions that they were drawn with, until they are reshaped in another way.
namespace loftsman {

/// The number of the sketch that made the curve of an id, or `none`.
std::uint32_t sketchOf(const Document& document, std::uint32_t curveId);

/// For a command that has just drawn the selected curves.
void recordSketch(Editor& editor, const Given& given);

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
