#pragma once

#include "core/body/facts.hpp"
#include "core/body/true_face.hpp"
#include "tests/support/script.hpp"

/// Planes, cylinders, cones, spheres, tori and the rest.
using KindCounts = std::array<std::size_t, 6>;

inline KindCounts kindsOf(const Model& model) {
    return faceKindCounts(model, Topology(model));
}

inline Editor withFaces(const std::string& lines) {
    return after("version 3\n" + lines);
}

inline const std::string drilledBox =
    "add box --size 4 3 1\nadd cylinder --radius 0.4 --height 2 --at 0.5,0.2,0\ndifference box cylinder\n";

/// Calls `visit(patch, uv)` on a grid of 4 × 4 in each patch.
inline void sampleModel(const Model& model, const std::function<void(PatchId, Vec2)>& visit) {
    for (PatchId id = 0; id < model.size(); ++id) {
        for (const double u : {0.02, 0.3, 0.6, 0.95}) {
            for (const double v : {0.04, 0.35, 0.7, 0.98})
                visit(id, {u, v});
        }
    }
}
