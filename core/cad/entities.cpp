#include "core/cad/entities.hpp"

#include "core/base/text.hpp"

#include <IGESData_IGESEntity.hxx>
#include <Interface_Check.hxx>
#include <Interface_InterfaceModel.hxx>
#include <STEPConstruct_UnitContext.hxx>
#include <Standard_Version.hxx>
#include <StepGeom_CartesianTransformationOperator3d.hxx>
#include <StepGeom_Direction.hxx>
#include <StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx.hxx>
#include <StepRepr_GlobalUnitAssignedContext.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <StepShape_ShapeRepresentation.hxx>
#include <StepVisual_Invisibility.hxx>
#include <StepVisual_InvisibleItem.hxx>
#include <StepVisual_LayeredItem.hxx>
#include <StepVisual_PresentationLayerAssignment.hxx>
#include <StepVisual_StyledItem.hxx>
#include <TopExp_Explorer.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <fmt/core.h>

#if OCC_VERSION_HEX >= 0x070800
#include <StepData_Factors.hxx>
#endif

namespace loftsman {
namespace {

using AnyEntity = opencascade::handle<Standard_Transient>;

std::string labelOf(const CadSession& session, const opencascade::handle<Standard_Transient>& entity) {
    return entity.IsNull() || session->Model()->Number(entity) == 0
               ? ""
               : session->Model()->StringLabel(entity)->ToCString();
}

bool isFace(const opencascade::handle<Standard_Transient>& entity) {
    if (const auto iges = opencascade::handle<IGESData_IGESEntity>::DownCast(entity))
        return iges->TypeNumber() == 143 || iges->TypeNumber() == 144 || iges->TypeNumber() == 510;
    return !entity.IsNull() && entity->IsKind("StepShape_FaceSurface");
}

void hide(const CadSession& session, const AnyEntity& entity, Scene& scene) {
    const auto styled = opencascade::handle<StepVisual_StyledItem>::DownCast(entity);
    // A style that holds in one context hides one use of a part, which the document does record.
    if (!styled.IsNull() && styled->IsKind("StepVisual_ContextDependentOverRidingStyledItem"))
        return;
    if (const TopoDS_Shape shape =
            shapeOfEntity(session, styled.IsNull() ? entity : AnyEntity(styled->Item()));
        !shape.IsNull())
        scene.hidden.insert(shape.TShape().get());
}

void noteInvisible(const CadSession& session, const StepVisual_Invisibility& list, Scene& scene) {
    for (int k = 1; !list.InvisibleItems().IsNull() && k <= list.NbInvisibleItems(); ++k) {
        const opencascade::handle<StepVisual_PresentationLayerAssignment> layer =
            list.InvisibleItemsValue(k).PresentationLayerAssignment();
        hide(session, list.InvisibleItemsValue(k).Value(), scene);
        for (int item = 1;
             !layer.IsNull() && !layer->AssignedItems().IsNull() && item <= layer->NbAssignedItems(); ++item)
            hide(session, layer->AssignedItemsValue(item).Value(), scene);
    }
}

Vec3 wayOf(const opencascade::handle<StepGeom_Direction>& direction, const Vec3& usual) {
    return direction.IsNull() || direction->NbDirectionRatios() < 3
               ? usual
               : Vec3(direction->DirectionRatiosValue(1), direction->DirectionRatiosValue(2),
                      direction->DirectionRatiosValue(3));
}

} // namespace

TopoDS_Shape shapeOfEntity(const CadSession& session, const opencascade::handle<Standard_Transient>& entity) {
    const opencascade::handle<Transfer_TransientProcess> process =
        session->TransferReader()->TransientProcess();
    return process.IsNull() || entity.IsNull() ? TopoDS_Shape() : TransferBRep::ShapeResult(process, entity);
}

std::string numberOfFace(const CadSession& session, const TopoDS_Shape& face) {
    const opencascade::handle<Transfer_TransientProcess> process =
        session->TransferReader()->TransientProcess();
    for (int k = 1; !process.IsNull() && k <= process->NbMapped(); ++k) {
        if (isFace(process->Mapped(k)) && TransferBRep::ShapeResult(process->MapItem(k)).IsPartner(face))
            return labelOf(session, process->Mapped(k));
    }
    return {};
}

void noteDamage(const CadSession& session, Scene& scene) {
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
    scene.lostFaces += lost.size();
}

void noteBodies(const CadSession& session, Scene& scene) {
    constexpr int igesSolid = 186;
    constexpr int igesInstance = 408;
    const opencascade::handle<Interface_InterfaceModel> model = session->Model();
    for (int number = 1; number <= model->NbEntities(); ++number) {
        const AnyEntity& entity = model->Value(number);
        const auto iges = opencascade::handle<IGESData_IGESEntity>::DownCast(entity);
        // Writers blank whatever is physically part of another entity, and mean nothing by it. An instance
        // shares its shape with others.
        if (!iges.IsNull() && iges->BlankStatus() != 0 && iges->SubordinateStatus() % 2 == 0 &&
            iges->TypeNumber() != igesInstance)
            hide(session, entity, scene);
        if (const auto list = opencascade::handle<StepVisual_Invisibility>::DownCast(entity);
            !list.IsNull() && !list->IsKind("StepVisual_ContextDependentInvisibility"))
            noteInvisible(session, *list, scene);
        const bool solid =
            iges.IsNull() ? entity->IsKind("StepShape_ManifoldSolidBrep") : iges->TypeNumber() == igesSolid;
        const TopoDS_Shape body = solid || entity->IsKind("StepShape_ShellBasedSurfaceModel")
                                      ? shapeOfEntity(session, entity)
                                      : TopoDS_Shape();
        if (body.IsNull())
            continue;
        for (TopExp_Explorer faces(body, TopAbs_FACE); solid && faces.More(); faces.Next())
            scene.solidFaces.insert(faces.Current().TShape().get());
        const auto item = opencascade::handle<StepRepr_RepresentationItem>::DownCast(entity);
        const std::string name(
            item.IsNull() || item->Name().IsNull() ? "" : trimmed(asUtf8(item->Name()->ToCString())));
        if (!name.empty() && name != "NONE")
            scene.names[body.TShape().get()] = name;
    }
}

void noteAccuracies(const CadSession& session, Scene& scene) {
    using Context = StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx;
    const opencascade::handle<Interface_InterfaceModel> model = session->Model();
    for (int number = 1; number <= model->NbEntities(); ++number) {
        const auto shape = opencascade::handle<StepShape_ShapeRepresentation>::DownCast(model->Value(number));
        const auto context =
            opencascade::handle<Context>::DownCast(shape.IsNull() ? nullptr : shape->ContextOfItems());
        if (context.IsNull() || context->GlobalUncertaintyAssignedContext().IsNull() ||
            context->GlobalUnitAssignedContext().IsNull())
            continue;
        STEPConstruct_UnitContext units;
#if OCC_VERSION_HEX >= 0x070800
        units.ComputeFactors(context->GlobalUnitAssignedContext(), StepData_Factors());
#else
        units.ComputeFactors(context->GlobalUnitAssignedContext());
#endif
        units.ComputeTolerance(context->GlobalUncertaintyAssignedContext());
        for (int k = 1; units.HasUncertainty() && units.Uncertainty() > 0 && k <= shape->NbItems(); ++k) {
            const AnyEntity item = shape->ItemsValue(k);
            if (item.IsNull() || !(item->IsKind("StepShape_ManifoldSolidBrep") ||
                                   item->IsKind("StepShape_ShellBasedSurfaceModel")))
                continue;
            for (TopExp_Explorer faces(shapeOfEntity(session, item), TopAbs_FACE); faces.More(); faces.Next())
                scene.accuracies[faces.Current().TShape().get()] = units.Uncertainty() * units.LengthFactor();
        }
    }
}

void noteOddPlacements(const CadSession& session, Scene& scene) {
    constexpr double scaleNoise = 1e-9;
    const opencascade::handle<Interface_InterfaceModel> model = session->Model();
    std::vector<std::string> odd;
    for (int number = 1; number <= model->NbEntities(); ++number) {
        const auto placement =
            opencascade::handle<StepGeom_CartesianTransformationOperator3d>::DownCast(model->Value(number));
        if (placement.IsNull())
            continue;
        const Vec3 x = wayOf(placement->Axis1(), {1, 0, 0});
        const Vec3 z = wayOf(placement->Axis3(), {0, 0, 1});
        if (dot(wayOf(placement->Axis2(), cross(z, x)), cross(z, x)) < 0)
            odd.push_back(labelOf(session, placement) + " mirrors its part");
        else if (placement->HasScale() && std::abs(placement->Scale() - 1) > scaleNoise)
            odd.push_back(
                fmt::format("{} scales its part by {:g}", labelOf(session, placement), placement->Scale()));
    }
    if (!odd.empty())
        scene.warnings.push_back(fmt::format("{} cannot be obeyed, so the shape may be wrong: {}",
                                             counted(odd.size(), "mirrored or scaled placement"), odd[0]));
}

} // namespace loftsman
