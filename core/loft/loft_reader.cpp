#include "core/base/limits.hpp"
#include "core/base/sorted.hpp"
#include "core/base/text.hpp"
#include "core/body/recognition.hpp"
#include "core/curve/spline.hpp"
#include "core/file/source.hpp"
#include "core/loft/face_fields.hpp"
#include "core/loft/loft.hpp"
#include "core/loft/packed_shape.hpp"

#include <nlohmann/json.hpp>

#include <set>

namespace loftsman {
namespace {

using Json = nlohmann::json;

/// In older files, errors have added up wherever a place was cut twice.
constexpr double olderSlack = 2;

void expect(bool holds, const Json& found, std::string_view what) {
    if (!holds)
        throw Error(fmt::format("expected {}, not {}", what,
                                inQuotes(found.dump(-1, ' ', true, Json::error_handler_t::replace))));
}

std::uint32_t whole(const Json& json, std::size_t below) {
    if (!json.is_number_unsigned() || json.get<std::size_t>() >= below)
        expect(false, json, fmt::format("a whole number below {}", below));
    return json.get<std::uint32_t>();
}

void read(const Json& json, bool& value) {
    expect(json.is_boolean(), json, "true or false");
    value = json.get<bool>();
}

void read(const Json& json, int& value) {
    value = static_cast<int>(whole(json, 100'000'000));
}

void read(const Json& json, std::uint32_t& value) {
    value = whole(json, none / 2);
}

void read(const Json& json, double& value) {
    expect(json.is_number(), json, "a number");
    value = json.get<double>();
}

void read(const Json& json, std::string& value) {
    expect(json.is_string(), json, "a string");
    value = json.get<std::string>();
}

void read(const Json& json, Vec3& point) {
    expect(json.is_array() && json.size() == 3, json, "three numbers");
    for (int axis = 0; axis < 3; ++axis)
        read(json[static_cast<std::size_t>(axis)], point[axis]);
}

template <class Enum, std::size_t Count>
void read(const Json& json, Enum& value, const Names<Enum, Count>& names) {
    std::string word;
    read(json, word);
    value = names.parse(word);
}

template <class Enum, std::size_t Count>
void read(const Json& json, std::optional<Enum>& value, const Names<Enum, Count>& names) {
    if (!json.is_null())
        read(json, value.emplace(), names);
}

template <class Record>
void read(const Json& json, Record& record);

template <class Item, class... Words>
void read(const Json& json, std::vector<Item>& items, const Words&... words) {
    expect(json.is_array(), json, "a list");
    for (const Json& item : json)
        read(item, items.emplace_back(), words...);
}

/// Keys that are left out keep their defaults. An unknown key is an error: saving again would drop it.
template <class Record>
void read(const Json& json, Record& record) {
    expect(json.is_object(), json, "an object");
    for (const auto& item : json.items()) {
        bool known = false;
        fields(record, [&](const char* key, auto& member, const auto&... words) {
            if (item.key() != key)
                return;
            known = true;
            read(item.value(), member, words...);
        });
        if (!known)
            throw Error("unknown key " + inQuotes(item.key()));
    }
}

std::uint32_t readColour(const Json& json) {
    const std::string text = json.is_string() ? json.get<std::string>() : "";
    expect(text.size() == 7 && text[0] == '#' &&
               text.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string::npos,
           json, "a colour as #rrggbb");
    return static_cast<std::uint32_t>(std::stoul(text.substr(1), nullptr, 16));
}

float readAngle(const Json& json) {
    expect(json.is_number() && json.get<double>() >= 0 && json.get<double>() <= 180, json,
           "an angle from 0 to 180");
    return json.get<float>();
}

Face readFace(const Json& json) {
    expect(json.is_object() && json.contains("points") && json["points"].is_array() &&
               json["points"].size() == 16,
           json, "a patch with 16 points");
    Face face;
    for (std::size_t k = 0; k < 16; ++k)
        face.points[k] = whole(json["points"][k], limits::points);
    for (const auto& item : json.items()) {
        if (item.key() == "name")
            face.name = whole(item.value(), none);
        else if (item.key() == "creases")
            face.creases = static_cast<std::uint8_t>(whole(item.value(), 16));
        else if (item.key() == "hidden")
            read(item.value(), face.hidden);
        else if (item.key() == "faulty")
            read(item.value(), face.faulty);
        else if (item.key() == "face")
            face.source = whole(item.value(), none / 2);
        else if (item.key() == "support")
            face.support = whole(item.value(), none / 2);
        else if (item.key() == "colour")
            face.colour = readColour(item.value());
        else if (item.key() == "material")
            read(item.value(), face.material, materialNames);
        else if (item.key() == "smooth_degrees")
            face.smoothDegrees = readAngle(item.value());
        else if (item.key() != "points")
            throw Error("unknown key " + inQuotes(item.key()));
    }
    return face;
}

/// Feeds the parser, and lets the reader see how far it has come.
struct Feeder {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = const char&;

