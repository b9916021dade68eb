#pragma once

#include <TopoDS_Shape.hxx>

#include <string>
#include <vector>

struct Solid {
    std::string name;
    TopoDS_Shape shape;
};

/// Built by Open CASCADE: each is a case on which conversions are known to fail.
std::vector<Solid> hardSolids();
TopoDS_Shape block(double x, double y, double z);
/// A dished, filleted cap with a cross-shaped socket.
TopoDS_Shape keycap();

void writeStep(const TopoDS_Shape& shape, const std::string& path);
/// As loose trimmed surfaces.
void writeIges(const TopoDS_Shape& shape, const std::string& path);
