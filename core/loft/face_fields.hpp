#pragma once

#include "core/body/instances.hpp"
#include "core/body/stored_faces.hpp"
#include "core/loft/loft_fields.hpp"

/// The keys of a .loft file that say what its patches stand for.
namespace loftsman {

void fields(Is<StoredGeometry> auto& geometry, auto&& visit) {
    visit("kind", geometry.kind);
    visit("numbers", geometry.numbers);
}

void fields(Is<StoredEdge> auto& edge, auto&& visit) {
    visit("tolerance", edge.tolerance);
    visit("start", edge.start);
    visit("end", edge.end);
    fields(edge.curve, visit);
}

void fields(Is<Occurrence> auto& occurrence, auto&& visit) {
    visit("name", occurrence.name);
    visit("number", occurrence.number);
}

void fields(Is<StoredFace> auto& face, auto&& visit) {
    visit("names", face.names);
    visit("edges", face.edges);
    visit("loops", face.loops);
    visit("accuracy", face.accuracy);
    visit("assemblies", face.assemblies);
}

void fields(Is<StoredSupport> auto& support, auto&& visit) {
    visit("face", support.face);
    visit("surface", support.surface);
    visit("parent", support.parent);
    visit("tolerance", support.tolerance);
}

void fields(Is<StoredInstance> auto& instance, auto&& visit) {
    visit("part", instance.part);
    visit("axes", instance.axes);
    visit("origin", instance.origin);
    visit("first_patch", instance.firstPatch);
    visit("first_point", instance.firstPoint);
    visit("first_face", instance.firstSource);
    visit("name", instance.name);
    visit("names", instance.faceNames);
    visit("assemblies", instance.assemblies);
    visit("colour", instance.colour);
    visit("repainted", instance.repainted);
    visit("material", instance.material, materialNames);
    visit("hidden", instance.hidden);
}

void lists(Is<StoredFaces> auto& all, auto&& visit) {
    visit("surfaces", all.surfaces);
    visit("edges", all.edges);
    visit("faces", all.faces);
    visit("supports", all.supports);
}

} // namespace loftsman
