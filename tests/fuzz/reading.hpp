#pragma once

#include "core/document/meshes.hpp"
#include "core/io/open.hpp"

#include <algorithm>

/// Whether the bytes give a sound model or an Error: anything else is a fault in a reader.
inline bool readsSoundlyOrFails(const std::string& bytes) {
    using namespace loftsman;
    try {
        const Document document = openBytes(bytes, "file").document;
        const Model& model = document.model;
        for (const ReferenceMesh& mesh : document.meshes) {
            const TriangleMesh own = trianglesOf(mesh);
            if (own.triangles.empty() || !std::isfinite(own.area()) ||
                (!own.colours.empty() && own.colours.size() != own.points.size()) ||
                std::ranges::any_of(
                    own.triangles, [&](const Triple& t) { return std::ranges::max(t) >= own.points.size(); }))
                return false;
        }
        return std::all_of(model.faces.begin(), model.faces.end(), [&](const Face& face) {
            return (face.name == none || face.name < model.names.size()) &&
                   std::all_of(face.points.begin(), face.points.end(), [&](PointId id) {
                       return id < model.points.size() && std::isfinite(length(model.points[id]));
                   });
        });
    } catch (const Error& error) {
        return std::string_view(error.what()).starts_with("file:");
    }
}
