#include "tests/peers/solids.hpp"

#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESControl_Writer.hxx>
#include <STEPControl_Writer.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

namespace {

TopoDS_Shape rod(const gp_Pnt& foot, const gp_Dir& along, double radius, double height) {
    return BRepPrimAPI_MakeCylinder({foot, along}, radius, height).Shape();
}

TopoDS_Shape without(const TopoDS_Shape& a, const TopoDS_Shape& b) {
    return BRepAlgoAPI_Cut(a, b).Shape();
}

TopoDS_Shape drilled(const TopoDS_Shape& shape, double x, double y, double radius) {
    return without(shape, rod({x, y, -20}, {0, 0, 1}, radius, 40));
}

TopoDS_Shape rounded(const TopoDS_Shape& shape, double radius) {
    BRepFilletAPI_MakeFillet fillet(shape);
    for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next())
        fillet.Add(radius, TopoDS::Edge(edges.Current()));
    return fillet.Shape();
}

} // namespace

TopoDS_Shape block(double x, double y, double z) {
    return BRepPrimAPI_MakeBox(x, y, z).Shape();
}

TopoDS_Shape keycap() {
    const TopoDS_Shape dished =
        without(block(18, 18, 8), BRepPrimAPI_MakeSphere({{9, 9, 46}, {1, 0, 0}}, 41).Shape());
    return without(without(rounded(dished, 1.5), BRepPrimAPI_MakeBox({7, 8.4, -1}, 4, 1.2, 4).Shape()),
                   BRepPrimAPI_MakeBox({8.4, 7, -1}, 1.2, 4, 4).Shape());
}

std::vector<Solid> hardSolids() {
    const gp_Dir up(0, 0, 1);
    const TopoDS_Shape ball = BRepPrimAPI_MakeSphere(5).Shape();
    const TopoDS_Shape pipe = rod({0, 0, -6}, up, 3, 12);
    BRepBuilderAPI_MakePolygon chipped;
    for (const gp_Pnt& corner : {gp_Pnt(0, 0, 0), {10, 0, 0}, {10, 9.9999, 0}, {9.9999, 10, 0}, {0, 10, 0}})
        chipped.Add(corner);
    chipped.Close();
    return {
        {"the seam of a cylinder", pipe},
        {"the poles of a sphere", ball},
        {"the tip of a cone", BRepPrimAPI_MakeCone(4, 0, 7).Shape()},
        {"a torus", BRepPrimAPI_MakeTorus(5, 2).Shape()},
        {"a slanted loop around a cylinder",
         without(pipe, BRepPrimAPI_MakeBox(gp_Ax2({-10, -10, 8}, {0.3, 0.2, 1}), 30, 30, 30).Shape())},
        {"a hole across a seam", without(pipe, rod({-9, 0, 0}, {1, 0, 0}, 1.5, 18))},
        {"equal pipes that cross", BRepAlgoAPI_Fuse(pipe, rod({0, -6, 0}, {0, 1, 0}, 3, 12)).Shape()},
        {"a hole beside a pole", drilled(ball, -0.6, 0.1, 0.5)},
        {"edges that meet at no angle", without(block(4, 4, 2), rod({4, 4, -1}, up, 4, 5))},
        {"holes that nearly touch", drilled(drilled(block(10, 10, 1), 3, 5, 2), 7.001, 5, 2)},
        {"a tiny hole", drilled(block(10, 10, 1), 3, 4, 0.005)},
        {"a tiny hole in a ball", drilled(ball, 2, 1, 0.01)},
        {"an edge below the tolerance",
         BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(chipped.Wire()).Face(), gp_Vec(0, 0, 3)).Shape()},
        {"fillets with round corners", rounded(block(10, 8, 6), 1)},
        {"rational faces",
         BRepBuilderAPI_NurbsConvert(BRepAlgoAPI_Common(ball, block(4, 4, 4)).Shape()).Shape()},
        {"a keycap", keycap()},
    };
}

void writeStep(const TopoDS_Shape& shape, const std::string& path) {
    STEPControl_Writer writer;
    writer.Transfer(shape, STEPControl_AsIs);
    writer.Write(path.c_str());
}

void writeIges(const TopoDS_Shape& shape, const std::string& path) {
    IGESControl_Controller::Init();
    IGESControl_Writer writer("MM", 0);
    writer.AddShape(shape);
    writer.Write(path.c_str());
}
