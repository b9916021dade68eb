// After the 3MF Core Specification 1.3, and its extensions for materials and for production. The XML is read
// as it is unpacked, since a tree of it would take many times the memory of the mesh.
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/file/xml.hpp"
#include "core/file/zip_reader.hpp"
#include "core/mesh_files/mesh_reading.hpp"

#include <expat.h>

#include <charconv>

namespace loftsman {
namespace {

/// An object of some part of the package, in its place.
struct ObjectUse {
    std::string path;
    std::string id;
    Affine map;
};

/// One XML file of the package.
class ModelPart {
public:
    struct Object {
        ReferenceMesh mesh;
        std::vector<ObjectUse> components;
    };

    ModelPart(std::string_view zip, std::string path, MeshReading& reading, Stage stage)
        : path_(std::move(path)), reading_(reading) {
        if (!parser_)
            throw std::bad_alloc();
        XML_SetUserData(parser_.get(), this);
        XML_SetElementHandler(
            parser_.get(),
            [](void* self, const char* name, const char** pairs) {
                static_cast<ModelPart*>(self)->meet(name, pairs);
            },
            [](void* self, const char* name) { static_cast<ModelPart*>(self)->meet(name, nullptr); });
        if (!readZipEntry(zip, path_.substr(path_.starts_with('/') ? 1 : 0),
                          [&](std::string_view piece, double share) {
                              stage.report(share);
                              parse(piece);
                          }))
            throw Error("the package lacks " + inQuotes(path_));
        parse({});
    }

    std::map<std::string, Object> objects;
    std::vector<ObjectUse> build;
    std::string unit = "millimeter";

private:
    void parse(std::string_view piece) {
        if (XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0) ==
            XML_STATUS_OK)
            return;
        if (failure_)
            std::rethrow_exception(failure_);
        throw Error(fmt::format("{} is not well-formed XML: {}", inQuotes(path_),
                                XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    }

    static std::string_view localPart(std::string_view name) { return name.substr(name.find(':') + 1); }

    /// No exception may pass through the parser.
    void meet(const char* name, const char** pairs) {
        try {
            pairs_ = pairs;
            if (!failure_)
                pairs != nullptr ? start(localPart(name)) : end(localPart(name));
        } catch (...) {
            failure_ = std::current_exception();
            XML_StopParser(parser_.get(), XML_FALSE);
        }
    }

    [[nodiscard]] std::string_view attribute(std::string_view name, std::string_view otherwise = "") const {
        for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
            if (localPart(*pair) == name)
                return pair[1];
        }
        return otherwise;
    }
    [[nodiscard]] double number(std::string_view name) const { return parseNumber(trimmed(attribute(name))); }

    [[nodiscard]] std::uint32_t colourOf(std::string_view group, std::string_view index) const {
        const auto found = groups_.find(group);
        const double k = found == groups_.end() ? -1 : toNumber(index).value_or(0);
        return k >= 0 && k < static_cast<double>(found->second.size())
                   ? found->second[static_cast<std::size_t>(k)]
                   : none;
    }

    [[nodiscard]] ObjectUse use() const {
        ObjectUse own{std::string(attribute("path", path_)), std::string(attribute("objectid")), {}};
        std::string_view numbers = trimmed(attribute("transform"));
        for (int k = numbers.empty() ? 12 : 0; k < 12; ++k)
            (k < 9 ? own.map.linear[k / 3] : own.map.shift)[k % 3] = parseNumber(takeWord(numbers));
        return own;
    }

    void addTriangle() {
        Triple corners{};
        for (unsigned k = 0; k < 3; ++k) {
            const double index = number(std::array{"v1", "v2", "v3"}[k]);
            if (!(index >= 0 && index < static_cast<double>(mesh_.points.size())))
                throw Error(fmt::format("a triangle names vertex {}, and its object has {}", index,
                                        mesh_.points.size()));
            corners[k] = static_cast<std::uint32_t>(index);
        }
        addPolygon(mesh_, corners);
        const std::string_view own = attribute("p1");
        colours_.push_back(own.empty() ? colour_ : colourOf(attribute("pid", group_), own));
    }

