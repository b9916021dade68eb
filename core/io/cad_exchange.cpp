#include "core/io/cad_exchange.hpp"

#include "core/body/instances.hpp"
#include "core/body/stored_faces.hpp"

#include <cstring>

namespace loftsman {
namespace {

template <class Value>
concept Plain = std::is_trivially_copyable_v<Value>;

struct Packer {
    std::string bytes;

    void raw(const void* start, std::size_t size) {
        if (size > 0)
            bytes.append(static_cast<const char*>(start), size);
    }
    void count(const auto& items) {
        const std::uint64_t size = items.size();
        raw(&size, sizeof size);
    }
};

struct Unpacker {
    std::string_view bytes;

    void require(std::size_t size) const {
        if (size > bytes.size())
            throw Error("the answer of loftsman-cad is cut short");
    }
    void raw(void* start, std::size_t size) {
        require(size);
        if (size > 0)
            std::memcpy(start, bytes.data(), size);
        bytes.remove_prefix(size);
    }
    void count(auto& items) {
        std::uint64_t size = 0;
        raw(&size, sizeof size);
        require(size);
        items.resize(size);
    }
};

struct PackedPart {
    std::vector<Vec3> points;
    std::vector<Face> faces;
    std::vector<std::uint32_t> supports;
};

/// `numbers` has each patch's among all the supports.
void giveSupports(Model& model, std::span<const std::uint32_t> numbers, std::span<const Support> all) {
    for (std::size_t id = 0; id < model.size(); ++id)
        model.faces[id].support = id < numbers.size() ? numbers[id] : none;
    takeSupports(model, all);
}

template <class Archive, class Value>
void transfer(Archive& archive, Value& value);

void transferEach(auto& archive, auto&... values) {
    (transfer(archive, values), ...);
}

template <class Archive, class Value>
void transfer(Archive& archive, Value& value) {
    if constexpr (Plain<Value>) {
        archive.raw(&value, sizeof value);
    } else if constexpr (std::is_same_v<std::remove_const_t<Value>, Curve>) {
        transferEach(archive, value.name, value.kind, value.points, value.closed, value.faulty);
    } else if constexpr (std::is_same_v<std::remove_const_t<Value>, StoredGeometry>) {
        transferEach(archive, value.kind, value.numbers);
    } else if constexpr (std::is_same_v<std::remove_const_t<Value>, StoredEdge>) {
        transferEach(archive, value.curve, value.tolerance, value.start, value.end);
    } else if constexpr (std::is_same_v<std::remove_const_t<Value>, Occurrence>) {
        transferEach(archive, value.name, value.number);
    } else if constexpr (std::is_same_v<std::remove_const_t<Value>, StoredFace>) {
        transferEach(archive, value.names, value.edges, value.assemblies, value.loops, value.accuracy);
    } else if constexpr (std::is_same_v<std::remove_const_t<Value>, StoredSupport>) {
        transferEach(archive, value.face, value.surface, value.parent, value.tolerance);
    } else if constexpr (std::is_same_v<std::remove_const_t<Value>, StoredInstance>) {
        transferEach(archive, value.part, value.axes, value.origin, value.firstPatch, value.firstPoint,
                     value.firstSource, value.name, value.faceNames, value.assemblies, value.colour,
                     value.hidden);
    } else if constexpr (std::is_same_v<std::remove_const_t<Value>, PackedPart>) {
        transferEach(archive, value.points, value.faces, value.supports);
    } else if constexpr (Plain<typename Value::value_type>) {
        archive.count(value);
        archive.raw(value.data(), value.size() * sizeof(typename Value::value_type));
    } else {
        archive.count(value);
        for (auto& item : value)
            transfer(archive, item);
    }
}

void transferAll(auto& archive, auto& opened, StoredFaces& lists, std::vector<std::uint32_t>& supports) {
    auto& model = opened.document.model;
    transferEach(archive, model.points, model.faces, model.names, opened.document.curves, opened.warnings,
                 opened.convertedFaces, opened.conversionError, opened.conversionDegrees, opened.widestGap,
                 opened.strainedPatches, lists.surfaces, lists.edges, lists.faces, lists.supports, supports);
}

} // namespace

std::string packMessage(CadMessage kind, std::string_view contents) {
    Packer packer;
    transfer(packer, kind);
    packer.count(contents);
    return packer.bytes.append(contents);
}

std::optional<std::pair<CadMessage, std::string>> takeMessage(std::string& received) {
    constexpr std::size_t header = 1 + sizeof(std::uint64_t);
    std::uint64_t size = 0;
    if (received.size() < header)
        return std::nullopt;
    std::memcpy(&size, &received[1], sizeof size);
    if (received.size() - header < size)
        return std::nullopt;
    std::pair message(static_cast<CadMessage>(received[0]), received.substr(header, size));
    received.erase(0, header + size);
    return message;
}

std::string packOpened(const Opened& opened, const Instances& instances) {
    Packer packer;
    FaceStore store;
    std::vector<std::uint32_t> supports = store.add(opened.document.model);
    std::vector<PackedPart> parts;
    parts.reserve(instances.parts.size());
    for (const std::shared_ptr<const Model>& part : instances.parts)
        parts.push_back({part->points, part->faces, store.add(*part)});
    transferAll(packer, opened, store.lists, supports);
    transferEach(packer, parts, instances.instances);
    return std::move(packer.bytes);
}

std::string packOpened(const Opened& opened) {
    return packOpened(opened, {});
}

Opened unpackOpened(std::string_view bytes) {
    Unpacker unpacker{bytes};
    Opened opened;
    StoredFaces lists;
    std::vector<std::uint32_t> supports;
    transferAll(unpacker, opened, lists, supports);
    std::vector<PackedPart> parts;
    Instances instances;
    transferEach(unpacker, parts, instances.instances);
    const std::vector<Support> all = restoredSupports(lists);
    giveSupports(opened.document.model, supports, all);
    for (PackedPart& packed : parts) {
        Model part{std::move(packed.points), std::move(packed.faces), {}, {}};
        giveSupports(part, packed.supports, all);
        instances.parts.push_back(std::make_shared<const Model>(std::move(part)));
    }
    restoreInstances(opened.document.model, instances);
    return opened;
}

} // namespace loftsman