    const char** at;

    reference operator*() const { return **at; }
    Feeder& operator++() {
        ++*at;
        return *this;
    }
    bool operator==(const Feeder& other) const { return *at == *other.at; }
};

/// Takes each item of the long lists as soon as it is parsed, so that the whole tree is never in memory.
class LoftReader {
public:
    LoftReader(std::string_view text, Stage stage) : text_(text), at_(text.data()), stage_(stage) {}

    Document run() {
        const char* end = text_.data() + text_.size();
        try {
            const Json rest = Json::parse(Feeder{&at_}, Feeder{&end},
                                          [&](int depth, Json::parse_event_t event, const Json& json) {
                                              return take(depth, event, json);
                                          });
        } catch (const Json::exception& error) {
            const std::string_view message = error.what();
            const std::size_t colon = message.find(": ");
            throw ParseError(
                lineAt(at_),
                "the JSON is damaged or cut short: " +
                    asUtf8(message.substr(colon == std::string_view::npos ? message.find(' ') + 1 : colon + 2,
                                          200)));
        }
        if (!seen_.contains("format_version"))
            throw ParseError(1, "this JSON has no format_version, so it is not a Loftsman document");
        if (problem_)
            throw ParseError(problem_->line, problem_->what());
        std::vector<Support> supports;
        atLine([&] { return lineAt(facesAt_ != nullptr ? facesAt_ : point_.at); },
               [&] {
                   supports = restoredSupports(faces_);
                   takeSupports(document_.model, supports);
               });
        atLine([&] { return lineAt(instancesAt_); }, [&] { placeInstances(supports); });
        for (const auto& [highest, count, what] : {std::tuple(point_, document_.model.points.size(), "point"),
                                                   std::tuple(name_, document_.model.names.size(), "name")}) {
            if (highest.at != nullptr && highest.index >= count) {
                throw ParseError(lineAt(highest.at),
                                 fmt::format("the index {} is out of range: the file has {}", highest.index,
                                             counted(count, what)));
            }
        }
        if (version_ < 3) {
            recogniseFaces(document_.model, allPatchesOf(document_.model),
                           {.joinsRest = false, .slack = olderSlack});
            numberFaces(document_.model, 0, 1);
        }
        atLine([&] { return lineAt(cagesAt_); }, [&] { restoreCages(document_, cages_); });
        atLine([&] { return lineAt(recipesAt_ != nullptr ? recipesAt_ : cagesAt_); },
               [&] { restoreRecipes(document_, recipes_, supports); });
        atLine([&] { return lineAt(valuesAt_ != nullptr ? valuesAt_ : recipesAt_); },
               [&] { requireSoundValues(document_); });
        document_.pinned = sortedUnique(std::move(document_.pinned));
        return std::move(document_);
    }

private:
    /// The highest index used into a list, which may come later in the file.
    struct Highest {
        std::uint32_t index = 0;
        const char* at = nullptr;

        void note(std::uint32_t used, const char* where) {
            if (at == nullptr || used > index)
                *this = {used, where};
        }
    };

    void placeInstances(std::span<const Support> supports) {
        std::size_t room = limits::patches;
        for (const std::string& packed : parts_) {
            Model part = unpackShape(packed, {}, {}, room);
            room -= part.size();
            takeSupports(part, supports);
            instances_.parts.push_back(std::make_shared<const Model>(std::move(part)));
        }
        restoreInstances(document_.model, instances_);
    }

    [[nodiscard]] std::size_t lineAt(const char* at) const {
        return static_cast<std::size_t>(std::count(text_.data(), at - 1, '\n')) + 1;
    }

    bool take(int depth, Json::parse_event_t event, const Json& json) {
        using Event = Json::parse_event_t;
        constexpr int deepest = 16;
        if (depth > deepest)
            throw ParseError(lineAt(at_),
                             fmt::format("the JSON is nested deeper than the limit of {}", deepest));
        if (depth == 1 && event == Event::key)
            key_ = json.get<std::string>();
        if (depth == 1 && event == Event::array_start)
            inList_ = true;
        if (event != Event::value && event != Event::object_end && event != Event::array_end)
            return true;
        if (depth == 1 && key_ == "format_version" && json.is_number() &&
            json.get<double>() > loftFormatVersion) {
            throw ParseError(lineAt(at_), fmt::format("the file has format version {}, and this Loftsman "
                                                      "reads up to version {}: use a newer Loftsman",
                                                      json.dump(), loftFormatVersion));
        }
        if (depth != 1 && !(depth == 2 && inList_))
            return true;
        stage_.report(static_cast<double>(at_ - text_.data()), static_cast<double>(text_.size()));
        // Problems wait until the end, since a newer version, named further on, would explain them.
        try {
            if (depth == 1)
                takeMember(json);
            else if (!problem_)
                takeItem(json);
        } catch (const Error& error) {
            if (!problem_)
                problem_ = ParseError(lineAt(at_), fmt::format("in {}: {}", inQuotes(key_), error.what()));
        }
        inList_ = inList_ && depth == 2;
        return false;
    }

