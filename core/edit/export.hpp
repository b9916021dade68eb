#pragma once

#include "core/mesh_files/mesh_file.hpp"
#include "core/surface/shape.hpp"

#include <functional>

namespace loftsman {

class Editor;

struct ExportOptions {
    int level = 0;            ///< segments along each side; 0 to go by the tolerance
    double tolerance = 0;     ///< 0 for the default
    double angleDegrees = 0;  ///< 0 for no limit
    bool yUp = false;         ///< the model's up axis, for GLB
    std::optional<Unit> unit; ///< the model's; with one, GLB is written in metres, and 3MF in that unit
};

struct ExportReport {
    std::size_t vertices = 0;
    std::size_t triangles = 0;
    bool closed = false;
    double errorBound = 0; ///< of the mesh as the file holds it
    double milliseconds = 0;
    std::vector<std::string> warnings;

    [[nodiscard]] std::string summary() const;
};

/// Stands in for the CPU's tessellation. It is given the options with the tolerance that the mesh must keep.
using Tessellate = std::function<BoundedMesh(const ExportOptions&)>;

/// Tessellates, orients each part and writes the mesh file. The tolerance covers the file's own rounding too.
ExportReport exportMesh(const std::filesystem::path& path, const Model& model, const Topology& topology,
                        ExportOptions options, Stage stage = {}, const Tessellate& tessellate = {});

/// The same for a document, without its ghosts.
ExportReport exportMesh(const std::filesystem::path& path, const Editor& editor, const ExportOptions& options,
                        Stage stage = {});

} // namespace loftsman
