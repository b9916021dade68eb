#include "core/io/open.hpp"

#include "core/base/embedded.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/body/true_face.hpp"
#include "core/file/picture_file.hpp"
#include "core/file/wrapping.hpp"
#include "core/io/cad_file.hpp"
#include "core/loft/loft.hpp"
#include "core/mesh_files/mesh_reading.hpp"
#include "core/patch_files/cage_obj.hpp"
#include "core/svg/svg.hpp"

namespace loftsman {
namespace {

std::string located(const std::string& name, std::size_t line, std::string_view cause) {
    return line == 0 ? fmt::format("{}: {}", name, cause) : fmt::format("{}:{}: {}", name, line, cause);
}

template <class Work>
Opened naming(const std::string& name, const Work& work) {
    Opened opened;
    try {
        atLine([] { return std::size_t{0}; }, [&] { opened = work(); });
    } catch (const ParseError& error) {
        throw Error(located(name, error.line, error.what()));
    }
    return opened;
}

Opened withFaces(Opened opened, const std::string& name) {
    for (std::string& warning : opened.warnings)
        warning = located(name, 0, warning);
    // A part is shown by its faces, and its net would hide them.
    opened.document.display.net = opened.convertedFaces == 0;
    return opened;
}

/// The cells of a patch that was no bicubic are one face, on that patch.
void keepTrueSurfaces(Conversion& conversion, const PatchList& list) {
    Model& model = conversion.model;
    for (PatchId id = 0; id < model.size() && conversion.approximated > 0; ++id) {
        const std::uint32_t origin = conversion.origins[id];
        if (const RationalPatch* patch = list.entry(origin).inexact;
            patch == nullptr ||
            std::ranges::any_of(patch->points, [](const Vec4& point) { return !(point.w > 0); }) ||
            std::min(patch->columns, patch->rows) < 2)
            continue;
        if (id > 0 && conversion.origins[id - 1] == origin)
            model.faces[id].support = model.faces[id - 1].support;
        else
            model.faces[id].support = model.addSupport(
                {std::make_shared<const TrueFace>(TrueFace{{{1, origin}}}),
                 trueSurface(netOfPatch(*list.entry(origin).inexact)), nullptr, conversion.error});
    }
}

Opened readDrawing(std::string_view text, const std::string& name, Stage stage) {
    std::vector<Warning> warnings;
    Opened opened{
        {.curves = outlinesOf(readSvgShapes(text, warnings, stage), warnings), .unit = Unit::Millimetre},
        Format::Svg};
    if (opened.document.curves.empty())
        throw ParseError(0, "the drawing has no outlines" +
                                (warnings.empty() ? "" : " (" + warnings.front().cause + ")"));
    for (const Warning& warning : warnings)
        opened.warnings.push_back(located(name, warning.line, warning.cause));
    opened.document.camera.look(ViewPreset::Top);
    return opened;
}

Opened withMeshes(MeshReading reading, Format format, const std::string& name) {
    if (reading.meshes.empty())
        throw ParseError(0, "the file has no triangles" +
                                (reading.warnings.empty() ? "" : " (" + reading.warnings.front() + ")"));
    Opened opened{{.unit = reading.unit}, format};
    const std::filesystem::path file = std::filesystem::path(name).filename();
    for (ReferenceMesh& mesh : reading.meshes) {
        mesh.file = asUtf8(file.string());
        mesh.name = mesh.name.empty() ? asUtf8(file.stem().string()) : mesh.name;
        addMesh(opened.document.meshes, std::move(mesh));
    }
    for (const std::string& warning : reading.warnings)
        opened.warnings.push_back(located(name, 0, warning));
    return opened;
}

/// Those formats of meshes that may be binary.
std::optional<Opened> readMeshBytes(std::string_view bytes, const std::string& name,
                                    std::optional<Format> format, Stage stage) {
    const auto is = [&](Format own, bool looksSo) { return format ? format == own : looksSo; };
    if (is(Format::Glb, bytes.starts_with("glTF")))
        return withMeshes(readGlb(bytes, stage), Format::Glb, name);
    if (is(Format::ThreeMf,
           looksLikeThreeMf(bytes) || (bytes.starts_with("PK") && extensionOf(name) == ".3mf")))
        return withMeshes(readThreeMf(bytes, stage), Format::ThreeMf, name);
    if (is(Format::Ply, bytes.starts_with("ply") && bytes.find_first_of(" \t\r\n") == 3))
        return withMeshes(readPly(bytes, stage), Format::Ply, name);
    if (is(Format::Stl, true) && looksLikeBinaryStl(bytes, format || extensionOf(name) == ".stl"))
        return withMeshes(readBinaryStl(bytes, stage), Format::Stl, name);
    return std::nullopt;
}

Opened readPlain(std::string bytes, const std::string& name, const OpenOptions& options, Stage stage) {
    std::string text = decodeText(std::move(bytes));
    if (trimmed(text).empty())
        throw ParseError(1, "the file is empty");
    const std::optional<Format> format = options.format ? options.format : detectByKeywords(text);
    if (format == Format::Loft) {
        Opened opened{readLoft(text, stage), Format::Loft, {}};
        opened.warnings = findPictures(opened.document.pictures, std::filesystem::path(name).parent_path());
        return opened;
    }
    if (format == Format::Step || format == Format::Iges)
        return withFaces(readCad(text, *format, options, stage), name);
    if (format == Format::Svg)
        return readDrawing(text, name, stage);
    if (format == Format::Stl)
        return withMeshes(readTextStl(text, stage), *format, name);
    const ObjCensus census = format == Format::Obj ? censusOfObj(text) : ObjCensus();
    if (census.faces > 0 && (options.polygons ? options.polygons == PolygonsAs::Mesh
                                              : !census.surfaces && census.corners > limits::cageCorners))
        return withMeshes(readObjMesh(text, stage), *format, name);
    const Stage parsing = stage.part(0, 0.7);
    const Detected found = format == Format::Obj ? Detected{*format, readObj(text, parsing)}
                           : format == Format::Rib
                               ? Detected{*format, readRib(text, parsing)}
                               : readNumbers(NumberFile(text, parsing), format, extensionOf(name));
    std::vector<Warning> warnings = found.reading.warnings;
    const bool polygons = !found.reading.polygons.faces.empty();
    if (found.reading.patches.size() == 0 && found.reading.trimmed.empty() && !polygons) {
        const auto lines = static_cast<std::size_t>(std::count(text.begin(), text.end() - 1, '\n')) + 1;
        throw ParseError(lines, "the file ends without any four-sided patch" +
                                    (warnings.empty() ? "" : " (" + warnings.front().cause + ")"));
    }
    text = std::string();
    Opened opened;
    if (polygons) {
        opened.document = documentOfPolygons(found.reading.polygons, warnings);
        opened.mostlyTriangles = !options.polygons && 2 * census.triangles > census.faces;
    } else if (found.reading.trimmed.empty()) {
        Conversion conversion = found.reading.patches.finish(options.tolerance, stage.part(0.7, 1));
        keepTrueSurfaces(conversion, found.reading.patches);
        opened = {{std::move(conversion.model)}, {}, {}, conversion.approximated, conversion.error};
    } else {
        opened = withFaces(convertTrimmed(found.reading, options, stage.part(0.7, 1)), name);
    }
    opened.format = found.format;
    for (const Warning& warning : warnings)
        opened.warnings.push_back(located(name, warning.line, warning.cause));
    return opened;
}

Opened read(std::string bytes, const std::string& name, const OpenOptions& options, Stage stage) {
    bytes = unpacked(std::move(bytes), stage.part(0, 0.05));
    if (std::optional<Opened> opened = readMeshBytes(bytes, name, options.format, stage.part(0.05, 1)))
        return std::move(*opened);
    if (!options.format)
        refuseForeign(bytes, "");
    try {
        return readPlain(std::move(bytes), name, options, stage.part(0.05, 1));
    } catch (const ParseError&) {
        // The contents decide what a file is, so its extension only explains a failure.
        if (!options.format)
            refuseForeign("", extensionOf(name));
        throw;
    }
}

} // namespace

std::string Opened::conversionNote() const {
    if (convertedFaces > 0) {
        const std::string unit = document.unit ? withUnit(" units", document.unit) : "";
        std::string note = fmt::format(
            "converted {} to {}, within {:.2g}{} and {:.2g} degrees", counted(convertedFaces, "face"),
            counted(document.model.size(), "patch", "patches"), conversionError, unit, conversionDegrees);
        if (strainedPatches > 0)
            note += fmt::format("; {} more, at singular points or closing the file's gaps of up to {:.2g}{}",
                                counted(strainedPatches, "patch tilts", "patches tilt"), widestGap, unit);
        return note;
    }
    if (approximated == 0)
        return {};
    return fmt::format("converted {} of higher degree or with weights to bicubics, within {:.2g}",
                       counted(approximated, "patch", "patches"), conversionError);
}

Opened openBytes(std::string bytes, const std::string& name, const OpenOptions& options, Stage stage) {
    return naming(name, [&] { return read(std::move(bytes), name, options, stage); });
}

Opened openModel(const std::filesystem::path& path, const OpenOptions& options, Stage stage) {
    std::error_code ignored;
    if (path == "teapot" && !std::filesystem::is_regular_file(path, ignored))
        return {{teapot()}, Format::Bpt, {}};
    OpenOptions placed = options;
    if (placed.folder.empty() && std::filesystem::is_regular_file(path, ignored))
        placed.folder = std::filesystem::absolute(path, ignored).parent_path();
    return naming(path.string(), [&] {
        return read(readFile(path, stage.part(0, 0.1)), path.string(), placed, stage.part(0.1, 1));
    });
}

bool isSmallObjOfTriangles(const std::filesystem::path& path) {
    if (extensionOf(path) != ".obj" || !std::filesystem::is_regular_file(path))
        return false;
    const ObjCensus census = censusOfObj(readFile(path));
    return !census.surfaces && census.corners <= limits::cageCorners && 2 * census.triangles > census.faces;
}

Model teapot() {
    Model model;
    for (const EmbeddedFile& file : embeddedAssets()) {
        if (file.name == "teapot.bpt")
            model = openBytes(std::string(file.contents), "teapot").document.model;
    }
    for (std::size_t id = 0; id < model.size(); ++id) {
        constexpr std::array<const char*, 8> byFours{"Body",  "Body", "Body", "Handle",
                                                     "Spout", "Lid",  "Lid",  "Body"};
        model.faces[id].name = model.nameIndex(byFours.at(id / 4));
    }
    return model;
}

} // namespace loftsman
