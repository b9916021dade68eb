#include "core/base/text.hpp"
#include "core/loft/face_fields.hpp"
#include "core/loft/loft.hpp"
#include "core/loft/packed_shape.hpp"

#include <fmt/format.h>

namespace loftsman {
namespace {

std::string json(bool value) {
    return value ? "true" : "false";
}
std::string json(int value) {
    return std::to_string(value);
}
std::string json(std::uint32_t value) {
    return std::to_string(value);
}
/// A reader takes -0 for a whole number, and loses the sign.
std::string json(double value) {
    return value == 0 && std::signbit(value) ? "-0.0" : fmt::format("{}", value);
}
std::string json(const Vec3& p) {
    return fmt::format("[{}, {}, {}]", json(p.x), json(p.y), json(p.z));
}

std::string json(const std::string& text) {
    return jsonString(text);
}

template <class Enum, std::size_t Count>
std::string json(Enum value, const Names<Enum, Count>& names) {
    return json(std::string(names[value]));
}

template <class Enum, std::size_t Count>
std::string json(std::optional<Enum> value, const Names<Enum, Count>& names) {
    return value ? json(*value, names) : "null";
}

template <class Record>
std::string json(const Record& record);

template <class Item, class... Words>
std::string json(const std::vector<Item>& items, const Words&... words) {
    std::string text;
    for (const Item& item : items)
        text += (text.empty() ? "" : ", ") + json(item, words...);
    return "[" + text + "]";
}

template <class Record>
std::string json(const Record& record) {
    std::string text;
    fields(record, [&](const char* key, const auto&... member) {
        text += fmt::format("{}\"{}\": {}", text.empty() ? "" : ", ", key, json(member...));
    });
    return "{" + text + "}";
}

template <class LineOf>
void writeList(OutputFile& out, std::string_view key, std::size_t count, const LineOf& lineOf) {
    out.print(",\n  \"{}\": [", key);
    for (std::size_t k = 0; k < count; ++k) {
        out.progress(k, count);
        out.print("{}\n    {}", k == 0 ? "" : ",", lineOf(k));
    }
    out.write(count == 0 ? "]" : "\n  ]");
}

void writeWhole(OutputFile& out, const Document& document) {
    // The patches of cages are left out.
    Model plain = document.cages.empty() ? Model() : document.model;
    for (const Cage& cage : document.cages) {
        const auto [first, count] = patchesOfCage(plain, cage);
        const auto start = plain.faces.begin() + static_cast<std::ptrdiff_t>(first);
        plain.faces.erase(start, start + static_cast<std::ptrdiff_t>(count));
    }
    const Model& uncaged = document.cages.empty() ? document.model : plain;
    // Points keep their order, so that their numbers stay the same where none is unused.
    std::vector<PointId> numbers = compactNumbers(uncaged);
    std::vector<PointId> used;
    for (PointId id = 0; id < numbers.size(); ++id) {
        if (numbers[id] == none)
            continue;
        numbers[id] = static_cast<PointId>(used.size());
        used.push_back(id);
    }
    // So are the patches and the points of instances.
    const Instances instances = findInstances(uncaged, numbers);
    if (!instances.parts.empty())
        plain = withoutInstances(uncaged, instances, used);
    const Model& model = instances.parts.empty() ? uncaged : plain;
    std::vector<PointId> pinned;
    for (const PointId id : document.pinned) {
        if (numbers[id] != none)
            pinned.push_back(numbers[id]);
    }
    out.print("{{\n  \"format\": \"loftsman\",\n  \"format_version\": {}", loftFormatVersion);
    fields(document, [&](const char* key, const auto&... member) {
        out.print(",\n  \"{}\": {}", key, json(member...));
    });
    writeList(out, "curves", document.curves.size(), [&](std::size_t k) { return json(document.curves[k]); });
    if (!document.values.empty())
        writeList(out, "values", document.values.size(),
                  [&](std::size_t k) { return json(document.values[k]); });
    if (!document.sketches.empty())
        writeList(out, "sketches", document.sketches.size(),
                  [&](std::size_t k) { return json(document.sketches[k]); });
    if (!document.pictures.empty())
        writeList(out, "pictures", document.pictures.size(),
                  [&](std::size_t k) { return json(document.pictures[k]); });
    if (!document.dimensions.empty())
        writeList(out, "dimensions", document.dimensions.size(),
                  [&](std::size_t k) { return json(document.dimensions[k]); });
    if (!document.meshes.empty())
        writeList(out, "meshes", document.meshes.size(),
                  [&](std::size_t k) { return json(storedMesh(document.meshes, k)); });
    if (!document.cages.empty())
        writeList(out, "cages", document.cages.size(),
                  [&](std::size_t k) { return json(storedCage(document, document.cages[k])); });
    FaceStore store;
    const std::vector<std::uint32_t> supports = store.add(model);
    if (const std::vector<StoredRecipe> recipes = storedRecipes(document, store); !recipes.empty())
        writeList(out, "recipes", recipes.size(), [&](std::size_t k) { return json(recipes[k]); });
    if (!instances.parts.empty()) {
        writeList(out, "parts", instances.parts.size(), [&](std::size_t k) {
            return json(packShape(*instances.parts[k], {}, store.add(*instances.parts[k])));
        });
        writeList(out, "instances", instances.instances.size(),
                  [&](std::size_t k) { return json(instances.instances[k]); });
    }
    lists(store.lists, [&](const char* key, const auto& list) {
        if (!list.empty())
            writeList(out, key, list.size(), [&](std::size_t k) { return json(list[k]); });
    });
    writeList(out, "names", model.names.size(), [&](std::size_t k) { return json(model.names[k]); });
    out.print(",\n  \"pinned\": [{}]", fmt::join(pinned, ", "));
    writeList(out, "points", used.size(), [&](std::size_t k) { return json(model.points[used[k]]); });
    writeList(out, "patches", model.size(), [&](std::size_t id) {
        Face face = model.faces[id];
        for (PointId& point : face.points)
            point = numbers[point];
        std::string line = fmt::format("{{\"points\": [{}]", fmt::join(face.points, ", "));
        if (face.name != none)
            line += fmt::format(", \"name\": {}", face.name);
        if (face.creases != 0)
            line += fmt::format(", \"creases\": {}", face.creases);
        if (face.source != none)
            line += fmt::format(", \"face\": {}", face.source);
        if (supports[id] != none)
            line += fmt::format(", \"support\": {}", supports[id]);
        if (face.colour != none)
            line += fmt::format(", \"colour\": \"#{:06x}\"", face.colour);
        if (face.material != Material::None)
            line += ", \"material\": " + json(face.material, materialNames);
        if (face.smoothDegrees != 0)
            line += fmt::format(", \"smooth_degrees\": {}", face.smoothDegrees);
        if (face.faulty)
            line += ", \"faulty\": true";
        return line + (face.hidden ? ", \"hidden\": true}" : "}");
    });
    out.write("\n}\n");
}

} // namespace

void writeLoft(OutputFile& out, const Document& document) {
    if (document.recipes.empty())
        writeWhole(out, document);
    else
        writeWhole(out, withCagedSources(document));
}

} // namespace loftsman
