// PLY, as text and in either order of bytes.
#include "core/base/text.hpp"
#include "core/file/bytes.hpp"
#include "core/mesh_files/mesh_reading.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

enum class PlyType : std::uint8_t { Int8, Uint8, Int16, Uint16, Int32, Uint32, Float32, Float64 };

PlyType plyTypeOf(std::string_view word) {
    constexpr std::array<std::string_view, 16> words{
        "char", "uchar", "short", "ushort", "int",   "uint",   "float",   "double",
        "int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64"};
    const auto found = std::ranges::find(words, word) - words.begin();
    if (found == std::ssize(words))
        throw Error(inQuotes(word) + " is not a type of PLY");
    return static_cast<PlyType>(found % 8);
}

class PlyReader {
public:
    explicit PlyReader(std::string_view bytes) : whole_(bytes), rest_(bytes) {}

    MeshReading run(Stage stage) {
        atLine(
            [&] {
                return order_ && inBody_ ? 0
                                         : static_cast<std::size_t>(std::count(
                                               whole_.begin(), rest_.begin() - (inBody_ ? 0 : 1), '\n')) +
                                               1;
            },
            [&] {
                readHeader();
                inBody_ = true;
                for (const Element& element : elements_)
                    readElement(element, stage);
            });
        if (ends_.empty())
            throw Error(mesh_.points.empty()
                            ? "the file has no vertices"
                            : "this is a cloud of points without faces; make a mesh of it first");
        if (const std::uint32_t last = corners_.empty() ? 0 : std::ranges::max(corners_);
            last >= mesh_.points.size())
            throw Error(fmt::format("a face names vertex {}, and the file has {}", last,
                                    counted(mesh_.points.size(), "vertex", "vertices")));
        std::vector<std::uint32_t> colours;
        for (std::size_t first = 0; const End& end : ends_) {
            (end.strip ? addStrip : addPolygon)(mesh_, std::span(corners_).subspan(first, end.at - first));
            colours.resize(mesh_.triangles.size(), end.colour);
            first = end.at;
        }
        if (mesh_.colours.empty())
            paintTriangles(mesh_, colours);
        reading_.add(reading_.make(std::move(mesh_), ""));
        return std::move(reading_);
    }

private:
    struct Property {
        PlyType type = PlyType::Float32;
        std::optional<PlyType> count; ///< of a list
        std::size_t slot = 0;         ///< in `Values`
    };
    struct Element {
        std::string name;
        std::size_t count = 0;
        std::vector<Property> properties{};
    };
    /// Of a face or a strip, among the corners.
    struct End {
        std::uint32_t at;
        std::uint32_t colour;
        bool strip;
    };
    static constexpr std::size_t cornersSlot = 6;
    static constexpr std::array<std::string_view, 7> slots{
        "x", "y", "z", "red", "green", "blue", "vertex_indices"};

    void readHeader() {
        if (lowercase(trimmed(takeLine(rest_))) != "ply")
            throw Error("a PLY file starts with the line 'ply'");
        while (!rest_.empty()) {
            std::string_view line = takeLine(rest_);
            const std::string_view keyword = takeWord(line);
            if (keyword == "end_header")
                return;
            if (keyword == "format")
                readFormat(takeWord(line));
            else if (keyword == "element")
                addElement(line);
            else if (keyword == "property")
                addProperty(line);
        }
        throw Error("the file is cut short: it ends inside its header");
    }

    void readFormat(std::string_view word) {
        if (word == "binary_little_endian" || word == "binary_big_endian")
            order_ = word == "binary_big_endian" ? std::endian::big : std::endian::little;
        else if (word != "ascii")
            throw Error(inQuotes(word) + " is not a format of PLY");
    }

    void addElement(std::string_view line) {
        const std::string name = lowercase(takeWord(line));
        const double count = parseNumber(takeWord(line));
        requireMeshSize(count);
        if (count < 0 || count != std::floor(count))
            throw Error(fmt::format("{} is no count of elements", count));
        elements_.push_back({name, static_cast<std::size_t>(count)});
    }

    void addProperty(std::string_view line) {
        if (elements_.empty())
            throw Error("the property has no element before it");
        Property& property = elements_.back().properties.emplace_back();
        std::string_view type = takeWord(line);
        if (type == "list") {
            property.count = plyTypeOf(takeWord(line));
            type = takeWord(line);
        }
        property.type = plyTypeOf(type);
        const std::string name = lowercase(takeWord(line));
        const std::string plain =
            name == "vertex_index" ? "vertex_indices" : name.substr(name.starts_with("diffuse_") ? 8 : 0);
        property.slot = static_cast<std::size_t>(std::ranges::find(slots, plain) - slots.begin());
    }

