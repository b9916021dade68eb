#pragma once

#include "core/cad/scene.hpp"

#include <XSControl_WorkSession.hxx>

/// What the entities of a file say that Open CASCADE's document of it leaves out.
namespace loftsman {

using CadSession = opencascade::handle<XSControl_WorkSession>;

/// Null if nothing was made of it.
TopoDS_Shape shapeOfEntity(const CadSession& session, const opencascade::handle<Standard_Transient>& entity);
/// Such as "#12"; empty if the face is not of this file.
std::string numberOfFace(const CadSession& session, const TopoDS_Shape& face);

/// Open CASCADE passes over what it cannot read, and would give a shape that is wrong in silence.
void noteDamage(const CadSession& session, Scene& scene);
/// Their names, whether they are hidden, and whether they are meant to be closed.
void noteBodies(const CadSession& session, Scene& scene);
void noteAccuracies(const CadSession& session, Scene& scene);
/// Open CASCADE takes every placement in STEP for a rigid motion.
void noteOddPlacements(const CadSession& session, Scene& scene);

} // namespace loftsman
