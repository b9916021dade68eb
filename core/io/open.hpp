#pragma once

#include "core/document/document.hpp"
#include "core/io/detect.hpp"
#include "core/region/convert.hpp"

namespace loftsman {

enum class PolygonsAs : std::uint8_t { Mesh, Cage };
inline constexpr Names<PolygonsAs, 2> polygonsNames{"kind", {"mesh", "cage"}};

inline constexpr std::string_view triangleCageNote =
    "these polygons are mostly triangles, which make a lumpy cage. Opened with --as mesh, 'fit' would make a "
    "cage of quads whose surface follows them";

struct OpenOptions {
    std::optional<Format> format;              ///< overrides detection
    double tolerance = 0;                      ///< for patches that are not bicubic; 0 for the default
    double degrees = defaultConversionDegrees; ///< between the normals of trimmed faces and of their patches
    double patience =
        0; ///< the seconds for which Open CASCADE may get no further; 0 for 30, and 10 more a megabyte
    /// In which, or below which, a STEP assembly's other files are. openModel() takes the file's own; without
    /// one, none is read.
    std::filesystem::path folder;
    /// For an OBJ file. By default they are a cage, unless they are too many for one.
    std::optional<PolygonsAs> polygons;
};

struct Opened {
    Document document;
    Format format = Format::Loft;
    std::vector<std::string> warnings; ///< each with file and line
    std::size_t approximated = 0;      ///< how many of the file's patches were not bicubic
    double conversionError = 0;
    /// Of trimmed faces: how many there were, and the rest as in Fidelity.
    std::size_t convertedFaces = 0;
    double conversionDegrees = 0;
    double widestGap = 0;
    std::size_t strainedPatches = 0;
    bool mostlyTriangles = false; ///< of polygons that have become a cage without being asked to

    /// A sentence about those; empty if there were none.
    [[nodiscard]] std::string conversionNote() const;
};

/// Reads a model from the bytes of a file. An error reads "name:line: cause".
Opened openBytes(std::string bytes, const std::string& name, const OpenOptions& options = {},
                 Stage stage = {});

/// Opens a file, or the built-in "teapot" where no such file exists.
Opened openModel(const std::filesystem::path& path, const OpenOptions& options = {}, Stage stage = {});

/// Whether its polygons are mostly triangles, and yet few enough to open as a cage.
bool isSmallObjOfTriangles(const std::filesystem::path& path);

/// The Utah Teapot, with its parts named.
Model teapot();

} // namespace loftsman
