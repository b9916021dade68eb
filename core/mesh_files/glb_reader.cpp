// After the glTF 2.0 specification. Nothing outside the file is read, and no picture is decoded.
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/file/bytes.hpp"
#include "core/mesh_files/mesh_reading.hpp"

#include <glm/gtc/quaternion.hpp>
#include <tiny_gltf.h>

#include <numeric>

namespace loftsman {
namespace {

template <class Item>
const Item& itemOf(const std::vector<Item>& items, int index, const char* what) {
    if (index < 0 || static_cast<std::size_t>(index) >= items.size())
        throw Error(fmt::format("the file names {} {}, which it does not have", what, index));
    return items[static_cast<std::size_t>(index)];
}

/// glTF has its colours in linear light.
std::uint32_t packedFromLinear(Vec3 colour) {
    for (int k = 0; k < 3; ++k)
        colour[k] = colour[k] <= 0.0031308 ? 12.92 * colour[k] : 1.055 * std::pow(colour[k], 1 / 2.4) - 0.055;
    return packedColour(colour);
}

Affine placementOfNode(const tinygltf::Node& node) {
    const auto vectorAt = [](const std::vector<double>& numbers, std::size_t first) {
        return Vec3(numbers[first], numbers[first + 1], numbers[first + 2]);
    };
    if (node.matrix.size() == 16)
        return {glm::dmat3(vectorAt(node.matrix, 0), vectorAt(node.matrix, 4), vectorAt(node.matrix, 8)),
                vectorAt(node.matrix, 12)};
    Affine map = Affine::scaling(node.scale.size() == 3 ? vectorAt(node.scale, 0) : Vec3(1));
    if (node.rotation.size() == 4)
        map.linear =
            glm::mat3_cast(glm::normalize(glm::dquat(node.rotation[3], vectorAt(node.rotation, 0)))) *
            map.linear;
    map.shift = node.translation.size() == 3 ? vectorAt(node.translation, 0) : Vec3(0);
    return map;
}

/// The library would follow the nesting on the stack, and read beyond a chunk that says it is longer than it
/// is.
void requireWholeChunks(std::string_view bytes) {
    constexpr std::size_t header = 12;
    if (bytes.size() < header + 8 || numberAt<std::uint32_t>(bytes.data() + 8) > bytes.size())
        throw Error("the file is cut short: it holds less than its header announces");
    if (const auto version = numberAt<std::uint32_t>(bytes.data() + 4); version != 2)
        throw Error(fmt::format("this is version {} of glTF, and Loftsman reads version 2", version));
    const std::size_t size = numberAt<std::uint32_t>(bytes.data() + 8);
    for (std::size_t at = header; at == header || at < size;
         at += 8 + std::size_t{numberAt<std::uint32_t>(bytes.data() + at)}) {
        if (at + 8 > size || numberAt<std::uint32_t>(bytes.data() + at) > size - at - 8)
            throw Error("the file is damaged: a chunk reaches beyond its end");
    }
    const std::string_view json = bytes.substr(header + 8, numberAt<std::uint32_t>(bytes.data() + header));
    if (json.find("KHR_draco_mesh_compression") != std::string_view::npos ||
        json.find("_meshopt_compression") != std::string_view::npos)
        throw Error("its meshes are compressed with Draco or meshopt, which Loftsman does not read: export "
                    "it without that");
    std::ptrdiff_t depth = 0;
    bool quoted = false;
    for (std::size_t at = 0; at < json.size(); at += json[at] == '\\' ? 2 : 1) {
        quoted = quoted != (json[at] == '"');
        if (!quoted)
            depth += std::ranges::count(std::string_view("[{"), json[at]) -
                     std::ranges::count(std::string_view("]}"), json[at]);
        if (std::cmp_greater(depth, limits::xmlNesting))
            throw Error(fmt::format("its JSON is nested more than {} deep", limits::xmlNesting));
    }
}

class GlbReader {
public:
    explicit GlbReader(std::string_view bytes) {
        requireWholeChunks(bytes);
        tinygltf::TinyGLTF loader;
        loader.SetImageLoader([](tinygltf::Image*, int, std::string*, std::string*, int, int,
                                 const unsigned char*, int, void*) { return true; },
                              nullptr);
        tinygltf::FsCallbacks noFiles{};
        loader.SetFsCallbacks(noFiles);
        std::string error;
        std::string warning;
        bool read = false;
        try {
            read = loader.LoadBinaryFromMemory(&gltf_, &error, &warning,
                                               reinterpret_cast<const unsigned char*>(bytes.data()),
                                               static_cast<unsigned>(bytes.size()));
        } catch (const std::logic_error&) {
            error = "a buffer is empty";
        }
        std::string_view cause = error;
        if (!read)
            throw Error("the file is damaged, or needs another beside it: " +
                        asUtf8(trimmed(takeLine(cause)).substr(0, 160)));
        made_.resize(gltf_.meshes.size());
        seen_.resize(gltf_.nodes.size());
    }

