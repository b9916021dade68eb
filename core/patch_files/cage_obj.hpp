#pragma once

#include "core/document/document.hpp"
#include "core/file/output_file.hpp"
#include "core/patch_files/readers.hpp"

/// Wavefront OBJ, the polygons.
namespace loftsman {

/// Throws ParseError. The cage has the file's numbering; vertices that a repair adds come after.
Document documentOfPolygons(const Polygons& polygons, std::vector<Warning>& warnings);

/// Creases are written as OpenSubdiv's tags.
void writeCageObj(OutputFile& out, const Document& document);

} // namespace loftsman