    void takeMember(const Json& json) {
        if (!seen_.insert(key_).second)
            throw Error("the key occurs twice");
        if (key_ == "format_version") {
            expect(json.is_number_unsigned() && json != 0, json, "a known version");
            version_ = json.get<int>();
        } else if (key_ == "format") {
            expect(json == "loftsman", json, "\"loftsman\"");
        } else if (key_ == "points" || key_ == "patches" || key_ == "curves" || key_ == "names" ||
                   key_ == "pinned" || key_ == "pictures" || key_ == "cages" || key_ == "recipes" ||
                   key_ == "values" || key_ == "sketches" || key_ == "surfaces" || key_ == "edges" ||
                   key_ == "faces" || key_ == "supports" || key_ == "meshes" || key_ == "dimensions" ||
                   key_ == "parts" || key_ == "instances") {
            expect(inList_, json, "a list");
        } else {
            read(Json{{key_, json}}, document_);
            requireValid(document_.settings);
            requireValid(document_.camera);
            requireValid(document_.display);
            requireValid(document_.animation);
        }
    }

    void takeItem(const Json& json) {
        Model& model = document_.model;
        if (model.size() > limits::patches || model.points.size() > limits::points)
            throw Error(fmt::format("the model is beyond the limit of {} patches", limits::patches));
        if (key_ == "points") {
            read(json, model.points.emplace_back());
            requireUsable(model.points.back());
        } else if (key_ == "patches") {
            const Face& face = model.faces.emplace_back(readFace(json));
            point_.note(*std::max_element(face.points.begin(), face.points.end()), at_);
            if (face.name != none)
                name_.note(face.name, at_);
        } else if (key_ == "names") {
            read(json, model.names.emplace_back());
        } else if (key_ == "pinned") {
            point_.note(document_.pinned.emplace_back(whole(json, limits::points)), at_);
        } else if (key_ == "pictures") {
            read(json, document_.pictures.emplace_back());
            requireValid(document_.pictures.back());
        } else if (key_ == "dimensions") {
            read(json, document_.dimensions.emplace_back());
            requireValid(document_.dimensions.back());
        } else if (key_ == "meshes") {
            StoredMesh stored;
            read(json, stored);
            restoreMesh(document_.meshes, stored, stored.colour.empty() ? none : readColour(stored.colour));
        } else if (key_ == "cages") {
            read(json, cages_.emplace_back());
            cagesAt_ = at_;
        } else if (key_ == "recipes") {
            read(json, recipes_.emplace_back());
            recipesAt_ = at_;
        } else if (key_ == "parts") {
            read(json, parts_.emplace_back());
            instancesAt_ = at_;
        } else if (key_ == "instances") {
            read(json, instances_.instances.emplace_back());
            instancesAt_ = at_;
        } else if (key_ == "values") {
            read(json, document_.values.emplace_back());
            valuesAt_ = at_;
        } else if (key_ == "sketches") {
            read(json, document_.sketches.emplace_back());
            valuesAt_ = at_;
        } else if (key_ == "curves") {
            read(json, document_.curves.emplace_back());
            toSpline(document_.curves.back());
        } else {
            lists(faces_, [&](const char* key, auto& list) {
                if (key_ == key)
                    read(json, list.emplace_back());
            });
            facesAt_ = at_;
        }
    }

    std::string_view text_;
    const char* at_;
    Stage stage_;
    Document document_;
    std::vector<StoredCage> cages_;
    const char* cagesAt_ = nullptr;
    std::vector<StoredRecipe> recipes_;
    const char* recipesAt_ = nullptr;
    const char* valuesAt_ = nullptr;
    std::vector<std::string> parts_;
    Instances instances_;
    const char* instancesAt_ = nullptr;
    StoredFaces faces_;
    const char* facesAt_ = nullptr;
    int version_ = 0;
    std::string key_;
    std::set<std::string> seen_;
    std::optional<ParseError> problem_;
    Highest point_;
    Highest name_;
    bool inList_ = false;
};

} // namespace

Document readLoft(std::string_view text, Stage stage) {
    return LoftReader(text, stage).run();
}

} // namespace loftsman