    void start(std::string_view name) {
        if (name == "vertex") {
            mesh_.points.emplace_back(number("x"), number("y"), number("z"));
            requireMeshSize(static_cast<double>(mesh_.points.size()));
        } else if (name == "triangle") {
            addTriangle();
        } else if (name == "model") {
            unit = attribute("unit", "millimeter");
        } else if (name == "basematerials" || name == "colorgroup") {
            group_ = attribute("id");
        } else if (name == "base" || name == "color") {
            const std::string_view word = attribute(name == "base" ? "displaycolor" : "color");
            std::uint32_t& colour = groups_[group_].emplace_back(none);
            if (word.size() >= 7 && word[1] != '-')
                std::from_chars(word.data() + 1, word.data() + 7, colour, 16);
        } else if (name == "object") {
            object_ = &objects[std::string(attribute("id"))];
            object_->mesh.name = attribute("name");
            group_ = attribute("pid");
            colour_ = colourOf(group_, attribute("pindex"));
        } else if (name == "component" && object_ != nullptr) {
            object_->components.push_back(use());
        } else if (name == "item") {
            build.push_back(use());
        }
    }

    void end(std::string_view name) {
        if (name != "object" || object_ == nullptr)
            return;
        paintTriangles(mesh_, std::exchange(colours_, {}));
        object_->mesh = reading_.make(std::exchange(mesh_, {}), object_->mesh.name);
        object_ = nullptr;
    }

    std::string path_;
    MeshReading& reading_;
    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr),
                                                                         XML_ParserFree};
    std::exception_ptr failure_;
    const char** pairs_ = nullptr;
    std::map<std::string, std::vector<std::uint32_t>, std::less<>> groups_;
    std::string group_;
    Object* object_ = nullptr;
    std::uint32_t colour_ = none;
    TriangleMesh mesh_;
    std::vector<std::uint32_t> colours_;
};

std::string startPartOf(std::string_view zip) {
    constexpr std::size_t longest = 1U << 20U;
    std::string text;
    readZipEntry(zip, "_rels/.rels",
                 [&](std::string_view piece, double) { text += text.size() < longest ? piece : ""; });
    for (const XmlElement& relation :
         text.empty() ? std::vector<XmlElement>() : readXml(decodeText(text)).children) {
        if (relation["Type"].ends_with("/3dmodel"))
            return std::string(relation["Target"]);
    }
    return "/3D/3dmodel.model";
}

} // namespace

bool looksLikeThreeMf(std::string_view bytes) {
    return bytes.starts_with("PK\x03\x04") && (bytes.rfind(".model") != std::string_view::npos);
}

MeshReading readThreeMf(std::string_view bytes, Stage stage) {
    MeshReading reading;
    std::map<std::string, ModelPart> parts;
    const auto partAt = [&](const std::string& path) -> const ModelPart& {
        return parts.try_emplace(path, bytes, path, reading, stage).first->second;
    };
    const ModelPart& first = partAt(startPartOf(bytes));
    const std::map<std::string, std::pair<Unit, double>> units{{"micron", {Unit::Millimetre, 1e-3}},
                                                               {"millimeter", {Unit::Millimetre, 1}},
                                                               {"centimeter", {Unit::Centimetre, 1}},
                                                               {"meter", {Unit::Metre, 1}},
                                                               {"inch", {Unit::Inch, 1}},
                                                               {"foot", {Unit::Inch, 12}}};
    if (!units.contains(first.unit))
        throw Error(inQuotes(first.unit) + " is not a unit of 3MF");
    const auto [unit, factor] = units.at(first.unit);
    reading.unit = unit;
    // Each use, with the name of the nearest object above it that has one.
    std::vector<std::pair<ObjectUse, std::string>> waiting;
    waiting.reserve(first.build.size());
    for (const ObjectUse& item : first.build)
        waiting.push_back({{item.path, item.id, Affine::scaling(Vec3(factor)) * item.map}, ""});
    for (std::size_t k = 0; k < waiting.size(); ++k) {
        const auto [use, above] = waiting[k];
        const ModelPart& part = partAt(use.path);
        if (!part.objects.contains(use.id))
            throw Error(fmt::format("the file names object {}, which it does not have", inQuotes(use.id)));
        const ModelPart::Object& object = part.objects.at(use.id);
        const std::string name = object.mesh.name.empty() ? above : object.mesh.name;
        reading.place(object.mesh, name, use.map);
        for (const ObjectUse& component : object.components)
            waiting.push_back({{component.path, component.id, use.map * component.map}, name});
        if (waiting.size() > 4 * limits::meshes)
            throw Error(fmt::format(
                "an object holds itself, or the file has more than the limit of {} meshes", limits::meshes));
    }
    return reading;
}

} // namespace loftsman
