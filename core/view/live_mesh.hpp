#pragma once

#include "core/mesh/patch_mesher.hpp"
#include "core/surface/shape.hpp"
#include "core/view/display_mesh.hpp"

#include <optional>

namespace loftsman {

/// A mesh within a tolerance, as the contents of buffers that follow edits. It has its own copy of the model,
/// so it can work on another thread.
class LiveMesh {
public:
    /// What to write into the buffers. Triangles that are not in use have no area.
    struct Update {
        struct Run {
            std::size_t firstPoint = 0;
            std::size_t firstTriangle = 0;
            DisplayMesh contents;
        };
        std::vector<Run> runs;
        std::size_t pointRoom =
            0; ///< unless it is 0, the buffers are first to be made anew, with this much room
        std::size_t triangleRoom = 0;
        std::size_t end = 0;       ///< of the triangles to draw
        std::size_t triangles = 0; ///< in use
        double errorBound = 0;
    };
    using Moved = std::vector<std::pair<PatchId, Patch>>;

    LiveMesh(const Shape& shape, const MeshTolerance& tolerance, const Vec3& origin);
    LiveMesh(const LiveMesh&) = delete;
    LiveMesh& operator=(const LiveMesh&) = delete;

    /// The first call meshes everything. A later one costs what the moved patches and their neighbours cost.
    Update follow(const Moved& moved, Stage stage = {});

private:
    struct Slot {
        std::size_t firstPoint = 0, pointRoom = 0;
        std::size_t firstTriangle = 0, triangleRoom = 0, triangles = 0;
    };

    void layOut(Update& update);
    /// Gives the patch a place at the end, with `spare` times the room that it needs.
    void place(PatchId id, double spare);
    void write(PatchId id, DisplayMesh& contents);

    Model model_;
    Topology topology_;
    MeshTolerance tolerance_;
    Vec3 origin_;
    std::optional<PatchMesher> mesher_;
    std::vector<Slot> slots_;
    Slot all_; ///< its first point and triangle are the first free ones
    double bound_ = 0;
};

} // namespace loftsman
