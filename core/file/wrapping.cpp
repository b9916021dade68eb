#include "core/file/wrapping.hpp"

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/file/source.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

namespace loftsman {
namespace {

/// zlib's codes for a window of the largest size, with gzip's header or with none.
constexpr int gzipStream = 16 + MAX_WBITS;
constexpr int bareStream = -MAX_WBITS;
constexpr std::string_view gzipMagic = "\x1F\x8B";
constexpr std::string_view zipMagic = "PK\x03\x04";

std::string inflated(std::string_view packed, int kind, Stage stage) {
    z_stream stream{};
    if (inflateInit2(&stream, kind) != Z_OK)
        throw std::bad_alloc();
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> owner(&stream, inflateEnd);
    // zlib does not write to its input.
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
    stream.avail_in = static_cast<uInt>(std::min(packed.size(), limits::fileBytes));
    std::string bytes;
    std::array<char, 1U << 16U> block{};
    for (int status = Z_OK; status != Z_STREAM_END;) {
        stream.next_out = reinterpret_cast<Bytef*>(block.data());
        stream.avail_out = block.size();
        status = inflate(&stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END)
            throw ParseError(0, status == Z_BUF_ERROR ? "the compressed file is cut short"
                                                      : "the compressed file is damaged");
        bytes.append(block.data(), block.size() - stream.avail_out);
        if (bytes.size() > limits::unpackedBytes)
            throw ParseError(0, fmt::format("unpacked, the file is larger than the limit of {} GiB",
                                            limits::unpackedBytes >> 30U));
        const std::size_t done = packed.size() - stream.avail_in;
        stage.report(static_cast<double>(done), static_cast<double>(packed.size()));
        // A gzip file may be several, end to end.
        if (status == Z_STREAM_END && kind == gzipStream && packed.substr(done).starts_with(gzipMagic))
            status = inflateReset(&stream);
    }
    return bytes;
}

struct ForeignFormat {
    std::string_view magic;      ///< at the start; empty if only the extension tells
    std::string_view extensions; ///< each followed by a space
    std::string_view name;
    std::string_view instead;
};

constexpr std::string_view solids = "STEP";
constexpr std::string_view drawings = "SVG";
constexpr std::string_view either = "SVG for a drawing, or STEP for solids";
constexpr std::string_view cages = "OBJ, for a cage";

constexpr std::array<ForeignFormat, 21> foreignFormats{{
    {"3D Geometry File Format", ".3dm ", "a Rhino 3dm file", solids},
    {"AutoCAD Binary DXF", ".dxf ", "a DXF file", either},
    {"AC10", ".dwg ", "a DWG file", either},
    {"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", ".x_t .x_b .xmt_txt .xmt_bin ", "a Parasolid file", solids},
    {"ACIS BinaryFile", ".sat .sab ", "an ACIS file", solids},
    {"", ".sldprt .sldasm ", "a SolidWorks file", solids},
    {"", ".ipt .iam ", "an Inventor file", solids},
    {"V5_CFV2", ".catpart .catproduct ", "a CATIA file", solids},
    {"#UGC:", ".prt .asm .par ", "a Creo, NX or Solid Edge file", solids},
    {"", ".f3d .f3z ", "a Fusion file", solids},
    {"", ".fcstd ", "a FreeCAD file", solids},
    {"", ".plasticity ", "a Plasticity file", solids},
    {"DBRep_DrawableShape", ".brep ", "an Open CASCADE BREP file", solids},
    {"", ".jt ", "a JT file", solids},
    {"", ".skp ", "a SketchUp file", cages},
    {"BLENDER", ".blend ", "a Blender file", cages},
    {"Kaydara FBX", ".fbx ", "an FBX file", cages},
    {"PXR-USDC", ".usd .usda .usdc .usdz ", "a USD file", cages},
    {"", ".dae .3ds .max .c4d .ma .mb ", "a scene of an animation program", cages},
    {"%PDF-", ".pdf .ai ", "a PDF or Illustrator file", drawings},
    {"%!PS", ".eps .ps .cdr ", "a PostScript or CorelDRAW file", drawings},
}};

/// DXF as text is pairs of lines, and its first group that is no comment opens a section.
bool looksLikeDxf(std::string_view text) {
    std::string_view code = trimmed(takeLine(text));
    for (; code == "999"; code = trimmed(takeLine(text)))
        takeLine(text);
    return code == "0" && trimmed(takeLine(text)) == "SECTION";
}

} // namespace

std::string unpacked(std::string bytes, Stage stage) {
    if (bytes.starts_with(gzipMagic))
        return inflated(bytes, gzipStream, stage);
    // The header of a zip's first entry has the method at 8, and the lengths of its name and extras at 26
    // and 28.
    constexpr std::size_t header = 30;
    if (!bytes.starts_with(zipMagic) || bytes.size() < header)
        return bytes;
    const auto wordAt = [&](std::size_t at) -> std::size_t {
        return static_cast<unsigned char>(bytes[at]) + 256U * static_cast<unsigned char>(bytes[at + 1]);
    };
    const std::string name = lowercase(bytes.substr(header, wordAt(26)));
    const std::size_t start = std::min(header + wordAt(26) + wordAt(28), bytes.size());
    if (wordAt(8) != Z_DEFLATED ||
        !(name.ends_with(".stp") || name.ends_with(".step") || name.ends_with(".p21")))
        return bytes;
    return inflated(std::string_view(bytes).substr(start), bareStream, stage);
}

std::string gzipped(std::string_view bytes) {
    constexpr int usualMemory = 8;
    z_stream stream{};
    if (bytes.size() > limits::unpackedBytes)
        throw Error(
            fmt::format("this would take more than {} GiB to read back", limits::unpackedBytes >> 30U));
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzipStream, usualMemory,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        throw std::bad_alloc();
    std::string packed(deflateBound(&stream, static_cast<uLong>(bytes.size())), 0);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream.avail_in = static_cast<uInt>(bytes.size());
    stream.next_out = reinterpret_cast<Bytef*>(packed.data());
    stream.avail_out = static_cast<uInt>(packed.size());
    deflate(&stream, Z_FINISH);
    packed.resize(stream.total_out);
    deflateEnd(&stream);
    return packed;
}

void refuseForeign(std::string_view bytes, std::string_view extension) {
    const std::string listed = std::string(looksLikeDxf(bytes.substr(0, 4096)) ? ".dxf" : extension) + " ";
    for (const ForeignFormat& format : foreignFormats) {
        if ((!format.magic.empty() && bytes.starts_with(format.magic)) ||
            (listed.size() > 2 && format.extensions.find(listed) != std::string_view::npos))
            throw ParseError(0, fmt::format("this is {}, which Loftsman does not read: export it as {}",
                                            format.name, format.instead));
    }
}

} // namespace loftsman
