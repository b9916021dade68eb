#include "core/base/text.hpp"
#include "core/mesh_files/mesh_file.hpp"

#include <tiny_gltf.h>

#include <map>
#include <sstream>

namespace loftsman {
namespace {

/// Lays the parts out in one buffer. Without a file it only counts the bytes.
class GlbBuilder {
public:
    GlbBuilder(const MeshSource& source, OutputFile* out) : source_(source), out_(out) {
        gltf.asset.version = "2.0";
        gltf.asset.generator = "Loftsman";
        gltf.defaultScene = 0;
        gltf.scenes.resize(1);
        for (std::size_t part = 0; part < source.topology.partCount(); ++part)
            addPart(part);
    }

    tinygltf::Model gltf;
    std::size_t bytes = 0;

private:
    using Paint = std::pair<std::uint32_t, Material>;

    void addPart(std::size_t part) {
        std::map<Paint, std::vector<PatchId>> byPaint;
        for (const PatchId id : source_.topology.patchesOf(part)) {
            if (!source_.mesh.trianglesOf(id).empty())
                byPaint[{source_.model.faces[id].colour, source_.model.faces[id].material}].push_back(id);
        }
        if (byPaint.empty())
            return;
        const auto index = static_cast<int>(gltf.nodes.size());
        gltf.scenes[0].nodes.push_back(index);
        gltf.meshes.emplace_back();
        for (const auto& [paint, patches] : byPaint)
            gltf.meshes.back().primitives.push_back(primitiveOf(patches, materialFor(paint)));
        gltf.nodes.emplace_back().mesh = index;
        gltf.nodes.back().name = asUtf8(partName(source_.model, source_.topology, part));
    }

    int materialFor(const Paint& paint) {
        const auto& [colour, kind] = paint;
        const auto [found, fresh] = materials_.try_emplace(paint, static_cast<int>(materials_.size()));
        if (!fresh)
            return found->second;
        tinygltf::Material& material = gltf.materials.emplace_back();
        material.doubleSided = true;
        material.pbrMetallicRoughness.metallicFactor = kind == Material::Metal ? 1 : 0;
        material.pbrMetallicRoughness.roughnessFactor = roughnessOf(kind);
        material.name = kind == Material::None ? "" : materialNames[kind];
        if (kind == Material::Glass) {
            gltf.extensionsUsed = {"KHR_materials_transmission"};
            material.extensions[gltf.extensionsUsed[0]] =
                tinygltf::Value(tinygltf::Value::Object{{"transmissionFactor", tinygltf::Value(1.0)}});
        }
        // glTF's colours are linear.
        for (unsigned channel = 0; channel < 3 && colour != none; ++channel) {
            const double value = (colour >> (16 - 8 * channel) & 255U) / 255.0;
            material.pbrMetallicRoughness.baseColorFactor[channel] =
                value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
        }
        return found->second;
    }

    tinygltf::Primitive primitiveOf(const std::vector<PatchId>& patches, int material) {
        const Mesh& mesh = source_.mesh;
        const double toMetres = unitFactor(source_.unit, Unit::Metre);
        const auto attribute = [&](int type, const auto& valueOf) {
            const std::size_t start = bytes;
            for (const PatchId id : patches) {
                for (std::size_t k = mesh.firstCorner[id]; k < mesh.firstCorner[id + 1]; ++k)
                    append(valueOf(mesh.corners[k]));
            }
            return accessor(start, type, TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TARGET_ARRAY_BUFFER);
        };
        tinygltf::Primitive primitive;
        Box box;
        primitive.attributes["POSITION"] = attribute(TINYGLTF_TYPE_VEC3, [&](const Corner& corner) {
            const Vec3f point = upright(toMetres * mesh.positions[corner.vertex]);
            box.add(point);
            return point;
        });
        gltf.accessors.back().minValues = {box.min.x, box.min.y, box.min.z};
        gltf.accessors.back().maxValues = {box.max.x, box.max.y, box.max.z};
        primitive.attributes["NORMAL"] =
            attribute(TINYGLTF_TYPE_VEC3, [&](const Corner& corner) { return upright(corner.normal); });
        primitive.attributes["TEXCOORD_0"] =
            attribute(TINYGLTF_TYPE_VEC2, [](const Corner& corner) { return corner.uv; });

        const std::size_t start = bytes;
        std::size_t base = 0;
        for (const PatchId id : patches) {
            for (const Triangle& triangle : mesh.trianglesOf(id)) {
                for (const std::uint32_t corner : triangle)
                    append(static_cast<std::uint32_t>(base + corner - mesh.firstCorner[id]));
            }
            if (out_ != nullptr)
                out_->progress(id, source_.model.size());
            base += mesh.firstCorner[id + 1] - mesh.firstCorner[id];
        }
        primitive.indices = accessor(start, TINYGLTF_TYPE_SCALAR, TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT,
                                     TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
        primitive.mode = TINYGLTF_MODE_TRIANGLES;
        primitive.material = material;
        return primitive;
    }

    [[nodiscard]] Vec3f upright(const Vec3f& v) const { return source_.yUp ? v : Vec3f(v.x, v.z, -v.y); }

    template <class Value>
    void append(const Value& value) {
        bytes += sizeof value;
        if (out_ != nullptr)
            out_->raw(value);
    }

    /// Describes the bytes from `start` on.
    int accessor(std::size_t start, int type, int componentType, int target) {
        tinygltf::BufferView& view = gltf.bufferViews.emplace_back();
        view.buffer = 0;
        view.byteOffset = start;
        view.byteLength = bytes - start;
        view.target = target;
        tinygltf::Accessor& made = gltf.accessors.emplace_back();
        made.bufferView = static_cast<int>(gltf.bufferViews.size() - 1);
        made.type = type;
        made.componentType = componentType;
        made.count =
            view.byteLength / 4 /
            static_cast<std::size_t>(tinygltf::GetNumComponentsInType(static_cast<std::uint32_t>(type)));
        return made.bufferView;
    }

    const MeshSource& source_;
    OutputFile* out_;
    std::map<Paint, int> materials_;
};

} // namespace

// tinygltf would hold the buffer twice over, so it writes the JSON and the buffer goes straight to the file.
void writeGlb(OutputFile& out, const MeshSource& source) {
    GlbBuilder layout(source, nullptr);
    std::ostringstream stream;
    if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&layout.gltf, stream, false, false))
        throw Error("the GLB file could not be put together");
    std::string json =
        fmt::format(R"({{"buffers":[{{"byteLength":{}}}],{})", layout.bytes, trimmed(stream.str()).substr(1));
    json.append(-json.size() % 4, ' ');
    const std::size_t total = 12 + 8 + json.size() + 8 + layout.bytes;
    if (total > none)
        throw Error("the mesh is too large for GLB, which holds 4 GiB: ask for a coarser one");
    out.write("glTF");
    for (const std::size_t word : {std::size_t{2}, total, json.size()})
        out.raw(static_cast<std::uint32_t>(word));
    out.write("JSON" + json);
    out.raw(static_cast<std::uint32_t>(layout.bytes));
    out.raw(std::array{'B', 'I', 'N', '\0'});
    const GlbBuilder written(source, &out);
}

} // namespace loftsman
