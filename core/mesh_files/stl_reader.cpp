// STL, binary and as text. Its normals are passed over, since the order of the corners says the same.
#include "core/base/text.hpp"
#include "core/file/bytes.hpp"
#include "core/mesh_files/mesh_reading.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

constexpr std::size_t stlHeader = 84;
constexpr std::size_t stlFacet = 50;

std::size_t announcedFacets(std::string_view bytes) {
    return numberAt<std::uint32_t>(bytes.data() + stlHeader - 4);
}

/// Materialise's files name a colour in the header, and clear the top bit of a facet that has its own, with
/// red in the lowest five. VisCAM's set that bit, and have blue there.
std::uint32_t colourOfFacet(unsigned word, std::string_view header) {
    const Vec3 own = Vec3(word & 31U, word >> 5U & 31U, word >> 10U & 31U) / 31.0;
    const std::size_t at = header.find("COLOR=");
    if (at == std::string_view::npos || at + 9 > header.size())
        return word >> 15U != 0 ? packedColour({own.z, own.y, own.x}) : none;
    return word >> 15U == 0 ? packedColour(own)
                            : numberAt<std::uint32_t>(header.data() + at + 5, std::endian::big) & 0xFFFFFFU;
}

} // namespace

bool looksLikeBinaryStl(std::string_view bytes, bool named) {
    if (bytes.size() < stlHeader)
        return false;
    // Text has no zero where the count has its highest byte, and UTF-16 has one in every other.
    const bool wide = bytes[stlHeader - 1] == 0 && bytes[1] == 0 && bytes[0] != 0 && bytes[2] != 0;
    const std::size_t needed = stlHeader + stlFacet * announcedFacets(bytes);
    return needed == bytes.size() ||
           (!wide && !bytes.starts_with("\xFF\xFE") && (named || bytes.starts_with("solid")) &&
            bytes.substr(stlHeader - 4, 500).find('\0') != std::string_view::npos);
}

MeshReading readBinaryStl(std::string_view bytes, Stage stage) {
    MeshReading reading;
    const std::size_t present = (bytes.size() - stlHeader) / stlFacet;
    // Programs that write as they go may leave the count at 0.
    const std::size_t count = announcedFacets(bytes) == 0 ? present : announcedFacets(bytes);
    if (count > present)
        throw Error(fmt::format("the file is cut short: it announces {}, and holds {}",
                                counted(count, "triangle"), present));
    requireMeshSize(static_cast<double>(count));
    if (count < present)
        reading.warnings.push_back(fmt::format("skipped {} after the last triangle",
                                               counted(bytes.size() - stlHeader - stlFacet * count, "byte")));
    TriangleMesh mesh{std::vector<Vec3>(3 * count), std::vector<Triple>(count)};
    for (std::uint32_t t = 0; t < count; ++t) {
        if (t % 65536 == 0)
            stage.report(t, 2 * static_cast<double>(count));
        const char* facet = bytes.data() + stlHeader + stlFacet * t;
        for (std::size_t k = 0; k < 9; ++k)
            mesh.points[3 * std::size_t{t} + k / 3][static_cast<int>(k % 3)] =
                numberAt<float>(facet + 12 + 4 * k);
        mesh.triangles[t] = {3 * t, 3 * t + 1, 3 * t + 2};
        if (const std::uint32_t colour =
                colourOfFacet(numberAt<std::uint16_t>(facet + 48), bytes.substr(0, stlHeader - 4));
            colour != none) {
            mesh.colours.resize(3 * count, plainMeshColour);
            std::fill_n(mesh.colours.begin() + 3L * t, 3, colour);
        }
    }
    reading.add(reading.make(std::move(mesh), ""));
    return reading;
}

MeshReading readTextStl(std::string_view text, Stage stage) {
    MeshReading reading;
    const std::string_view whole = text;
    TriangleMesh mesh;
    std::string_view name;
    std::vector<std::uint32_t> corners;
    const auto coordinate = [&] {
        std::string word(takeWord(text));
        if (word.empty())
            throw Error("the file is cut short: it ends inside a vertex");
        std::ranges::replace(word, ',', '.');
        return parseNumber(word);
    };
    atLine(
        [&] { return static_cast<std::size_t>(std::count(whole.begin(), text.begin(), '\n')) + 1; },
        [&] {
            for (std::string word = lowercase(takeWord(text)); !word.empty();
                 word = lowercase(takeWord(text))) {
                if (word == "vertex") {
                    corners.push_back(static_cast<std::uint32_t>(mesh.points.size()));
                    mesh.points.push_back({coordinate(), coordinate(), coordinate()});
                } else if (word == "endloop" || (word == "endfacet" && !corners.empty())) {
                    if (corners.size() < 3)
                        throw Error("the facet has fewer than three vertices");
                    addPolygon(mesh, corners);
                    corners.clear();
                    if (mesh.triangles.size() % 16384 == 0)
                        stage.report(static_cast<double>(whole.size() - text.size()),
                                     static_cast<double>(whole.size()));
                } else if (word == "normal") {
                    for (int k = 0; k < 3 && !trimmed(text.substr(0, 40)).starts_with("outer"); ++k)
                        takeWord(text);
                } else if ((word == "solid" || word == "endsolid") && corners.empty()) {
                    reading.add(reading.make(std::exchange(mesh, {}), name));
                    name =
                        text.substr(0, std::min(text.find('\n'), text.substr(0, 1000).find(" facet normal")));
                    text.remove_prefix(name.size());
                } else if (word == "color") {
                    takeLine(text);
                } else if (word != "facet" && word != "outer" && word != "loop" && word != "endfacet" &&
                           word != "end") {
                    throw Error(trimmed(text).empty() ? "the file is cut short: it ends inside a facet"
                                                      : inQuotes(word) + " is out of place in an STL file");
                }
            }
            if (!corners.empty())
                throw Error("the file is cut short: it ends inside a facet");
        });
    if (!mesh.triangles.empty())
        reading.warnings.emplace_back("the file ends without endsolid, and may be cut short");
    reading.add(reading.make(std::move(mesh), name));
    return reading;
}

} // namespace loftsman
