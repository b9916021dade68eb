#include "core/cad/rework.hpp"

#include <BRepAlgoAPI_Defeaturing.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <Bnd_Box.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

namespace loftsman {
namespace {

/// The edge or the face that is nearest to each place.
TopTools_ListOfShape shapesAt(const TopoDS_Shape& solid, TopAbs_ShapeEnum kind,
                              const std::vector<Vec3>& places) {
    TopTools_IndexedMapOfShape all;
    TopExp::MapShapes(solid, kind, all);
    std::vector<Bnd_Box> boxes(all.Extent());
    for (int k = 0; k < all.Extent(); ++k) {
        BRepBndLib::Add(all(k + 1), boxes[k]);
        boxes[k].Enlarge(0.01 * std::sqrt(boxes[k].SquareExtent()));
    }
    TopTools_ListOfShape found;
    for (const Vec3& place : places) {
        const gp_Pnt point(place.x, place.y, place.z);
        std::pair best(infinity, 0);
        for (int k = 0; k < all.Extent(); ++k) {
            if (boxes[k].IsOut(point))
                continue;
            if (const BRepExtrema_DistShapeShape gap(BRepBuilderAPI_MakeVertex(point), all(k + 1));
                gap.IsDone())
                best = std::min(best, {gap.Value(), k + 1});
        }
        if (best.second == 0)
            throw Error("nothing is at " + placeText(place));
        if (!found.Contains(all(best.second)))
            found.Append(all(best.second));
    }
    return found;
}

template <class Maker>
TopoDS_Shape blendedBy(const TopoDS_Shape& solid, const CadWork& work) {
    Maker maker(solid);
    for (const TopoDS_Shape& edge : shapesAt(solid, TopAbs_EDGE, work.places)) {
        if (maker.Contour(TopoDS::Edge(edge)) == 0)
            maker.Add(work.size, TopoDS::Edge(edge));
    }
    return maker.Shape();
}

TopoDS_Shape healed(const TopoDS_Shape& solid, const CadWork& work) {
    BRepAlgoAPI_Defeaturing maker;
    maker.SetShape(solid);
    maker.AddFacesToRemove(shapesAt(solid, TopAbs_FACE, work.places));
    maker.Build();
    if (maker.HasWarnings())
        throw Error("a face could not be taken away");
    return maker.Shape();
}

} // namespace

Scene reworked(const Scene& scene, const CadWork& work) {
    if (scene.items.size() != 1)
        throw Error("it is not one solid");
    Scene::Item item = scene.items[0];
    item.shape = work.kind == CadWork::Heal     ? healed(item.shape, work)
                 : work.kind == CadWork::Fillet ? blendedBy<BRepFilletAPI_MakeFillet>(item.shape, work)
                                                : blendedBy<BRepFilletAPI_MakeChamfer>(item.shape, work);
    if (!BRepCheck_Analyzer(item.shape).IsValid())
        throw Error("the result is not valid");
    return {{item}};
}

} // namespace loftsman
