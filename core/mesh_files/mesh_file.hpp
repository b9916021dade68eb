#pragma once

#include "core/base/units.hpp"
#include "core/file/output_file.hpp"
#include "core/mesh/mesh.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {

enum class MeshFormat : std::uint8_t { Obj, Stl, Ply, Glb, ThreeMf };
inline constexpr Names<MeshFormat, 5> meshExtensions{"kind of mesh file",
                                                     {".obj", ".stl", ".ply", ".glb", ".3mf"}};

/// How far writing may move a vertex: STL and GLB hold single precision.
double storageError(MeshFormat format, const Box& bounds);

/// A mesh with the model that it came from, which names its groups.
struct MeshSource {
    const Mesh& mesh;
    const Model& model;
    const Topology& topology;
    bool yUp = false; ///< the model already stands as glTF wants it
    std::optional<Unit> unit;
};

/// Writes the format that the extension names.
void saveMesh(const std::filesystem::path& path, const MeshSource& source, Stage stage = {});

/// One node for each part, with a primitive for each of its colours; Y up, and in metres if there is a unit.
void writeGlb(OutputFile& out, const MeshSource& source);

/// One object for each part and its cavities, with its name and its colours, in the model's unit.
void write3mf(OutputFile& out, const MeshSource& source);

} // namespace loftsman
