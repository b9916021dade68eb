#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/cad/other_files.hpp"
#include "core/exchange/cad_text.hpp"
#include "core/file/wrapping.hpp"
#include "core/surface/room.hpp"

#include <IGESCAFControl_Reader.hxx>
#include <Message_ProgressIndicator.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <fmt/core.h>

#include <sstream>
#include <utility>

namespace loftsman {
namespace {

class StageIndicator : public Message_ProgressIndicator {
public:
    explicit StageIndicator(Stage stage) : stage_(stage) {}
    void Show(const Message_ProgressScope& /*scope*/, const Standard_Boolean /*force*/) override {
        stage_.report(GetPosition());
    }

private:
    Stage stage_;
};

/// Leaves out the names that Open CASCADE makes up.
std::string nameOf(const TDF_Label& label) {
    opencascade::handle<TDataStd_Name> attribute;
    if (!label.FindAttribute(TDataStd_Name::GetID(), attribute))
        return {};
    std::string name(trimmed(asUtf8(TCollection_AsciiString(attribute->Get()).ToCString())));
    for (const char* made :
         {"COMPOUND", "COMPSOLID", "SOLID", "SHELL", "FACE", "WIRE", "EDGE", "VERTEX", "ASSEMBLY"})
        name = name == made ? "" : name;
    return name.starts_with("=>") || name.starts_with("Open CASCADE ") ? "" : name;
}

class SceneWalker {
public:
    SceneWalker(const TDF_Label& main, Scene& scene)
        : colours_(XCAFDoc_DocumentTool::ColorTool(main)), scene_(scene) {}

    void walk(const TDF_Label& label, const TopLoc_Location& place, const Scene::Item& outer,
              std::size_t depth) {
        if (depth > limits::nesting || scene_.items.size() > limits::patches)
            throw Error("the assembly holds itself, or has more parts than the limit");
        const std::uint32_t colour = colourOf(label);
        Scene::Item item{{},
                         nameOf(label).empty() ? outer.name : nameOf(label),
                         colour != none ? colour : outer.colour,
                         outer.hidden || !colours_->IsVisible(label),
                         outer.path};
        if (!XCAFDoc_ShapeTool::IsReference(label))
            item.path.push_back({item.name, ++occurrences_});
        TDF_Label referred;
        TDF_LabelSequence inner;
        if (XCAFDoc_ShapeTool::GetReferredShape(label, referred)) {
            // The colour of one use of a part goes before the part's own.
            const std::size_t first = scene_.items.size();
            walk(referred, place * XCAFDoc_ShapeTool::GetLocation(label), item, depth + 1);
            if (colour != none && !XCAFDoc_ShapeTool::IsAssembly(referred) && first < scene_.items.size())
                scene_.items[first].colour = colour;
        } else if (XCAFDoc_ShapeTool::GetComponents(label, inner)) {
            for (const TDF_Label& component : inner)
                walk(component, place, item, depth + 1);
        } else if (XCAFDoc_ShapeTool::GetShape(label, item.shape) && !item.shape.IsNull()) {
            item.shape.Location(place * item.shape.Location(), false);
            scene_.items.push_back(item);
            XCAFDoc_ShapeTool::GetSubShapes(label, inner);
            for (const TDF_Label& part : inner) {
                if (colourOf(part) != none)
                    scene_.colours[XCAFDoc_ShapeTool::GetShape(part).TShape().get()] = colourOf(part);
            }
        }
    }

private:
    [[nodiscard]] std::uint32_t colourOf(const TDF_Label& label) const {
        Quantity_Color colour;
        if (!colours_->GetColor(label, XCAFDoc_ColorSurf, colour) &&
            !colours_->GetColor(label, XCAFDoc_ColorGen, colour))
            return none;
        Vec3 rgb(0);
        colour.Values(rgb.x, rgb.y, rgb.z, Quantity_TOC_sRGB);
        const glm::uvec3 bytes(glm::clamp(rgb, 0.0, 1.0) * 255.0 + 0.5);
        return bytes.x << 16U | bytes.y << 8U | bytes.z;
    }

    opencascade::handle<XCAFDoc_ColorTool> colours_;
    Scene& scene_;
    std::uint32_t occurrences_ = 0;
};

/// Reads a file, and those that it refers to, into one scene.
class SceneReader {
public:
    explicit SceneReader(Stage stage) : stage_(stage) {}

    Scene run(const std::string& path, Format format, const std::filesystem::path& folder) {
        scene_.items = format == Format::Step ? readStep(path, nullptr, folder, stage_) : readIges(path);
        scene_.numberOf = [sessions = std::move(sessions_)](const TopoDS_Shape& face) {
            std::string number;
            for (std::size_t k = 0; k < sessions.size() && number.empty(); ++k)
                number = numberOfFace(sessions[k], face);
            return number;
        };
        return std::move(scene_);
    }

private:
    using Items = std::vector<Scene::Item>;
    using Document = opencascade::handle<TDocStd_Document>;

    static void requireParsed(IFSelect_ReturnStatus status, std::string_view format) {
        if (status != IFSelect_RetDone)
            throw Error(fmt::format("the {} file is damaged: Open CASCADE cannot parse it", format));
    }

    template <class Reader>
    static Document transfer(Reader& reader, Stage stage) {
        Document document = new TDocStd_Document("BinXCAF");
        XCAFDoc_DocumentTool::Set(document->Main(), false);
        const opencascade::handle<StageIndicator> indicator = new StageIndicator(stage.part(0.3, 1));
        reader.SetLayerMode(false);
        stage.report(0.3);
        reader.Transfer(document, indicator->Start());
        return document;
    }

