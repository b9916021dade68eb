#include "tests/support/step_facts.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <stdexcept>

StepFacts::StepFacts(const std::string& path) {
    STEPControl_Reader reader;
    if (reader.ReadFile(path.c_str()) != IFSelect_RetDone)
        throw std::runtime_error("Open CASCADE cannot read " + path);
    reader.TransferRoots();
    const TopoDS_Shape shape = reader.OneShape();
    valid = BRepCheck_Analyzer(shape).IsValid();
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        ++kinds[std::min<std::size_t>(5, BRepAdaptor_Surface(TopoDS::Face(face.Current())).GetType())];
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next()) {
        GProp_GProps mass;
        BRepGProp::VolumeProperties(solid.Current(), mass, 1e-8);
        volume += mass.Mass();
    }
}