    MeshReading run(Stage stage) {
        // From glTF's Y up to Z up.
        const Affine upright{glm::dmat3(Vec3(1, 0, 0), Vec3(0, 0, 1), Vec3(0, -1, 0))};
        std::vector<std::pair<int, Affine>> waiting;
        if (gltf_.scenes.empty()) {
            for (std::size_t k = 0; k < made_.size(); ++k)
                place(static_cast<int>(k), "", upright);
        } else {
            for (const int node : itemOf(gltf_.scenes, std::max(gltf_.defaultScene, 0), "scene").nodes)
                waiting.emplace_back(node, upright);
        }
        for (std::size_t k = 0; k < waiting.size(); ++k) {
            stage.report(static_cast<double>(k), static_cast<double>(gltf_.nodes.size() + 1));
            const tinygltf::Node& node = itemOf(gltf_.nodes, waiting[k].first, "node");
            if (std::exchange(seen_[static_cast<std::size_t>(waiting[k].first)], 1) != 0)
                throw Error(fmt::format("node {} is in the scene twice, or inside itself", waiting[k].first));
            const Affine map = waiting[k].second * placementOfNode(node);
            if (node.mesh >= 0)
                place(node.mesh, node.name, map);
            for (const int child : node.children)
                waiting.emplace_back(child, map);
        }
        if (skipped_ > 0)
            reading_.warnings.push_back("skipped " + counted(skipped_, "set") + " of points or lines");
        reading_.unit = Unit::Metre;
        return std::move(reading_);
    }

private:
    /// The first `width` numbers of each item.
    [[nodiscard]] std::vector<double> numbersOf(int view, std::size_t offset, std::size_t count, int type,
                                                int components, std::size_t width, bool normalized) const {
        requireMeshSize(static_cast<double>(count * width) / 3);
        requireMeshSize(static_cast<double>(count) / 3);
        const tinygltf::BufferView& own = itemOf(gltf_.bufferViews, view, "buffer view");
        const std::vector<unsigned char>& data = itemOf(gltf_.buffers, own.buffer, "buffer").data;
        const int each = tinygltf::GetComponentSizeInBytes(static_cast<std::uint32_t>(type));
        if (each < 0 || each > 4 || components < static_cast<int>(width))
            throw Error("an accessor has the wrong type");
        const auto size = static_cast<std::size_t>(each);
        const std::size_t stride =
            own.byteStride > 0 ? own.byteStride : size * static_cast<std::size_t>(components);
        if (own.byteOffset > data.size() || own.byteLength > data.size() - own.byteOffset ||
            offset > own.byteLength ||
            (count > 0 && (count - 1) * stride + width * size > own.byteLength - offset))
            throw Error("an accessor reaches beyond its buffer");
        std::vector<double> numbers(count * width);
        for (std::size_t k = 0; k < numbers.size(); ++k) {
            const char* at = reinterpret_cast<const char*>(data.data()) + own.byteOffset + offset +
                             k / width * stride + k % width * size;
            switch (type) {
            case TINYGLTF_COMPONENT_TYPE_BYTE:
                numbers[k] = numberAt<std::int8_t>(at) / (normalized ? 127.0 : 1);
                break;
            case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
                numbers[k] = numberAt<std::uint8_t>(at) / (normalized ? 255.0 : 1);
                break;
            case TINYGLTF_COMPONENT_TYPE_SHORT:
                numbers[k] = numberAt<std::int16_t>(at) / (normalized ? 32767.0 : 1);
                break;
            case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
                numbers[k] = numberAt<std::uint16_t>(at) / (normalized ? 65535.0 : 1);
                break;
            case TINYGLTF_COMPONENT_TYPE_FLOAT: numbers[k] = numberAt<float>(at); break;
            default: numbers[k] = numberAt<std::uint32_t>(at);
            }
        }
        return numbers;
    }