    template <class Number>
    double takeBinary() {
        if (rest_.size() < sizeof(Number))
            throwCutShort();
        rest_.remove_prefix(sizeof(Number));
        return numberAt<Number>(rest_.data() - sizeof(Number), *order_);
    }

    double take(PlyType type) {
        if (!order_) {
            const std::string_view word = takeWord(rest_);
            if (word.empty())
                throwCutShort();
            const std::optional<double> number = toNumber(word);
            return number ? *number : (lowercase(word).ends_with("nan") ? std::nan("") : parseNumber(word));
        }
        switch (type) {
        case PlyType::Int8: return takeBinary<std::int8_t>();
        case PlyType::Uint8: return takeBinary<std::uint8_t>();
        case PlyType::Int16: return takeBinary<std::int16_t>();
        case PlyType::Uint16: return takeBinary<std::uint16_t>();
        case PlyType::Int32: return takeBinary<std::int32_t>();
        case PlyType::Uint32: return takeBinary<std::uint32_t>();
        case PlyType::Float32: return takeBinary<float>();
        default: return takeBinary<double>();
        }
    }

    [[noreturn]] static void throwCutShort() {
        throw Error("the file is cut short: it holds less than its header announces");
    }

    void readList(const Property& property, bool wanted, bool strips) {
        const double count = take(*property.count);
        if (!(count >= 0 && count <= static_cast<double>(rest_.size())))
            throwCutShort();
        for (auto k = static_cast<std::size_t>(count); k > 0; --k) {
            const double index = take(property.type);
            if (wanted && strips && index == -1)
                ends_.push_back({static_cast<std::uint32_t>(corners_.size()), none, true});
            else if (wanted && !(index >= 0 && index < none && index == std::floor(index)))
                throw Error(fmt::format("{} is not the number of a vertex", index));
            else if (wanted)
                corners_.push_back(static_cast<std::uint32_t>(index));
        }
        requireMeshSize(static_cast<double>(corners_.size()) / 3);
    }

    void readElement(const Element& element, Stage stage) {
        const auto has = [&](std::size_t slot) {
            return std::ranges::count(element.properties, slot, &Property::slot) > 0;
        };
        const bool vertices = element.name == "vertex";
        const bool strips = element.name == "tristrips";
        const bool faces = (strips || element.name == "face") && has(cornersSlot);
        const bool coloured = has(3) && has(4) && has(5);
        if (vertices && !(has(0) && has(1) && has(2)))
            throw Error("the vertices lack x, y or z");
        for (std::size_t k = 0; k < element.count && !element.properties.empty(); ++k) {
            if (k % 65536 == 0)
                stage.report(static_cast<double>(whole_.size() - rest_.size()),
                             static_cast<double>(whole_.size()));
            std::array<double, slots.size() + 1> values{};
            for (const Property& property : element.properties) {
                if (property.count)
                    readList(property, faces && property.slot == cornersSlot, strips);
                else if (property.slot < 3 || property.type >= PlyType::Float32)
                    values[property.slot] = take(property.type);
                else
                    values[property.slot] =
                        take(property.type) / (property.type == PlyType::Uint16 ? 65535 : 255);
            }
            const std::uint32_t colour = coloured ? packedColour({values[3], values[4], values[5]}) : none;
            if (faces)
                ends_.push_back({static_cast<std::uint32_t>(corners_.size()), colour, strips});
            if (vertices)
                mesh_.points.emplace_back(values[0], values[1], values[2]);
            if (vertices && (coloured || !mesh_.colours.empty()))
                mesh_.colours.resize(mesh_.points.size(), coloured ? colour : plainMeshColour);
        }
    }

    std::string_view whole_;
    std::string_view rest_;
    std::optional<std::endian> order_; ///< nothing for text
    bool inBody_ = false;
    std::vector<Element> elements_;
    TriangleMesh mesh_;
    std::vector<std::uint32_t> corners_;
    std::vector<End> ends_;
    MeshReading reading_;
};

} // namespace

MeshReading readPly(std::string_view bytes, Stage stage) {
    return PlyReader(bytes).run(stage);
}

} // namespace loftsman
