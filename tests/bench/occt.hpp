#pragma once

#include "core/surface/model.hpp"

#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <GProp_GProps.hxx>
#include <Geom_BezierSurface.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Solid.hxx>

namespace loftsman {

inline opencascade::handle<Geom_BezierSurface> occtSurface(const Patch& patch) {
    TColgp_Array2OfPnt poles(1, 4, 1, 4);
    for (int k = 0; k < 16; ++k)
        poles(k % 4 + 1, k / 4 + 1) = {patch[k].x, patch[k].y, patch[k].z};
    return new Geom_BezierSurface(poles);
}

inline TopoDS_Shape occtShell(const Model& model) {
    BRepBuilderAPI_Sewing sewing;
    for (std::size_t id = 0; id < model.size(); ++id)
        sewing.Add(BRepBuilderAPI_MakeFace(occtSurface(model.patch(id)), 1e-7).Face());
    sewing.Perform();
    return sewing.SewedShape();
}

inline double occtVolume(const TopoDS_Shape& shape) {
    GProp_GProps properties;
    BRepGProp::VolumeProperties(shape, properties, 1e-5);
    return properties.Mass();
}

/// Of a model that is one closed part.
inline TopoDS_Shape occtSolid(const Model& model) {
    TopoDS_Solid solid;
    BRep_Builder().MakeSolid(solid);
    BRep_Builder().Add(solid, TopoDS::Shell(occtShell(model)));
    return occtVolume(solid) < 0 ? solid.Reversed() : solid;
}

} // namespace loftsman
