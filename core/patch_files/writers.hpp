#pragma once

#include "core/file/output_file.hpp"
#include "core/surface/model.hpp"

/// One writer for each patch format. Coordinates are written with the digits that read back exactly.
namespace loftsman {

void writeBpt(OutputFile& out, const Model& model);
void writeBezierView(OutputFile& out, const Model& model);
void writeObj(OutputFile& out, const Model& model);
void writeRib(OutputFile& out, const Model& model);

/// Whether a patch has another name than the one before it.
inline bool startsGroup(const Model& model, std::size_t id) {
    return model.nameOf(id) != (id == 0 ? std::string_view() : model.nameOf(id - 1));
}

} // namespace loftsman
