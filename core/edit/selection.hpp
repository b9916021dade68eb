#pragma once

#include "core/document/document.hpp"
#include "core/surface/topology.hpp"

namespace loftsman {

struct CurveHandle {
    std::uint32_t curve;
    std::uint32_t index; ///< into its points

    auto operator<=>(const CurveHandle&) const = default;
};

/// Each list is in rising order, except the curves, which are in the order in which they were picked.
struct Selection {
    std::vector<PointId> points;
    std::vector<SideId> sides;
    std::vector<PatchId> patches;
    std::vector<CurveHandle> handles;
    std::vector<std::uint32_t> curves;
    std::vector<std::uint32_t> meshes;

    [[nodiscard]] bool empty() const { return *this == Selection(); }
    void add(const Selection& other);
    /// Takes `other` out if all of it is in, and otherwise adds it.
    void toggle(const Selection& other);

    bool operator==(const Selection&) const = default;
};

/// The control points of the selected points, edges and patches, in rising order.
std::vector<PointId> pointsOf(const Model& model, const Selection& selection);
/// The selected handles, and all those of the selected curves.
std::vector<CurveHandle> handlesOf(const Document& document, const Selection& selection);
/// The box around both, and around the selected meshes.
Box boxOf(const Document& document, const Selection& selection);

/// The row of control points through one of a patch, along u (axis 0) or v, carried on across seams.
std::vector<PointId> rowThrough(const Model& model, const Topology& topology, SlotId slot, unsigned axis);

} // namespace loftsman
