#pragma once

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

void lists(Is<StoredFaces> auto& all, auto&& visit) {
    visit("surfaces", all.surfaces);
    visit("edges", all.edges);
    visit("faces", all.faces);
    visit("supports", all.supports);
}

} // namespace loftsman
