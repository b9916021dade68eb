#pragma once

#include "core/io/open.hpp"

#include <algorithm>

/// Whether the bytes give a sound model or an Error: anything else is a fault in a reader.
inline bool readsSoundlyOrFails(const std::string& bytes) {
    using namespace loftsman;
    try {
        const Model model = openBytes(bytes, "file").document.model;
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