    [[nodiscard]] std::vector<double> numbersOf(int index, std::size_t width) const {
        const tinygltf::Accessor& accessor = itemOf(gltf_.accessors, index, "accessor");
        const int components = tinygltf::GetNumComponentsInType(static_cast<std::uint32_t>(accessor.type));
        std::vector<double> numbers =
            numbersOf(accessor.bufferView, accessor.byteOffset, accessor.count, accessor.componentType,
                      components, width, accessor.normalized);
        if (const auto& sparse = accessor.sparse; sparse.isSparse) {
            const auto count = static_cast<std::size_t>(sparse.count);
            const std::vector<double> places =
                numbersOf(sparse.indices.bufferView, static_cast<std::size_t>(sparse.indices.byteOffset),
                          count, sparse.indices.componentType, 1, 1, false);
            const std::vector<double> values =
                numbersOf(sparse.values.bufferView, static_cast<std::size_t>(sparse.values.byteOffset), count,
                          accessor.componentType, components, width, accessor.normalized);
            for (std::size_t k = 0; k < values.size(); ++k)
                numbers[width * indexBelow(places[k / width], accessor.count) + k % width] = values[k];
        }
        return numbers;
    }

    static std::uint32_t indexBelow(double index, std::size_t count) {
        if (!(index >= 0 && index < static_cast<double>(count)))
            throw Error(fmt::format("the file names vertex {} of {}", index, count));
        return static_cast<std::uint32_t>(index);
    }

    void addPrimitive(TriangleMesh& mesh, const tinygltf::Primitive& primitive, bool& coloured) const {
        const std::vector<double> places = numbersOf(primitive.attributes.at("POSITION"), 3);
        const std::vector<double> tints = primitive.attributes.contains("COLOR_0")
                                              ? numbersOf(primitive.attributes.at("COLOR_0"), 3)
                                              : std::vector<double>();
        std::vector<double> factor = primitive.material < 0
                                         ? std::vector<double>()
                                         : itemOf(gltf_.materials, primitive.material, "material")
                                               .pbrMetallicRoughness.baseColorFactor;
        factor.resize(3, 1);
        const Vec3 base(factor[0], factor[1], factor[2]);
        const bool tinted = tints.size() == places.size();
        coloured = coloured || tinted || base != Vec3(1);
        const auto first = static_cast<std::uint32_t>(mesh.points.size());
        requireMeshSize(static_cast<double>(3 * mesh.points.size() + places.size()) / 9);
        for (std::size_t k = 0; k < places.size(); k += 3) {
            mesh.points.emplace_back(places[k], places[k + 1], places[k + 2]);
            if (tinted)
                mesh.colours.push_back(packedFromLinear(base * Vec3(tints[k], tints[k + 1], tints[k + 2])));
        }
        mesh.colours.resize(mesh.points.size(),
                            primitive.material < 0 ? plainMeshColour : packedFromLinear(base));
        std::vector<std::uint32_t> corners(primitive.indices < 0 ? places.size() / 3 : 0);
        std::iota(corners.begin(), corners.end(), first);
        for (const double index :
             primitive.indices < 0 ? std::vector<double>() : numbersOf(primitive.indices, 1))
            corners.push_back(first + indexBelow(index, places.size() / 3));
        if (primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP)
            return addStrip(mesh, corners);
        const bool fan = primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN;
        for (std::size_t k = 2; k < corners.size(); k += fan ? 1 : 3)
            addPolygon(mesh, Triple{corners[fan ? 0 : k - 2], corners[k - 1], corners[k]});
    }

    void place(int index, const std::string& name, const Affine& map) {
        const tinygltf::Mesh& given = itemOf(gltf_.meshes, index, "mesh");
        std::optional<ReferenceMesh>& made = made_[static_cast<std::size_t>(index)];
        if (!made) {
            TriangleMesh mesh;
            bool coloured = false;
            for (const tinygltf::Primitive& primitive : given.primitives) {
                if (primitive.mode >= TINYGLTF_MODE_TRIANGLES && primitive.attributes.contains("POSITION"))
                    addPrimitive(mesh, primitive, coloured);
                else
                    ++skipped_;
            }
            mesh.colours.resize(coloured ? mesh.colours.size() : 0);
            made = reading_.make(std::move(mesh), given.name);
        }
        reading_.place(*made, name, map);
    }

    tinygltf::Model gltf_;
    std::vector<std::optional<ReferenceMesh>> made_;
    std::vector<std::uint8_t> seen_;
    std::size_t skipped_ = 0;
    MeshReading reading_;
};

} // namespace

MeshReading readGlb(std::string_view bytes, Stage stage) {
    return GlbReader(bytes).run(stage);
}

} // namespace loftsman
