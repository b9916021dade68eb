#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/cad/scene.hpp"

#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Interface_Static.hxx>
#include <Message_ProgressIndicator.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <fmt/core.h>

namespace loftsman {
namespace {

using Session = opencascade::handle<XSControl_WorkSession>;

class StageIndicator : public Message_ProgressIndicator {
public:
    explicit StageIndicator(Stage stage) : stage_(stage) {}
    void Show(const Message_ProgressScope& /*scope*/, const Standard_Boolean /*force*/) override {
        stage_.report(GetPosition());
    }

private:
    Stage stage_;
};

std::string labelOf(const Session& session, const opencascade::handle<Standard_Transient>& entity) {
    return entity.IsNull() || session->Model()->Number(entity) == 0
               ? ""
               : session->Model()->StringLabel(entity)->ToCString();
}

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
        Scene::Item item{
            {}, nameOf(label).empty() ? outer.name : nameOf(label), colour != none ? colour : outer.colour};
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
};

bool isFace(const opencascade::handle<Standard_Transient>& entity) {
    if (const auto iges = opencascade::handle<IGESData_IGESEntity>::DownCast(entity))
        return iges->TypeNumber() == 143 || iges->TypeNumber() == 144 || iges->TypeNumber() == 510;
    return entity->IsKind("StepShape_FaceSurface");
}

/// Open CASCADE passes over what it cannot read, and would give a shape that is wrong in silence.
void noteDamage(const Session& session, Scene& scene) {
    const opencascade::handle<Interface_InterfaceModel> model = session->Model();
    const opencascade::handle<Transfer_TransientProcess> process =
        session->TransferReader()->TransientProcess();
    std::vector<std::string> damaged;
    std::vector<std::string> lost;
    for (int number = 1; number <= model->NbEntities(); ++number) {
        const opencascade::handle<Standard_Transient>& entity = model->Value(number);
        const std::string_view type = entity->DynamicType()->Name();
        const bool shapes = type.starts_with("StepGeom") || type.starts_with("StepShape") ||
                            type.starts_with("IGESGeom") || type.starts_with("IGESSolid");
        const opencascade::handle<Interface_Check> check = model->Check(number, true);
        for (int k = 1; shapes && k <= check->NbFails(); ++k) {
            // Some writers leave out names, which changes no shape.
            const std::string_view cause = trimmed(check->CFail(k));
            if (cause.ends_with("String"))
                continue;
            damaged.push_back(fmt::format("{} ({})", labelOf(session, entity), cause));
            break;
        }
        if (isFace(entity) && (process.IsNull() || TransferBRep::ShapeResult(process, entity).IsNull()))
            lost.push_back(labelOf(session, entity));
    }
    const auto listed = [](const std::vector<std::string>& items, std::size_t most) {
        std::string text;
        for (std::size_t k = 0; k < std::min(items.size(), most); ++k)
            text += (k == 0 ? "" : ", ") + items[k];
        return text + (items.size() > most ? ", ..." : "");
    };
    if (!damaged.empty())
        scene.warnings.push_back(
            fmt::format("the file is damaged, and the shape may be wrong: {} cannot be read: {}",
                        counted(damaged.size(), "entity", "entities"), listed(damaged, 2)));
    else if (model->GlobalCheck()->HasFailed() && !model->IsKind("IGESData_IGESModel"))
        scene.warnings.push_back(fmt::format("the file is damaged, and parts of it may be missing: {}",
                                             trimmed(model->GlobalCheck()->CFail(1))));
    if (!lost.empty())
        scene.warnings.push_back(fmt::format("{} could not be read, and the patches around are marked: {}",
                                             counted(lost.size(), "face"), listed(lost, 20)));
    scene.lostFaces = lost.size();
}

} // namespace

Scene readScene(const std::string& path, Format format, Stage stage) {
    opencascade::handle<TDocStd_Document> document = new TDocStd_Document("BinXCAF");
    XCAFDoc_DocumentTool::Set(document->Main(), false);
    const opencascade::handle<StageIndicator> indicator = new StageIndicator(stage.part(0.3, 1));
    const auto transfer = [&](auto& reader) {
        reader.SetLayerMode(false);
        if (reader.ReadFile(path.c_str()) != IFSelect_RetDone)
            throw Error(fmt::format("the {} file is damaged: Open CASCADE cannot parse it",
                                    format == Format::Step ? "STEP" : "IGES"));
        stage.report(0.3);
        reader.Transfer(document, indicator->Start());
    };
    Session session;
    std::vector<TopoDS_Shape> products;
    if (format == Format::Step) {
        STEPCAFControl_Reader reader;
        reader.SetPropsMode(false);
        reader.SetGDTMode(false);
        reader.SetMatMode(false);
        reader.SetViewMode(false);
        transfer(reader);
        session = reader.Reader().WS();
        for (int k = 1; k <= reader.Reader().NbShapes(); ++k)
            products.push_back(reader.Reader().Shape(k));
    } else {
        IGESCAFControl_Reader reader;
        transfer(reader);
        session = reader.WS();
    }
    Scene scene;
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
    SceneWalker walker(document->Main(), scene);
    for (const TDF_Label& root : roots)
        walker.walk(root, {}, {}, 0);
    // A product that no assembly lists stands by itself, even if another's shape maps it too.
    for (const TopoDS_Shape& product : products) {
        TDF_Label label;
        if (XCAFDoc_DocumentTool::ShapeTool(document->Main())->FindShape(product, label) &&
            !XCAFDoc_ShapeTool::IsFree(label))
            walker.walk(label, {}, {}, 0);
    }
    noteDamage(session, scene);
    scene.numberOf = [session](const TopoDS_Shape& face) {
        const opencascade::handle<Transfer_TransientProcess> process =
            session->TransferReader()->TransientProcess();
        for (int k = 1; k <= process->NbMapped(); ++k) {
            if (isFace(process->Mapped(k)) && TransferBRep::ShapeResult(process->MapItem(k)).IsPartner(face))
                return labelOf(session, process->Mapped(k));
        }
        return std::string();
    };
    return scene;
}

} // namespace loftsman
