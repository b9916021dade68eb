// The polygons of a Wavefront OBJ file as meshes, one for each of its objects.
#include "core/base/text.hpp"
#include "core/mesh_files/mesh_reading.hpp"

#include <fmt/core.h>

namespace loftsman {
namespace {

/// Without its comment. Lines that are continued are joined in `joined`.
std::string_view takeStatement(std::string_view& text, std::string& joined) {
    joined.clear();
    for (;;) {
        std::string_view line = takeLine(text);
        line = trimmed(line.substr(0, line.find('#')));
        if (!line.ends_with('\\'))
            return joined.empty() ? line : joined.append(line);
        joined.append(line).back() = ' ';
    }
}

class ObjMeshReader {
public:
    void read(std::string_view statement) {
        const std::string_view keyword = takeWord(statement);
        if (keyword == "v") {
            readVertex(statement);
        } else if (keyword == "f" || keyword == "fo") {
            readFace(statement);
        } else if (keyword == "o") {
            endObject();
            name_ = unescapeName(trimmed(statement));
        }
    }

    MeshReading finish() {
        endObject();
        return std::move(reading_);
    }

private:
    void readVertex(std::string_view words) {
        std::array<double, 6> numbers{};
        std::size_t count = 0;
        for (std::string_view word = takeWord(words); !word.empty() && count < numbers.size();
             word = takeWord(words)) {
            std::optional<double> number = toNumber(word);
            if (!number) {
                std::string plain(word);
                std::ranges::replace(plain, ',', '.');
                number = lowercase(word).ends_with("nan") ? std::nan("") : parseNumber(plain);
            }
            numbers[count++] = *number;
        }
        if (count < 3)
            throw Error("the 'v' statement ends too soon");
        all_.points.emplace_back(numbers[0], numbers[1], numbers[2]);
        requireMeshSize(static_cast<double>(all_.points.size()));
        // Six numbers are a position and a colour, which some programs count to 255.
        const Vec3 colour(numbers[3], numbers[4], numbers[5]);
        if (count == 6 || !all_.colours.empty()) {
            all_.colours.resize(all_.points.size(), plainMeshColour);
            all_.colours.back() = count < 6
                                      ? plainMeshColour
                                      : packedColour(largestMagnitude(colour) > 1 ? colour / 255.0 : colour);
        }
    }

    void readFace(std::string_view words) {
        corners_.clear();
        const auto count = static_cast<double>(all_.points.size());
        for (std::string_view word = takeWord(words); !word.empty(); word = takeWord(words)) {
            const double index = parseNumber(word.substr(0, word.find('/')));
            if (index == 0 || std::abs(index) > count || index != std::floor(index))
                throw Error(fmt::format("the vertex index {} is out of range: {} come before it", index,
                                        counted(all_.points.size(), "vertex", "vertices")));
            corners_.push_back(static_cast<std::uint32_t>(index < 0 ? count + index : index - 1));
        }
        if (corners_.size() < 3)
            throw Error("the 'f' statement ends too soon");
        addPolygon(all_, corners_);
    }

    void endObject() {
        TriangleMesh own{{}, std::exchange(all_.triangles, {})};
        numbers_.resize(all_.points.size(), none);
        std::vector<std::uint32_t> taken;
        for (Triple& triangle : own.triangles) {
            for (std::uint32_t& v : triangle) {
                if (numbers_[v] == none) {
                    numbers_[taken.emplace_back(v)] = static_cast<std::uint32_t>(own.points.size());
                    own.points.push_back(all_.points[v]);
                }
                v = numbers_[v];
            }
        }
        for (const std::uint32_t v : taken) {
            numbers_[v] = none;
            if (!all_.colours.empty())
                own.colours.push_back(all_.colours[v]);
        }
        reading_.add(reading_.make(std::move(own), name_));
    }

    TriangleMesh all_; ///< the points of the whole file, and the triangles of this object
    std::vector<std::uint32_t> numbers_;
    std::vector<std::uint32_t> corners_;
    std::string name_;
    MeshReading reading_;
};

} // namespace

ObjCensus censusOfObj(std::string_view text) {
    ObjCensus census;
    for (std::string joined; !text.empty();) {
        std::string_view statement = takeStatement(text, joined);
        const std::string keyword = lowercase(takeWord(statement));
        census.surfaces = census.surfaces || keyword == "surf";
        if (keyword != "f" && keyword != "fo")
            continue;
        std::size_t corners = 0;
        while (!takeWord(statement).empty())
            ++corners;
        ++census.faces;
        census.triangles += corners == 3 ? 1 : 0;
        census.corners += corners;
    }
    return census;
}

MeshReading readObjMesh(std::string_view text, Stage stage) {
    ObjMeshReader reader;
    const std::string_view whole = text;
    std::string joined;
    for (std::size_t count = 0; !text.empty(); ++count) {
        if (count % 16384 == 0)
            stage.report(static_cast<double>(whole.size() - text.size()), static_cast<double>(whole.size()));
        atLine(
            [&, start = text.begin()] {
                return static_cast<std::size_t>(std::count(whole.begin(), start, '\n')) + 1;
            },
            [&] { reader.read(takeStatement(text, joined)); });
    }
    return reader.finish();
}

} // namespace loftsman