    Items itemsOf(const Document& document, const CadSession& session,
                  std::span<const TopoDS_Shape> products) {
        const opencascade::handle<XCAFDoc_ShapeTool> shapes =
            XCAFDoc_DocumentTool::ShapeTool(document->Main());
        TDF_LabelSequence roots;
        shapes->GetFreeShapes(roots);
        // A product that no assembly lists stands by itself, even if another's shape maps it too.
        for (const TopoDS_Shape& product : products) {
            if (TDF_Label label; shapes->FindShape(product, label) && !XCAFDoc_ShapeTool::IsFree(label))
                roots.Append(label);
        }
        SceneWalker walker(document->Main(), scene_);
        for (const TDF_Label& root : roots)
            walker.walk(root, {}, {}, 0);
        noteDamage(session, scene_);
        noteBodies(session, scene_);
        noteAccuracies(session, scene_);
        noteOddPlacements(session, scene_);
        sessions_.push_back(session);
        return std::exchange(scene_.items, {});
    }

    Items readIges(const std::string& path) {
        IGESCAFControl_Reader reader;
        requireParsed(reader.ReadFile(path.c_str()), "IGES");
        return itemsOf(transfer(reader, stage_), reader.WS(), {});
    }

    /// From `text` if there is one, and otherwise from the path.
    Items readStep(const std::string& path, std::istream* text, const std::filesystem::path& folder,
                   Stage stage) {
        STEPCAFControl_Reader reader;
        reader.SetPropsMode(false);
        reader.SetGDTMode(false);
        reader.SetMatMode(false);
        reader.SetViewMode(false);
        requireParsed(text != nullptr ? reader.ChangeReader().ReadStream(path.c_str(), *text)
                                      : reader.ReadFile(path.c_str()),
                      "STEP");
        const CadSession session = reader.Reader().WS();
        const std::vector<FileReference> references = takeReferences(session);
        const auto shares = static_cast<double>(references.size() + 1);
        const Document document = transfer(reader, stage.part(0, 1 / shares));
        std::vector<TopoDS_Shape> products;
        for (int k = 1; k <= reader.Reader().NbShapes(); ++k)
            products.push_back(reader.Reader().Shape(k));
        Items items = itemsOf(document, session, products);
        for (double done = 0; const FileReference& reference : references) {
            ++done;
            graft(items, shapeOfEntity(session, reference.product), reference.name, folder,
                  stage.part(done / shares, (done + 1) / shares));
        }
        return items;
    }

    /// Puts a file's items wherever an empty product stands for them. A product with a shape of its own
    /// refers to a drawing, or the like.
    void graft(Items& items, const TopoDS_Shape& product, const std::string& name,
               const std::filesystem::path& folder, Stage stage) {
        if (!product.IsNull() && TopExp_Explorer(product, TopAbs_EDGE).More())
            return;
        const auto standsForIt = [&](const Scene::Item& item) {
            return !product.IsNull() && item.shape.IsPartner(product);
        };
        const Items* own = nullptr;
        try {
            if (std::ranges::none_of(items, standsForIt))
                throw Error("the assembly gives it no place");
            own = &itemsOfFile(findBelow(folder, name), stage);
        } catch (const Error& error) {
            scene_.warnings.push_back(
                fmt::format("the part in {} is missing: {}", inQuotes(asUtf8(name)), error.what()));
            return;
        }
        Items all;
        for (const Scene::Item& item : items) {
            all.push_back(item);
            for (Scene::Item inner : standsForIt(item) ? *own : Items()) {
                inner.shape.Location(item.shape.Location() * inner.shape.Location(), false);
                // The file's own root stands in the place of the empty product.
                inner.path.insert(inner.path.erase(inner.path.begin()), item.path.begin(), item.path.end());
                all.push_back({inner.shape, inner.name.empty() ? item.name : inner.name,
                               inner.colour == none ? item.colour : inner.colour, inner.hidden || item.hidden,
                               inner.path});
            }
            requireRoom(all.size());
        }
        items = std::move(all);
    }

    const Items& itemsOfFile(const std::filesystem::path& file, Stage stage) {
        if (const auto known = files_.find(file); known != files_.end())
            return known->second;
        if (std::ranges::count(open_, file) > 0 || open_.size() > limits::nesting)
            throw Error("it would be part of itself");
        std::istringstream text(tidyStep(decodeText(unpacked(readFile(file)))));
        const std::size_t warned = scene_.warnings.size();
        const std::size_t depth = open_.size();
        open_.push_back(file);
        try {
            files_[file] = readStep(file.string(), &text, file.parent_path(), stage);
        } catch (const Error&) {
            open_.resize(depth);
            throw;
        }
        open_.resize(depth);
        for (std::string& warning : std::span(scene_.warnings).subspan(warned))
            warning = fmt::format("in {}: {}", asUtf8(file.filename().string()), warning);
        return files_[file];
    }

    Stage stage_;
    Scene scene_;
    std::vector<CadSession> sessions_;
    std::map<std::filesystem::path, Items> files_;
    std::vector<std::filesystem::path> open_; ///< those that are being read, from the outermost
};

} // namespace

Scene readScene(const std::string& path, Format format, Stage stage, const std::filesystem::path& folder) {
    return SceneReader(stage).run(path, format, folder);
}

} // namespace loftsman
