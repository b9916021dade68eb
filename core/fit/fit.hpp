#pragma once

#include "core/base/progress.hpp"
#include "core/cage/cage.hpp"
#include "core/fit/triangle_mesh.hpp"

/// Finds a cage whose surface is near a mesh. docs/methods/fitting.md has the method.
namespace loftsman {

inline constexpr double relativeFitTolerance = 3e-3;

inline constexpr int fewestFitFaces = 24; ///< a box with each side cut in four

struct FitOptions {
    double tolerance = 0; ///< 0 for that share of the diagonal
    std::size_t faces = 20'000;
    double degrees = 40; ///< edges that are sharper become creases
    double holes = 0;    ///< those up to this size across are closed
};

struct Fitted {
    Cage cage;
    double tolerance = 0;
    double distance = 0;         ///< the largest either way between the surface and the mended mesh
    Vec3 place{0};               ///< of that
    std::optional<Vec3> unsound; ///< a place at which it folds or crosses itself
    bool crossesAsMesh = false;  ///< there, the mesh passes through itself too
    std::vector<std::string> mended;
};

/// The result does not depend on the number of threads. Where the faces do not suffice it is the nearest that
/// was found.
Fitted fitCage(TriangleMesh mesh, const FitOptions& options, Stage stage = {});

} // namespace loftsman
